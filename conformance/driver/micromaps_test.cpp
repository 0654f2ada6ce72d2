#include "conformance/driver/ray_scenes.h"

namespace tuff::client {
namespace {

constexpr BufferOptions kMicromapBuffer{.usage = kRayBuffer.usage | VK_BUFFER_USAGE_MICROMAP_STORAGE_BIT_EXT |
                                                 VK_BUFFER_USAGE_MICROMAP_BUILD_INPUT_READ_ONLY_BIT_EXT};

// Two triangles of four parts each. The first's are transparent, opaque, unknown but transparent, and unknown but
// opaque. The second has two states, and only its first part is opaque.
constexpr uint8_t kStates[] = {0b11'10'01'00, 0b0001};
constexpr VkMicromapTriangleEXT kTriangles[] = {{0, 1, VK_OPACITY_MICROMAP_FORMAT_4_STATE_EXT},
                                                {1, 1, VK_OPACITY_MICROMAP_FORMAT_2_STATE_EXT}};
constexpr VkMicromapUsageEXT kUsage[] = {{1, 1, VK_OPACITY_MICROMAP_FORMAT_4_STATE_EXT},
                                         {1, 1, VK_OPACITY_MICROMAP_FORMAT_2_STATE_EXT}};

// What kProbesParts gives for each part.
constexpr float kMiss = 0;
constexpr float kHit = 1;
constexpr float kCandidate = 2;

const std::string kProbesParts = R"(
  const vec2 parts[] = {{0.1, 0.1}, {0.35, 0.35}, {0.7, 0.1}, {0.1, 0.7}};
  for (int k = 0; k < 4; ++k) {
    rayQueryInitializeEXT(query, world, FLAGS, 0xff, vec3(parts[k] + vec2(i, 0), 0), 0, DOWN, 9);
    put(rayQueryProceedEXT(query) ? 2 : COMMITTED(Type));
  })";

const Rows kByMicromap{{kHit, kMiss, kMiss, kMiss},
                       {kMiss, kHit, kCandidate, kCandidate},
                       Floats(4, kMiss),
                       Floats(4, kHit),
                       Floats(4, kCandidate)};

class Micromap {
 public:
  Micromap(const Device& device, VkDeviceSize size)
      : storage_(device, size, kMicromapBuffer),
        handle_(device, DEVICE_FUNCTION(device, vkCreateMicromapEXT), DEVICE_FUNCTION(device, vkDestroyMicromapEXT),
                VkMicromapCreateInfoEXT{.sType = VK_STRUCTURE_TYPE_MICROMAP_CREATE_INFO_EXT,
                                        .buffer = storage_,
                                        .size = size,
                                        .type = VK_MICROMAP_TYPE_OPACITY_MICROMAP_EXT}) {}

  operator VkMicromapEXT() const { return handle_; }
  VkDeviceSize size() const { return storage_.size(); }

 private:
  Buffer storage_;
  Owned<VkMicromapEXT> handle_;
};

class Fixture {
 protected:
  Micromap build() const {
    const AlignedBytes states(device, sizeof kStates, kMicromapBuffer);
    const AlignedBytes triangles(device, sizeof kTriangles, kMicromapBuffer);
    std::memcpy(states.mapped().data(), kStates, sizeof kStates);
    std::memcpy(triangles.mapped().data(), kTriangles, sizeof kTriangles);
    VkMicromapBuildInfoEXT info{.sType = VK_STRUCTURE_TYPE_MICROMAP_BUILD_INFO_EXT,
                                .type = VK_MICROMAP_TYPE_OPACITY_MICROMAP_EXT,
                                .usageCountsCount = 2,
                                .pUsageCounts = kUsage,
                                .data = {states.address()},
                                .triangleArray = {triangles.address()},
                                .triangleArrayStride = sizeof kTriangles[0]};
    VkMicromapBuildSizesInfoEXT sizes{VK_STRUCTURE_TYPE_MICROMAP_BUILD_SIZES_INFO_EXT};
    DEVICE_FUNCTION(device, vkGetMicromapBuildSizesEXT)(device, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, &info,
                                                        &sizes);
    Micromap micromap(device, sizes.micromapSize);
    const AlignedBytes scratch(device, sizes.buildScratchSize);
    info.dstMicromap = micromap;
    info.scratchData = {scratch.address()};
    run(device, [&](Commands& commands) { DEVICE_FUNCTION(device, vkCmdBuildMicromapsEXT)(commands, 1, &info); });
    return micromap;
  }

  // The five cells have the micromap's triangles in reverse, and then three special indices.
  AccelerationStructure bottomWith(VkMicromapEXT micromap) const {
    const Buffer indices(device,
                         std::vector<int32_t>{1, 0, VK_OPACITY_MICROMAP_SPECIAL_INDEX_FULLY_TRANSPARENT_EXT,
                                              VK_OPACITY_MICROMAP_SPECIAL_INDEX_FULLY_OPAQUE_EXT,
                                              VK_OPACITY_MICROMAP_SPECIAL_INDEX_FULLY_UNKNOWN_OPAQUE_EXT},
                         kRayBuffer);
    const VkAccelerationStructureTrianglesOpacityMicromapEXT opacity{
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_TRIANGLES_OPACITY_MICROMAP_EXT,
        .indexType = VK_INDEX_TYPE_UINT32,
        .indexBuffer = {indices.deviceAddress()},
        .indexStride = sizeof(int32_t),
        .usageCountsCount = 2,
        .pUsageCounts = kUsage,
        .micromap = micromap};
    Geometry geometry = trianglesAt(device, {{0, 1}, {1, 1}, {2, 1}, {3, 1}, {4, 1}}, kNotOpaque);
    geometry.description.geometry.triangles.pNext = &opacity;
    return StructureBuild(device, {geometry}, VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_DISABLE_OPACITY_MICROMAPS_EXT)
        .build();
  }

