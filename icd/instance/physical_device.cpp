#include "icd/instance/physical_device.h"

#include <array>

#include "icd/core/chain.h"
#include "icd/core/enumerate.h"
#include "icd/instance/heap.h"

namespace tuff::icd {
namespace {

constexpr uint32_t kQueuesPerFamily = 2;

constexpr VkMemoryPropertyFlags kHostMemory = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT |
                                              VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                              VK_MEMORY_PROPERTY_HOST_COHERENT_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;

constexpr VkQueueFlags kTransferQueue = VK_QUEUE_TRANSFER_BIT | VK_QUEUE_SPARSE_BINDING_BIT;
constexpr VkQueueFlags kComputeQueue = VK_QUEUE_COMPUTE_BIT | kTransferQueue;
constexpr std::array<VkQueueFamilyProperties, 3> kQueueFamilies{{
    {kComputeQueue | VK_QUEUE_GRAPHICS_BIT, kQueuesPerFamily, 64, {1, 1, 1}},
    {kComputeQueue, kQueuesPerFamily, 64, {1, 1, 1}},
    {kTransferQueue, kQueuesPerFamily, 64, {1, 1, 1}},
}};

void describeQueueFamily(VkQueueFamilyProperties2& properties, const VkQueueFamilyProperties& family) {
  properties.queueFamilyProperties = family;
  fillInChain<VkQueueFamilyGlobalPriorityProperties>(
      properties.pNext, {.priorityCount = 4,
                         .priorities = {VK_QUEUE_GLOBAL_PRIORITY_LOW, VK_QUEUE_GLOBAL_PRIORITY_MEDIUM,
                                        VK_QUEUE_GLOBAL_PRIORITY_HIGH, VK_QUEUE_GLOBAL_PRIORITY_REALTIME}});
  fillInChain<VkQueueFamilyOptimalImageTransferGranularityPropertiesKHR>(
      properties.pNext, {.optimalImageTransferGranularity = {1, 1, 1}});
  fillInChain<VkQueueFamilyOwnershipTransferPropertiesKHR>(
      properties.pNext, {.optimalImageTransferToQueueFamilies = (1U << kQueueFamilies.size()) - 1});
}

}  // namespace

extern "C" {

void vkGetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice, uint32_t* count, VkQueueFamilyProperties2* families) {
  enumerate(kQueueFamilies, count, families, describeQueueFamily);
}

void vkGetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice, uint32_t* count, VkQueueFamilyProperties* families) {
  enumerate(kQueueFamilies, count, families);
}

void vkGetPhysicalDeviceMemoryProperties2(VkPhysicalDevice, VkPhysicalDeviceMemoryProperties2* properties) {
  const Heap& heap = Heap::ofProcess();
  properties->memoryProperties = {
      .memoryTypeCount = 3,
      .memoryTypes = {{kHostMemory},
                      {VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT},
                      {kHostMemory}},
      .memoryHeapCount = 1,
      .memoryHeaps = {{heap.size(), VK_MEMORY_HEAP_DEVICE_LOCAL_BIT}},
  };
  if (auto* budget = findInChain<VkPhysicalDeviceMemoryBudgetPropertiesEXT>(properties->pNext))
    *budget = {budget->sType, budget->pNext, {heap.budget()}, {heap.used()}};
}

void vkGetPhysicalDeviceMemoryProperties(VkPhysicalDevice device, VkPhysicalDeviceMemoryProperties* properties) {
  VkPhysicalDeviceMemoryProperties2 result{};
  vkGetPhysicalDeviceMemoryProperties2(device, &result);
  *properties = result.memoryProperties;
}

VkResult vkGetPhysicalDeviceToolProperties(VkPhysicalDevice, uint32_t* count, VkPhysicalDeviceToolProperties*) {
  *count = 0;
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
