#include <algorithm>
#include <cmath>
#include <optional>
#include <random>
#include <set>

#include "conformance/support/catch.h"
#include "conformance/unit/runtime/ray_rig.h"
#include "runtime/rays/traversal.h"

namespace tuff::ray_rig {
namespace {

constexpr uint32_t kOpaque = 0x1;
constexpr uint32_t kNoOpaque = 0x2;
constexpr uint32_t kTerminate = 0x4;
constexpr uint32_t kCullBack = 0x10;
constexpr uint32_t kCullFront = 0x20;
constexpr uint32_t kCullOpaque = 0x40;
constexpr uint32_t kCullNoOpaque = 0x80;
constexpr uint32_t kSkipTriangles = 0x100;
constexpr uint32_t kSkipBoxes = 0x200;

struct Random {
  std::mt19937 engine;

  uint32_t below(uint32_t end) { return engine() % end; }
  float within(float reach) { return (static_cast<float>(below(1 << 24)) * 0x1p-23F - 1) * reach; }
  Point around(Point centre, float reach) {
    return {centre[0] + within(reach), centre[1] + within(reach), centre[2] + within(reach)};
  }
};

struct Exact {
  double x, y, z;

  Exact operator-(Exact b) const { return {x - b.x, y - b.y, z - b.z}; }
  double dot(Exact b) const { return x * b.x + y * b.y + z * b.z; }
  Exact cross(Exact b) const { return {y * b.z - z * b.y, z * b.x - x * b.z, x * b.y - y * b.x}; }
};

Exact exact(Point point) { return {point[0], point[1], point[2]}; }
Exact rowOf(const VkTransformMatrixKHR& m, int row) { return {m.matrix[row][0], m.matrix[row][1], m.matrix[row][2]}; }

Exact transformed(const VkTransformMatrixKHR& m, Point point) {
  const auto along = [&](int row) { return rowOf(m, row).dot(exact(point)) + m.matrix[row][3]; };
  return {along(0), along(1), along(2)};
}

bool passesAlphaTest(size_t, const Hit& candidate) { return candidate.primitive % 3 != 0; }

// Instances of a mesh whose first geometry is opaque.
struct Scene {
  std::array<std::vector<Triangle>, 2> geometries;
  std::vector<VkAccelerationStructureInstanceKHR> instances;
  bool isAllOpaque;

  bool lets(const Ray& ray, const Hit& hit) const {
    const uint32_t flags = instances[hit.instance].flags;
    const bool isCulled = (ray.flags & (hit.isFrontFace ? kCullFront : kCullBack)) != 0;
    if (isCulled && (flags & VK_GEOMETRY_INSTANCE_TRIANGLE_FACING_CULL_DISABLE_BIT_KHR) == 0) return false;
    bool isOpaque = isAllOpaque || hit.geometry == 0;
    if ((flags & VK_GEOMETRY_INSTANCE_FORCE_OPAQUE_BIT_KHR) != 0) isOpaque = true;
    if ((flags & VK_GEOMETRY_INSTANCE_FORCE_NO_OPAQUE_BIT_KHR) != 0) isOpaque = false;
    if ((ray.flags & (kOpaque | kNoOpaque)) != 0) isOpaque = (ray.flags & kOpaque) != 0;
    if ((ray.flags & (kSkipTriangles | (isOpaque ? kCullOpaque : kCullNoOpaque))) != 0) return false;
    return isOpaque || passesAlphaTest(0, hit);
  }

