#include "bench/rays/scenes.h"

#include <random>

#include "tools/client/mesh.h"

namespace tuff::bench {
namespace {

class Dice {
 public:
  explicit Dice(uint32_t seed) : generator_(seed) {}

  // From -1 to 1.
  float next() { return static_cast<float>(generator_() >> 8) / (1 << 23) - 1; }
  Vec3 inCube() { return {next(), next(), next()}; }

 private:
  std::mt19937 generator_;
};

Camera cameraAt(Vec3 eye, Vec3 target) {
  const Vec3 forward = normalize(target - eye);
  const Vec3 right = normalize(cross(forward, {0, 1, 0}));
  return {extend(eye, 0), extend(forward, 0), extend(right, 0), extend(cross(forward, right), 0)};
}

VkTransformMatrixKHR turnedAtRandom(Dice& dice, Vec3 place, float scale) {
  const Vec3 x = normalize(dice.inCube());
  const Vec3 y = normalize(cross(x, dice.inCube()));
  const Vec3 z = cross(x, y);
  const Vec3 rows[] = {x * scale, y * scale, z * scale};
  return {{{rows[0].x, rows[0].y, rows[0].z, place.x},
           {rows[1].x, rows[1].y, rows[1].z, place.y},
           {rows[2].x, rows[2].y, rows[2].z, place.z}}};
}

void addMesh(RayScene& scene, const MeshData& data) {
  RayMesh& mesh = scene.meshes.emplace_back();
  mesh.indices = data.indices;
  mesh.firstShape = countOf(scene.shapes);
  for (const Vertex& vertex : data.vertices) {
    mesh.vertices.push_back({vertex.position.x, vertex.position.y, vertex.position.z});
  }
  for (size_t first = 0; first < data.indices.size(); first += 3) {
    const auto corner = [&](size_t index) { return data.vertices[data.indices[first + index]].position; };
    const Vec3 across = cross(corner(1) - corner(0), corner(2) - corner(0));
    const bool hasArea = std::isnormal(dot(across, across));
    scene.shapes.push_back(extend(hasArea ? normalize(across) : Vec3{0, 1, 0}, 0));
  }
}

// Its triangles are about as wide as they are long.
MeshData knotOf(uint32_t triangles) {
  const uint32_t sides = triangles < 100000 ? 20 : triangles < 500000 ? 50 : 125;
  return torusKnot(triangles / 2 / sides, sides, 2, 3, 0.17f);
}

void addQuad(MeshData& mesh, Vec3 corner, Vec3 along, Vec3 across) {
  mesh.addSurface(1, 1, [=](float u, float v) { return corner + along * u + across * v; });
}

}  // namespace

RayScene knotLattice(uint32_t trianglesOfKnot) {
  RayScene scene{.camera = cameraAt({5, 5.5f, 7}, {0, -0.5f, 0})};
  addMesh(scene, knotOf(trianglesOfKnot));
  MeshData floor;
  addQuad(floor, {-50, -3.6f, 50}, {100, 0, 0}, {0, 0, -100});
  addMesh(scene, floor);
  Dice dice(1);
  const auto coordinate = [](uint32_t step) { return 1.7f * (static_cast<float>(step % 4) - 1.5f); };
  for (uint32_t i = 0; i < 64; ++i) {
    const Vec3 place{coordinate(i), coordinate(i / 4), coordinate(i / 16)};
    scene.instances.push_back({0, (i + i / 4 + i / 16) % kMaterials, turnedAtRandom(dice, place, 1)});
  }
  scene.instances.push_back({.mesh = 1});
  return scene;
}

RayScene foliage(uint32_t leavesOfBush) {
  RayScene scene{.surface = Surface::AlphaTested, .camera = cameraAt({2.5f, 4.5f, 4}, {0, -0.5f, 0})};
  Dice dice(1);
  MeshData bush;
  const float size = 6 / std::sqrt(static_cast<float>(leavesOfBush));
  for (uint32_t leaf = 0; leaf < leavesOfBush; ++leaf) {
    const Vec3 corner = dice.inCube();
    const Vec3 along = normalize(dice.inCube());
    addQuad(bush, corner, along * size, normalize(cross(along, dice.inCube())) * size);
  }
  addMesh(scene, bush);
  const auto coordinate = [](uint32_t step) { return 2 * (static_cast<float>(step % 4) - 1.5f); };
  for (uint32_t i = 0; i < 16; ++i) {
    scene.instances.push_back({.transform = turnedAtRandom(dice, {coordinate(i), 0, coordinate(i / 4)}, 1)});
  }
  return scene;
}

RayScene sphereCloud(uint32_t spheres) {
  RayScene scene{.surface = Surface::Spheres, .instances = {{}}, .camera = cameraAt({1.4f, 1.2f, 2.2f}, {0, 0, 0})};
  RayMesh& mesh = scene.meshes.emplace_back();
  Dice dice(1);
  for (uint32_t i = 0; i < spheres; ++i) {
    const Vec3 c = dice.inCube();
    const float r = (0.5f + 0.2f * dice.next()) / std::cbrt(static_cast<float>(spheres));
    scene.shapes.push_back(extend(c, r));
    mesh.boxes.push_back({c.x - r, c.y - r, c.z - r, c.x + r, c.y + r, c.z + r});
  }
  return scene;
}

RayScene pebbles(uint32_t instances) {
  RayScene scene{.camera = cameraAt({1.4f, 1.2f, 2.2f}, {0, 0, 0})};
  addMesh(scene, sphere(16));
  Dice dice(1);
  const float scale = 0.5f / std::cbrt(static_cast<float>(instances));
  for (uint32_t i = 0; i < instances; ++i) {
    const Vec3 place = dice.inCube();
    scene.instances.push_back({.transform = turnedAtRandom(dice, place, scale)});
  }
  return scene;
}

RayScene oneKnot(uint32_t triangles) {
  RayScene scene{.instances = {{}}, .camera = cameraAt({0.4f, 0.5f, 2}, {0, 0, 0})};
  addMesh(scene, knotOf(triangles));
  return scene;
}

std::vector<Position> rippled(std::vector<Position> vertices) {
  for (Position& vertex : vertices) vertex[2] += 0.1f * std::sin(6 * vertex[0]);
  return vertices;
}

std::vector<float> leafAlpha() {
  std::vector<float> texels(kLeafTextureSide * kLeafTextureSide);
  for (size_t i = 0; i < texels.size(); ++i) {
    const size_t row = i / kLeafTextureSide;
    const float u = (static_cast<float>(i % kLeafTextureSide) + 0.5f) / kLeafTextureSide;
    const float v = (static_cast<float>(row) + 0.5f) / kLeafTextureSide;
    texels[i] = std::abs(v - 0.5f) < 0.35f * std::sin(kPi * u) ? 1 : 0;
  }
  return texels;
}

}  // namespace tuff::bench
