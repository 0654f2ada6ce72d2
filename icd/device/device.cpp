#include "icd/device/device.h"

#include "icd/device/heap_samplers.h"
#include "icd/instance/features.h"
#include "runtime/compression/decode_budget.h"
#include "runtime/image/sparse_images.h"
#include "runtime/workers.h"
#include "shader_jit/compiler.h"

namespace tuff::icd {

Device::Device(PhysicalDevice& physical, const VkDeviceCreateInfo& info, const Allocator& allocator)
    : instance_(physical.instance()),
      allocator_(allocator),
      api_(instance_.api()),
      robustness_(info, settings().robustness) {
  api_.enable(deviceExtensions(), {info.ppEnabledExtensionNames, info.enabledExtensionCount});
  checkFeatures(info);

  sparseImages_ = std::make_unique<SparseImageMemory>();
  heapSamplers_ = std::make_unique<HeapSamplers>(info);
  workers_ = std::make_unique<Workers>(settings().threads);
  // Threads start with the device, because one that a low-priority thread starts may have no right to rise above it.
  workers_->start();
  compiler_ = std::make_unique<Compiler>(settings());
  decodeBudget_ = std::make_unique<DecodeBudget>(settings().decodeBytes);
}

// Otherwise a queue that still waits for a semaphore would keep its thread for ever.
Device::~Device() { lose(); }

VkResult Device::wait(uint64_t nanoseconds, const std::function<bool()>& done) {
  if (waitUnlessLost(nanoseconds, done)) return VK_SUCCESS;
  return lost_ ? status() : VK_TIMEOUT;
}

bool Device::waitUnlessLost(uint64_t nanoseconds, const std::function<bool()>& done) {
  return waiters_.wait(nanoseconds, [&] { return lost_ || done(); }) && !lost_;
}

VkResult Device::status() {
  if (!lost_) return VK_SUCCESS;
  queues_->waitIdle();
  return pendingOutOfMemory_.exchange(false) ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_ERROR_DEVICE_LOST;
}

void Device::loseForLackOfMemory() {
  if (!lost_) pendingOutOfMemory_ = true;
  lose();
}

void Device::lose() {
  lost_ = true;
  wakeWaiters();
}

extern "C" {

void vkDestroyDevice(VkDevice handle, const VkAllocationCallbacks*) {
  if (Device* device = Device::from(handle)) device->allocator().destroy(device);
}

VkResult vkDeviceWaitIdle(VkDevice handle) {
  Device& device = *Device::from(handle);
  device.queues().waitIdle();
  return device.status();
}

void vkGetDeviceGroupPeerMemoryFeatures(VkDevice, uint32_t, uint32_t, uint32_t, VkPeerMemoryFeatureFlags* features) {
  *features = VK_PEER_MEMORY_FEATURE_COPY_SRC_BIT | VK_PEER_MEMORY_FEATURE_COPY_DST_BIT |
              VK_PEER_MEMORY_FEATURE_GENERIC_SRC_BIT | VK_PEER_MEMORY_FEATURE_GENERIC_DST_BIT;
}

}  // extern "C"
}  // namespace tuff::icd
