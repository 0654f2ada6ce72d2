// A program for capture tools. It draws discs that a shader finds through a list of device addresses, each in an
// allocation of its own, so a replay shows them only if it gets every address back. It presents one frame to a headless
// surface, and writes the same picture to a file, as rows of RGBA bytes.

#include <cstdio>
#include <fstream>

#include "tools/client/commands.h"

namespace tuff::client {
namespace {

constexpr uint32_t kSide = 128;
constexpr uint32_t kDiscs = 8;

struct Disc {
  VkDeviceAddress next;
  float x;
  float y;
  uint32_t color;
};

constexpr const char* kShader = R"(
  #extension GL_EXT_buffer_reference : require
  #extension GL_EXT_buffer_reference_uvec2 : require
  layout(local_size_x = 8, local_size_y = 8) in;
  layout(buffer_reference) buffer Disc;
  layout(buffer_reference, buffer_reference_align = 8) buffer Disc { Disc next; vec2 center; uint color; };
  layout(push_constant) uniform List { Disc first; };
  layout(binding = 0, rgba8) writeonly uniform image2D picture;
  void main() {
    vec4 color = vec4(0, 0, 0, 1);
    for (Disc disc = first; uvec2(disc) != uvec2(0); disc = disc.next) {
      if (distance(disc.center, vec2(gl_GlobalInvocationID)) < 12) color = unpackUnorm4x8(disc.color);
    }
    imageStore(picture, ivec2(gl_GlobalInvocationID), color);
  })";

void drawDiscs(const Device& device, const Image& picture) {
  std::vector<Buffer> discs;
  VkDeviceAddress first = 0;
  for (uint32_t i = 0; i < kDiscs; ++i) {
    const Disc disc{first, 14.0F * static_cast<float>(i + 1), 14.0F * static_cast<float>(i * 3 % kDiscs + 1),
                    0xff4000ff + i * 0x1f00};
    discs.emplace_back(device, std::vector{disc}, BufferOptions{.usage = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
    first = discs.back().deviceAddress();
  }
  const DescriptorSet set(device, {storageImage(picture.view())});
  const Pipeline pipeline = Pipeline::compute(device, {.shader = kShader, .sets = {set.layout()}});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set});
    commands.push(first);
    commands.dispatch(kSide / 8, kSide / 8);
  });
}

void changeLayout(Commands& commands, VkImage image, VkImageLayout from, VkImageLayout to) {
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

void present(const Device& device, VkSurfaceKHR surface, const Image& picture) {
  const Owned<VkSwapchainKHR> swapchain(device, vkCreateSwapchainKHR, vkDestroySwapchainKHR,
                                        VkSwapchainCreateInfoKHR{.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                                                 .surface = surface,
                                                                 .minImageCount = 3,
                                                                 .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
                                                                 .imageExtent = {kSide, kSide},
                                                                 .imageArrayLayers = 1,
                                                                 .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                                                 .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                                                                 .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                                                 .presentMode = VK_PRESENT_MODE_FIFO_KHR});
  uint32_t count = 0;
  check(vkGetSwapchainImagesKHR(device, swapchain, &count, nullptr), "vkGetSwapchainImagesKHR");
  std::vector<VkImage> images(count);
  check(vkGetSwapchainImagesKHR(device, swapchain, &count, images.data()), "vkGetSwapchainImagesKHR");
  const Owned<VkFence> acquired = createFence(device);
  uint32_t index = 0;
  check(vkAcquireNextImageKHR(device, swapchain, UINT64_MAX, VK_NULL_HANDLE, acquired, &index),
        "vkAcquireNextImageKHR");
  check(vkWaitForFences(device, 1, acquired.address(), VK_TRUE, UINT64_MAX), "vkWaitForFences");

  run(device, [&](Commands& commands) {
    const VkImageBlit whole{
        picture.subresource(), {{}, {kSide, kSide, 1}}, picture.subresource(), {{}, {kSide, kSide, 1}}};
    changeLayout(commands, images[index], VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdBlitImage(commands, picture, VK_IMAGE_LAYOUT_GENERAL, images[index], VK_IMAGE_LAYOUT_GENERAL, 1, &whole,
                   VK_FILTER_NEAREST);
    changeLayout(commands, images[index], VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  });
  const VkPresentInfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                              .swapchainCount = 1,
                              .pSwapchains = swapchain.address(),
                              .pImageIndices = &index};
  check(vkQueuePresentKHR(device.queue(), &info), "vkQueuePresentKHR");
  check(vkQueueWaitIdle(device.queue()), "vkQueueWaitIdle");
}

void renderTo(const char* path) {
  const Instance instance({.extensions = {VK_KHR_SURFACE_EXTENSION_NAME, VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME}});
  const Device device(instance, {.extensions = {VK_KHR_SWAPCHAIN_EXTENSION_NAME}});
  std::printf("Rendering on %s\n", device.properties().deviceName);
  const Image picture(device, {.width = kSide, .height = kSide});
  drawDiscs(device, picture);
  const std::vector<uint32_t> texels = picture.read();
  std::ofstream file(path, std::ios::binary);
  file.write(reinterpret_cast<const char*>(texels.data()),
             static_cast<std::streamsize>(texels.size() * sizeof(uint32_t)));
  if (!file.flush()) throw std::runtime_error(std::string("Cannot write ") + path);

  const auto createSurface =
      reinterpret_cast<PFN_vkCreateHeadlessSurfaceEXT>(vkGetInstanceProcAddr(instance, "vkCreateHeadlessSurfaceEXT"));
  const VkHeadlessSurfaceCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(createSurface(instance, &info, nullptr, &surface), "vkCreateHeadlessSurfaceEXT");
  present(device, surface, picture);
  vkDestroySurfaceKHR(instance, surface, nullptr);
}

}  // namespace
}  // namespace tuff::client

int main(int argc, char** argv) {
  if (argc != 2 || argv[1][0] == '-') {
    std::fputs("Usage: tuff_addresses PICTURE.rgba\n", stderr);
    return 2;
  }
  try {
    tuff::client::renderTo(argv[1]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "tuff_addresses: %s\n", error.what());
    return 1;
  }
}
