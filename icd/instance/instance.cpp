#include "icd/instance/instance.h"

#include "icd/core/chain.h"
#include "icd/core/enumerate.h"
#include "icd/core/unloading.h"

namespace tuff::icd {

Instance::Instance(const VkInstanceCreateInfo& info, const Allocator& allocator)
    : allocator_(allocator), settings_(readSettings()), physicalDevice_(*this) {
  if (info.pApplicationInfo != nullptr) api_.version = std::max(api_.version, info.pApplicationInfo->apiVersion);
  api_.enable(instanceExtensions(), {info.ppEnabledExtensionNames, info.enabledExtensionCount});
}

extern "C" {

VkResult vkCreateInstance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* callbacks, VkInstance* out) {
  try {
    const Allocator allocator = Allocator().overriddenBy(callbacks);
    *out = allocator.make<Instance>(VK_SYSTEM_ALLOCATION_SCOPE_INSTANCE, *info, allocator)->handle();
    noteInstanceCreated();
    return VK_SUCCESS;
  } catch (...) {
    // There is no instance, so only the messengers in the chain can hear why.
    Messengers messengers;
    const void* next = info->pNext;
    while (const auto* listener = findInChain<VkDebugUtilsMessengerCreateInfoEXT>(next)) {
      messengers.add(*listener);
      next = listener->pNext;
    }
    return messengers.tellOfException();
  }
}

void vkDestroyInstance(VkInstance handle, const VkAllocationCallbacks*) {
  if (Instance* instance = Instance::from(handle)) instance->allocator().destroy(instance);
  if (handle != VK_NULL_HANDLE) noteInstanceDestroyed();
}

VkResult vkEnumerateInstanceVersion(uint32_t* version) {
  *version = kApiVersion;
  return VK_SUCCESS;
}

VkResult vkEnumeratePhysicalDevices(VkInstance instance, uint32_t* count, VkPhysicalDevice* devices) {
  return enumerate(std::array{Instance::from(instance)->physicalDevice().handle()}, count, devices);
}

VkResult vkEnumeratePhysicalDeviceGroups(VkInstance instance, uint32_t* count,
                                         VkPhysicalDeviceGroupProperties* groups) {
  return enumerate(std::array{Instance::from(instance)->physicalDevice().handle()}, count, groups,
                   [](VkPhysicalDeviceGroupProperties& group, VkPhysicalDevice device) {
                     group = {group.sType, group.pNext, 1, {device}, VK_FALSE};
                   });
}

}  // extern "C"
}  // namespace tuff::icd
