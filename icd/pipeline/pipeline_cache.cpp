#include "icd/pipeline/pipeline_cache.h"

#include <cstring>

#include "icd/device/device.h"
#include "icd/instance/limits.h"

namespace tuff::icd {

bool PipelineCache::add(std::shared_ptr<const Shader> shader) {
  const std::lock_guard lock(mutex_);
  return shaders_.insert(std::move(shader)).second;
}

void PipelineCache::merge(PipelineCache& other) {
  const std::scoped_lock lock(mutex_, other.mutex_);
  shaders_.insert(other.shaders_.begin(), other.shaders_.end());
}

extern "C" {

VkResult vkCreatePipelineCache(VkDevice device, const VkPipelineCacheCreateInfo*,
                               const VkAllocationCallbacks* allocator, VkPipelineCache* out) {
  return create<PipelineCache>(device, allocator, out);
}

void vkDestroyPipelineCache(VkDevice device, VkPipelineCache cache, const VkAllocationCallbacks* allocator) {
  destroy<PipelineCache>(device, cache, allocator);
}

VkResult vkGetPipelineCacheData(VkDevice, VkPipelineCache, size_t* size, void* data) {
  VkPipelineCacheHeaderVersionOne header{.headerSize = sizeof header,
                                         .headerVersion = VK_PIPELINE_CACHE_HEADER_VERSION_ONE};
  std::ranges::copy(driverUuid(), header.pipelineCacheUUID);
  if (data != nullptr && *size < sizeof header) {
    *size = 0;
    return VK_INCOMPLETE;
  }
  *size = sizeof header;
  if (data != nullptr) std::memcpy(data, &header, sizeof header);
  return VK_SUCCESS;
}

VkResult vkMergePipelineCaches(VkDevice, VkPipelineCache destination, uint32_t count, const VkPipelineCache* sources) {
  for (const VkPipelineCache source : std::span(sources, count)) {
    PipelineCache::from(destination)->merge(*PipelineCache::from(source));
  }
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
