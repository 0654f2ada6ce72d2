#include "icd/wsi/swapchain.h"

#include "base/error.h"
#include "base/thread_sanitizer.h"
#include "icd/core/chain.h"
#include "icd/core/enumerate.h"
#include "icd/device/device.h"
#include "icd/instance/limits.h"
#include "icd/queue/queue.h"
#include "icd/sync/fence.h"
#include "icd/wsi/surface.h"

namespace tuff::icd {
namespace {

VkExtent2D checkedExtent(VkExtent2D extent) {
  const uint32_t largest = limits().maxImageDimension2D;
  if (std::min(extent.width, extent.height) == 0 || std::max(extent.width, extent.height) > largest) {
    fail(VK_ERROR_INITIALIZATION_FAILED, "a swapchain cannot be ", extent.width, " by ", extent.height,
         ": each side must be from 1 to ", largest);
  }
  return extent;
}

Scaling scalingOf(const VkSwapchainCreateInfoKHR& info) {
  const auto* scaling = findInChain<VkSwapchainPresentScalingCreateInfoEXT>(info.pNext);
  return scaling ? Scaling{scaling->scalingBehavior, scaling->presentGravityX, scaling->presentGravityY} : Scaling{};
}

// One swapchain's element of an array in a structure that extends VkPresentInfoKHR.
template <class Structure, class Element>
std::optional<Element> chainedElement(const VkPresentInfoKHR& info, const Element* Structure::* array, uint32_t index) {
  const Element* elements = chainedOr(info.pNext, array, nullptr);
  return elements ? std::optional(elements[index]) : std::nullopt;
}

// The regions of VK_KHR_incremental_present are hints, and the whole image is always shown.
VkResult presentOne(Queue& queue, const VkPresentInfoKHR& info, uint32_t index) {
  Submission submission{
      .fence = Fence::from(chainedElement(info, &VkSwapchainPresentFenceInfoEXT::pFences, index).value_or(VkFence{}))};
  for (const VkSemaphore semaphore : std::span(info.pWaitSemaphores, index == 0 ? info.waitSemaphoreCount : 0)) {
    submission.waits.push_back({Semaphore::from(semaphore), 0});
  }
  Swapchain& swapchain = *Swapchain::from(info.pSwapchains[index]);
  if (const auto mode = chainedElement(info, &VkSwapchainPresentModeInfoEXT::pPresentModes, index)) {
    swapchain.setPresentMode(*mode);
  }
  const uint64_t id = std::max(chainedElement(info, &VkPresentIdKHR::pPresentIds, index).value_or(0),
                               chainedElement(info, &VkPresentId2KHR::pPresentIds, index).value_or(0));
  return swapchain.present(queue, std::move(submission), info.pImageIndices[index], id);
}

}  // namespace

// Any image can be viewed in another format and put to any use, so neither changes how these are made.
Swapchain::Slot::Slot(Device& device, const VkSwapchainCreateInfoKHR& info)
    : image(colorImageInfo(info.imageFormat, info.imageExtent, VK_IMAGE_TILING_OPTIMAL)),
      memory({.allocationSize = image.memoryBytes(VK_IMAGE_ASPECT_COLOR_BIT)}),
      encoded(colorImageInfo(encodedFormat(info.imageFormat), info.imageExtent, VK_IMAGE_TILING_OPTIMAL)) {
  image.bind(device, VK_IMAGE_ASPECT_COLOR_BIT, memory.data());
  encoded.bind(memory.data());
}

Swapchain::Swapchain(Device& device, const VkSwapchainCreateInfoKHR& info)
    : device_(device),
      window_(WindowSurface::windowOf(info.surface)),
      presenter_(window_->createPresenter(device, info.compositeAlpha)),
      imageExtent_(checkedExtent(info.imageExtent)),
      windowExtent_(imageExtent_),
      scaling_(scalingOf(info)),
      mode_(info.presentMode) {
  while (slots_.size() < info.minImageCount) slots_.emplace_back(device, info);
}

Swapchain::~Swapchain() {
  device_.wait(kForever, [this] { return !any(State::Queued); });
}

bool Swapchain::any(State state) const {
  return std::ranges::any_of(slots_, [state](const Slot& slot) { return slot.state == state; });
}

VkResult Swapchain::status() const {
  if (failure_ != VK_SUCCESS) return failure_;
  const bool fits = windowExtent_.width == imageExtent_.width && windowExtent_.height == imageExtent_.height;
  return fits || scaling_.behavior != 0 ? VK_SUCCESS : VK_SUBOPTIMAL_KHR;
}

VkResult Swapchain::listImages(uint32_t* count, VkImage* images) {
  std::vector<VkImage> handles;
  handles.reserve(slots_.size());
  for (Slot& slot : slots_) handles.push_back(slot.image.handle());
  return enumerate(handles, count, images);
}

VkResult Swapchain::acquire(uint64_t nanoseconds, uint32_t& index) {
  if (failure_ != VK_SUCCESS) return failure_;
  windowExtent_ = window_->extent().value_or(imageExtent_);

  const VkResult waited = device_.wait(nanoseconds, [this] { return any(State::Free); });
  if (waited != VK_SUCCESS) return waited == VK_TIMEOUT && nanoseconds == 0 ? VK_NOT_READY : waited;
  const VkResult result = status();
  if (result < 0) return result;

  do {
    index = nextSlot_;
    nextSlot_ = (nextSlot_ + 1) % slots_.size();
  } while (slots_[index].state != State::Free);
  slots_[index].state = State::Acquired;
  thread_sanitizer::acquire(this);
  return result;
}

// Even a present that is bound to fail is submitted, for its semaphores and its fence.
VkResult Swapchain::present(Queue& queue, Submission submission, uint32_t index, uint64_t id) {
  Slot& slot = slots_[index];
  const Picture picture{.image = slot.encoded,
                        .extent = scaling_.behavior != 0 ? windowExtent_ : imageExtent_,
                        .scaling = scaling_,
                        .paced = mode_ == VK_PRESENT_MODE_FIFO_KHR || mode_ == VK_PRESENT_MODE_FIFO_RELAXED_KHR,
                        .awaited = id != 0};
  submission.task = [this, &slot, picture, id] {
    show(picture, id);
    slot.state = State::Free;  // Last, because the swapchain may be destroyed from here on.
  };
  slot.state = State::Queued;
  try {
    queue.submit({std::move(submission)});
  } catch (...) {
    slot.state = State::Acquired;
    throw;
  }
  if (window_->presentsSynchronously()) queue.waitIdle();
  return device_.isLost() ? device_.status() : status();
}

void Swapchain::show(const Picture& picture, uint64_t id) {
  const std::lock_guard lock(presenterMutex_);
  if (failure_ != VK_SUCCESS) return;
  try {
    presenter_->show(picture);
    thread_sanitizer::release(this);
    shownId_ = std::max(shownId_.load(), id);
  } catch (...) {
    failure_ = device_.messengers().tellOfException();
  }
}

VkResult Swapchain::waitForPresent(uint64_t id, uint64_t nanoseconds) {
  const VkResult waited = device_.wait(nanoseconds, [&] { return shownId_ >= id || failure_ != VK_SUCCESS; });
  thread_sanitizer::acquire(this);
  return waited == VK_SUCCESS && shownId_ < id ? failure_.load() : waited;
}

extern "C" {

VkResult vkCreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                              const VkAllocationCallbacks* allocator, VkSwapchainKHR* out) {
  return create<Swapchain>(device, allocator, out, *info);
}

void vkDestroySwapchainKHR(VkDevice device, VkSwapchainKHR swapchain, const VkAllocationCallbacks* allocator) {
  destroy<Swapchain>(device, swapchain, allocator);
}

VkResult vkGetSwapchainImagesKHR(VkDevice, VkSwapchainKHR swapchain, uint32_t* count, VkImage* images) {
  return Swapchain::from(swapchain)->listImages(count, images);
}

VkResult vkAcquireNextImage2KHR(VkDevice device, const VkAcquireNextImageInfoKHR* info, uint32_t* index) {
  const VkResult result = Swapchain::from(info->swapchain)->acquire(info->timeout, *index);
  if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return result;
  if (Semaphore* semaphore = Semaphore::from(info->semaphore)) semaphore->signalAcquired();
  if (Fence* fence = Fence::from(info->fence)) fence->signalAcquired();
  Device::from(device)->wakeWaiters();
  return result;
}

VkResult vkAcquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout, VkSemaphore semaphore,
                               VkFence fence, uint32_t* index) {
  const VkAcquireNextImageInfoKHR info{
      .swapchain = swapchain, .timeout = timeout, .semaphore = semaphore, .fence = fence};
  return vkAcquireNextImage2KHR(device, &info, index);
}

