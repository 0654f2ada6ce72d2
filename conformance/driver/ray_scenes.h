// What the tests of ray tracing share. Their scenes are rows of cells along x, and their rays go down z: that of
// invocation i starts at (i + 0.25, 0.5, 0), in cell i.
#pragma once

#include <cmath>

#include "base/vulkan_rays.h"
#include "conformance/support/driver.h"
#include "tools/client/ray_pipeline.h"

namespace tuff::client {

inline DeviceOptions withRays(DeviceOptions options = {}) {
  options.extensions.insert(options.extensions.end(), kRayExtensions.begin(), kRayExtensions.end());
  return options;
}

inline const Validation kNewerThanLayer{.offBecause = "the layer does not know the extension"};
inline const Validation kInvalidOnPurpose{.offBecause = "the test breaks the rules"};

inline DeviceOptions withPositionFetch() {
  static VkPhysicalDeviceRayTracingPositionFetchFeaturesKHR features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_POSITION_FETCH_FEATURES_KHR, nullptr, VK_TRUE};
  return withRays({.extensions = {"VK_KHR_ray_tracing_position_fetch"}, .next = &features});
}

inline constexpr VkGeometryFlagsKHR kOpaque = VK_GEOMETRY_OPAQUE_BIT_KHR;
inline constexpr VkGeometryFlagsKHR kNotOpaque = VK_GEOMETRY_NO_DUPLICATE_ANY_HIT_INVOCATION_BIT_KHR;

struct Place {
  float cell;
  float distance;
};

// The cell's ray meets the front of each, at the barycentric coordinates (0.25, 0.5).
inline std::vector<Position> cornersAt(const std::vector<Place>& places) {
  std::vector<Position> corners;
  for (const auto [x, distance] : places) {
    corners.insert(corners.end(), {{x, 0, -distance}, {x + 1, 0, -distance}, {x, 1, -distance}});
  }
  return corners;
}

inline Geometry trianglesAt(const Device& device, const std::vector<Place>& places,
                            VkGeometryFlagsKHR flags = kOpaque) {
  return Geometry::triangles(device, cornersAt(places), {}, flags);
}

// Each is one unit deep.
inline Geometry boxesAt(const Device& device, const std::vector<Place>& places, VkGeometryFlagsKHR flags = kOpaque) {
  std::vector<VkAabbPositionsKHR> boxes;
  boxes.reserve(places.size());
  for (const auto [x, distance] : places) boxes.push_back({x, 0, -distance - 1, x + 0.75f, 1, -distance});
  return Geometry::boxes(device, boxes, flags);
}

inline VkTransformMatrixKHR movedBy(float x, float y = 0, float z = 0) {
  return {{{1, 0, 0, x}, {0, 1, 0, y}, {0, 0, 1, z}}};
}

// A top level with an instance of each geometry, whose record offset is its index.
class World {
 public:
  World(const Device& device, const std::vector<Geometry>& geometries) {
    std::vector<VkAccelerationStructureInstanceKHR> instances;
    for (const Geometry& geometry : geometries) {
      instances.push_back(bottoms_.emplace_back(StructureBuild(device, {geometry}).build()).instance());
      instances.back().instanceShaderBindingTableRecordOffset = instances.size() - 1;
    }
    top_.emplace(buildTopLevel(device, instances));
  }

  operator VkAccelerationStructureKHR() const { return *top_; }
  VkDeviceAddress address() const { return top_->address(); }

 private:
  std::vector<AccelerationStructure> bottoms_;
  std::optional<AccelerationStructure> top_;
};

// For each invocation, the numbers that it gave to put().
using Rows = std::vector<Floats>;

// The buffer that put() writes to.
class Outputs : public Buffer {
 public:
  Outputs(const Device& device, uint32_t invocations) : Buffer(device, invocations * sizeof(Row)) {}

  // Rounded to 1/1024.
  Rows rows() const {
    Rows result;
    for (const Row& row : mapped<Row>()) {
      result.push_back(tabulate<float>(std::min<size_t>(row.count, row.values.size()),
                                       [&](uint32_t i) { return std::round(row.values[i] * 1024) / 1024; }));
    }
    return result;
  }

 private:
  struct Row {
    uint32_t count;
    std::array<float, 63> values;
  };
};

// It needs the macro `i`, for the invocation's index.
inline const std::string kRayDeclarations = R"(
  layout(binding = 0) uniform accelerationStructureEXT world;
  struct Row { uint count; float values[63]; };
  layout(binding = 1) coherent buffer Outputs { Row rows[]; };
  void put(float value) { rows[i].values[atomicAdd(rows[i].count, 1)] = value; }
  void put(bool value) { put(value ? 1.0 : 0.0); }
  void put(vec2 value) { put(value.x); put(value.y); }
  void put(vec3 value) { put(value.xy); put(value.z); }
  #define ORIGIN vec3(i + 0.25, 0.5, 0)
  #define DOWN vec3(0, 0, -1)
)";

