// One triangle over the whole far plane.
layout(location = 0) out vec3 ray;
layout(location = 1) out vec2 screenUv;

void main() {
  screenUv = vec2(gl_VertexIndex << 1 & 2, gl_VertexIndex & 2);
  gl_Position = vec4(screenUv * 2 - 1, 1, 1);
  ray = mirrored(vec3(gl_Position.xy / vec2(projection[0][0], projection[1][1]), 1) * mat3(view));
}
