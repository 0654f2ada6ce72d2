#pragma once

#include <memory>

#include "base/waiting_room.h"
#include "icd/core/allocator.h"
#include "icd/device/resource_map.h"
#include "icd/device/robustness_policy.h"
#include "icd/instance/instance.h"

namespace tuff {
class Compiler;
class SparseImageMemory;
class DecodeBudget;
class Workers;
}  // namespace tuff

namespace tuff::icd {

class HeapSamplers;
class Reporter;

// What a device needs of its queues. They are in icd/queue/, because they use nearly all the rest.
class QueueSet {
 public:
  virtual ~QueueSet() = default;

  virtual void waitIdle() = 0;
};

class Device : public Handled<Device, VkDevice, VK_OBJECT_TYPE_DEVICE> {
 public:
  Device(PhysicalDevice& physical, const VkDeviceCreateInfo& info, const Allocator& allocator);
  ~Device();

  // vkCreateDevice makes these, which both need the device, and hands them over.
  void setReporter(std::shared_ptr<Reporter> reporter) { reporter_ = std::move(reporter); }
  void setQueues(std::unique_ptr<QueueSet> queues) { queues_ = std::move(queues); }

  const Allocator& allocator() const { return allocator_; }
  const Settings& settings() const { return instance_.settings(); }
  const EnabledApi& api() const { return api_; }
  const RobustnessPolicy& robustness() const { return robustness_; }
  Messengers& messengers() const { return instance_.messengers(); }
  Workers& workers() const { return *workers_; }
  Compiler& compiler() const { return *compiler_; }
  DecodeBudget& decodeBudget() const { return *decodeBudget_; }
  Reporter* reporter() const { return reporter_.get(); }  // Null while reports are off.
  ResourceMap& buffers() { return buffers_; }             // Those with a device address, and all while reports are on.
  ResourceMap& structures() { return structures_; }  // Acceleration structures, at their handles and their addresses.
  SparseImageMemory& sparseImages() const { return *sparseImages_; }
  HeapSamplers& heapSamplers() const { return *heapSamplers_; }
  QueueSet& queues() const { return *queues_; }

  // Waits on fences, semaphores, events, queries or queues. Gives VK_SUCCESS, VK_TIMEOUT or VK_ERROR_DEVICE_LOST.
  VkResult wait(uint64_t nanoseconds, const std::function<bool()>& done);
  // The same for any thread, a queue's own included. Returns whether `done` holds and the device is not lost.
  bool waitUnlessLost(uint64_t nanoseconds, const std::function<bool()>& done);
  void waitOnQueue(const std::function<bool()>& done) { waitUnlessLost(kForever, done); }
  void wakeWaiters() { waiters_.wake(); }

  // Ends every wait, now and later, and drops the work that has not started.
  void lose();
  // The same, but the first wait that it ends says VK_ERROR_OUT_OF_HOST_MEMORY.
  void loseForLackOfMemory();
  bool isLost() const { return lost_; }

  // VK_SUCCESS, or the loss once the queues have let go of the application's objects.
  VkResult status();

 private:
  Instance& instance_;
  Allocator allocator_;
  EnabledApi api_;
  RobustnessPolicy robustness_;
  WaitingRoom waiters_;
  std::atomic<bool> lost_ = false;
  std::atomic<bool> pendingOutOfMemory_ = false;
  ResourceMap buffers_;
  ResourceMap structures_;
  std::unique_ptr<SparseImageMemory> sparseImages_;
  std::unique_ptr<HeapSamplers> heapSamplers_;
  std::unique_ptr<Workers> workers_;
  std::unique_ptr<Compiler> compiler_;
  std::unique_ptr<DecodeBudget> decodeBudget_;
  std::shared_ptr<Reporter> reporter_;  // A unique_ptr would need the class to be defined here.
  std::unique_ptr<QueueSet> queues_;    // Last, so that their threads end before what they use does.
};

// Makes a T(device, arguments...) for a vkCreate… entry point. A T that has no use for its device need not take it.
template <class T, class Handle, class... Arguments>
VkResult create(VkDevice handle, const VkAllocationCallbacks* callbacks, Handle* out, Arguments&&... arguments) {
  Device& device = *Device::from(handle);
  const Allocator allocator = device.allocator().overriddenBy(callbacks);
  *out = VK_NULL_HANDLE;
  if constexpr (std::is_constructible_v<T, Device&, Arguments...>) {
    *out = makeOwned<T>(allocator, device, std::forward<Arguments>(arguments)...).release()->handle();
  } else {
    *out = makeOwned<T>(allocator, std::forward<Arguments>(arguments)...).release()->handle();
  }
  return VK_SUCCESS;
}

template <class T, class Handle>
void destroy(VkDevice device, Handle handle, const VkAllocationCallbacks* callbacks) {
  Device::from(device)->allocator().overriddenBy(callbacks).destroy(T::from(handle));
}

}  // namespace tuff::icd
