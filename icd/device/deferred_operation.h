#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>

#include "icd/core/object.h"
#include "runtime/rays/structure.h"

namespace tuff::icd {

class Device;

// The ParallelFor of a device's own threads.
struct OnWorkers {
  Device& device;

  void operator()(uint32_t items, FunctionRef<void(uint32_t)> task) const;
};

// Work for the application's threads. The first that joins runs it, and the others share its parallel loops.
class DeferredOperation
    : public Handled<DeferredOperation, VkDeferredOperationKHR, VK_OBJECT_TYPE_DEFERRED_OPERATION_KHR> {
 public:
  using Work = std::function<VkResult(ParallelFor)>;

  DeferredOperation() = default;

  // Gives VK_OPERATION_DEFERRED_KHR. With a null handle, it runs the work on the device's threads and gives its result.
  static VkResult defer(VkDevice device, VkDeferredOperationKHR handle, Work work);

  // What a command returns when it has done its work at once, with that result. The handle may be null.
  static VkResult notDeferred(VkDeferredOperationKHR handle, VkResult result = VK_SUCCESS);

  // Returns when the operation is complete.
  void join(Device& device);

  // VK_NOT_READY while it is pending.
  VkResult result() const;

 private:
  struct Loop {
    FunctionRef<void(uint32_t)> task;
    uint32_t items;
    uint32_t taken = 0;
    uint32_t finished = 0;
    std::exception_ptr error;
  };

  VkResult lead(Device& device, const Work& work);
  void share(Loop& loop);
  void help(std::unique_lock<std::mutex>& lock);

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Work work_;  // Empty once a thread has taken it.
  Loop* loop_ = nullptr;
  VkResult result_ = VK_SUCCESS;
};

}  // namespace tuff::icd
