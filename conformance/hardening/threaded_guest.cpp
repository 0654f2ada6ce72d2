// A program with no race of its own, to run under ThreadSanitizer. It prints its device's name and its picture.
//
// With the argument `race`, it also has one that the sanitizer must still find.
#include <array>
#include <atomic>
#include <cstdio>
#include <string_view>
#include <thread>

#include "conformance/hardening/small_scene.h"
#include "tools/client/commands.h"

namespace tuff::client {
namespace {

void require(bool holds) {
  if (!holds) throw std::runtime_error("A result is wrong");
}

// One thread writes and then calls `signal`. Another calls `wait` and then reads. Only Vulkan orders them.
void handOver(const std::function<void()>& signal, const std::function<void()>& wait) {
  std::vector<int> data(100);
  const std::jthread reader([&] {
    wait();
    require(data.back() == 1);
  });
  data.back() = 1;
  signal();
}

void handOverThroughEachObject(const Device& device) {
  const Owned<VkFence> fence = createFence(device);
  handOver([&] { check(vkQueueSubmit(device.queue(), 0, nullptr, fence)); },
           [&] { check(vkWaitForFences(device, 1, fence.address(), VK_TRUE, UINT64_MAX)); });

  const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                       VK_SEMAPHORE_TYPE_TIMELINE};
  const Owned<VkSemaphore> timeline(device, vkCreateSemaphore, vkDestroySemaphore,
                                    {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type});
  const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, timeline, 1};
  const VkSemaphoreWaitInfo wait{
      VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, timeline.address(), &signal.value};
  handOver([&] { check(vkSignalSemaphore(device, &signal)); },
           [&] { check(vkWaitSemaphores(device, &wait, UINT64_MAX)); });

  const Owned<VkEvent> event(device, vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
  handOver(
      [&] { run(device, [&](Commands& commands) { vkCmdSetEvent(commands, event, VK_PIPELINE_STAGE_TRANSFER_BIT); }); },
      [&] {
        while (vkGetEventStatus(device, event) != VK_EVENT_SET) std::this_thread::yield();
      });

  const Owned<VkQueryPool> pool(device, vkCreateQueryPool, vkDestroyQueryPool,
                                {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_TIMESTAMP, 1});
  vkResetQueryPool(device, pool, 0, 1);
  handOver(
      [&] {
        run(device,
            [&](Commands& commands) { vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, pool, 0); });
      },
      [&] {
        uint32_t time = 0;
        check(vkGetQueryPoolResults(device, pool, 0, 1, sizeof time, &time, sizeof time, VK_QUERY_RESULT_WAIT_BIT));
      });
}

// Large enough for the workers to share it.
void copy(const Device& device) {
  const Buffer source(device, std::vector<uint32_t>(1 << 19, 7));
  const Buffer target(device, source.size());
  const VkBufferCopy whole{0, 0, source.size()};
  Commands commands(device);
  vkCmdCopyBuffer(commands, source, target, 1, &whole);
  commands.barrier();
  commands.end();
  device.submit(commands, VK_NULL_HANDLE);
  check(vkQueueWaitIdle(device.queue()));
  require(target.read() == source.read());
}

void present(const Instance& instance, const Device& device) {
  const VkHeadlessSurfaceCreateInfoEXT headless{VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(vkCreateHeadlessSurfaceEXT(instance, &headless, nullptr, &surface));
  {
    const Owned<VkSwapchainKHR> swapchain(device, vkCreateSwapchainKHR, vkDestroySwapchainKHR,
                                          {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                           .surface = surface,
                                           .minImageCount = 2,
                                           .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
                                           .imageExtent = {64, 64},
                                           .imageArrayLayers = 1,
                                           .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                                           .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                                           .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR});
    const Owned<VkSemaphore> acquired(device, vkCreateSemaphore, vkDestroySemaphore,
                                      {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
    for (int frame = 0; frame < 5; ++frame) {
      uint32_t index = 0;
      check(vkAcquireNextImageKHR(device, swapchain, UINT64_MAX, acquired, VK_NULL_HANDLE, &index));
      const VkPresentInfoKHR info{
          VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 1, acquired.address(), 1, swapchain.address(), &index};
      check(vkQueuePresentKHR(device.queue(), &info));
      check(vkDeviceWaitIdle(device));
    }
  }
  vkDestroySurfaceKHR(instance, surface, nullptr);
}

// The flag orders nothing, but keeps the two accesses apart in time, where the sanitizer cannot miss them.
void race() {
  volatile int shared = 0;
  std::atomic<bool> written = false;
  const std::jthread other([&] {
    shared = 1;
    written.store(true, std::memory_order_relaxed);
  });
  while (!written.load(std::memory_order_relaxed)) std::this_thread::yield();
  require(shared == 1);
}

}  // namespace
}  // namespace tuff::client

int main(int count, char** arguments) {
  using namespace tuff::client;
  const Instance instance({.extensions = {"VK_KHR_surface", "VK_EXT_headless_surface"}});
  const Device device(instance, {.extensions = {"VK_KHR_swapchain"}});
  std::array<std::vector<uint32_t>, 2> pictures;
  {
    const std::jthread other([&] { pictures[1] = drawSmallScene(device); });
    pictures[0] = drawSmallScene(device);
  }
  require(pictures[0] == pictures[1]);
  copy(device);
  handOverThroughEachObject(device);
  present(instance, device);
  if (count > 1 && arguments[1] == std::string_view("race")) race();
  std::puts(device.properties().deviceName);
  for (const uint32_t texel : pictures[0]) std::printf("%x ", texel);
}
