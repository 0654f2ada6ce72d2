#version 460
layout(quads, fractional_odd_spacing, cw, point_mode) in;
layout(location = 0) in vec3 corners[];
layout(location = 1, component = 2) patch in vec2 centre[2];
void main() {
  gl_Position = vec4(mix(corners[0], corners[gl_PrimitiveID], gl_TessCoord), centre[1].x * gl_TessLevelOuter[3]);
  gl_ClipDistance[1] = gl_CullDistance[0] = gl_PointSize = gl_in[1].gl_Position.w;
}