  // Fills in the rest of `hit`, by the test of Moeller and Trumbore in world space.
  bool meets(const Ray& ray, Hit& hit) const {
    const VkAccelerationStructureInstanceKHR& instance = instances[hit.instance];
    const VkTransformMatrixKHR& matrix = instance.transform;
    hit.positions = geometries[hit.geometry][hit.primitive];
    const Exact corner = transformed(matrix, hit.positions[0]);
    const Exact first = transformed(matrix, hit.positions[1]) - corner;
    const Exact second = transformed(matrix, hit.positions[2]) - corner;
    const Exact offset = exact(ray.origin) - corner;
    const Exact across = exact(ray.direction).cross(second);
    const double determinant = first.dot(across);
    hit.u = offset.dot(across) / determinant;
    if (hit.u < 0 || hit.u > 1) return false;
    hit.v = exact(ray.direction).dot(offset.cross(first)) / determinant;
    hit.t = second.dot(offset.cross(first)) / determinant;
    const bool isMirrored = rowOf(matrix, 0).cross(rowOf(matrix, 1)).dot(rowOf(matrix, 2)) < 0;
    const bool isFlipped = (instance.flags & VK_GEOMETRY_INSTANCE_TRIANGLE_FLIP_FACING_BIT_KHR) != 0;
    hit.isFrontFace = (determinant > 0) == (isMirrored == isFlipped);
    return hit.v >= 0 && hit.u + hit.v <= 1 && hit.t > ray.tMin && hit.t < ray.tMax;
  }

