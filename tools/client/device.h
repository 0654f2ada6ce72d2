#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "tools/client/features.h"
#include "tools/client/instance.h"
#include "tools/client/owned.h"

namespace tuff::client {

struct DeviceOptions {
  RobustnessFeatures robustness;
  std::vector<const char*> extensions;  // Those that features.cpp lists get their features enabled too.
  void* next = nullptr;                 // More feature structures.
  uint32_t queueFamily = 0;
};

// A device with one queue. Every core feature that it supports is enabled, except for robustness.
class Device {
 public:
  explicit Device(const Instance& instance, DeviceOptions options = {});
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  operator VkDevice() const { return handle_; }
  VkPhysicalDevice physicalDevice() const { return physicalDevice_; }
  VkQueue queue() const { return queue_; }
  // Any thread may call it.
  void submit(VkCommandBuffer commands, VkFence fence) const;
  uint32_t queueFamily() const { return queueFamily_; }
  const VkPhysicalDeviceProperties& properties() const { return properties_; }

  // Fills one structure that extends VkPhysicalDeviceProperties2.
  template <typename Properties>
  Properties properties(VkStructureType type) const {
    Properties result{.sType = type};
    VkPhysicalDeviceProperties2 head{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, .pNext = &result};
    vkGetPhysicalDeviceProperties2(physicalDevice_, &head);
    return result;
  }

  // Loads an extension's command: function<PFN_vkCmdPushDescriptorSetKHR>("vkCmdPushDescriptorSetKHR").
  template <typename Function>
  Function function(const char* name) const {
    return reinterpret_cast<Function>(requireFunction(name));
  }

  // Prefers memory that the host can map; with `mapped`, insists on it.
  Owned<VkDeviceMemory> allocate(const VkMemoryRequirements& requirements, bool mapped,
                                 const void* next = nullptr) const;

  // Needs an instance with a message handler.
  void setName(VkObjectType type, const void* object, const char* name) const;

 private:
  PFN_vkVoidFunction requireFunction(const char* name) const;

  VkPhysicalDevice physicalDevice_;
  VkPhysicalDeviceProperties properties_{};
  uint32_t queueFamily_;
  VkDevice handle_ = VK_NULL_HANDLE;
  VkQueue queue_ = VK_NULL_HANDLE;
  mutable std::mutex queueMutex_;
};

}  // namespace tuff::client
