// Makes one tiling texture for each material: the square root of its colour, and its roughness.
layout(local_size_x = 16, local_size_y = 16) in;
layout(binding = 0, rgba8) uniform writeonly image2DArray textures;

float hash(ivec2 cell) {
  uint bits = uint(cell.x) * 0x9e3779b1u ^ uint(cell.y) * 0x85ebca77u;
  bits = (bits ^ bits >> 15) * 0x2c1b3c6du;
  bits = (bits ^ bits >> 13) * 0x297a2d39u;
  return float(bits >> 8) / 16777216;
}

// The number of cells is a power of two.
float noise(vec2 uv, int cells) {
  ivec2 low = ivec2(floor(uv * cells)) & cells - 1, high = low + 1 & cells - 1;
  vec2 t = smoothstep(0, 1, fract(uv * cells));
  return mix(mix(hash(low), hash(ivec2(high.x, low.y)), t.x), mix(hash(ivec2(low.x, high.y)), hash(high), t.x), t.y);
}

float fractal(vec2 uv, int cells) {
  float sum = 0;
  for (int octave = 0; octave < 5; ++octave) sum += noise(uv + 0.37 * octave, cells << octave) / (2 << octave);
  return sum;
}

vec4 marble(vec2 uv, float coarse, float fine) {
  float vein = pow(1 - abs(sin(6.2832 * (uv.x + uv.y + 1.6 * coarse))), 5);
  return vec4(mix(vec3(0.86, 0.8, 0.72), vec3(0.42, 0.38, 0.38), 0.6 * vein) * (0.85 + 0.25 * fine), 0.4);
}

// Running bond, with a shade for each block.
vec4 masonry(vec2 uv, float coarse, float fine) {
  vec2 blocks = uv * vec2(3, 8);
  blocks.x += 0.5 * (int(blocks.y) & 1);
  vec2 toJoint = (0.5 - abs(fract(blocks) - 0.5)) * vec2(2.7, 1);
  float face = smoothstep(0.01, 0.07, min(toJoint.x, toJoint.y));
  vec3 stone = mix(vec3(0.42, 0.33, 0.26), vec3(0.72, 0.6, 0.46), hash(ivec2(blocks) % ivec2(3, 8)));
  return vec4(stone * (0.55 + 0.5 * coarse + 0.4 * fine) * mix(0.35, 1, face), 0.6);
}

vec4 copper(vec2 uv, float coarse, float fine) {
  float seam = smoothstep(0, 0.15, fract(uv.y * 10));
  float patina = smoothstep(0.3, 0.55, 0.6 * coarse + 0.4 * fine);
  return vec4(mix(vec3(0.2, 0.24, 0.2), vec3(0.13, 0.46, 0.42), patina) * mix(0.5, 1, seam), 0.4);
}

// A band at each end, and ribs between them.
vec4 paper(vec2 uv, float coarse) {
  float inside = smoothstep(0.08, 0.12, uv.y) * smoothstep(0.08, 0.12, 1 - uv.y);
  float ribs = 0.8 + 0.2 * smoothstep(0, 0.4, abs(fract(uv.x * 10) - 0.5));
  return vec4(mix(vec3(1, 0.48, 0.11), vec3(0.55, 0.1, 0.02), uv.y) * (0.7 + 0.3 * coarse) * ribs * inside, 1);
}

void main() {
  vec2 uv = (vec2(gl_GlobalInvocationID.xy) + 0.5) / imageSize(textures).xy;
  float coarse = fractal(uv, 4), fine = fractal(uv, 32);
  vec4 texel;
  switch (gl_GlobalInvocationID.z) {
    case kMarble: texel = marble(uv, coarse, fine); break;
    case kMasonry: texel = masonry(uv, coarse, fine); break;
    case kCopper: texel = copper(uv, coarse, fine); break;
    case kFoliage: texel = vec4(mix(vec3(0.004, 0.015, 0.008), vec3(0.14, 0.24, 0.05), fine * fine * 2), 1); break;
    case kRock: texel = vec4(mix(vec3(0.04, 0.08, 0.03), vec3(0.2, 0.17, 0.13), coarse) * (0.3 + fine), 1); break;
    case kGold: texel = vec4(1, 0.66, 0.22, 0.2 + 0.15 * coarse); break;
    case kPaper: texel = paper(uv, coarse); break;
    default: texel = vec4(pow(vec3(coarse, fractal(uv + 0.5, 8), fine), vec3(2)), 1); break;
  }
  imageStore(textures, ivec3(gl_GlobalInvocationID), vec4(sqrt(texel.rgb), texel.a));
}