// The start of a shader with ray queries, in which `index` is the invocation's.
inline std::string queryPrelude(const std::string& index) {
  return "#extension GL_EXT_ray_query : require\n#define i uint(" + index + ")" + kRayDeclarations + R"(
    #define START(query, flags) rayQueryInitializeEXT(query, world, flags, 0xff, ORIGIN, 0, DOWN, 100)
    #define CANDIDATE(what) rayQueryGetIntersection##what##EXT(query, false)
    #define COMMITTED(what) rayQueryGetIntersection##what##EXT(query, true)
    // Takes every triangle, and gives -1 for a miss.
    float finish(rayQueryEXT query) {
      while (rayQueryProceedEXT(query)) {
        if (CANDIDATE(Type) == gl_RayQueryCandidateIntersectionTriangleEXT) rayQueryConfirmIntersectionEXT(query);
      }
      if (COMMITTED(Type) == gl_RayQueryCommittedIntersectionNoneEXT) return -1;
      return COMMITTED(T);
    }
  )";
}

// A compute shader whose `body` has a `query` that is not initialized.
inline std::string queryShader(uint32_t invocations, const std::string& body, const std::string& declarations = "") {
  return queryPrelude("gl_GlobalInvocationID.x") + declarations +
         "\nlayout(local_size_x = " + std::to_string(invocations) + ") in;\nvoid main() { rayQueryEXT query;\n" + body +
         "\n}";
}

inline Rows runQueries(const Device& device, VkAccelerationStructureKHR world, uint32_t invocations,
                       const std::string& body, const std::string& declarations = "") {
  const Outputs outputs(device, invocations);
  runComputeWith(device, queryShader(invocations, body, declarations),
                 setWithStructure(device, world, {storageBuffer(outputs)}));
  return outputs.rows();
}

// The first number of each row.
inline Floats firsts(const Rows& rows) {
  return tabulate<float>(rows.size(), [&](uint32_t i) { return rows[i].at(0); });
}

inline constexpr const char* kPutsDistance = "START(query, 0); put(finish(query));";

// How far the ray of each cell goes, or -1.
inline Floats distances(const Device& device, VkAccelerationStructureKHR world, uint32_t cells) {
  return firsts(runQueries(device, world, cells, kPutsDistance));
}

// A shader of any ray-tracing stage.
inline std::string rayShader(const std::string& body, const std::string& declarations = "") {
  return R"(
    #extension GL_EXT_ray_tracing : require
    #define i ((gl_LaunchIDEXT.z * gl_LaunchSizeEXT.y + gl_LaunchIDEXT.y) * gl_LaunchSizeEXT.x + gl_LaunchIDEXT.x)
    #define TRACE(flags, hit, miss) traceRayEXT(world, flags, 0xff, hit, 1, miss, ORIGIN, 0, DOWN, 100, 0))" +
         kRayDeclarations + declarations + "\nvoid main() {\n" + body + "\n}";
}

inline const std::string kPayload = "layout(location = 0) rayPayloadEXT float payload;\n";
inline const std::string kPayloadIn = "layout(location = 0) rayPayloadInEXT float payload;\n";
inline const std::string kCallData = "layout(location = 1) callableDataEXT float data;\n";
inline const std::string kCallDataIn = "layout(location = 1) callableDataInEXT float data;\n";

// These three put the distance of each cell's hit, or -1.
inline const ShaderGroup kTracesOnce{.generation = rayShader("payload = 0; TRACE(0, 0, 0); put(payload);", kPayload)};
inline const ShaderGroup kMisses{.miss = rayShader("payload = -1;", kPayloadIn)};
inline const ShaderGroup kGivesDistance{.closestHit = rayShader("payload = gl_HitTEXT;", kPayloadIn)};

// The outputs and the set of a launch of rayShader()s.
class Launch {
 public:
  // `descriptors` have bindings from 2.
  Launch(const Device& device, VkAccelerationStructureKHR world, VkExtent3D size,
         const std::vector<Descriptor>& descriptors = {})
      : device_(device),
        size_(size),
        outputs_(device, size.width * size.height * size.depth),
        set_(setWithStructure(device, world, afterOutputs(descriptors))) {}

  RayPipeline pipeline(RayPipelineOptions options) const {
    options.sets = {set_.layout()};
    return {device_, options};
  }

  // `record` is called with the pipeline bound.
  Rows runWith(const RayPipeline& pipeline, const std::function<void(Commands&)>& record) const {
    std::ranges::fill(outputs_.mapped(), 0);
    run(device_, [&](Commands& commands) {
      pipeline.bind(commands, {set_});
      record(commands);
    });
    return outputs_.rows();
  }

  Rows trace(const RayPipeline& pipeline, const ShaderRecords& records) const {
    const ShaderBindingTable table(device_, records);
    return runWith(pipeline, [&](Commands& commands) { table.trace(commands, size_); });
  }

  Rows trace(const std::vector<ShaderGroup>& groups, uint32_t recursionDepth = 1) const {
    const RayPipeline created = pipeline({.groups = groups, .recursionDepth = recursionDepth});
    return trace(created, recordsFor(created, groups));
  }

 private:
  std::vector<Descriptor> afterOutputs(std::vector<Descriptor> descriptors) const {
    descriptors.insert(descriptors.begin(), storageBuffer(outputs_));
    return descriptors;
  }

  const Device& device_;
  VkExtent3D size_;
  Outputs outputs_;
  DescriptorSet set_;
};

}  // namespace tuff::client
