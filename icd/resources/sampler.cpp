#include "icd/resources/sampler.h"

#include "icd/device/device.h"
#include "icd/report/reporter.h"

namespace tuff::icd {
extern "C" {

VkResult vkCreateSampler(VkDevice device, const VkSamplerCreateInfo* info, const VkAllocationCallbacks* allocator,
                         VkSampler* out) {
  return create<Sampler>(device, allocator, out, *info);
}

void vkDestroySampler(VkDevice device, VkSampler sampler, const VkAllocationCallbacks* allocator) {
  noteDestruction(device, Sampler::from(sampler));
  destroy<Sampler>(device, sampler, allocator);
}

VkResult vkCreateSamplerYcbcrConversion(VkDevice device, const VkSamplerYcbcrConversionCreateInfo* info,
                                        const VkAllocationCallbacks* allocator, VkSamplerYcbcrConversion* out) {
  return create<SamplerYcbcrConversion>(device, allocator, out, *info);
}

void vkDestroySamplerYcbcrConversion(VkDevice device, VkSamplerYcbcrConversion conversion,
                                     const VkAllocationCallbacks* allocator) {
  destroy<SamplerYcbcrConversion>(device, conversion, allocator);
}

}  // extern "C"
}  // namespace tuff::icd
