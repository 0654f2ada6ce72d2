#version 460
layout(lines_adjacency, invocations = 2) in;
layout(points, max_vertices = 5) out;
struct Pair { ivec2 first; double second; };
layout(location = 0) in vec4 shades[];
layout(location = 0, xfb_buffer = 0, xfb_offset = 16, xfb_stride = 64) out Captured { vec3 shade; Pair pairs[2]; };
layout(location = 6, stream = 1, xfb_buffer = 1, xfb_offset = 0) out float other;
void main() {
  for (int i = gl_InvocationID; i < gl_in.length(); ++i) {
    shade = shades[i].rgb;
    pairs[i] = Pair(ivec2(gl_PrimitiveIDIn), 2);
    gl_Layer = gl_ViewportIndex = i;
    EmitStreamVertex(0);
  }
  other = 1;
  EmitStreamVertex(1);
  EndStreamPrimitive(1);
}
