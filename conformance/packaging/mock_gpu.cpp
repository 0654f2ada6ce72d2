// A driver whose device calls itself a discrete GPU, to see where the loader puts Tuff beside one. Tuff does its work.
#include <dlfcn.h>
#include <vulkan/vulkan_core.h>

#include <cstring>
#include <string_view>

namespace {

PFN_vkGetPhysicalDeviceProperties2 realGetProperties;

void getProperties2(VkPhysicalDevice device, VkPhysicalDeviceProperties2* all) {
  realGetProperties(device, all);
  all->properties.deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
  std::strcpy(all->properties.deviceName, "Mock GPU");
}

void getProperties(VkPhysicalDevice device, VkPhysicalDeviceProperties* properties) {
  VkPhysicalDeviceProperties2 all{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2};
  getProperties2(device, &all);
  *properties = all.properties;
}

}  // namespace

extern "C" [[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance,
                                                                                       const char* name) {
  static const auto find =
      reinterpret_cast<PFN_vkGetInstanceProcAddr>(dlsym(dlopen(TUFF_LIBRARY, RTLD_NOW), "vk_icdGetInstanceProcAddr"));
  if (name == std::string_view("vkGetPhysicalDeviceProperties"))
    return reinterpret_cast<PFN_vkVoidFunction>(getProperties);
  if (!std::string_view(name).starts_with("vkGetPhysicalDeviceProperties2")) return find(instance, name);
  realGetProperties = reinterpret_cast<PFN_vkGetPhysicalDeviceProperties2>(find(instance, name));
  return reinterpret_cast<PFN_vkVoidFunction>(getProperties2);
}
