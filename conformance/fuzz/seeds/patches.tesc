#version 460
layout(vertices = 3) out;
layout(location = 0) in Vertex { dvec3 place; mat2 turn; } inputs[];
layout(location = 0) out vec3 corners[];
layout(location = 1, component = 2) patch out vec2 centre[2];
void main() {
  corners[gl_InvocationID] = vec3(inputs[gl_InvocationID].place);
  gl_out[gl_InvocationID].gl_Position = gl_in[gl_PatchVerticesIn - 1].gl_Position;
  barrier();
  centre[gl_PrimitiveID] = inputs[0].turn * corners[2].xy;
  gl_TessLevelOuter[gl_InvocationID] = gl_TessLevelInner[0] = 4;
}