  Rows probe(VkMicromapEXT micromap, VkGeometryInstanceFlagsKHR instanceFlags = 0,
             const std::string& rayFlags = "0") const {
    const AccelerationStructure bottom = bottomWith(micromap);
    VkAccelerationStructureInstanceKHR instance = bottom.instance();
    instance.flags = instanceFlags;
    return runQueries(device, buildTopLevel(device, {instance}), 5, kProbesParts,
                      "#extension GL_EXT_opacity_micromap : require\n#define FLAGS " + rayFlags);
  }

  TestDevice device{withRays({.extensions = {VK_EXT_OPACITY_MICROMAP_EXTENSION_NAME}}), kNewerThanLayer};
};

TEST_CASE_METHOD(Fixture, "a micromap decides which parts of a triangle are missed, hit or left to the shader") {
  CHECK(probe(build()) == kByMicromap);
}

TEST_CASE_METHOD(Fixture, "a ray or an instance can reduce a micromap to two states, and an instance can ignore it") {
  const Micromap micromap = build();
  const Rows byTwoStates{
      kByMicromap[0], {kMiss, kHit, kMiss, kHit}, Floats(4, kMiss), Floats(4, kHit), Floats(4, kHit)};
  CHECK(probe(micromap, VK_GEOMETRY_INSTANCE_FORCE_OPACITY_MICROMAP_2_STATE_EXT) == byTwoStates);
  CHECK(probe(micromap, 0, "gl_RayFlagsForceOpacityMicromap2StateEXT") == byTwoStates);
  CHECK(probe(micromap, VK_GEOMETRY_INSTANCE_DISABLE_OPACITY_MICROMAPS_EXT) == Rows(5, Floats(4, kCandidate)));
}

TEST_CASE_METHOD(Fixture, "a micromap is the same after serialization and cloning") {
  const Micromap original = build();
  const Micromap read(device, original.size());
  const Micromap clone(device, original.size());
  const AlignedBytes bytes(device, original.size() + 1024, kMicromapBuffer);
  const VkCopyMicromapToMemoryInfoEXT out{VK_STRUCTURE_TYPE_COPY_MICROMAP_TO_MEMORY_INFO_EXT,
                                          nullptr,
                                          original,
                                          {bytes.address()},
                                          VK_COPY_MICROMAP_MODE_SERIALIZE_EXT};
  const VkCopyMemoryToMicromapInfoEXT in{VK_STRUCTURE_TYPE_COPY_MEMORY_TO_MICROMAP_INFO_EXT,
                                         nullptr,
                                         {bytes.address()},
                                         read,
                                         VK_COPY_MICROMAP_MODE_DESERIALIZE_EXT};
  const VkCopyMicromapInfoEXT across{VK_STRUCTURE_TYPE_COPY_MICROMAP_INFO_EXT, nullptr, read, clone,
                                     VK_COPY_MICROMAP_MODE_CLONE_EXT};
  run(device, [&](Commands& commands) {
    DEVICE_FUNCTION(device, vkCmdCopyMicromapToMemoryEXT)(commands, &out);
    commands.barrier();
    DEVICE_FUNCTION(device, vkCmdCopyMemoryToMicromapEXT)(commands, &in);
    commands.barrier();
    DEVICE_FUNCTION(device, vkCmdCopyMicromapEXT)(commands, &across);
  });
  CHECK(probe(clone) == kByMicromap);
}

TEST_CASE_METHOD(Fixture, "an any-hit shader runs only where a micromap does not know the opacity") {
  const Micromap micromap = build();
  const AccelerationStructure bottom = bottomWith(micromap);
  const AccelerationStructure top = buildTopLevel(device, {bottom.instance()});
  const Launch launch(device, top, {3, 1, 1});
  const std::vector<ShaderGroup> groups{
      {.generation = rayShader(
           "traceRayEXT(world, 0, 0xff, 0, 1, 0, ORIGIN + vec3(2, 0, 0), 0, DOWN, 9, 0); put(payload);", kPayload)},
      kMisses,
      {.anyHit = rayShader("put(7);"), .closestHit = kGivesDistance.closestHit}};
  const RayPipeline pipeline =
      launch.pipeline({.groups = groups, .flags = VK_PIPELINE_CREATE_RAY_TRACING_OPACITY_MICROMAP_BIT_EXT});
  CHECK(launch.trace(pipeline, recordsFor(pipeline, groups)) == Rows{{-1}, {1}, {7, 1}});
}

}  // namespace
}  // namespace tuff::client
