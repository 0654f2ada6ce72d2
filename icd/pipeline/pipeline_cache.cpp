#include "icd/pipeline/pipeline_cache.h"

#include <algorithm>

#include "icd/device/device.h"
#include "icd/instance/limits.h"
#include "shader_jit/compiler.h"

namespace tuff::icd {
namespace {

std::string headerBytes() {
  VkPipelineCacheHeaderVersionOne header{.headerSize = sizeof header,
                                         .headerVersion = VK_PIPELINE_CACHE_HEADER_VERSION_ONE};
  std::ranges::copy(driverUuid(), header.pipelineCacheUUID);
  return {reinterpret_cast<const char*>(&header), sizeof header};
}

}  // namespace

PipelineCache::PipelineCache(const VkPipelineCacheCreateInfo& info) {
  const std::string_view data(static_cast<const char*>(info.pInitialData), info.initialDataSize);
  const std::string header = headerBytes();
  if (data.starts_with(header)) store.restore(data.substr(header.size()));
}

extern "C" {

VkResult vkCreatePipelineCache(VkDevice device, const VkPipelineCacheCreateInfo* info,
                               const VkAllocationCallbacks* allocator, VkPipelineCache* out) {
  return create<PipelineCache>(device, allocator, out, *info);
}

void vkDestroyPipelineCache(VkDevice device, VkPipelineCache cache, const VkAllocationCallbacks* allocator) {
  destroy<PipelineCache>(device, cache, allocator);
}

VkResult vkGetPipelineCacheData(VkDevice device, VkPipelineCache cache, size_t* size, void* data) {
  // Only when the size is asked for, so that the data then has that size.
  if (data == nullptr) Device::from(device)->compiler().update(PipelineCache::from(cache)->store);
  const std::string header = headerBytes();
  if (data != nullptr && *size < header.size()) {
    *size = 0;
    return VK_INCOMPLETE;
  }
  const auto [entries, isWhole] = PipelineCache::from(cache)->store.save(data ? *size - header.size() : SIZE_MAX);
  *size = header.size() + entries.size();
  if (data != nullptr) std::ranges::copy(entries, std::ranges::copy(header, static_cast<char*>(data)).out);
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
