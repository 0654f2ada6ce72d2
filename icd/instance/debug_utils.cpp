// VK_EXT_debug_utils.
#include "icd/instance/instance.h"

namespace tuff::icd {
namespace {

class DebugMessenger
    : public Handled<DebugMessenger, VkDebugUtilsMessengerEXT, VK_OBJECT_TYPE_DEBUG_UTILS_MESSENGER_EXT> {
 public:
  DebugMessenger(Messengers& messengers, const Messengers::Listener& listener)
      : messengers_(messengers), listener_(listener) {
    messengers_.add(listener_);
  }
  ~DebugMessenger() { messengers_.remove(listener_); }

 private:
  Messengers& messengers_;
  Messengers::Listener listener_;
};

// The names of other objects are not kept. Some of their handles, such as an instance's, may be the loader's own.
bool appearsInMessages(VkObjectType type) {
  switch (type) {
    case VK_OBJECT_TYPE_BUFFER:
    case VK_OBJECT_TYPE_DESCRIPTOR_SET:
    case VK_OBJECT_TYPE_IMAGE:
    case VK_OBJECT_TYPE_PIPELINE:
    case VK_OBJECT_TYPE_SHADER_EXT:
    case VK_OBJECT_TYPE_SHADER_MODULE: return true;
    default: return false;
  }
}

}  // namespace

extern "C" {

VkResult vkCreateDebugUtilsMessengerEXT(VkInstance handle, const VkDebugUtilsMessengerCreateInfoEXT* info,
                                        const VkAllocationCallbacks* callbacks, VkDebugUtilsMessengerEXT* out) {
  Instance& instance = *Instance::from(handle);
  const Allocator allocator = instance.allocator().overriddenBy(callbacks);
  *out = makeOwned<DebugMessenger>(allocator, instance.messengers(), *info).release()->handle();
  return VK_SUCCESS;
}

void vkDestroyDebugUtilsMessengerEXT(VkInstance instance, VkDebugUtilsMessengerEXT messenger,
                                     const VkAllocationCallbacks* callbacks) {
  Instance::from(instance)->allocator().overriddenBy(callbacks).destroy(DebugMessenger::from(messenger));
}

void vkSubmitDebugUtilsMessageEXT(VkInstance instance, VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                  VkDebugUtilsMessageTypeFlagsEXT types,
                                  const VkDebugUtilsMessengerCallbackDataEXT* data) {
  Instance::from(instance)->messengers().forward(severity, types, *data);
}

VkResult vkSetDebugUtilsObjectNameEXT(VkDevice, const VkDebugUtilsObjectNameInfoEXT* info) {
  if (appearsInMessages(info->objectType) && info->objectHandle != 0) {
    Object::from(info->objectHandle).setName(info->pObjectName ? info->pObjectName : "");
  }
  return VK_SUCCESS;
}

// Tags and labels are for layers and tools.
VkResult vkSetDebugUtilsObjectTagEXT(VkDevice, const VkDebugUtilsObjectTagInfoEXT*) { return VK_SUCCESS; }
void vkQueueBeginDebugUtilsLabelEXT(VkQueue, const VkDebugUtilsLabelEXT*) {}
void vkQueueEndDebugUtilsLabelEXT(VkQueue) {}
void vkQueueInsertDebugUtilsLabelEXT(VkQueue, const VkDebugUtilsLabelEXT*) {}
void vkCmdBeginDebugUtilsLabelEXT(VkCommandBuffer, const VkDebugUtilsLabelEXT*) {}
void vkCmdEndDebugUtilsLabelEXT(VkCommandBuffer) {}
void vkCmdInsertDebugUtilsLabelEXT(VkCommandBuffer, const VkDebugUtilsLabelEXT*) {}

}  // extern "C"
}  // namespace tuff::icd
