#include "tools/client/ray_pipeline.h"

#include <algorithm>

#include "tools/client/stages.h"

namespace tuff::client {
namespace {

// What a library and the pipelines that use it agree on.
constexpr VkRayTracingPipelineInterfaceCreateInfoKHR kLibraryInterface{
    .sType = VK_STRUCTURE_TYPE_RAY_TRACING_PIPELINE_INTERFACE_CREATE_INFO_KHR,
    .maxPipelineRayPayloadSize = 256,
    .maxPipelineRayHitAttributeSize = 32};

bool isPresent(const Shader& shader) { return !shader.glsl.empty() || !shader.spirv.empty(); }

VkRayTracingShaderGroupCreateInfoKHR addGroup(Stages& stages, const ShaderGroup& group) {
  const auto add = [&](VkShaderStageFlagBits stage, const Shader& shader) {
    stages.add(stage, shader);
    return isPresent(shader) ? countOf(stages.infos()) - 1 : VK_SHADER_UNUSED_KHR;
  };
  VkRayTracingShaderGroupCreateInfoKHR info{
      .sType = VK_STRUCTURE_TYPE_RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR,
      .type = VK_RAY_TRACING_SHADER_GROUP_TYPE_TRIANGLES_HIT_GROUP_KHR,
      .generalShader = std::min({add(VK_SHADER_STAGE_RAYGEN_BIT_KHR, group.generation),
                                 add(VK_SHADER_STAGE_MISS_BIT_KHR, group.miss),
                                 add(VK_SHADER_STAGE_CALLABLE_BIT_KHR, group.callable)}),
      .closestHitShader = add(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, group.closestHit),
      .anyHitShader = add(VK_SHADER_STAGE_ANY_HIT_BIT_KHR, group.anyHit),
      .intersectionShader = add(VK_SHADER_STAGE_INTERSECTION_BIT_KHR, group.intersection)};
  if (info.generalShader != VK_SHADER_UNUSED_KHR) info.type = VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR;
  if (isPresent(group.intersection)) info.type = VK_RAY_TRACING_SHADER_GROUP_TYPE_PROCEDURAL_HIT_GROUP_KHR;
  return info;
}

}  // namespace

RayPipeline::RayPipeline(const Device& device, const RayPipelineOptions& options)
    : device_(&device), layout_(createPipelineLayout(device, options.sets)) {
  Stages stages(device);
  std::vector<VkRayTracingShaderGroupCreateInfoKHR> groups;
  groups.reserve(options.groups.size());
  for (const ShaderGroup& group : options.groups) groups.push_back(addGroup(stages, group));
  groups.insert(groups.end(), options.numberedGroups.begin(), options.numberedGroups.end());

  const VkPipelineLibraryCreateInfoKHR libraries{.sType = VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR,
                                                 .libraryCount = countOf(options.libraries),
                                                 .pLibraries = options.libraries.data()};
  const bool needsInterface = !options.libraries.empty() || (options.flags & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR);
  const VkDynamicState stackSize = VK_DYNAMIC_STATE_RAY_TRACING_PIPELINE_STACK_SIZE_KHR;
  const VkPipelineDynamicStateCreateInfo dynamic{.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                                                 .dynamicStateCount = 1,
                                                 .pDynamicStates = &stackSize};
  const VkRayTracingPipelineCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_RAY_TRACING_PIPELINE_CREATE_INFO_KHR,
                                               .pNext = options.next,
                                               .flags = options.flags,
                                               .stageCount = countOf(stages.infos()),
                                               .pStages = stages.infos().data(),
                                               .groupCount = countOf(groups),
                                               .pGroups = groups.data(),
                                               .maxPipelineRayRecursionDepth = options.recursionDepth,
                                               .pLibraryInfo = options.libraries.empty() ? nullptr : &libraries,
                                               .pLibraryInterface = needsInterface ? &kLibraryInterface : nullptr,
                                               .pDynamicState = options.dynamicStackSize ? &dynamic : nullptr,
                                               .layout = layout_};
  const auto create = DEVICE_FUNCTION(device, vkCreateRayTracingPipelinesKHR);
  VkPipeline handle = VK_NULL_HANDLE;
  check(create(device, VK_NULL_HANDLE, options.cache, 1, &info, nullptr, &handle), "vkCreateRayTracingPipelinesKHR");
  handle_ = {device, handle, vkDestroyPipeline};
}

GroupHandle RayPipeline::groupHandle(uint32_t group) const {
  const auto get = DEVICE_FUNCTION(*device_, vkGetRayTracingShaderGroupHandlesKHR);
  GroupHandle result{};
  check(get(*device_, handle_, group, 1, result.size(), result.data()), "vkGetRayTracingShaderGroupHandlesKHR");
  return result;
}

void RayPipeline::bind(Commands& commands, const std::vector<VkDescriptorSet>& sets) const {
  constexpr VkPipelineBindPoint kBindPoint = VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR;
  vkCmdBindPipeline(commands, kBindPoint, handle_);
  if (!sets.empty()) vkCmdBindDescriptorSets(commands, kBindPoint, layout_, 0, countOf(sets), sets.data(), 0, nullptr);
}

ShaderRecords recordsFor(const RayPipeline& pipeline, const std::vector<ShaderGroup>& groups) {
  ShaderRecords records;
  for (uint32_t index = 0; index < groups.size(); ++index) {
    const ShaderRecord record{pipeline.groupHandle(index)};
    if (isPresent(groups[index].generation)) {
      records.generation = record;
    } else if (isPresent(groups[index].miss)) {
      records.misses.push_back(record);
    } else if (isPresent(groups[index].callable)) {
      records.callables.push_back(record);
    } else {
      records.hits.push_back(record);
    }
  }
  return records;
}

ShaderBindingTable::ShaderBindingTable(const Device& device, const ShaderRecords& records) : device_(&device) {
  regions_ = {addRegion({records.generation}), addRegion(records.misses), addRegion(records.hits),
              addRegion(records.callables)};
}

VkStridedDeviceAddressRegionKHR ShaderBindingTable::addRegion(const std::vector<ShaderRecord>& records) {
  if (records.empty()) return {};
  constexpr size_t kHandleSize = sizeof(GroupHandle);
  size_t dataSize = 0;
  for (const ShaderRecord& record : records) dataSize = std::max(dataSize, record.data.size() * sizeof(uint32_t));
  const size_t stride = kHandleSize + (dataSize + kHandleSize - 1) / kHandleSize * kHandleSize;

  const AlignedBytes& bytes = storage_.emplace_back(*device_, stride * records.size());
  uint8_t* place = bytes.mapped().data();
  for (const ShaderRecord& record : records) {
    std::ranges::copy(record.handle, place);
    std::ranges::copy(record.data, reinterpret_cast<uint32_t*>(place + kHandleSize));
    place += stride;
  }
  return {bytes.address(), stride, stride * records.size()};
}

void ShaderBindingTable::trace(Commands& commands, VkExtent3D size) const {
  const auto traceRays = DEVICE_FUNCTION(*device_, vkCmdTraceRaysKHR);
  const auto& [generation, misses, hits, callables] = regions_;
  traceRays(commands, &generation, &misses, &hits, &callables, size.width, size.height, size.depth);
}

}  // namespace tuff::client