  Hit closestHit(const Ray& ray) const {
    Hit closest;
    Hit hit{.type = HitType::Triangle};
    for (hit.instance = 0; hit.instance < instances.size(); ++hit.instance) {
      if ((instances[hit.instance].mask & ray.cullMask) == 0) continue;
      for (hit.geometry = 0; hit.geometry < 2; ++hit.geometry) {
        for (hit.primitive = 0; hit.primitive < geometries[hit.geometry].size(); ++hit.primitive) {
          if (meets(ray, hit) && lets(ray, hit) && (closest.type == HitType::None || hit.t < closest.t)) closest = hit;
        }
      }
    }
    return closest;
  }
};

// Two batches in three are alike enough for a packet.
std::vector<Ray> randomRays(Random& random, uint32_t batches) {
  constexpr std::array kFlags = {0U,         0U,          kOpaque,       kNoOpaque,  kCullBack,
                                 kCullFront, kCullOpaque, kCullNoOpaque, kSkipBoxes, kSkipTriangles};
  std::vector<Ray> rays;
  for (uint32_t batch = 0; batch < batches; ++batch) {
    const Point origin = random.around({}, 3);
    const Point direction = random.around({-origin[0], -origin[1], -origin[2]}, 1);
    const uint32_t flags = kFlags[batch % kFlags.size()] | (random.below(4) == 0 ? kTerminate : 0);
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
      rays.push_back({origin, random.around(direction, batch % 3 == 0 ? 3 : 0.1F), 0.3F + random.within(0.3F),
                      2 + random.within(1), flags, random.below(256)});
    }
  }
  return rays;
}

bool agree(const Ray& ray, const Hit& found, const Hit& expected) {
  if (found.type != expected.type) return false;
  if ((ray.flags & kTerminate) != 0) return true;
  Hit rounded = found;
  rounded.t = expected.t;
  rounded.u = expected.u;
  rounded.v = expected.v;
  return rounded == expected &&
         std::abs(found.t - expected.t) + std::abs(found.u - expected.u) + std::abs(found.v - expected.v) < 2e-3F;
}

std::vector<const RayRoutines*> allRoutines() {
  std::vector<const RayRoutines*> all;
  for (const Cpu cpu : availableCpus()) {
    all.push_back(&kernels<RayRoutines>(cpu));
    all.push_back(&kernels<SingleRayRoutines>(cpu));
  }
  return all;
}

TEST_CASE("A ray finds the hit that a loop over every triangle finds, with the same bits on every path") {
  const uint32_t seed = GENERATE(1, 2, 3, 4);
  Random random{std::mt19937(seed)};
  Scene scene{.isAllOpaque = seed % 2 == 0};
  for (std::vector<Triangle>& triangles : scene.geometries) {
    triangles.resize(20 + 20 * seed);
    for (Triangle& triangle : triangles) {
      const Point centre = random.around({}, 1);
      for (Point& vertex : triangle) vertex = random.around(centre, 0.4F);
    }
  }
  const Memory mesh = build({inputOf(scene.geometries[0]), inputOf(scene.geometries[1], scene.isAllOpaque ? 1 : 0)});
  for (uint32_t index = 0; index < 10; ++index) {
    VkAccelerationStructureInstanceKHR instance = instanceOf(mesh, random.below(seed == 4 ? 8 : 12));
    for (auto& row : instance.transform.matrix) {
      for (float& element : row) element = element * (random.below(2) == 0 ? 1 : -1) + random.within(0.4F);
      row[3] = random.within(2);
    }
    instance.mask = random.below(256);
    scene.instances.push_back(instance);
  }
  const Memory top = build({inputOf(scene.instances)});
  const std::vector<Ray> rays = randomRays(random, 30);
  const std::vector<Hit> hits = trace(top.address(), rays, passesAlphaTest);
  CHECK(std::ranges::count(hits, HitType::Triangle, &Hit::type) > 100);
  for (size_t index = 0; index < rays.size(); ++index) {
    CAPTURE(seed, index);
    REQUIRE(agree(rays[index], hits[index], scene.closestHit(rays[index])));
  }
  for (const RayRoutines* routines : allRoutines()) {
    const std::vector<Hit> others = trace(top.address(), rays, passesAlphaTest, *routines);
    for (size_t index = 0; index < rays.size(); ++index) {
      REQUIRE(((rays[index].flags & kTerminate) != 0 ? others[index].type == hits[index].type
                                                     : others[index] == hits[index]));
    }
  }
}

TEST_CASE("A ray through a shared edge or vertex hits exactly one triangle") {
  constexpr int kCells = 12;
  const float jitter = GENERATE(0.0F, 0.1F);
  const float offset = GENERATE(0.0F, 1000.0F);
  Random random{std::mt19937(5)};
  std::array<std::array<Point, kCells + 1>, kCells + 1> grid;
  for (int y = 0; y <= kCells; ++y) {
    for (int x = 0; x <= kCells; ++x) grid[y][x] = random.around({offset + x, offset + y, 0}, jitter);
  }
  std::vector<Triangle> triangles;
  std::vector<Ray> rays;
  for (int y = 0; y < kCells; ++y) {
    for (int x = 0; x < kCells; ++x) {
      triangles.push_back({grid[y][x], grid[y][x + 1], grid[y + 1][x + 1]});
      triangles.push_back({grid[y][x], grid[y + 1][x + 1], grid[y + 1][x]});
      if (x == 0 || y == 0) continue;
      for (const Point& other : {grid[y][x], grid[y][x + 1], grid[y + 1][x], grid[y + 1][x + 1]}) {
        const Point target = {(grid[y][x][0] + other[0]) / 2, (grid[y][x][1] + other[1]) / 2,
                              (grid[y][x][2] + other[2]) / 2};
        for (const float reach : {0.0F, 1.0F, 2.0F, 5.0F}) {
          const Point from = random.around({target[0], target[1], 20}, reach);
          rays.push_back({from, {target[0] - from[0], target[1] - from[1], target[2] - from[2]}});
        }
      }
    }
  }
  const Memory mesh = build({inputOf(triangles)});
  const Memory opaque = topLevelOf(mesh);
  const Memory clear = topLevelOf(mesh, VK_GEOMETRY_INSTANCE_FORCE_NO_OPAQUE_BIT_KHR);
  for (const RayRoutines* routines : allRoutines()) {
    CHECK(std::ranges::count(trace(opaque.address(), rays, {}, *routines), HitType::None, &Hit::type) == 0);
    std::vector<int> candidates(rays.size());
    trace(clear.address(), rays, [&](size_t ray, const Hit&) { return ++candidates[ray] < 0; }, *routines);
    CHECK(std::ranges::count(candidates, 1) == std::ssize(rays));
  }
}

constexpr Triangle kFloor = {{{-4, -4, 0}, {4, -4, 0}, {0, 4, 0}}};
constexpr Ray kDown = {{0, 0, 1}, {0, 0, -1}};

TEST_CASE("Of coincident triangles the lowest index wins, and each is offered once") {
  const Memory mesh = build({inputOf(std::vector(3000, kFloor))});
  const Memory top = build({inputOf(std::vector(3, instanceOf(mesh)))});
  const Hit first{.type = HitType::Triangle, .t = 1, .u = 0.25F, .v = 0.5F, .isFrontFace = true, .positions = kFloor};
  for (const RayRoutines* routines : allRoutines()) {
    CHECK(std::ranges::count(trace(top.address(), std::vector(kLanes, kDown), {}, *routines), first) == kLanes);
  }
  Ray ray = kDown;
  ray.flags = kNoOpaque;
  std::multiset<uint32_t> offered;
  trace(top.address(), {ray}, [&](size_t, const Hit& hit) {
    offered.insert(hit.instance * 3000 + hit.primitive);
    return false;
  });
  CHECK(offered.size() == 9000);
  CHECK(std::ranges::adjacent_find(offered) == offered.end());
}

TEST_CASE("A ray is offered each box on its way, until it accepts a nearer one or terminates") {
  std::vector<VkAabbPositionsKHR> boxes(100);
  for (int index = 0; index < 100; ++index)
    boxes[index] = {0, index % 2 - 1.5F + 1, -1.0F - index, 1, 2, -0.5F - index};
  boxes[2].minX = NAN;
  const Memory structure = build({inputOf(boxes)});
  const Memory top = topLevelOf(structure);
  const auto offers = [&](uint32_t flags, float tMax, bool accepts) {
    int count = 0;
    trace(top.address(), {{kDown.origin, kDown.direction, 0, tMax, flags}}, [&](size_t, const Hit& hit) {
      count += hit.type == HitType::Box && hit.primitive % 2 == 0 ? 1 : 1000;
      return accepts;
    });
    return count;
  };
  CHECK(offers(0, INFINITY, false) == 49);
  CHECK(offers(0, 10, false) == 4);
  CHECK(offers(0, INFINITY, true) == 1);
  CHECK(offers(kTerminate, INFINITY, true) == 1);
  CHECK(offers(kSkipBoxes, INFINITY, false) == 0);
  CHECK(offers(kCullNoOpaque, INFINITY, false) == 0);
}

TEST_CASE("A ray that is not finite misses, as does any in what is no top-level structure") {
  const Memory mesh = build({inputOf(std::vector{kFloor})});
  const Memory top = topLevelOf(mesh);
  const Memory empty = build({});
  const Memory unbuilt(256);
  const auto misses = [](uint64_t structure, const Ray& ray) {
    return std::ranges::count(trace(structure, std::vector(kLanes + 1, ray)), Hit{}) == kLanes + 1;
  };
  CHECK(!misses(top.address(), kDown));
  for (const uint64_t structure : {uint64_t{0}, mesh.address(), empty.address(), unbuilt.address()})
    CHECK(misses(structure, kDown));
  for (const float bad : {NAN, INFINITY, -INFINITY}) {
    CHECK(misses(top.address(), {{bad, 0, 1}, {0, 0, -1}}));
    CHECK(misses(top.address(), {{0, 0, 1}, {0, 0, bad}}));
  }
  CHECK(misses(top.address(), {{0, 0, 1}, {0, 0, 0}}));
  CHECK(misses(top.address(), {kDown.origin, kDown.direction, NAN}));
  CHECK(misses(top.address(), {kDown.origin, kDown.direction, 0, NAN}));
}

}  // namespace
}  // namespace tuff::ray_rig
