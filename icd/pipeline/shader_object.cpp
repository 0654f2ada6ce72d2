#include "icd/pipeline/shader_object.h"

#include "base/error.h"
#include "base/vulkan_descriptors.h"
#include "icd/binding/heap_mappings.h"
#include "icd/pipeline/compilation.h"
#include "icd/pipeline/shader_module.h"

namespace tuff::icd {
namespace {

SavedShader binaryOf(const VkShaderCreateInfoEXT& info) {
  if (info.codeType == VK_SHADER_CODE_TYPE_BINARY_EXT) {
    return SavedShader(std::span(static_cast<const std::byte*>(info.pCode), info.codeSize));
  }
  const bool usesHeaps = (info.flags & VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT) != 0;
  const std::vector<HeapMapping> mappings = heapMappingsOf(usesHeaps ? info.pNext : nullptr);
  return SavedShader(ShaderSource{.words = spirvWords(info.pCode, info.codeSize),
                                  .stage = info.stage,
                                  .entryPoint = info.pName,
                                  .specialization = info.pSpecializationInfo,
                                  .requiredSubgroupSize = requiredSubgroupSizeIn(info.pNext),
                                  .has64BitIndexing = (info.flags & VK_SHADER_CREATE_64_BIT_INDEXING_BIT_EXT) != 0,
                                  .usesHeaps = usesHeaps,
                                  .mappings = mappings});
}

}  // namespace

Compilation ShaderObject::plan(const VkShaderCreateInfoEXT&) {
  return {VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT, nullptr};
}

ShaderObject::ShaderObject(Device& device, const VkShaderCreateInfoEXT& info, Compilation& compilation)
    : binary_(binaryOf(info)),
      stage_{.bindings =
                 binary_.source().usesHeaps ? heapLocations() : locateBindings({info.pSetLayouts, info.setLayoutCount}),
             .robustness = device.robustness().resolve(nullptr, nullptr),
             .owner = this,
             .ownerSerial = nextSerial()} {
  const StageRow& wanted = kShaderStages[indexOf(info.stage)];
  if (binary_.source().stage != wanted.bit)
    fail(VK_INCOMPATIBLE_SHADER_BINARY_EXT, "a shader binary is of another stage");
  compilation.add(stage_, binary_.source(), 0);
}

extern "C" {

VkResult vkCreateShadersEXT(VkDevice device, uint32_t count, const VkShaderCreateInfoEXT* infos,
                            const VkAllocationCallbacks* allocator, VkShaderEXT* out) {
  return createCompiled<ShaderObject>(device, nullptr, std::span(infos, count), allocator, out);
}

void vkDestroyShaderEXT(VkDevice device, VkShaderEXT shader, const VkAllocationCallbacks* allocator) {
  destroy<ShaderObject>(device, shader, allocator);
}

VkResult vkGetShaderBinaryDataEXT(VkDevice, VkShaderEXT shader, size_t* size, void* data) {
  const std::span<const std::byte> binary = ShaderObject::from(shader)->binary();
  if (data != nullptr && *size < binary.size()) {
    *size = 0;
    return VK_INCOMPLETE;
  }
  *size = binary.size();
  if (data != nullptr) std::ranges::copy(binary, static_cast<std::byte*>(data));
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
