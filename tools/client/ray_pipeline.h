#pragma once

#include "tools/client/acceleration_structure.h"

namespace tuff::client {

// One of the first three shaders, or else a hit group of any of the rest.
struct ShaderGroup {
  Shader generation;
  Shader miss;
  Shader callable;
  Shader intersection;
  Shader anyHit;
  Shader closestHit;
};

struct RayPipelineOptions {
  std::vector<ShaderGroup> groups;
  std::vector<VkRayTracingShaderGroupCreateInfoKHR> numberedGroups;  // They follow, and name stages by index.
  std::vector<VkDescriptorSetLayout> sets;
  uint32_t recursionDepth = 1;
  std::vector<VkPipeline> libraries;  // Their groups are numbered after the pipeline's own.
  bool dynamicStackSize = false;
  VkPipelineCreateFlags flags = 0;
  const void* next = nullptr;
  VkPipelineCache cache = VK_NULL_HANDLE;
};

using GroupHandle = std::array<uint8_t, 32>;

// A ray-tracing pipeline with a layout of its own.
class RayPipeline {
 public:
  RayPipeline(const Device& device, const RayPipelineOptions& options);

  operator VkPipeline() const { return handle_; }
  VkPipelineLayout layout() const { return layout_; }
  GroupHandle groupHandle(uint32_t group) const;
  void bind(Commands& commands, const std::vector<VkDescriptorSet>& sets) const;

 private:
  const Device* device_;
  Owned<VkPipelineLayout> layout_;
  Owned<VkPipeline> handle_;
};

struct ShaderRecord {
  GroupHandle handle{};
  std::vector<uint32_t> data;
};

struct ShaderRecords {
  ShaderRecord generation;
  std::vector<ShaderRecord> misses;
  std::vector<ShaderRecord> hits;
  std::vector<ShaderRecord> callables;
};

// A record without data for each of `groups`, which are the pipeline's first, in their order.
ShaderRecords recordsFor(const RayPipeline& pipeline, const std::vector<ShaderGroup>& groups);

class ShaderBindingTable {
 public:
  ShaderBindingTable(const Device& device, const ShaderRecords& records);

  // Generation, miss, hit and callable.
  const std::array<VkStridedDeviceAddressRegionKHR, 4>& regions() const { return regions_; }
  void trace(Commands& commands, VkExtent3D size) const;

 private:
  VkStridedDeviceAddressRegionKHR addRegion(const std::vector<ShaderRecord>& records);

  const Device* device_;
  std::vector<AlignedBytes> storage_;
  std::array<VkStridedDeviceAddressRegionKHR, 4> regions_{};
};

}  // namespace tuff::client
