#include "icd/resources/buffer_view.h"

#include "icd/device/device.h"
#include "icd/resources/buffer.h"

namespace tuff::icd {
namespace {

ViewTexture textureOf(const Settings& settings, const VkBufferViewCreateInfo& info) {
  const BufferRange range = Buffer::rangeOf(info.buffer, info.offset, info.range);
  return makeBufferTexture(settings.cpu, info.format, range.address, range.size, settings.rendererSwitches);
}

}  // namespace

BufferView::BufferView(Device& device, const VkBufferViewCreateInfo& info)
    : texture_(textureOf(device.settings(), info)) {}

extern "C" {

VkResult vkCreateBufferView(VkDevice device, const VkBufferViewCreateInfo* info, const VkAllocationCallbacks* allocator,
                            VkBufferView* out) {
  return create<BufferView>(device, allocator, out, *info);
}

void vkDestroyBufferView(VkDevice device, VkBufferView view, const VkAllocationCallbacks* allocator) {
  destroy<BufferView>(device, view, allocator);
}

}  // extern "C"
}  // namespace tuff::icd
