// The rules that hold on every window system, on a headless surface.
#include <array>

#include "conformance/support/presenting.h"

namespace tuff::client {
namespace {

const Words kTexels{1, 2, 3, 4, 5, 6, 7, 8};

struct Headless : PresentingDevice {
  explicit Headless(Validation validation = {})
      : PresentingDevice("VK_EXT_headless_surface", vkCreateHeadlessSurfaceEXT,
                         {.sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT}, std::move(validation)) {}
};

Words readPresentable(const Device& device, VkImage image) {
  const Buffer texels(device, Words(kTexels.size()));
  const VkBufferImageCopy whole{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = {4, 2, 1}};
  run(device, [&](Commands& commands) {
    changeLayout(commands, image, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, texels, 1, &whole);
  });
  return texels.read<uint32_t>();
}

}  // namespace

TEST_CASE("a headless surface takes its size from the swapchain") {
  const Headless device;
  CHECK(device.capabilities().currentExtent.width == UINT32_MAX);
  Swapchain small(device);
  CHECK(small.show(kTexels) == VK_SUCCESS);
  Swapchain large(device, {.extent = {30, 10}, .old = small});
  CHECK(large.show(Words(300)) == VK_SUCCESS);
}

TEST_CASE("HDR metadata leaves the presented texels as they are") {
  const Headless device;
  Swapchain swapchain(device);
  const VkSwapchainKHR handle = swapchain;
  const VkHdrMetadataEXT metadata{.sType = VK_STRUCTURE_TYPE_HDR_METADATA_EXT, .maxLuminance = 1000};
  device.function<PFN_vkSetHdrMetadataEXT>("vkSetHdrMetadataEXT")(device, 1, &handle, &metadata);
  for (uint32_t turn = 0; turn < 3; ++turn) REQUIRE(swapchain.show(kTexels) == VK_SUCCESS);
  REQUIRE(swapchain.acquire() == VK_SUCCESS);
  CHECK(readPresentable(device, swapchain.image()) == kTexels);
}

TEST_CASE("images are acquired in turn, and keep their contents through a present") {
  const Headless device;
  Swapchain swapchain(device);
  for (uint32_t turn = 0; turn < 3; ++turn) {
    REQUIRE(swapchain.show(Words(8, turn)) == VK_SUCCESS);
    CHECK(swapchain.index() == turn);
  }
  REQUIRE(swapchain.acquire() == VK_SUCCESS);
  CHECK(readPresentable(device, swapchain.image()) == Words(8, swapchain.index()));
}

TEST_CASE("with every image acquired, another acquire fails until one is released") {
  const Headless device({.offBecause = "it does not count released images"});
  Swapchain swapchain(device);
  for (int i = 0; i < 3; ++i) REQUIRE(swapchain.acquire() == VK_SUCCESS);
  CHECK(swapchain.acquire(0) == VK_NOT_READY);
  CHECK(swapchain.acquire(1000) == VK_TIMEOUT);

  const uint32_t index = 1;
  const VkReleaseSwapchainImagesInfoEXT info{VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_EXT, nullptr, swapchain, 1,
                                             &index};
  check(device.function<PFN_vkReleaseSwapchainImagesEXT>("vkReleaseSwapchainImagesEXT")(device, &info));
  CHECK(swapchain.acquire(0) == VK_SUCCESS);
  CHECK(swapchain.index() == index);
}

TEST_CASE("a present's fence and its ID wait for the work before it") {
  const Headless device({.offBecause = "it does not know that a present signals its fence"});
  Swapchain swapchain(device);
  REQUIRE(swapchain.acquire() == VK_SUCCESS);
  swapchain.write(kTexels);

  const Owned<VkEvent> gate(device, vkCreateEvent, vkDestroyEvent, {.sType = VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
  const Owned<VkSemaphore> drawn(device, vkCreateSemaphore, vkDestroySemaphore,
                                 {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
  Commands commands(device);
  vkCmdWaitEvents(commands, 1, gate.address(), VK_PIPELINE_STAGE_HOST_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0,
                  nullptr, 0, nullptr, 0, nullptr);
  commands.end();
  const VkCommandBuffer handle = commands;
  const VkSubmitInfo submit{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                            .commandBufferCount = 1,
                            .pCommandBuffers = &handle,
                            .signalSemaphoreCount = 1,
                            .pSignalSemaphores = drawn.address()};
  check(vkQueueSubmit(device.queue(), 1, &submit, VK_NULL_HANDLE));
  const Owned<VkFence> fence = createFence(device);
  const VkSwapchainPresentFenceInfoEXT fences{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1,
                                              fence.address()};
  CHECK(swapchain.present(&fences, drawn) == VK_SUCCESS);
  CHECK(swapchain.waitForPresent(1, 1'000'000) == VK_TIMEOUT);
  CHECK(vkGetFenceStatus(device, fence) == VK_NOT_READY);

  check(vkSetEvent(device, gate));
  CHECK(swapchain.waitForPresent(1) == VK_SUCCESS);
  CHECK(vkWaitForFences(device, 1, fence.address(), VK_TRUE, UINT64_MAX) == VK_SUCCESS);
  CHECK(swapchain.waitForPresent(2, 0) == VK_TIMEOUT);
}

TEST_CASE("a mutable swapchain's image can be drawn to through an sRGB view") {
  const Headless device;
  const std::array formats{VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB};
  const VkImageFormatListCreateInfo list{VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, nullptr, 2, formats.data()};
  Swapchain swapchain(device, {.flags = VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR, .next = &list});
  REQUIRE(swapchain.acquire() == VK_SUCCESS);

  const Owned<VkImageView> view(device, vkCreateImageView, vkDestroyImageView,
                                {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                 .image = swapchain.image(),
                                 .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                 .format = VK_FORMAT_R8G8B8A8_SRGB,
                                 .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}});
  const VkRenderingAttachmentInfo attachment{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                             .imageView = view,
                                             .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                             .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                             .clearValue = {.color = {.float32 = {0.216F, 0, 0, 1}}}};
  const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                  .renderArea = {.extent = {4, 2}},
                                  .layerCount = 1,
                                  .colorAttachmentCount = 1,
                                  .pColorAttachments = &attachment};
  run(device, [&](Commands& commands) {
    changeLayout(commands, swapchain.image(), VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdBeginRendering(commands, &rendering);
    commands.endRendering();
    changeLayout(commands, swapchain.image(), VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  });
  CHECK(readPresentable(device, swapchain.image()) == Words(8, 0xff000080));
}

TEST_CASE("an image bound to a swapchain shares the memory of one of its images") {
  const Headless device({.offBecause = "it does not share layouts among aliases"});
  Swapchain swapchain(device);
  for (int i = 0; i < 2; ++i) REQUIRE(swapchain.acquire() == VK_SUCCESS);
  swapchain.write(kTexels);

  const VkImageSwapchainCreateInfoKHR owner{VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR, nullptr, swapchain};
  const Owned<VkImage> alias(device, vkCreateImage, vkDestroyImage,
                             {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                              .pNext = &owner,
                              .imageType = VK_IMAGE_TYPE_2D,
                              .format = VK_FORMAT_R8G8B8A8_UNORM,
                              .extent = {4, 2, 1},
                              .mipLevels = 1,
                              .arrayLayers = 1,
                              .samples = VK_SAMPLE_COUNT_1_BIT,
                              .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT});
  const VkBindImageMemorySwapchainInfoKHR which{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR, nullptr,
                                                swapchain, swapchain.index()};
  const VkBindImageMemoryInfo bind{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &which, alias};
  check(vkBindImageMemory2(device, 1, &bind));
  CHECK(readPresentable(device, alias) == kTexels);
}

TEST_CASE("a swapchain of an impossible size or format is refused, with the reason") {
  const auto [options, reason] = GENERATE(table<SwapchainOptions, std::string>({
      {{.extent = {0, 8}}, "cannot be 0 by 8"},
      {{.extent = {UINT32_MAX, UINT32_MAX}}, "cannot be 4294967295 by"},
      {{.format = VK_FORMAT_D16_UNORM}, "cannot have VkFormat 124"},
  }));
  const Headless device({.offBecause = "the swapchain is invalid on purpose"});
  CHECK(resultOf([&] { const Swapchain swapchain(device, options); }) == VK_ERROR_INITIALIZATION_FAILED);
  CHECK_THAT(device.driverMessages().at(0), containsText(reason));
}

}  // namespace tuff::client