VkResult vkReleaseSwapchainImagesEXT(VkDevice, const VkReleaseSwapchainImagesInfoEXT* info) {
  for (const uint32_t index : std::span(info->pImageIndices, info->imageIndexCount)) {
    Swapchain::from(info->swapchain)->release(index);
  }
  return VK_SUCCESS;
}

// Of several swapchains' results, an error beats a suboptimal one.
VkResult vkQueuePresentKHR(VkQueue queue, const VkPresentInfoKHR* info) {
  VkResult worst = VK_SUCCESS;
  for (uint32_t index = 0; index < info->swapchainCount; ++index) {
    const VkResult result = presentOne(*Queue::from(queue), *info, index);
    if (info->pResults != nullptr) info->pResults[index] = result;
    if (result != VK_SUCCESS && (worst >= 0 || result == VK_ERROR_DEVICE_LOST)) worst = result;
  }
  return worst;
}

VkResult vkWaitForPresentKHR(VkDevice, VkSwapchainKHR swapchain, uint64_t id, uint64_t timeout) {
  return Swapchain::from(swapchain)->waitForPresent(id, timeout);
}

VkResult vkWaitForPresent2KHR(VkDevice device, VkSwapchainKHR swapchain, const VkPresentWait2InfoKHR* info) {
  return vkWaitForPresentKHR(device, swapchain, info->presentId, info->timeout);
}

// It is a hint to the display, and no window system here has a way to pass it on.
void vkSetHdrMetadataEXT(VkDevice, uint32_t, const VkSwapchainKHR*, const VkHdrMetadataEXT*) {}

}  // extern "C"
}  // namespace tuff::icd
