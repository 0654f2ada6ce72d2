#include "conformance/support/presenting.h"

namespace tuff::client {
namespace {

InstanceOptions withSurfaces(InstanceOptions options, const char* platform) {
  options.extensions = {"VK_KHR_surface", "VK_KHR_get_surface_capabilities2", "VK_EXT_surface_maintenance1", platform};
  return options;
}

}  // namespace

PresentingDevice::PresentingDevice(const char* extension, Validation validation)
    : MessageLog(std::move(validation)),
      Instance(withSurfaces(instanceOptions(), extension)),
      Device(static_cast<const Instance&>(*this),
             {.extensions = {"VK_KHR_swapchain", "VK_EXT_hdr_metadata", "VK_KHR_swapchain_mutable_format",
                             "VK_EXT_swapchain_maintenance1", "VK_KHR_present_id", "VK_KHR_present_wait"}}) {}

PresentingDevice::~PresentingDevice() { vkDestroySurfaceKHR(*this, surface_, nullptr); }

VkSurfaceCapabilitiesKHR PresentingDevice::capabilities() const {
  VkSurfaceCapabilitiesKHR capabilities;
  check(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(physicalDevice(), surface_, &capabilities));
  return capabilities;
}

Swapchain::Swapchain(const PresentingDevice& device, const SwapchainOptions& options)
    : device_(device),
      extent_(options.extent),
      handle_(device, vkCreateSwapchainKHR, vkDestroySwapchainKHR,
              VkSwapchainCreateInfoKHR{.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                       .pNext = options.next,
                                       .flags = options.flags,
                                       .surface = device.surface(),
                                       .minImageCount = 3,
                                       .imageFormat = options.format,
                                       .imageExtent = options.extent,
                                       .imageArrayLayers = 1,
                                       .imageUsage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                                                     VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                                       .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                                       .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                       .presentMode = options.mode,
                                       .oldSwapchain = options.old}) {
  uint32_t count = 0;
  check(vkGetSwapchainImagesKHR(device, handle_, &count, nullptr));
  images_.resize(count);
  check(vkGetSwapchainImagesKHR(device, handle_, &count, images_.data()));
}

Swapchain::~Swapchain() { vkDeviceWaitIdle(device_); }

VkResult Swapchain::acquire(uint64_t timeout) {
  const Owned<VkFence> fence = createFence(device_);
  const VkResult result = vkAcquireNextImageKHR(device_, handle_, timeout, VK_NULL_HANDLE, fence, &index_);
  if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) {
    check(vkWaitForFences(device_, 1, fence.address(), VK_TRUE, UINT64_MAX));
  }
  return result;
}

void Swapchain::write(const Words& texels) const {
  const Buffer source(device_, texels);
  const VkBufferImageCopy whole{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                .imageExtent = {extent_.width, extent_.height, 1}};
  run(device_, [&](Commands& commands) {
    changeLayout(commands, image(), VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdCopyBufferToImage(commands, source, image(), VK_IMAGE_LAYOUT_GENERAL, 1, &whole);
    changeLayout(commands, image(), VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  });
}

VkResult Swapchain::present(const void* next, VkSemaphore wait) {
  const VkPresentIdKHR id{VK_STRUCTURE_TYPE_PRESENT_ID_KHR, next, 1, &++lastId_};
  const VkPresentInfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                              .pNext = &id,
                              .waitSemaphoreCount = wait ? 1U : 0U,
                              .pWaitSemaphores = &wait,
                              .swapchainCount = 1,
                              .pSwapchains = handle_.address(),
                              .pImageIndices = &index_};
  return vkQueuePresentKHR(device_.queue(), &info);
}

VkResult Swapchain::waitForPresent(uint64_t id, uint64_t timeout) const {
  return device_.function<PFN_vkWaitForPresentKHR>("vkWaitForPresentKHR")(device_, handle_, id, timeout);
}

VkResult Swapchain::show(const Words& texels) {
  if (const VkResult acquired = acquire(); acquired < 0) return acquired;
  write(texels);
  const VkResult presented = present();
  const VkResult waited = waitForPresent(lastId_);
  return waited < 0 ? waited : presented;
}

void changeLayout(VkCommandBuffer commands, VkImage image, VkImageLayout from, VkImageLayout to) {
  const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                     .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                     .oldLayout = from,
                                     .newLayout = to,
                                     .image = image,
                                     .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr,
                       0, nullptr, 1, &barrier);
}

}  // namespace tuff::client
