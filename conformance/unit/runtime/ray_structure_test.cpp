#include <algorithm>
#include <cmath>
#include <cstring>
#include <random>
#include <set>

#include "conformance/support/catch.h"
#include "conformance/unit/runtime/ray_rig.h"
#include "runtime/rays/copies.h"
#include "runtime/rays/micromap.h"
#include "runtime/rays/opacity.h"
#include "runtime/rays/validation.h"

namespace tuff::ray_rig {
namespace {

constexpr Triangle kCorner = {{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}};
constexpr std::array<uint8_t, VK_UUID_SIZE> kDriver = {1, 2, 3};

Hit hitBelow(const Memory& top, float x, float y) { return trace(top.address(), {{{x, y, 2}, {0, 0, -1}}})[0]; }

bool isWellFormed(const Memory& structure) {
  const bvh::Header& header = bvh::headerAt(structure.data());
  return header.kind != bvh::Kind::Empty && header.size <= structure.bytes().size() &&
         bvh::isWellFormed(header, header.size);
}

std::vector<Triangle> scattered(size_t count) {
  std::mt19937 random(1);
  std::vector<Triangle> triangles(count, kCorner);
  for (Triangle& triangle : triangles) {
    for (uint32_t axis = 0; axis < 3; ++axis) {
      const float shift = static_cast<float>(random() % 10000) / 100;
      for (Point& vertex : triangle) vertex[axis] += shift;
    }
  }
  return triangles;
}

TEST_CASE("A structure has the same bytes at any thread count and on every instruction set") {
  const std::vector<Triangle> triangles = scattered(150000);
  const Memory mesh = build({inputOf(triangles)});
  CHECK(isWellFormed(mesh));
  CHECK(mesh.used().size() < 70 * triangles.size());
  std::vector instances(20000, instanceOf(mesh));
  for (size_t index = 0; index < instances.size(); ++index) {
    std::ranges::copy(triangles[index][0], &instances[index].transform.matrix[index % 3][1]);
  }
  const Memory top = build({inputOf(instances)});
  CHECK(isWellFormed(top));
  for (const Cpu cpu : availableCpus()) {
    const BuildOptions options{.cpu = cpu, .threads = 3, .filling = 0x11};
    CHECK((build({inputOf(triangles)}, options).used() == mesh.used()));
    CHECK((build({inputOf(instances)}, options).used() == top.used()));
  }
}

TEST_CASE("A tree keeps to its size and depth, whatever the primitives") {
  std::vector<Triangle> triangles(GENERATE(1, 9, 65, 5000), kCorner);
  std::vector<VkAabbPositionsKHR> boxes;
  for (size_t index = 0; index < triangles.size(); ++index) {
    const float size = std::ldexp(1.0F, static_cast<int>(index % 270) - 140);
    triangles[index][1][index / 270 % 3] = size;
    if (index % 50 == 49) triangles[index][2][index % 3] = NAN;
    boxes.push_back({0, 0, 0, size, size, index % 50 == 49 ? NAN : size});
  }
  const Memory mesh = build({inputOf(triangles)});
  CHECK(isWellFormed(mesh));
  CHECK(isWellFormed(build({inputOf(boxes)})));
  CHECK(isWellFormed(topLevelOf(mesh)));
}

TEST_CASE("A million coincident triangles build and trace") {
  const Memory mesh = build({inputOf(std::vector(1000000, kCorner))}, {.threads = 2});
  CHECK(hitBelow(topLevelOf(mesh), 0.25F, 0.25F).t == 2);
}

TEST_CASE("An update follows the vertices, and refuses another number of them") {
  std::vector<Triangle> triangles = scattered(10000);
  const Memory before = build({inputOf(triangles)});
  CHECK((build({inputOf(triangles)}, {.threads = 2, .updateOf = &before}).used() == before.used()));
  triangles[77] = {{{-9, -9, 0}, {-8, -9, 0}, {-9, -8, 0}}};
  const Memory after = build({inputOf(triangles)}, {.updateOf = &before});
  CHECK(hitBelow(topLevelOf(before), -8.8F, -8.8F).type == HitType::None);
  CHECK(hitBelow(topLevelOf(after), -8.8F, -8.8F).primitive == 77);
  triangles.pop_back();
  CHECK_THROWS_WITH(build({inputOf(triangles)}, {.updateOf = &before}), containsText("cannot be updated"));
}

TEST_CASE("Inactive triangles and instances keep their indices, and are never hit") {
  std::vector triangles(3, kCorner);
  triangles[0][0][0] = NAN;
  triangles[1][2][1] = INFINITY;
  const Memory mesh = build({inputOf(std::vector<Triangle>{}), inputOf(triangles)});
  std::vector instances(4, instanceOf(mesh));
  instances[0].accelerationStructureReference = 0;
  instances[1].transform.matrix[0][0] = NAN;
  instances[2].transform = {};
  const std::array pointers = {&instances[0], &instances[1], &instances[2], &instances[3]};
  Input input = inputOf(instances);
  input.geometry.geometry.instances = {.arrayOfPointers = VK_TRUE, .data = {.hostAddress = pointers.data()}};
  const Hit hit = hitBelow(build({input}), 0.25F, 0.25F);
  CHECK(std::array{hit.instance, hit.geometry, hit.primitive} == std::array{3U, 1U, 2U});
}

TEST_CASE("Vertices are read through their format, indices, offsets and transform") {
  struct Case {
    VkFormat format;
    std::array<uint64_t, 4> vertices;  // One to skip, and then those of kCorner.
  };
  const Case given = GENERATE(Case{VK_FORMAT_R32G32_SFLOAT, {9, 0, 0x3f800000, 0x3f80000000000000}},
                              Case{VK_FORMAT_R16G16B16A16_SFLOAT, {9, 0, 0x3c00, 0x3c000000}},
                              Case{VK_FORMAT_R16G16_SNORM, {9, 0, 0x7fff, 0x7fff0000}},
                              Case{VK_FORMAT_R8G8B8A8_UNORM, {9, 0, 0xff, 0xff00}},
                              Case{VK_FORMAT_A2B10G10R10_UNORM_PACK32, {9, 0, 0x3ff, 0xffc00}});
  const std::array<uint16_t, 4> indices = {9, 0, 1, 2};
  const std::array<VkTransformMatrixKHR, 2> transforms = {{{}, {{{2, 0, 0, 0}, {0, 3, 0, 0}, {0, 0, 1, 1}}}}};
  Input input = inputOf(std::vector<Triangle>{});
  input.geometry.geometry.triangles = {.vertexFormat = given.format,
                                       .vertexData = {.hostAddress = given.vertices.data()},
                                       .vertexStride = 8,
                                       .indexType = VK_INDEX_TYPE_UINT16,
                                       .indexData = {.hostAddress = indices.data()},
                                       .transformData = {.hostAddress = transforms.data()}};
  input.range = {.primitiveCount = 1, .primitiveOffset = 2, .firstVertex = 1, .transformOffset = 48};
  const Memory mesh = build({input});
  CHECK(hitBelow(topLevelOf(mesh), 0.25F, 0.25F).positions == Triangle{{{0, 0, 1}, {2, 0, 1}, {0, 3, 1}}});
}

std::vector<std::byte> serialized(const Memory& structure) {
  std::vector<std::byte> data(structureProperties(structure.data()).serializedSize);
  serializeStructure(structure.data(), data.data(), kDriver);
  return data;
}

bool deserialize(std::span<const std::byte> data, const Memory& destination) {
  return deserializeStructure(data, destination.bytes(), kDriver, [](uint64_t pointer) { return pointer; });
}

TEST_CASE("Copies and serialized data keep a structure, and take the application's new pointers") {
  const Memory mesh = build({inputOf(scattered(100))});
  const Memory copy(mesh.used().size());
  copyStructure(mesh.data(), copy.bytes());
  CHECK((copy.used() == mesh.used()));
  CHECK_THROWS_WITH(copyStructure(mesh.data(), copy.bytes().subspan(1)), containsText("does not fit"));
  const Memory restored(mesh.used().size());
  CHECK(deserialize(serialized(mesh), restored));
  CHECK((restored.used() == mesh.used()));

  const Memory corner = build({inputOf(std::vector{kCorner})});
  const Memory top = build({inputOf(std::vector(2, instanceOf(corner)))});
  CHECK(structureProperties(top.data()).bottomLevelPointers == 2);
  std::vector<std::byte> data = serialized(top);
  std::fill_n(&data[56], 8, std::byte{});
  CHECK(deserialize(data, restored));
  CHECK(hitBelow(restored, 0.25F, 0.25F).instance == 1);
}

TEST_CASE("Serialized data that is damaged or cut short yields an empty structure") {
  const Memory mesh = build({inputOf(scattered(20))});
  std::vector<std::byte> data = serialized(mesh);
  const Memory restored(4096);
  const auto isRefused = [&](size_t size) {
    return !deserialize({data.data(), size}, restored) && bvh::headerAt(restored.data()).kind == bvh::Kind::Empty;
  };
  for (size_t at = 0; at < data.size(); ++at) {
    REQUIRE(isRefused(at));
    data[at] ^= std::byte{4};
    REQUIRE(isRefused(data.size()));
    data[at] ^= std::byte{4};
  }
  CHECK(!deserialize(data, Memory(mesh.used().size() - 1)));
  // A tree with a cycle is refused under a checksum that fits, too.
  auto& header = *reinterpret_cast<bvh::Header*>(mesh.data());
  header.at<bvh::Node>(header.nodesOffset)->children[0] = 0;
  CHECK(!deserialize(serialized(mesh), restored));
}

TEST_CASE("The curve of a micromap visits each microtriangle once, within its parent") {
  CHECK(bvh::microtriangleAt(0.1F, 0.1F, 1) == 0);
  CHECK(bvh::microtriangleAt(0.3F, 0.3F, 1) == 1);
  CHECK(bvh::microtriangleAt(1, 0, 1) == 2);
  CHECK(bvh::microtriangleAt(0, 1, 1) == 3);
  CHECK(bvh::microtriangleAt(0.1F, 0.45F, 2) == 4);
  CHECK(bvh::microtriangleAt(0.4F, 0.55F, 2) == 12);
  std::set<uint32_t> indices;
  for (int row = 0; row < 16; ++row) {
    for (int column = 0; row + column < 16; ++column) {
      for (const float inset : {0.3F, 0.7F}) {
        const float u = (column + inset) / 16;
        const float v = (row + inset) / 16;
        indices.insert(bvh::microtriangleAt(u, v, 4));
        REQUIRE((u + v > 1 || bvh::microtriangleAt(u, v, 4) / 4 == bvh::microtriangleAt(u, v, 3)));
      }
    }
  }
  CHECK(indices.size() == 256);
}

TEST_CASE("A micromap makes parts of a triangle transparent, opaque or unknown") {
  const uint8_t states = 0b11'10'01'00;
  const VkMicromapTriangleEXT triangle{0, 1, VK_OPACITY_MICROMAP_FORMAT_4_STATE_EXT};
  const VkMicromapUsageEXT usage{1, 1, VK_OPACITY_MICROMAP_FORMAT_4_STATE_EXT};
  const VkMicromapBuildInfoEXT info{.usageCountsCount = 1,
                                    .pUsageCounts = &usage,
                                    .data = {.hostAddress = &states},
                                    .triangleArray = {.hostAddress = &triangle}};
  const Memory built(micromapBuildSizes(info).micromapSize);
  buildMicromap(info, built.bytes());
  const Memory micromap(built.bytes().size());
  REQUIRE(deserialize(serialized(built), micromap));

  // For each quarter: a miss, a hit, or a candidate.
  const auto look = [&](int16_t index, VkGeometryInstanceFlagsKHR flags) {
    const VkAccelerationStructureTrianglesOpacityMicromapEXT attachment{
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_TRIANGLES_OPACITY_MICROMAP_EXT,
        .indexType = VK_INDEX_TYPE_UINT16,
        .indexBuffer = {.hostAddress = &index},
        .micromap = reinterpret_cast<VkMicromapEXT>(micromap.data())};
    const std::vector triangles{kCorner};
    Input input = inputOf(triangles);
    input.geometry.geometry.triangles.pNext = &attachment;
    const Memory mesh = build({input});
    std::vector<Ray> rays;
    for (const Point& origin : {Point{0.1F, 0.1F, 1}, {0.3F, 0.3F, 1}, {0.7F, 0.1F, 1}, {0.1F, 0.7F, 1}})
      rays.push_back({origin, {0, 0, -1}});
    std::string seen = "....";
    const std::vector<Hit> hits = trace(topLevelOf(mesh, flags).address(), rays, [&](size_t ray, const Hit&) {
      seen[ray] = '?';
      return false;
    });
    for (size_t ray = 0; ray < hits.size(); ++ray) {
      if (hits[ray].type != HitType::None) seen[ray] = '#';
    }
    return seen;
  };
  CHECK(look(0, 0) == ".#??");
  CHECK(look(0, VK_GEOMETRY_INSTANCE_FORCE_OPACITY_MICROMAP_2_STATE_EXT) == ".#.#");
  CHECK(look(0, VK_GEOMETRY_INSTANCE_DISABLE_OPACITY_MICROMAPS_EXT) == "####");
  CHECK(look(VK_OPACITY_MICROMAP_SPECIAL_INDEX_FULLY_TRANSPARENT_EXT, 0) == "....");
  CHECK(look(VK_OPACITY_MICROMAP_SPECIAL_INDEX_FULLY_OPAQUE_EXT, 0) == "####");
  CHECK(look(5, 0) == "????");
}

}  // namespace
}  // namespace tuff::ray_rig
