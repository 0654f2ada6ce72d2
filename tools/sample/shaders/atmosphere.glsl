layout(binding = 1) uniform sampler2DArray textures;

const vec3 kSunlight = vec3(5.2, 2.7, 1.15);

vec3 clearSky(vec3 direction) {
  float height = max(direction.y, 0);
  float sunward = max(dot(direction, toSun), 0);
  vec3 horizon = mix(vec3(0.5, 0.27, 0.34), vec3(1.5, 0.52, 0.14), pow(sunward, 4));
  vec3 color = mix(vec3(0.01, 0.05, 0.17), vec3(0.13, 0.22, 0.42), exp(-4 * height));
  color = mix(color, horizon, exp(-9 * height));
  return color + vec3(1, 0.45, 0.12) * (0.3 * pow(sunward, 30) + 1.5 * pow(sunward, 500));
}

float cloudDensity(vec2 place) {
  float shape = texture(textures, vec3(place * vec2(0.045, 0.07) + vec2(0.3, 0.15), kNoise)).r;
  return shape + 0.3 * (texture(textures, vec3(place * 0.13, kNoise)).g - 0.5);
}

vec3 sky(vec3 direction) {
  float sunward = max(dot(direction, toSun), 0);
  vec3 color = clearSky(direction) + 9 * kSunlight * smoothstep(0.99987, 0.99992, sunward);

  // A cloud is bright on the side where it thins towards the sun.
  vec2 place = direction.xz / (abs(direction.y) + 0.09);
  float density = cloudDensity(place);
  float lit = clamp(0.3 + 7 * (density - cloudDensity(place + 0.3 * toSun.xz)), 0, 1);
  vec3 glow = mix(vec3(0.8, 0.36, 0.34), vec3(2.2, 0.9, 0.3), pow(sunward, 8));
  vec3 cloud = mix(0.5 * clearSky(direction) + vec3(0.05, 0.025, 0.04), glow, lit * lit);
  return mix(color, cloud, 0.9 * smoothstep(0.43, 0.6, density) * smoothstep(0.09, 0.2, direction.y));
}

// Haze, thickest near the water.
vec3 throughAir(vec3 color, vec3 ray, float height) {
  float thickness = max(length(ray) - 22, 0) * 0.0026 * (1 + 1.5 * exp(-0.12 * height));
  vec3 haze = clearSky(normalize(vec3(ray.x, 0.1 * length(ray), ray.z))) * vec3(0.72, 0.74, 0.92);
  return mix(haze, color, exp(-thickness));
}

float fresnel(float cosine) { return pow(1 - clamp(cosine, 0, 1), 5); }
