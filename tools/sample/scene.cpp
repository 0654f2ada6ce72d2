#include "tools/sample/scene.h"

namespace tuff::sample {
namespace {

constexpr float kFloor = 0.9f;
constexpr float kColumnHeight = 3.7f;
constexpr float kRoof = kFloor + kColumnHeight;
constexpr uint32_t kColumnCount = 10;

// From 0 to 1.
float hash(int x, int y) {
  uint32_t bits = x * 0x9e3779b1u ^ y * 0x85ebca77u;
  bits = (bits ^ bits >> 15) * 0x2c1b3c6du;
  bits = (bits ^ bits >> 13) * 0x297a2d39u;
  return static_cast<float>(bits >> 8) / (1 << 24);
}

float noise(float x, float y) {
  const auto ease = [](float t) { return t * t * (3 - 2 * t); };
  const int i = static_cast<int>(std::floor(x));
  const int j = static_cast<int>(std::floor(y));
  return std::lerp(std::lerp(hash(i, j), hash(i + 1, j), ease(x - i)),
                   std::lerp(hash(i, j + 1), hash(i + 1, j + 1), ease(x - i)), ease(y - j));
}

// Noise folded into crests, from 0 to 1.
float ridges(float x, float y) {
  float sum = 0;
  for (int octave = 0; octave < 5; ++octave) {
    const float scale = 1 << octave;
    sum += (1 - std::abs(2 * noise(x * scale + 7 * octave, y * scale) - 1)) / (2 * scale);
  }
  return sum;
}

// Turns a profile of (radius, height) points about the y axis, with a hard edge at each point.
MeshData lathe(const std::vector<Vec2>& profile, uint32_t segments, float textureRepeats) {
  MeshData mesh;
  float length = 0;
  for (size_t i = 1; i < profile.size(); ++i) {
    const Vec2 from = profile[i - 1];
    const Vec2 to = profile[i];
    const float end = length + std::hypot(to.x - from.x, to.y - from.y) / 2.4f;
    mesh.addSurface(segments, 1,
                    [=](float u, float v) { return around(u, std::lerp(from.x, to.x, v), std::lerp(from.y, to.y, v)); },
                    {0, length}, {textureRepeats, end});
    length = end;
  }
  return mesh;
}

std::vector<Placement> ring(uint32_t count, float radius, float y, float scale = 1) {
  std::vector<Placement> placements;
  for (uint32_t i = 0; i < count; ++i) {
    const float turns = (i + 0.467f) / count;
    placements.push_back({around(turns, radius, y), scale, turns});
  }
  return placements;
}

MeshData steps() {
  return lathe({{5.4, -0.3}, {5.4, 0.3}, {4.8, 0.3}, {4.8, 0.6}, {4.2, 0.6}, {4.2, kFloor}, {0, kFloor}}, 128, 10);
}

MeshData column() {
  constexpr float kTop = kColumnHeight;
  MeshData mesh = lathe({{0.42, 0},
                         {0.42, 0.1},
                         {0.36, 0.12},
                         {0.38, 0.18},
                         {0.3, 0.26},
                         {0.1, 0.26},
                         {0.1, kTop - 0.34f},
                         {0.27, kTop - 0.34f},
                         {0.27, kTop - 0.28f},
                         {0.38, kTop - 0.12f},
                         {0.42, kTop - 0.12f},
                         {0.42, kTop}},
                        48, 1);
  const auto flutedShaft = [](float u, float v) {
    const float flute = 1 - 0.09f * std::abs(std::sin(16 * kPi * u));
    return around(u, (0.29f - 0.05f * v * v) * flute, std::lerp(0.26f, kTop - 0.34f, v));
  };
  mesh.addSurface(128, 8, flutedShaft, {0, 0}, {1, 1.5});
  return mesh;
}

MeshData entablature() {
  return lathe({{0, 0.7},
                {2.9, 0.7},
                {2.9, 0},
                {3.72, 0},
                {3.72, 0.26},
                {3.78, 0.28},
                {3.78, 0.34},
                {3.72, 0.34},
                {3.72, 0.72},
                {4.0, 0.76},
                {4.0, 0.84},
                {4.1, 0.96},
                {3.3, 1.1},
                {3.3, 1.35},
                {3.0, 1.35}},
               128, 8);
}

MeshData dome() {
  const auto ribbed = [](float u, float v) {
    const float rib = 1 + 0.025f * std::pow(std::abs(std::cos(20 * kPi * u)), 24.0f);
    return around(u, 3.05f * std::cos(v * kPi / 2) * rib, 2.2f * std::sin(v * kPi / 2) * rib);
  };
  MeshData mesh;
  mesh.addSurface(400, 24, ribbed, {0, 0}, {5, 1.2});
  return mesh;
}

MeshData finial() {
  return lathe({{0.5, 0}, {0.42, 0.16}, {0.14, 0.28}, {0.1, 0.42}, {0.22, 0.55}, {0.22, 0.65}, {0.06, 0.8}, {0, 1.4}},
               32, 1);
}

MeshData pedestal() {
  return lathe({{0.9, 0}, {0.9, 0.12}, {0.6, 0.22}, {0.52, 0.55}, {0.74, 0.66}, {0.74, 0.74}, {0, 0.74}}, 64, 2);
}

MeshData cypress() {
  const auto surface = [](float u, float v) {
    const Vec3 side = around(u, 1, 0);
    const float tufts = 0.6f + 0.6f * ridges(side.x * 1.5f + v * 7, side.z * 1.5f + v * 11);
    return around(u, 0.115f * std::sin(kPi * std::pow(v * 0.99f + 0.005f, 0.6f)) * tufts, v);
  };
  MeshData mesh;
  mesh.addSurface(40, 96, surface, {0, 0}, {2, 4});
  return mesh;
}

MeshData island() {
  const auto surface = [](float u, float v) {
    const Vec3 flat = around(u, 1 - v, 0);
    return flat + Vec3{0, std::sin(v * kPi / 2) * (0.05f + 0.22f * ridges(flat.x * 2.5f, flat.z * 2.5f)) - 0.05f, 0};
  };
  MeshData mesh;
  mesh.addSurface(160, 48, surface, {0, 0}, {6, 2});
  return mesh;
}

// A range across the far side of the lake, which dips where the sun sets.
MeshData mountains(float distance, float height, float seed) {
  const auto surface = [=](float u, float v) {
    const float x = (u - 0.55f) * 2.6f;
    const float valley = 1 - 0.65f * std::exp(-9 * (x + 0.6f) * (x + 0.6f));
    const float crest = ridges(x * 3 + seed, v * 1.2f + seed);
    return Vec3{x * distance, std::sin(v * 2.4f) * crest * crest * valley * height - 0.2f,
                -distance * (0.8f + 0.4f * v)};
  };
  MeshData mesh;
  mesh.addSurface(320, 40, surface, {0, 0}, {24, 4});
  return mesh;
}

MeshData lantern() {
  MeshData mesh;
  mesh.addSurface(24, 12, [](float u, float v) { return around(u, 0.3f + 0.2f * std::sin(kPi * v), v * 1.05f); });
  return mesh;
}

// They drift from the steps towards the viewer's left.
std::vector<Placement> floatingLanterns() {
  std::vector<Placement> placements;
  for (int i = 0; i < 26; ++i) {
    const Vec3 position = around(0.52f + 0.66f * hash(i, 3), 6.2f + 7.5f * hash(i, 14), 0);
    placements.push_back({position, 0.24f + 0.1f * hash(i, 5), hash(i, 6)});
  }
  return placements;
}

}  // namespace

Scene buildScene() {
  const Vec3 knotCentre{0, kFloor + 1.95f, 0};
  return {.models = {{steps(), Material::Masonry},
                     {column(), Material::Marble, ring(kColumnCount, 3.35f, kFloor)},
                     {entablature(), Material::Marble, {{{0, kRoof, 0}}}},
                     {sphere(16), Material::Gold, ring(4 * kColumnCount, 3.71f, kRoof + 0.52f, 0.085f)},
                     {dome(), Material::Copper, {{{0, kRoof + 1.33f, 0}}}},
                     {finial(), Material::Gold, {{{0, kRoof + 3.48f, 0}}}},
                     {pedestal(), Material::Marble, {{{0, kFloor, 0}}}},
                     {torusKnot(256, 24, 2, 3, 0.15f), Material::Gold, {{knotCentre, 1.3f}}},
                     {lantern(), Material::Paper, floatingLanterns()},
                     {cypress(),
                      Material::Foliage,
                      {{{7.2, 0.3, -5}, 9, 0.1},
                       {{9.0, 0.3, -3.2}, 6.8, 0.5},
                       {{5.2, 0.3, -8}, 7.4, 0.8},
                       {{-19, 0.2, -34}, 7, 0.3},
                       {{-17, 0.2, -35}, 5.2, 0.6},
                       {{-21, 0.2, -36}, 4.5, 0.9}}},
                     {island(), Material::Rock, {{{7.5, 0, -5}, 6.5}, {{-19, 0, -35}, 7, 0.4}}},
                     {mountains(130, 15, 3.7f), Material::Rock},
                     {mountains(260, 48, 11.2f), Material::Rock},
                     {mountains(520, 125, 23.9f), Material::Rock}},
          .eye = {-0.5, 1.7, 24},
          .target = {-5.2, 2.5, 0},
          .toSun = normalize({-0.68, 0.09, -0.8}),
          .lamp = knotCentre + Vec3{0, 0.5, 1.7}};
}

}  // namespace tuff::sample
