// The kinds of handle through which memory can be imported and exported.
#pragma once

#include "base/vulkan.h"
#include "icd/instance/dma_buf.h"

namespace tuff::icd {

inline constexpr VkExternalMemoryHandleTypeFlagBits kOpaqueFd = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
inline constexpr VkExternalMemoryHandleTypeFlagBits kDmaBuf = VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT;
inline constexpr VkExternalMemoryHandleTypeFlagBits kHostAllocation =
    VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;

// DRM_FORMAT_MOD_LINEAR, the only DRM format modifier.
inline constexpr uint64_t kLinearModifier = 0;

// No features for a handle type that is not supported.
inline VkExternalMemoryProperties externalMemoryProperties(VkExternalMemoryHandleTypeFlagBits type) {
  constexpr VkExternalMemoryFeatureFlags kImport = VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT;
  if (type == kOpaqueFd || (type == kDmaBuf && hasDmaBufs()))
    return {kImport | VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT, type, type};
  return {type == kHostAllocation ? kImport : 0, 0, type};
}

}  // namespace tuff::icd
