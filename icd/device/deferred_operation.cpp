#include "icd/device/deferred_operation.h"

#include <utility>

#include "icd/device/device.h"
#include "runtime/workers.h"

namespace tuff::icd {

void OnWorkers::operator()(uint32_t items, FunctionRef<void(uint32_t)> task) const {
  device.workers().forEach(items, [&](uint32_t item, uint32_t) { task(item); });
}

VkResult DeferredOperation::defer(VkDevice device, VkDeferredOperationKHR handle, Work work) {
  DeferredOperation* operation = from(handle);
  if (operation == nullptr) return work(OnWorkers{*Device::from(device)});
  const std::lock_guard lock(operation->mutex_);
  operation->work_ = std::move(work);
  operation->result_ = VK_NOT_READY;
  return VK_OPERATION_DEFERRED_KHR;
}

VkResult DeferredOperation::notDeferred(VkDeferredOperationKHR handle, VkResult result) {
  DeferredOperation* operation = from(handle);
  if (operation == nullptr) return result;
  const std::lock_guard lock(operation->mutex_);
  operation->result_ = VK_SUCCESS;
  return result == VK_SUCCESS ? VK_OPERATION_NOT_DEFERRED_KHR : result;
}

void DeferredOperation::join(Device& device) {
  std::unique_lock lock(mutex_);
  if (work_) {
    const Work work = std::exchange(work_, nullptr);
    lock.unlock();
    const VkResult result = lead(device, work);
    lock.lock();
    result_ = result;
    changed_.notify_all();
    return;
  }
  // New work means that this operation has completed, and that the object is in use again.
  const auto isComplete = [&] { return result_ != VK_NOT_READY || work_; };
  while (!isComplete()) {
    help(lock);
    if (!isComplete()) changed_.wait(lock);
  }
}

VkResult DeferredOperation::result() const {
  const std::lock_guard lock(mutex_);
  return result_;
}

VkResult DeferredOperation::lead(Device& device, const Work& work) try {
  return work([this](uint32_t items, FunctionRef<void(uint32_t)> task) {
    Loop loop{.task = task, .items = items};
    share(loop);
  });
} catch (...) {
  return device.messengers().tellOfException();
}

void DeferredOperation::share(Loop& loop) {
  std::unique_lock lock(mutex_);
  loop_ = &loop;
  changed_.notify_all();
  help(lock);
  changed_.wait(lock, [&] { return loop.finished == loop.items; });
  loop_ = nullptr;
  if (loop.error) std::rethrow_exception(loop.error);
}

// Runs items until none is left to take.
void DeferredOperation::help(std::unique_lock<std::mutex>& lock) {
  while (loop_ != nullptr && loop_->taken < loop_->items) {
    Loop& loop = *loop_;
    const uint32_t item = loop.taken++;
    std::exception_ptr error;
    lock.unlock();
    try {
      loop.task(item);
    } catch (...) {
      error = std::current_exception();
    }
    lock.lock();
    if (!loop.error) loop.error = error;
    ++loop.finished;
    if (loop.finished == loop.items) changed_.notify_all();
  }
}

extern "C" {

VkResult vkCreateDeferredOperationKHR(VkDevice device, const VkAllocationCallbacks* allocator,
                                      VkDeferredOperationKHR* out) {
  return create<DeferredOperation>(device, allocator, out);
}

void vkDestroyDeferredOperationKHR(VkDevice device, VkDeferredOperationKHR operation,
                                   const VkAllocationCallbacks* allocator) {
  destroy<DeferredOperation>(device, operation, allocator);
}

uint32_t vkGetDeferredOperationMaxConcurrencyKHR(VkDevice device, VkDeferredOperationKHR operation) {
  return DeferredOperation::from(operation)->result() == VK_NOT_READY ? Device::from(device)->workers().count() : 0;
}

VkResult vkGetDeferredOperationResultKHR(VkDevice, VkDeferredOperationKHR operation) {
  return DeferredOperation::from(operation)->result();
}

VkResult vkDeferredOperationJoinKHR(VkDevice device, VkDeferredOperationKHR operation) {
  DeferredOperation::from(operation)->join(*Device::from(device));
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
