// Blurs an image into one of half its size.
layout(local_size_x = 16, local_size_y = 16) in;
layout(binding = 0) uniform sampler2D source;
layout(binding = 1, rgba16f) uniform writeonly image2D target;

void main() {
  ivec2 pixel = ivec2(gl_GlobalInvocationID.xy), size = imageSize(target);
  if (any(greaterThanEqual(pixel, size))) return;
  vec4 sum = vec4(0);
  for (int y = -1; y <= 1; ++y) {
    for (int x = -1; x <= 1; ++x) {
      sum += textureLod(source, (pixel + 0.5 + vec2(x, y)) / size, 0) * (2 - abs(x)) * (2 - abs(y));
    }
  }
  imageStore(target, pixel, sum / 16);
}
