layout(local_size_x = 16, local_size_y = 16) in;
layout(constant_id = 0) const int kSupersampling = 1;
layout(constant_id = 1) const int kBloomLevels = 1;
layout(binding = 0) uniform sampler2D radiance;
layout(binding = 1) uniform sampler2D bloom;
layout(binding = 2, rgba8) uniform writeonly image2D picture;

// A toe for contrast, and a shoulder that never clips.
vec3 film(vec3 light) {
  vec3 response = pow(light, vec3(1.3));
  return response / (response + 0.42);
}

vec3 toSrgb(vec3 color) {
  return mix(12.92 * color, 1.055 * pow(color, vec3(1 / 2.4)) - 0.055, greaterThan(color, vec3(0.0031308)));
}

void main() {
  ivec2 pixel = ivec2(gl_GlobalInvocationID.xy), size = imageSize(picture);
  if (any(greaterThanEqual(pixel, size))) return;
  vec2 uv = (pixel + 0.5) / size;
  vec3 glow = vec3(0);
  for (int level = 1; level < kBloomLevels; ++level) glow += textureLod(bloom, uv, level).rgb / (kBloomLevels - 1);
  float vignette = 1 - 0.7 * dot(uv - 0.5, uv - 0.5);

  // Each sample is mapped before the average, or a bright one would leave a jagged edge.
  vec3 sum = vec3(0);
  for (int i = 0; i < kSupersampling * kSupersampling; ++i) {
    vec3 light = texelFetch(radiance, pixel * kSupersampling + ivec2(i % kSupersampling, i / kSupersampling), 0).rgb;
    sum += film(mix(light, glow, 0.14) * vignette);
  }
  imageStore(picture, pixel, vec4(toSrgb(sum / (kSupersampling * kSupersampling)), 1));
}
