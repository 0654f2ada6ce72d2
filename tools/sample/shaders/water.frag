// The lake below the horizon, and the sky above it.
layout(binding = 3) uniform sampler2D mirror;

layout(location = 0) in vec3 ray;
layout(location = 1) in vec2 screenUv;
layout(location = 0) out vec4 radiance;

// A slow swell, and rings that spread from the temple.
vec2 slope(vec2 place) {
  vec2 swell = textureLod(textures, vec3(place * vec2(0.03, 0.16), kNoise), 2).gb - 0.48;
  float fromTemple = length(place);
  return swell + 0.06 * place / fromTemple * sin(7 * fromTemple) * exp(0.35 * (5 - fromTemple));
}

vec3 water(vec3 direction) {
  float range = eye.y / max(-direction.y, 1e-4);
  vec2 shift = slope((eye + direction * range).xz) * vec2(0.016, 0.12) * min(1, 14 / range);
  vec3 reflection = vec3(0);
  for (int tap = -2; tap <= 2; ++tap) {
    reflection += textureLod(mirror, screenUv + shift + vec2(0, 0.0012 * tap), 0).rgb / 5;
  }
  return mix(vec3(0.004, 0.018, 0.03), reflection, 0.25 + 0.7 * fresnel(-direction.y));
}

void main() {
  vec3 direction = normalize(ray);
  vec3 above = sky(direction);
  radiance = vec4(direction.y < 0 ? water(direction) : above, 1);
}
