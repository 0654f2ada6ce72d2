#version 460
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, rgba8) uniform image2D image;
shared float row[8];
void main() {
  vec2 p = vec2(gl_GlobalInvocationID.xy) + 1;
  if (gl_LocalInvocationID.y == 0) row[gl_LocalInvocationID.x] = sin(p.x);
  barrier();
  imageStore(image, ivec2(p - 1), vec4(row[gl_LocalInvocationID.y], pow(p.x, 0.3) / p.y, fract(log(p.x * p.y)), 0.7));
}
