#pragma once

#include <atomic>
#include <deque>
#include <mutex>

#include "icd/resources/image.h"
#include "icd/wsi/native_window.h"

namespace tuff::icd {

class Queue;
struct Submission;

// Its images are ordinary ones. A present is a submission, in which the queue's thread hands one to the presenter.
class Swapchain : public Handled<Swapchain, VkSwapchainKHR, VK_OBJECT_TYPE_SWAPCHAIN_KHR> {
 public:
  Swapchain(Device& device, const VkSwapchainCreateInfoKHR& info);
  ~Swapchain();

  VkResult listImages(uint32_t* count, VkImage* images);
  std::byte* memoryOf(uint32_t index) const { return slots_[index].memory.data(); }

  // The image that it gives is ready for use.
  VkResult acquire(uint64_t nanoseconds, uint32_t& index);
  void release(uint32_t index) { slots_[index].state = State::Free; }

  void setPresentMode(VkPresentModeKHR mode) { mode_ = mode; }
  // `submission` has the present's semaphores and fence. An `id` of zero is none.
  VkResult present(Queue& queue, Submission submission, uint32_t index, uint64_t id);
  VkResult waitForPresent(uint64_t id, uint64_t nanoseconds);

 private:
  enum class State : uint8_t { Free, Acquired, Queued };

  struct Slot {
    Slot(Device& device, const VkSwapchainCreateInfoKHR& info);

    Image image;
    DeviceMemory memory;
    ImageStorage encoded;  // The same memory in encodedFormat().
    std::atomic<State> state = State::Free;
  };

  bool any(State state) const;
  VkResult status() const;
  void show(const Picture& picture, uint64_t id);

  Device& device_;
  std::shared_ptr<const NativeWindow> window_;
  std::unique_ptr<Presenter> presenter_;
  std::mutex presenterMutex_;  // Two queues may present.
  std::deque<Slot> slots_;
  uint32_t nextSlot_ = 0;
  VkExtent2D imageExtent_;
  VkExtent2D windowExtent_;  // As the last acquire found it.
  Scaling scaling_;
  VkPresentModeKHR mode_;
  std::atomic<uint64_t> shownId_ = 0;
  std::atomic<VkResult> failure_ = VK_SUCCESS;  // Of a present, which ends the swapchain's use.
};

}  // namespace tuff::icd
