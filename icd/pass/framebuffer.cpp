#include "icd/pass/framebuffer.h"

#include "icd/device/device.h"

namespace tuff::icd {

Framebuffer::Framebuffer(const VkFramebufferCreateInfo& info)
    : views(info.pAttachments,
            info.pAttachments + ((info.flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) != 0 ? 0 : info.attachmentCount)),
      layers(info.layers) {}

extern "C" {

VkResult vkCreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo* info,
                             const VkAllocationCallbacks* allocator, VkFramebuffer* out) {
  return create<Framebuffer>(device, allocator, out, *info);
}

void vkDestroyFramebuffer(VkDevice device, VkFramebuffer framebuffer, const VkAllocationCallbacks* allocator) {
  destroy<Framebuffer>(device, framebuffer, allocator);
}

}  // extern "C"
}  // namespace tuff::icd
