#include "tools/client/device.h"

#include <optional>

namespace tuff::client {
namespace {

constexpr VkMemoryPropertyFlags kMappable = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;

std::optional<uint32_t> findMemoryType(VkPhysicalDevice device, uint32_t allowedTypes, VkMemoryPropertyFlags flags) {
  VkPhysicalDeviceMemoryProperties memory;
  vkGetPhysicalDeviceMemoryProperties(device, &memory);
  for (uint32_t type = 0; type < memory.memoryTypeCount; ++type) {
    if ((allowedTypes >> type & 1) && (memory.memoryTypes[type].propertyFlags & flags) == flags) return type;
  }
  return std::nullopt;
}

}  // namespace

Device::Device(const Instance& instance, DeviceOptions options)
    : physicalDevice_(instance.physicalDevice()), queueFamily_(options.queueFamily) {
  vkGetPhysicalDeviceProperties(physicalDevice_, &properties_);
  if (properties_.apiVersion < VK_API_VERSION_1_3) {
    throw std::runtime_error(std::string(properties_.deviceName) + " lacks Vulkan 1.3");
  }
  if (options.robustness.needsRobustness2()) options.extensions.push_back(VK_EXT_ROBUSTNESS_2_EXTENSION_NAME);
  for (const char* extension : options.extensions) {
    if (instance.hasDeviceExtension(extension)) continue;
    throw VulkanError(VK_ERROR_EXTENSION_NOT_PRESENT, std::string("Asking for ") + extension);
  }

  const FeatureChain features(physicalDevice_, options.extensions, options.robustness, options.next);
  const float priority = 1;
  const VkDeviceQueueCreateInfo queue{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                      .queueFamilyIndex = queueFamily_,
                                      .queueCount = 1,
                                      .pQueuePriorities = &priority};
  const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                .pNext = features.head(),
                                .queueCreateInfoCount = 1,
                                .pQueueCreateInfos = &queue,
                                .enabledExtensionCount = countOf(options.extensions),
                                .ppEnabledExtensionNames = options.extensions.data()};
  check(vkCreateDevice(physicalDevice_, &info, nullptr, &handle_), "vkCreateDevice");
  vkGetDeviceQueue(handle_, queueFamily_, 0, &queue_);
}

Device::~Device() { vkDestroyDevice(handle_, nullptr); }

void Device::submit(VkCommandBuffer commands, VkFence fence) const {
  const VkSubmitInfo info{
      .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
  const std::lock_guard lock(queueMutex_);
  check(vkQueueSubmit(queue_, 1, &info, fence), "vkQueueSubmit");
}

Owned<VkDeviceMemory> Device::allocate(const VkMemoryRequirements& requirements, bool mapped, const void* next) const {
  std::optional<uint32_t> type = findMemoryType(physicalDevice_, requirements.memoryTypeBits, kMappable);
  if (!type && !mapped) type = findMemoryType(physicalDevice_, requirements.memoryTypeBits, 0);
  if (!type) throw std::runtime_error("No memory type suits the resource");
  return {handle_, vkAllocateMemory, vkFreeMemory,
          VkMemoryAllocateInfo{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                               .pNext = next,
                               .allocationSize = requirements.size,
                               .memoryTypeIndex = *type}};
}

void Device::setName(VkObjectType type, const void* object, const char* name) const {
  const VkDebugUtilsObjectNameInfoEXT info{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                                           .objectType = type,
                                           .objectHandle = reinterpret_cast<uint64_t>(object),
                                           .pObjectName = name};
  check(function<PFN_vkSetDebugUtilsObjectNameEXT>("vkSetDebugUtilsObjectNameEXT")(handle_, &info));
}

PFN_vkVoidFunction Device::requireFunction(const char* name) const {
  const PFN_vkVoidFunction found = vkGetDeviceProcAddr(handle_, name);
  if (!found) throw std::runtime_error(std::string("The device has no ") + name);
  return found;
}

}  // namespace tuff::client
