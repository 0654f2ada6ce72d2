#include "icd/resources/buffer_view.h"

#include "icd/device/device.h"
#include "icd/report/reporter.h"
#include "icd/resources/buffer.h"

namespace tuff::icd {
namespace {

TexelBufferRecord recordOf(const VkBufferViewCreateInfo& info) {
  const BufferRange range = Buffer::rangeOf(info.buffer, info.offset, info.range);
  return TexelBufferRecord::of(info.format, range.address, range.size);
}

}  // namespace

BufferView::BufferView(const VkBufferViewCreateInfo& info) : record(recordOf(info)) {}

extern "C" {

VkResult vkCreateBufferView(VkDevice device, const VkBufferViewCreateInfo* info, const VkAllocationCallbacks* allocator,
                            VkBufferView* out) {
  return create<BufferView>(device, allocator, out, *info);
}

void vkDestroyBufferView(VkDevice device, VkBufferView view, const VkAllocationCallbacks* allocator) {
  noteDestruction(device, BufferView::from(view));
  destroy<BufferView>(device, view, allocator);
}

}  // extern "C"
}  // namespace tuff::icd
