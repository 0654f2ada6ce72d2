#include "icd/pipeline/pipeline_cache.h"

#include <cstring>

#include "icd/device/device.h"
#include "icd/instance/limits.h"

namespace tuff::icd {

PipelineCache::PipelineCache(const VkPipelineCacheCreateInfo& info) {
  const std::string_view data(static_cast<const char*>(info.pInitialData), info.initialDataSize);
  store.restore(data.substr(std::min(data.size(), sizeof(VkPipelineCacheHeaderVersionOne))));
}

extern "C" {

VkResult vkCreatePipelineCache(VkDevice device, const VkPipelineCacheCreateInfo* info,
                               const VkAllocationCallbacks* allocator, VkPipelineCache* out) {
  return create<PipelineCache>(device, allocator, out, *info);
}

void vkDestroyPipelineCache(VkDevice device, VkPipelineCache cache, const VkAllocationCallbacks* allocator) {
  destroy<PipelineCache>(device, cache, allocator);
}

VkResult vkGetPipelineCacheData(VkDevice, VkPipelineCache cache, size_t* size, void* data) {
  VkPipelineCacheHeaderVersionOne header{.headerSize = sizeof header,
                                         .headerVersion = VK_PIPELINE_CACHE_HEADER_VERSION_ONE};
  std::ranges::copy(driverUuid(), header.pipelineCacheUUID);
  if (data != nullptr && *size < sizeof header) {
    *size = 0;
    return VK_INCOMPLETE;
  }
  const auto [records, isWhole] = PipelineCache::from(cache)->store.save(data ? *size - sizeof header : SIZE_MAX);
  *size = sizeof header + records.size();
  if (data != nullptr) {
    std::memcpy(data, &header, sizeof header);
    records.copy(static_cast<char*>(data) + sizeof header, records.size());
  }
  return isWhole ? VK_SUCCESS : VK_INCOMPLETE;
}

VkResult vkMergePipelineCaches(VkDevice, VkPipelineCache destination, uint32_t count, const VkPipelineCache* sources) {
  for (const VkPipelineCache source : std::span(sources, count)) {
    PipelineCache::from(destination)->store.restore(PipelineCache::from(source)->store.save().first);
  }
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
