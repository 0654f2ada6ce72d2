// Fences and semaphores that are shared through opaque file descriptors.
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <csignal>
#include <filesystem>
#include <future>

#include "conformance/driver/external_sync.h"

namespace tuff::client {
namespace {

constexpr uint64_t kBriefly = SharingDevice::kMillisecond;

// Payloads whose device has gone, so that a child which is forked now may use the driver.
struct Files {
  Files() {
    const SharingDevice device;
    timeline = device.exportFile(device.timeline(Handle::Opaque));
    binary = device.exportFile(device.binary(Handle::Opaque));
    fence = device.exportFile(device.fence(Handle::Opaque));
  }

  FileDescriptor timeline;
  FileDescriptor binary;
  FileDescriptor fence;
};

struct Party : SharingDevice {
  explicit Party(const Files& files) {
    importFile(sharedTimeline, files.timeline);
    importFile(sharedBinary, files.binary);
    importFile(sharedFence, files.fence);
  }

  Owned<VkSemaphore> sharedTimeline = timeline();
  Owned<VkSemaphore> sharedBinary = binary();
  Owned<VkFence> sharedFence = fence();
  Owned<VkSemaphore> gate = timeline();
};

// A party in a child process, which lives until it is killed.
class Peer {
 public:
  Peer(const Files& files, const std::function<void(const Party&)>& body) : process_(fork()) {
    if (process_ != 0) return;
    [&]() noexcept {
      const Party party(files);
      body(party);
      alarm(600);
      for (;;) pause();
    }();
  }
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;
  ~Peer() {
    kill();
    waitpid(process_, nullptr, 0);
  }

  void kill() const { ::kill(process_, SIGKILL); }

