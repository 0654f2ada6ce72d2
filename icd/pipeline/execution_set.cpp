#include "icd/pipeline/execution_set.h"

#include "base/error.h"
#include "icd/device/device.h"
#include "icd/pipeline/pipeline.h"
#include "icd/pipeline/shader_object.h"

namespace tuff::icd {
namespace {

template <class Entry>
Entry& entryAt(std::vector<Entry>& entries, uint32_t index, const char* kind) {
  if (index >= entries.size()) {
    fail(VK_ERROR_UNKNOWN, "cannot write entry ", index, " of an indirect execution set that has room for ",
         entries.size(), " ", kind);
  }
  return entries[index];
}

}  // namespace

ExecutionSet::ExecutionSet(const VkIndirectExecutionSetCreateInfoEXT& info) {
  if (info.type == VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT) {
    pipelines_.resize(info.info.pPipelineInfo->maxPipelineCount);
    write(0, info.info.pPipelineInfo->initialPipeline);
    return;
  }
  const VkIndirectExecutionSetShaderInfoEXT& shaders = *info.info.pShaderInfo;
  shaders_.resize(shaders.maxShaderCount);
  for (uint32_t i = 0; i < shaders.shaderCount; ++i) write(i, shaders.pInitialShaders[i]);
}

void ExecutionSet::write(uint32_t index, VkPipeline pipeline) {
  entryAt(pipelines_, index, "pipelines") = Pipeline::from(pipeline);
}

void ExecutionSet::write(uint32_t index, VkShaderEXT shader) {
  entryAt(shaders_, index, "shader objects") =
      shader != VK_NULL_HANDLE ? &ShaderObject::from(shader)->stage() : nullptr;
}

extern "C" {

VkResult vkCreateIndirectExecutionSetEXT(VkDevice device, const VkIndirectExecutionSetCreateInfoEXT* info,
                                         const VkAllocationCallbacks* allocator, VkIndirectExecutionSetEXT* out) {
  return create<ExecutionSet>(device, allocator, out, *info);
}

void vkDestroyIndirectExecutionSetEXT(VkDevice device, VkIndirectExecutionSetEXT set,
                                      const VkAllocationCallbacks* allocator) {
  destroy<ExecutionSet>(device, set, allocator);
}

void vkUpdateIndirectExecutionSetPipelineEXT(VkDevice, VkIndirectExecutionSetEXT set, uint32_t count,
                                             const VkWriteIndirectExecutionSetPipelineEXT* writes) {
  for (const auto& write : std::span(writes, count)) ExecutionSet::from(set)->write(write.index, write.pipeline);
}

void vkUpdateIndirectExecutionSetShaderEXT(VkDevice, VkIndirectExecutionSetEXT set, uint32_t count,
                                           const VkWriteIndirectExecutionSetShaderEXT* writes) {
  for (const auto& write : std::span(writes, count)) ExecutionSet::from(set)->write(write.index, write.shader);
}

}  // extern "C"
}  // namespace tuff::icd
