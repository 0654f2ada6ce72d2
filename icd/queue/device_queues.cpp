// Creates a device together with its queues, and finds them again.
#include "icd/device/device.h"
#include "icd/queue/queue.h"
#include "icd/report/reporter.h"

namespace tuff::icd {
namespace {

class DeviceQueues final : public QueueSet {
 public:
  DeviceQueues(Device& device, const VkDeviceCreateInfo& info) {
    for (const VkDeviceQueueCreateInfo& family : std::span(info.pQueueCreateInfos, info.queueCreateInfoCount)) {
      for (uint32_t index = 0; index < family.queueCount; ++index) {
        const Queue::Place place{family.flags, family.queueFamilyIndex, index};
        queues_.push_back(makeOwned<Queue>(device.allocator(), device, place));
      }
    }
  }

  static const DeviceQueues& of(VkDevice device) { return static_cast<DeviceQueues&>(Device::from(device)->queues()); }

  // Null where the application asked for no such queue.
  VkQueue find(const Queue::Place& place) const {
    for (const Owned<Queue>& queue : queues_) {
      if (queue->place() == place) return queue->handle();
    }
    return VK_NULL_HANDLE;
  }

  void waitIdle() override {
    for (const Owned<Queue>& queue : queues_) queue->waitIdle();
  }

 private:
  std::vector<Owned<Queue>> queues_;
};

}  // namespace

extern "C" {

VkResult vkCreateDevice(VkPhysicalDevice handle, const VkDeviceCreateInfo* info, const VkAllocationCallbacks* callbacks,
                        VkDevice* out) {
  PhysicalDevice& physical = *PhysicalDevice::from(handle);
  const Allocator allocator = physical.instance().allocator().overriddenBy(callbacks);
  Owned<Device> device(allocator.make<Device>(VK_SYSTEM_ALLOCATION_SCOPE_DEVICE, physical, *info, allocator),
                       Destroy{&allocator});
  if (device->settings().report != ReportMode::Off) device->setReporter(std::make_shared<Reporter>(*device));
  device->setQueues(std::make_unique<DeviceQueues>(*device, *info));
  *out = device.release()->handle();
  return VK_SUCCESS;
}

void vkGetDeviceQueue2(VkDevice device, const VkDeviceQueueInfo2* info, VkQueue* out) {
  *out = DeviceQueues::of(device).find({info->flags, info->queueFamilyIndex, info->queueIndex});
}

void vkGetDeviceQueue(VkDevice device, uint32_t family, uint32_t index, VkQueue* out) {
  *out = DeviceQueues::of(device).find({0, family, index});
}

}  // extern "C"
}  // namespace tuff::icd
