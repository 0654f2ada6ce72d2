#version 460
layout(location = 0) out vec2 place;
void main() {
  vec3 at = sin(gl_VertexIndex / 3 * vec3(1.1, 2.3, 0.7)) + 0.6 * cos(gl_VertexIndex * vec3(2.2, 4.5, 1.3));
  place = at.xy;
  gl_Position = vec4(at.xy, at.z * 0.4 + 0.4, at.z * 0.5 + 1);
}
