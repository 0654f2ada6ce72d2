#include "icd/device/device.h"

namespace tuff::icd {
namespace {

// The data is kept in the objects, under the slot's serial number.
class PrivateDataSlot : public Handled<PrivateDataSlot, VkPrivateDataSlot, VK_OBJECT_TYPE_PRIVATE_DATA_SLOT> {
 public:
  PrivateDataSlot() = default;
  const uint64_t serial = nextSerial();
};

}  // namespace

extern "C" {

VkResult vkCreatePrivateDataSlot(VkDevice device, const VkPrivateDataSlotCreateInfo*,
                                 const VkAllocationCallbacks* allocator, VkPrivateDataSlot* out) {
  return create<PrivateDataSlot>(device, allocator, out);
}

void vkDestroyPrivateDataSlot(VkDevice device, VkPrivateDataSlot slot, const VkAllocationCallbacks* allocator) {
  destroy<PrivateDataSlot>(device, slot, allocator);
}

VkResult vkSetPrivateData(VkDevice, VkObjectType, uint64_t object, VkPrivateDataSlot slot, uint64_t data) {
  Object::from(object).setPrivateData(PrivateDataSlot::from(slot)->serial, data);
  return VK_SUCCESS;
}

void vkGetPrivateData(VkDevice, VkObjectType, uint64_t object, VkPrivateDataSlot slot, uint64_t* data) {
  *data = Object::from(object).privateData(PrivateDataSlot::from(slot)->serial);
}

}  // extern "C"
}  // namespace tuff::icd
