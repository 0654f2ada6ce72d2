#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <future>

#include "conformance/driver/external_sync.h"

namespace tuff::client {
namespace {

constexpr uint64_t kBriefly = SharingDevice::kMillisecond;

bool isSignalled(const FileDescriptor& file) {
  pollfd request{.fd = file.get(), .events = POLLIN};
  return poll(&request, 1, 0) == 1 && (request.revents & POLLIN) != 0;
}

template <class Object>
void importSyncFile(const SharingDevice& device, const Owned<Object>& object, const FileDescriptor& file) {
  device.importFile(object, file, Handle::SyncFile, Permanence::Temporary);
}

}  // namespace

TEST_CASE("exporting a sync file does not wait for the signal, and resets the fence") {
  const SharingDevice device;
  const Owned<VkSemaphore> gate = device.timeline();
  const Owned<VkFence> fence = device.fence(Handle::SyncFile);
  device.submit({{gate, 1}}, {}, fence);
  const FileDescriptor file = device.exportFile(fence, Handle::SyncFile);
  CHECK(fcntl(file.get(), F_GETFD) == FD_CLOEXEC);
  CHECK_FALSE(isSignalled(file));

  device.signal(gate, 1);
  check(vkQueueWaitIdle(device.queue()));
  CHECK(isSignalled(file));
  CHECK(vkGetFenceStatus(device, fence) == VK_NOT_READY);

  device.submit({}, {}, fence);
  CHECK(device.wait(fence) == VK_SUCCESS);
  CHECK(isSignalled(device.exportFile(fence, Handle::SyncFile)));
  CHECK(vkGetFenceStatus(device, fence) == VK_NOT_READY);
}

TEST_CASE("each sync file of a semaphore stands for one signal, and may be closed before it") {
  const SharingDevice device;
  const Owned<VkSemaphore> gate = device.timeline();
  const Owned<VkSemaphore> semaphore = device.binary(Handle::SyncFile);
  const Owned<VkFence> fence = device.fence();
  std::vector<FileDescriptor> files;
  for (const uint64_t step : {1, 2, 3}) {
    device.submit({{gate, step}}, {{semaphore}}, step == 1 ? fence : VkFence{});
    files.push_back(device.exportFile(semaphore, Handle::SyncFile));
  }
  files.pop_back();
  device.signal(gate, 1);
  CHECK(device.wait(fence) == VK_SUCCESS);
  CHECK(isSignalled(files[0]));
  CHECK_FALSE(isSignalled(files[1]));
  device.signal(gate, 3);
  CHECK(vkQueueWaitIdle(device.queue()) == VK_SUCCESS);
  CHECK(isSignalled(files[1]));
}

TEST_CASE("a signal whose semaphore was destroyed too soon reaches no other") {
  const SharingDevice device;
  const Owned<VkSemaphore> gate = device.timeline();
  device.submit({{gate, 1}}, {{device.timeline(), 5}});
  const Owned<VkSemaphore> successor = device.timeline();
  device.signal(gate, 1);
  check(vkQueueWaitIdle(device.queue()));
  uint64_t value = 1;
  check(vkGetSemaphoreCounterValue(device, successor, &value));
  CHECK(value == 0);
}

TEST_CASE("any descriptor that can be polled holds a queue or a fence until it is readable") {
  const SharingDevice device;
  const FileDescriptor event(eventfd(0, 0));
  const Owned<VkSemaphore> semaphore = device.binary();
  const Owned<VkFence> imported = device.fence();
  const Owned<VkFence> after = device.fence();
  const Owned<VkFence> never = device.fence();
  importSyncFile(device, semaphore, event);
  importSyncFile(device, imported, event);
  device.submit({{semaphore}}, {}, after);
  const VkFence either[]{never, imported};
  auto any = std::async([&] { return vkWaitForFences(device, 2, either, VK_FALSE, UINT64_MAX); });
  CHECK(device.wait(after, 20 * kBriefly) == VK_TIMEOUT);
  CHECK(device.wait(imported, kBriefly) == VK_TIMEOUT);

  eventfd_write(event.get(), 1);
  CHECK(any.get() == VK_SUCCESS);
  CHECK(device.wait(after) == VK_SUCCESS);
  CHECK(isSignalled(device.exportFile(imported, Handle::SyncFile)));
  CHECK(vkGetFenceStatus(device, imported) == VK_NOT_READY);
}

TEST_CASE("a sync file of -1 is signalled") {
  const SharingDevice device;
  const Owned<VkSemaphore> semaphore = device.binary();
  const Owned<VkFence> fence = device.fence();
  importSyncFile(device, semaphore, FileDescriptor());
  importSyncFile(device, fence, FileDescriptor());
  CHECK(vkGetFenceStatus(device, fence) == VK_SUCCESS);
  device.reset(fence);
  CHECK(vkGetFenceStatus(device, fence) == VK_NOT_READY);
  device.submit({{semaphore}}, {}, fence);
  CHECK(device.wait(fence) == VK_SUCCESS);
}

TEST_CASE(
    "a sync file whose signaller goes away loses the waiting device, and the loss reaches that device's own files") {
  const CapturedStderr messages;
  const SharingDevice device;
  const SharingDevice next;
  int ends[2];
  REQUIRE(pipe(ends) == 0);
  const FileDescriptor reader(ends[0]);
  const Owned<VkSemaphore> semaphore = device.binary();
  const Owned<VkFence> exported = device.fence(Handle::SyncFile);
  const Owned<VkFence> imported = next.fence();
  importSyncFile(device, semaphore, reader);
  device.submit({{semaphore}}, {}, exported);
  importSyncFile(next, imported, device.exportFile(exported, Handle::SyncFile));

  close(ends[1]);
  CHECK(vkQueueWaitIdle(device.queue()) == VK_ERROR_DEVICE_LOST);
  CHECK(next.wait(imported) == VK_ERROR_DEVICE_LOST);
}

TEST_CASE("a file that cannot be waited for is no sync file, and a timeline takes none") {
  const CapturedStderr messages;
  const SharingDevice device;
  const FileDescriptor ordinary(open(manifestPath().c_str(), O_RDONLY));
  const FileDescriptor event(eventfd(1, 0));
  CHECK(resultOf([&] { importSyncFile(device, device.fence(), ordinary); }) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
  CHECK(resultOf([&] { importSyncFile(device, device.timeline(), event); }) == VK_ERROR_INVALID_EXTERNAL_HANDLE);

  const auto featuresOf = [&](VkSemaphoreType type) {
    const VkSemaphoreTypeCreateInfo kind{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr, type};
    const VkPhysicalDeviceExternalSemaphoreInfo info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_SEMAPHORE_INFO, &kind,
                                                     VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT};
    VkExternalSemaphoreProperties properties{VK_STRUCTURE_TYPE_EXTERNAL_SEMAPHORE_PROPERTIES};
    vkGetPhysicalDeviceExternalSemaphoreProperties(device.physicalDevice(), &info, &properties);
    return properties.externalSemaphoreFeatures;
  };
  CHECK(featuresOf(VK_SEMAPHORE_TYPE_BINARY) != 0);
  CHECK(featuresOf(VK_SEMAPHORE_TYPE_TIMELINE) == 0);
}

}  // namespace tuff::client
