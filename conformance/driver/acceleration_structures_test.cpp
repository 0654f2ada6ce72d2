#include <thread>

#include "conformance/driver/ray_scenes.h"

namespace tuff::client {
namespace {

constexpr auto kBottomLevel = VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR;
constexpr auto kTopLevel = VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR;

// Where the standard header of serialized data has these.
constexpr size_t kDeserializedSizeAt = 2 * VK_UUID_SIZE + 8;
constexpr size_t kPointersAt = 2 * VK_UUID_SIZE + 24;

// A triangle in each of `cells`, at distances of 1 to 5.
std::vector<Place> steps(uint32_t cells) {
  return tabulate<Place>(cells, [](uint32_t cell) { return Place{float(cell), float(cell % 5 + 1)}; });
}

const Floats kFirstSteps{1, 2, 3, 4, 5, 1, 2, 3};

Floats distancesTo(const Device& device, const AccelerationStructure& bottom, uint32_t cells = 8) {
  return distances(device, buildTopLevel(device, {bottom.instance()}), cells);
}

AlignedBytes serialize(const Device& device, const AccelerationStructure& structure) {
  AlignedBytes bytes(device, structure.query(VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR));
  const VkCopyAccelerationStructureToMemoryInfoKHR info{
      .sType = VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_TO_MEMORY_INFO_KHR,
      .src = structure,
      .dst = {bytes.address()},
      .mode = VK_COPY_ACCELERATION_STRUCTURE_MODE_SERIALIZE_KHR};
  run(device,
      [&](Commands& commands) { DEVICE_FUNCTION(device, vkCmdCopyAccelerationStructureToMemoryKHR)(commands, &info); });
  return bytes;
}

uint64_t& numberAt(const AlignedBytes& bytes, size_t offset) {
  return *reinterpret_cast<uint64_t*>(&bytes.mapped()[offset]);
}

void deserialize(const Device& device, const AlignedBytes& bytes, const AccelerationStructure& target) {
  const VkCopyMemoryToAccelerationStructureInfoKHR info{
      .sType = VK_STRUCTURE_TYPE_COPY_MEMORY_TO_ACCELERATION_STRUCTURE_INFO_KHR,
      .src = {bytes.address()},
      .dst = target,
      .mode = VK_COPY_ACCELERATION_STRUCTURE_MODE_DESERIALIZE_KHR};
  run(device,
      [&](Commands& commands) { DEVICE_FUNCTION(device, vkCmdCopyMemoryToAccelerationStructureKHR)(commands, &info); });
}

bool isCompatible(const Device& device, const AlignedBytes& bytes) {
  const VkAccelerationStructureVersionInfoKHR version{
      .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_VERSION_INFO_KHR, .pVersionData = bytes.mapped().data()};
  VkAccelerationStructureCompatibilityKHR answer = VK_ACCELERATION_STRUCTURE_COMPATIBILITY_MAX_ENUM_KHR;
  DEVICE_FUNCTION(device, vkGetDeviceAccelerationStructureCompatibilityKHR)(device, &version, &answer);
  return answer == VK_ACCELERATION_STRUCTURE_COMPATIBILITY_COMPATIBLE_KHR;
}

// Starts a deferred operation, has two threads join it, and gives its result.
VkResult onTwoThreads(const Device& device, const std::function<VkResult(VkDeferredOperationKHR)>& start) {
  VkDeferredOperationKHR handle = VK_NULL_HANDLE;
  check(DEVICE_FUNCTION(device, vkCreateDeferredOperationKHR)(device, nullptr, &handle));
  const Owned<VkDeferredOperationKHR> operation(device, handle, DEVICE_FUNCTION(device, vkDestroyDeferredOperationKHR));
  REQUIRE(start(operation) == VK_OPERATION_DEFERRED_KHR);
  CHECK(DEVICE_FUNCTION(device, vkGetDeferredOperationMaxConcurrencyKHR)(device, operation) > 1);
  const auto join = [&, joinOnce = DEVICE_FUNCTION(device, vkDeferredOperationJoinKHR)] {
    while (joinOnce(device, operation) == VK_THREAD_IDLE_KHR) std::this_thread::yield();
  };
  std::thread other(join);
  join();
  other.join();
  return DEVICE_FUNCTION(device, vkGetDeferredOperationResultKHR)(device, operation);
}

TEST_CASE("triangles are read in each required vertex format, through offsets, short indices and a transform") {
  const TestDevice device(withRays());
  constexpr uint32_t kOne = 0x3f800000;
  // The vertex (1, 0, 0), and then (0, 1, 0).
  const auto [format, right, up] = GENERATE_COPY(table<VkFormat, Words, Words>({
      {VK_FORMAT_R32G32_SFLOAT, {kOne, 0}, {0, kOne}},
      {VK_FORMAT_R32G32B32_SFLOAT, {kOne, 0}, {0, kOne}},
      {VK_FORMAT_R16G16_SFLOAT, {0x3c00}, {0x3c000000}},
      {VK_FORMAT_R16G16B16A16_SFLOAT, {0x3c00}, {0x3c000000}},
      {VK_FORMAT_R16G16_SNORM, {0x7fff}, {0x7fff0000}},
      {VK_FORMAT_R16G16B16A16_SNORM, {0x7fff}, {0x7fff0000}},
  }));
  CAPTURE(format);
  const Buffer vertices(device, 4 * 16, kRayBuffer);
  std::ranges::copy(up, &vertices.mapped()[8]);
  std::ranges::copy(right, &vertices.mapped()[12]);
  const Buffer indices(device, std::vector<uint16_t>{1, 1, 0, 2, 1, 0}, kRayBuffer);
  const Buffer transforms(device, std::vector{kIdentityTransform, movedBy(1, 0, -3)}, kRayBuffer);
  Geometry geometry = trianglesAt(device, {{0, 0}});
  VkAccelerationStructureGeometryTrianglesDataKHR& triangles = geometry.description.geometry.triangles;
  triangles.vertexFormat = format;
  triangles.vertexData = {vertices.deviceAddress()};
  triangles.vertexStride = 16;
  triangles.maxVertex = 3;
  triangles.indexType = VK_INDEX_TYPE_UINT16;
  triangles.indexData = {indices.deviceAddress()};
  triangles.transformData = {transforms.deviceAddress()};
  geometry.range = {.primitiveCount = 1, .primitiveOffset = 4, .firstVertex = 1, .transformOffset = 48};
  CHECK(runQueries(device, World(device, {geometry}), 2,
                   "START(query, 0); if (finish(query) > 0) put(vec3(COMMITTED(T), COMMITTED(Barycentrics)));") ==
        Rows{{}, {3, 0.25, 0.5}});
}

TEST_CASE("inactive primitives and instances are never hit, and keep their numbers") {
  const TestDevice device(withRays());
  const Geometry triangles = trianglesAt(device, {{0, 1}, {0, 2}});
  triangles.data->mapped<float>()[0] = NAN;
  const Geometry boxes = boxesAt(device, {{1, 1}, {1, 2}});
  boxes.data->mapped<float>()[0] = NAN;
  const AccelerationStructure first = StructureBuild(device, {triangles}).build();
  const AccelerationStructure second = StructureBuild(device, {boxes}).build();
  const AccelerationStructure top =
      buildTopLevel(device, {{.transform = kIdentityTransform, .mask = 0xff}, first.instance(), second.instance()});
  CHECK(runQueries(device, top, 2, R"(
    START(query, 0);
    while (rayQueryProceedEXT(query)) if (i == 1) put(vec2(CANDIDATE(InstanceId), CANDIDATE(PrimitiveIndex)));
    if (i == 0) put(vec2(COMMITTED(InstanceId), COMMITTED(PrimitiveIndex)));)") == Rows{{1, 1}, {2, 1}});
}

TEST_CASE("an empty structure of either level is missed") {
  const TestDevice device(withRays());
  CHECK(distances(device, buildTopLevel(device, {}), 1) == Floats{-1});
  CHECK(distances(device, World(device, {trianglesAt(device, {})}), 1) == Floats{-1});
}

TEST_CASE("instances may be given by pointers") {
  const TestDevice device(withRays());
  const AccelerationStructure bottom = StructureBuild(device, {trianglesAt(device, {{0, 1}})}).build();
  Geometry geometry = Geometry::instances(device, {bottom.instance(), bottom.instance(movedBy(1))});
  const VkDeviceAddress first = geometry.data->deviceAddress();
  const Buffer pointers(device, std::vector<VkDeviceAddress>{first + 64, first}, kRayBuffer);
  geometry.description.geometry.instances.arrayOfPointers = VK_TRUE;
  geometry.description.geometry.instances.data = {pointers.deviceAddress()};
  CHECK(runQueries(device, StructureBuild(device, {geometry}).build(), 2,
                   "START(query, 0); finish(query); put(COMMITTED(InstanceId));") == Rows{{1}, {0}});
}

TEST_CASE("an update follows the vertices, in place or into another structure") {
  const TestDevice device(withRays());
  const Geometry geometry = trianglesAt(device, steps(300));
  const StructureBuild build(device, {geometry}, VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR);
  const AccelerationStructure original = build.build();
  const AccelerationStructure other = build.allocate();
  for (Position& vertex : geometry.data->mapped<Position>()) vertex = {vertex[0] - 101, vertex[1], vertex[2] * 2};
  const Floats moved{4, 6, 8, 10, 2, 4, 6, 8};
  run(device, [&](Commands& commands) { build.record(commands, other, original); });
  CHECK(distancesTo(device, other) == moved);
  CHECK(distancesTo(device, original) == kFirstSteps);
  run(device, [&](Commands& commands) { build.record(commands, original, original); });
  CHECK(distancesTo(device, original) == moved);
}

TEST_CASE("an update of the top level follows the instances") {
  const TestDevice device(withRays());
  const AccelerationStructure bottom = StructureBuild(device, {trianglesAt(device, {{0, 1}})}).build();
  const Geometry geometry = Geometry::instances(device, {bottom.instance(), bottom.instance(movedBy(1))});
  const StructureBuild build(device, {geometry}, VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR);
  const AccelerationStructure top = build.build();
  geometry.data->mapped<VkAccelerationStructureInstanceKHR>()[0].transform = movedBy(2, 0, -4);
  run(device, [&](Commands& commands) { build.record(commands, top, top); });
  CHECK(distances(device, top, 3) == Floats{-1, 1, 5});
}

TEST_CASE("a clone and a compacted copy need nothing of the original, and compaction leaves 100 bytes a triangle") {
  const TestDevice device(withRays());
  constexpr uint32_t kTriangles = 5000;
  const AccelerationStructure original = StructureBuild(device, {trianglesAt(device, steps(kTriangles))},
                                                        VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_COMPACTION_BIT_KHR)
                                             .build();
  const AccelerationStructure clone = original.copy(VK_COPY_ACCELERATION_STRUCTURE_MODE_CLONE_KHR);
  const AccelerationStructure compacted = original.copy(VK_COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR);
  std::ranges::fill(original.storage().mapped(), 0);
  CHECK(distancesTo(device, clone) == kFirstSteps);
  CHECK(distancesTo(device, compacted) == kFirstSteps);
  CHECK(compacted.storage().size() <= 100 * kTriangles);
}

TEST_CASE("serialized structures come back, and the top level takes the bottom levels that its header is given") {
  const TestDevice device(withRays({.extensions = {VK_KHR_RAY_TRACING_MAINTENANCE_1_EXTENSION_NAME}}),
                          {.except = {"VUID-vkCmdWriteAccelerationStructuresPropertiesKHR-queryType"}});
  const AccelerationStructure bottom = StructureBuild(device, {trianglesAt(device, steps(100))}).build();
  const AccelerationStructure top = buildTopLevel(device, {bottom.instance()});
  CHECK(top.query(VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR) == 1);
  CHECK(top.query(VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SIZE_KHR) <= top.storage().size());
  const AlignedBytes bottomBytes = serialize(device, bottom);
  const AlignedBytes topBytes = serialize(device, top);
  CHECK(isCompatible(device, bottomBytes));
  CHECK(numberAt(topBytes, kPointersAt) == bottom.address());
  std::ranges::fill(bottom.storage().mapped(), 0);

  const AccelerationStructure newBottom(device, kBottomLevel, numberAt(bottomBytes, kDeserializedSizeAt));
  const AccelerationStructure newTop(device, kTopLevel, numberAt(topBytes, kDeserializedSizeAt));
  numberAt(topBytes, kPointersAt) = newBottom.address();
  deserialize(device, bottomBytes, newBottom);
  deserialize(device, topBytes, newTop);
  CHECK(distances(device, newTop, 8) == kFirstSteps);
}

TEST_CASE("serialized data that is damaged or cut short gives an empty structure") {
  const CapturedStderr warnings;
  const TestDevice device(withRays(), kInvalidOnPurpose);
  const AccelerationStructure bottom = StructureBuild(device, {trianglesAt(device, steps(100))}).build();
  const AlignedBytes bytes = serialize(device, bottom);
  const std::span<uint8_t> data = bytes.mapped();
  SECTION("in the version") {
    data[VK_UUID_SIZE] ^= 1;
    CHECK_FALSE(isCompatible(device, bytes));
  }
  SECTION("in the size") { numberAt(bytes, 2 * VK_UUID_SIZE) = UINT64_MAX / 4; }
  SECTION("in the middle") { data[data.size() / 2] ^= 0x10; }
  SECTION("at the end") { std::ranges::fill(data.subspan(data.size() / 2), 0); }
  deserialize(device, bytes, bottom);
  CHECK(distancesTo(device, bottom) == Floats(8, -1));
}

TEST_CASE("an indirect build reads its range when it runs") {
  const TestDevice device(withRays());
  const StructureBuild build(device, {trianglesAt(device, steps(8))});
  const AccelerationStructure bottom = build.allocate();
  const Buffer range(device, sizeof(VkAccelerationStructureBuildRangeInfoKHR), kRayBuffer);
  const VkAccelerationStructureBuildGeometryInfoKHR info = build.describe(bottom);
  const VkDeviceAddress address = range.deviceAddress();
  const uint32_t stride = range.size();
  const uint32_t most = 8;
  const uint32_t* const mostOfEach = &most;
  run(device, [&](Commands& commands) {
    DEVICE_FUNCTION(device, vkCmdBuildAccelerationStructuresIndirectKHR)(commands, 1, &info, &address, &stride,
                                                                         &mostOfEach);
    range.mapped<VkAccelerationStructureBuildRangeInfoKHR>()[0] = {.primitiveCount = 3, .firstVertex = 6};
  });
  CHECK(distancesTo(device, bottom) == Floats{-1, -1, 3, 4, 5, -1, -1, -1});
}

TEST_CASE("two threads that join a host build make the bytes that the queue makes") {
  const ScopedVariable threads("TUFF_THREADS", "2");
  const TestDevice device(withRays(), {.offBecause = "the layer does not follow deferred builds"});
  Geometry geometry = trianglesAt(device, steps(60000));
  const StructureBuild build(device, {geometry});
  const AccelerationStructure ofHost = build.allocate();
  geometry.description.geometry.triangles.vertexData.hostAddress = geometry.data->mapped().data();
  std::vector<std::byte> scratch(build.sizes().buildScratchSize);
  VkAccelerationStructureBuildGeometryInfoKHR info = build.describe(ofHost);
  info.pGeometries = &geometry.description;
  info.scratchData.hostAddress = scratch.data();
  const VkAccelerationStructureBuildRangeInfoKHR* const ranges = &geometry.range;
  CHECK(onTwoThreads(device, [&](VkDeferredOperationKHR operation) {
          return DEVICE_FUNCTION(device, vkBuildAccelerationStructuresKHR)(device, operation, 1, &info, &ranges);
        }) == VK_SUCCESS);
  CHECK(distancesTo(device, ofHost) == kFirstSteps);
  CHECK(std::ranges::equal(serialize(device, ofHost).mapped(), serialize(device, build.build()).mapped()));
}

TEST_CASE("the host builds a top level from handles, and measures, serializes and copies it") {
  const TestDevice device(withRays(), {.offBecause = "the layer does not know that the host has built a structure"});
  const AccelerationStructure bottom = StructureBuild(device, {trianglesAt(device, steps(8))}).build();
  VkAccelerationStructureInstanceKHR instance = bottom.instance();
  instance.accelerationStructureReference = reinterpret_cast<uint64_t>(static_cast<VkAccelerationStructureKHR>(bottom));
  Geometry geometry = Geometry::instances(device, {instance});
  geometry.description.geometry.instances.data.hostAddress = &instance;
  const StructureBuild build(device, {geometry});
  const AccelerationStructure built = build.allocate();
  std::vector<std::byte> scratch(build.sizes().buildScratchSize);
  VkAccelerationStructureBuildGeometryInfoKHR info = build.describe(built);
  info.scratchData.hostAddress = scratch.data();
  const VkAccelerationStructureBuildRangeInfoKHR* const ranges = &geometry.range;
  check(DEVICE_FUNCTION(device, vkBuildAccelerationStructuresKHR)(device, VK_NULL_HANDLE, 1, &info, &ranges));

  VkDeviceSize size = 0;
  const auto measure = DEVICE_FUNCTION(device, vkWriteAccelerationStructuresPropertiesKHR);
  check(measure(device, 1, &info.dstAccelerationStructure, VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR,
                sizeof size, &size, sizeof size));
  std::vector<std::byte> bytes(size);
  const AccelerationStructure read = build.allocate();
  const AccelerationStructure clone = build.allocate();
  const VkCopyAccelerationStructureToMemoryInfoKHR out{VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_TO_MEMORY_INFO_KHR,
                                                       nullptr,
                                                       built,
                                                       {.hostAddress = bytes.data()},
                                                       VK_COPY_ACCELERATION_STRUCTURE_MODE_SERIALIZE_KHR};
  const VkCopyMemoryToAccelerationStructureInfoKHR in{VK_STRUCTURE_TYPE_COPY_MEMORY_TO_ACCELERATION_STRUCTURE_INFO_KHR,
                                                      nullptr,
                                                      {.hostAddress = bytes.data()},
                                                      read,
                                                      VK_COPY_ACCELERATION_STRUCTURE_MODE_DESERIALIZE_KHR};
  const VkCopyAccelerationStructureInfoKHR across{VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_INFO_KHR, nullptr, read,
                                                  clone, VK_COPY_ACCELERATION_STRUCTURE_MODE_CLONE_KHR};
  check(DEVICE_FUNCTION(device, vkCopyAccelerationStructureToMemoryKHR)(device, VK_NULL_HANDLE, &out));
  check(DEVICE_FUNCTION(device, vkCopyMemoryToAccelerationStructureKHR)(device, VK_NULL_HANDLE, &in));
  check(DEVICE_FUNCTION(device, vkCopyAccelerationStructureKHR)(device, VK_NULL_HANDLE, &across));
  CHECK(distances(device, clone, 8) == kFirstSteps);
}

TEST_CASE("infinite, degenerate and coincident triangles build, and hide nothing") {
  const TestDevice device(withRays());
  std::vector<Position> corners = cornersAt(std::vector<Place>(20000, {1, 2}));
  corners.insert(corners.end(),
                 {{0, 5, -1}, {INFINITY, 5, -1}, {0, 6, -1}, {0, 5, -1}, {1, NAN, -1}, {0, 6, -INFINITY}});
  corners.insert(corners.end(), 300, {0.25, 0.5, -1});
  corners.insert(corners.end(), {{0, 0, -3}, {1, 0, -3}, {0, 1, -3}});
  CHECK(distances(device, World(device, {Geometry::triangles(device, corners)}), 3) == Floats{3, 2, -1});
}

}  // namespace
}  // namespace tuff::client
