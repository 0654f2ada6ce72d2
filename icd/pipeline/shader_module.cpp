#include "icd/pipeline/shader_module.h"

#include <cstring>

#include "base/error.h"
#include "icd/device/device.h"
#include "shader_jit/cache/module_identifier.h"

namespace tuff::icd {
namespace {

void identify(std::span<const uint32_t> words, VkShaderModuleIdentifierEXT& out) {
  const ModuleIdentifier identifier = identifierOf(words);
  out.identifierSize = sizeof identifier;
  std::memcpy(out.identifier, identifier.data(), sizeof identifier);
}

}  // namespace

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

void vkGetShaderModuleIdentifierEXT(VkDevice, VkShaderModule shaderModule, VkShaderModuleIdentifierEXT* identifier) {
  identify(ShaderModule::from(shaderModule)->words, *identifier);
}

void vkGetShaderModuleCreateInfoIdentifierEXT(VkDevice, const VkShaderModuleCreateInfo* info,
                                              VkShaderModuleIdentifierEXT* identifier) {
  identify({info->pCode, info->codeSize / sizeof(uint32_t)}, *identifier);
}

}  // extern "C"
}  // namespace tuff::icd