 private:
  pid_t process_;
};

size_t openFiles() { return std::ranges::distance(std::filesystem::directory_iterator("/proc/self/fd")); }

}  // namespace

TEST_CASE("two processes take turns on one timeline, from their queues and from the host") {
  const Files files;
  const Peer peer(files, [](const Party& party) {
    for (uint64_t value = 1; value < 200; value += 2)
      party.submit({{party.sharedTimeline, value}}, {{party.sharedTimeline, value + 1}});
  });
  const Party party(files);
  for (uint64_t value = 1; value < 200; value += 2) {
    REQUIRE(party.wait({{party.sharedTimeline, value + 1}}, 0) == VK_TIMEOUT);
    party.signal(party.sharedTimeline, value);
    REQUIRE(party.wait({{party.sharedTimeline, value + 1}}) == VK_SUCCESS);
  }
}

TEST_CASE(
    "a binary semaphore and a fence carry another process's signal, and a reset goes to all who share the fence") {
  const Files files;
  const Peer peer(files, [](const Party& party) {
    party.submit({{party.sharedTimeline, 2}}, {{party.sharedBinary}}, party.sharedFence);
    party.signal(party.sharedTimeline, 1);
    party.wait({{party.sharedTimeline, 3}});
    party.reset(party.sharedFence);
    party.signal(party.sharedTimeline, 4);
  });
  const Party party(files);
  REQUIRE(party.wait({{party.sharedTimeline, 1}}) == VK_SUCCESS);
  party.submit({{party.sharedBinary}}, {{party.gate, 1}});
  CHECK(party.wait({{party.gate, 1}}, kBriefly) == VK_TIMEOUT);
  CHECK(party.wait(party.sharedFence, kBriefly) == VK_TIMEOUT);

  party.signal(party.sharedTimeline, 2);
  CHECK(party.wait({{party.gate, 1}}) == VK_SUCCESS);
  CHECK(party.wait(party.sharedFence) == VK_SUCCESS);
  party.signal(party.sharedTimeline, 3);
  REQUIRE(party.wait({{party.sharedTimeline, 4}}) == VK_SUCCESS);
  CHECK(vkGetFenceStatus(party, party.sharedFence) == VK_NOT_READY);
}

TEST_CASE("a wait for any of shared and local semaphores ends with either, and one for all needs both") {
  const Files files;
  const Party party(files);
  const Party other(files);
  const bool sharedFirst = GENERATE(false, true);
  const auto signal = [&](bool shared) {
    shared ? other.signal(other.sharedTimeline, 1) : party.signal(party.gate, 1);
  };
  const std::vector<Party::Point> both{{party.gate, 1}, {party.sharedTimeline, 1}};
  auto any = std::async([&] { return party.wait(both, UINT64_MAX, VK_SEMAPHORE_WAIT_ANY_BIT); });
  auto all = std::async([&] { return party.wait(both); });
  CHECK(party.wait(both, 20 * kBriefly, VK_SEMAPHORE_WAIT_ANY_BIT) == VK_TIMEOUT);
  signal(sharedFirst);
  CHECK(any.get() == VK_SUCCESS);
  CHECK(party.wait(both, kBriefly) == VK_TIMEOUT);
  signal(!sharedFirst);
  CHECK(all.get() == VK_SUCCESS);
}

TEST_CASE("a temporary import lasts until the semaphore's next wait or the fence's next reset") {
  const Files files;
  const Party other(files);
  const SharingDevice device;
  const Owned<VkSemaphore> semaphore = device.binary();
  const Owned<VkFence> fence = device.fence();
  other.submit({{other.gate, 1}}, {{other.sharedBinary}}, other.sharedFence);
  device.submit({}, {{semaphore}});
  device.importFile(semaphore, files.binary, Handle::Opaque, Permanence::Temporary);
  device.importFile(fence, files.fence, Handle::Opaque, Permanence::Temporary);

  const Owned<VkFence> waited = device.fence();
  device.submit({{semaphore}}, {}, waited);
  CHECK(device.wait(waited, kBriefly) == VK_TIMEOUT);
  other.signal(other.gate, 1);
  CHECK(device.wait(waited) == VK_SUCCESS);
  CHECK(device.wait(fence) == VK_SUCCESS);

  device.reset(fence);
  CHECK(vkGetFenceStatus(device, fence) == VK_NOT_READY);
  CHECK(vkGetFenceStatus(other, other.sharedFence) == VK_SUCCESS);
  other.submit({{other.gate, 2}}, {{other.sharedBinary}});
  device.submit({{semaphore}}, {}, fence);
  CHECK(device.wait(fence) == VK_SUCCESS);
  other.signal(other.gate, 2);
  check(vkDeviceWaitIdle(other));
}

TEST_CASE("acquiring an image signals a shared fence for this device alone, until its reset") {
  const Files files;
  const Party other(files);
  const Instance instance({.extensions = {"VK_KHR_surface", "VK_EXT_headless_surface"}});
  const Device device(instance, {.extensions = {"VK_KHR_swapchain", "VK_KHR_external_fence_fd"}});
  const Owned<VkFence> fence = createFence(device);
  const VkImportFenceFdInfoKHR import{.sType = VK_STRUCTURE_TYPE_IMPORT_FENCE_FD_INFO_KHR,
                                      .fence = fence,
                                      .handleType = VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT,
                                      .fd = dup(files.fence.get())};
  check(device.function<PFN_vkImportFenceFdKHR>("vkImportFenceFdKHR")(device, &import));

  const VkHeadlessSurfaceCreateInfoEXT headless{VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(vkCreateHeadlessSurfaceEXT(instance, &headless, nullptr, &surface));
  {
    const Owned<VkSwapchainKHR> swapchain(device, vkCreateSwapchainKHR, vkDestroySwapchainKHR,
                                          {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                           .surface = surface,
                                           .minImageCount = 2,
                                           .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
                                           .imageExtent = {1, 1}});
    uint32_t index = 0;
    check(vkAcquireNextImageKHR(device, swapchain, UINT64_MAX, VK_NULL_HANDLE, fence, &index));
  }
  vkDestroySurfaceKHR(instance, surface, nullptr);
  CHECK(vkGetFenceStatus(device, fence) == VK_SUCCESS);
  CHECK(vkGetFenceStatus(other, other.sharedFence) == VK_NOT_READY);

  check(vkResetFences(device, 1, fence.address()));
  CHECK(vkGetFenceStatus(device, fence) == VK_NOT_READY);
  other.submit({}, {}, other.sharedFence);
  CHECK(vkGetFenceStatus(device, fence) == VK_SUCCESS);
}

TEST_CASE("a process that dies with a signal pending loses the device that waits for it") {
  const Files files;
  const Peer peer(files, [](const Party& party) {
    party.submit({{party.gate, 1}}, {{party.sharedTimeline, 2}, {party.sharedBinary}}, party.sharedFence);
    party.signal(party.sharedTimeline, 1);
  });
  const Party party(files);
  REQUIRE(party.wait({{party.sharedTimeline, 1}}) == VK_SUCCESS);
  CHECK(party.wait(party.sharedFence, kBriefly) == VK_TIMEOUT);

  const CapturedStderr messages;
  SECTION("on the host") {
    peer.kill();
    CHECK(party.wait(party.sharedFence) == VK_ERROR_DEVICE_LOST);
  }
  SECTION("on a queue, whose own signal then fails its waiters") {
    const Party third(files);
    party.submit({{party.sharedBinary}}, {{party.sharedTimeline, 3}});
    peer.kill();
    CHECK(vkQueueWaitIdle(party.queue()) == VK_ERROR_DEVICE_LOST);
    CHECK(third.wait({{third.sharedTimeline, 3}}) == VK_ERROR_DEVICE_LOST);
  }
  SECTION("by polling") {
    peer.kill();
    uint64_t value = 0;
    while (vkGetSemaphoreCounterValue(party, party.sharedTimeline, &value) == VK_SUCCESS) sched_yield();
    CHECK(value == 1);
  }
  CHECK_THAT(party.driverMessages().at(0), containsText("was to signal a shared fence or semaphore has gone"));
}

TEST_CASE("a process that dies with no signal pending changes nothing") {
  const Files files;
  std::optional<Peer> peer(std::in_place, files,
                           [](const Party& party) { party.submit({}, {{party.sharedTimeline, 1}}); });
  const Party party(files);
  REQUIRE(party.wait({{party.sharedTimeline, 1}}) == VK_SUCCESS);
  peer.reset();
  CHECK(party.wait({{party.sharedTimeline, 1}}) == VK_SUCCESS);
  CHECK(party.wait({{party.sharedTimeline, 2}}, kBriefly) == VK_TIMEOUT);
}

TEST_CASE("a descriptor that is not a payload of the right kind is refused, and the object stays as it was") {
  const Files files;
  const Party party(files);
  const FileDescriptor unsealed(memfd_create("copy", 0));
  const std::string bytes = readFile("/proc/self/fd/" + std::to_string(files.timeline.get()));
  REQUIRE(write(unsealed.get(), bytes.data(), bytes.size()) == std::ssize(bytes));
  const FileDescriptor readOnly(open(("/proc/self/fd/" + std::to_string(files.timeline.get())).c_str(), O_RDONLY));
  const FileDescriptor null(open("/dev/null", O_RDWR));
  const FileDescriptor none;

  const CapturedStderr messages;
  party.signal(party.sharedTimeline, 7);
  for (const FileDescriptor* file : {&unsealed, &readOnly, &null, &none, &files.binary, &files.fence})
    CHECK(resultOf([&] { party.importFile(party.sharedTimeline, *file); }) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
  CHECK(resultOf([&] { party.exportFile(party.gate); }) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
  CHECK(party.driverMessages().size() == 7);
  CHECK(party.wait({{party.sharedTimeline, 7}}, 0) == VK_SUCCESS);
  CHECK(ftruncate(files.timeline.get(), 0) != 0);
}

TEST_CASE("an imported payload can be exported again, and leaves no descriptor behind") {
  const Files files;
  const SharingDevice device;
  const size_t before = openFiles();
  {
    const Owned<VkSemaphore> first = device.timeline();
    const Owned<VkSemaphore> second = device.timeline();
    device.importFile(first, files.timeline);
    const FileDescriptor again = device.exportFile(first);
    CHECK(fcntl(again.get(), F_GETFD) == FD_CLOEXEC);
    device.importFile(second, again);
    device.submit({{first, 1}}, {{first, 2}});
    device.signal(second, 1);
    CHECK(device.wait({{second, 2}}) == VK_SUCCESS);
    check(vkDeviceWaitIdle(device));
  }
  CHECK(openFiles() == before);
}

TEST_CASE("a process can import more payloads than it may have descriptors") {
  const Files files;
  CHECK(statusOfChild([&] {
          const SharingDevice device;
          const rlimit few{64, 64};
          setrlimit(RLIMIT_NOFILE, &few);
          std::vector<Owned<VkSemaphore>> semaphores;
          while (semaphores.size() < 200) device.importFile(semaphores.emplace_back(device.timeline()), files.timeline);
          device.submit({{semaphores[198], 1}}, {{semaphores[199], 2}});
          device.signal(semaphores[0], 1);
          return device.wait({{semaphores[1], 2}}) == VK_SUCCESS ? 0 : 1;
        }) == 0);
}

}  // namespace tuff::client
