#include "icd/pipeline/shader_module.h"

#include "base/error.h"
#include "icd/device/device.h"

namespace tuff::icd {

std::span<const uint32_t> spirvWords(const void* code, size_t bytes) {
  if (bytes % sizeof(uint32_t) != 0) {
    fail(VK_ERROR_UNKNOWN, "a SPIR-V module of ", bytes, " bytes ends in the middle of a word");
  }
  return {static_cast<const uint32_t*>(code), bytes / sizeof(uint32_t)};
}

extern "C" {

VkResult vkCreateShaderModule(VkDevice device, const VkShaderModuleCreateInfo* info,
                              const VkAllocationCallbacks* allocator, VkShaderModule* out) {
  return create<ShaderModule>(device, allocator, out, spirvWords(info->pCode, info->codeSize));
}

void vkDestroyShaderModule(VkDevice device, VkShaderModule shaderModule, const VkAllocationCallbacks* allocator) {
  destroy<ShaderModule>(device, shaderModule, allocator);
}

}  // extern "C"
}  // namespace tuff::icd
