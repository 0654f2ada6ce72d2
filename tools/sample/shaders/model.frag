layout(binding = 2) uniform sampler2DShadow shadowMap;

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 vertexNormal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 radiance;

struct Surface {
  vec3 normal;
  vec3 toEye;
  vec3 diffuse;
  vec3 specular;
  float roughness;
};

float sunVisibility(vec3 normal) {
  vec3 place = (sunViewProjection * vec4(position + 0.04 * normal, 1)).xyz;
  float sum = 0;
  for (int tap = 0; tap < 9; ++tap) {
    vec2 offset = vec2(tap % 3 - 1, tap / 3 - 1) * 1.3 / textureSize(shadowMap, 0);
    sum += textureLod(shadowMap, vec3(place.xy * 0.5 + 0.5 + offset, min(place.z - 0.0005, 0.999)), 0);
  }
  return sum / 9;
}

// Lambert, and a GGX highlight.
vec3 reflected(Surface surface, vec3 toLight) {
  vec3 halfway = normalize(toLight + surface.toEye);
  float alpha2 = pow(surface.roughness, 4);
  float alignment = max(dot(surface.normal, halfway), 0);
  float spread = alignment * alignment * (alpha2 - 1) + 1;
  float incidence = max(dot(toLight, halfway), 0.3);
  float highlight = alpha2 / (4 * spread * spread * incidence * incidence * (surface.roughness + 0.5));
  return (surface.diffuse + surface.specular * highlight) * max(dot(surface.normal, toLight), 0);
}

vec3 ambient(Surface surface) {
  vec3 n = surface.normal;
  vec3 irradiance = mix(vec3(0.1, 0.075, 0.1), vec3(0.2, 0.2, 0.36), 0.5 + 0.5 * n.y) +
                    vec3(1.1, 0.48, 0.18) * pow(0.5 + 0.5 * dot(n, toSun), 2);
  vec3 bounce = reflect(-surface.toEye, n);
  vec3 surroundings = clearSky(vec3(bounce.x, abs(bounce.y), bounce.z)) * (bounce.y < 0 ? 0.4 : 1);
  float gloss = 1 - surface.roughness;
  return surface.diffuse * irradiance + surroundings * gloss * (surface.specular + gloss * fresnel(dot(n, surface.toEye)));
}

void main() {
  vec4 texel = texture(textures, vec3(uv, material));
  if (position.y < 0) discard;

  vec3 color = texel.rgb * texel.rgb;
  vec3 ray = position - mirrored(eye);
  bool metal = material == kGold;
  Surface surface = Surface(normalize(vertexNormal), -normalize(ray), color * (metal ? 0.15 : 1),
                            metal ? color : vec3(0.04), texel.a);

  vec3 toLamp = lamp - position;
  vec3 lamplight = vec3(10, 4.4, 1.3) / (0.6 + dot(toLamp, toLamp));
  vec3 light = ambient(surface) + reflected(surface, normalize(toLamp)) * lamplight +
               reflected(surface, toSun) * kSunlight * sunVisibility(surface.normal);
  if (material == kPaper) light = color * (2 + 7 * pow(abs(dot(surface.normal, surface.toEye)), 3));
  radiance = vec4(throughAir(light, ray, position.y), 1);
}
