// Memory at addresses that the application has a say in: sparse binding, and capture and replay.
#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

constexpr VkDeviceSize kBlock = 65536;

Owned<VkBuffer> makeBuffer(const Device& device, VkDeviceSize bytes, VkBufferCreateFlags flags) {
  const VkBufferCreateInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                .flags = flags,
                                .size = bytes,
                                .usage = kCommonBufferUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT};
  return {device, vkCreateBuffer, vkDestroyBuffer, info};
}

Owned<VkDeviceMemory> memoryFor(const Device& device, VkBuffer buffer, VkMemoryAllocateFlags flags = 0,
                                uint64_t replayed = 0) {
  const VkMemoryOpaqueCaptureAddressAllocateInfo address{VK_STRUCTURE_TYPE_MEMORY_OPAQUE_CAPTURE_ADDRESS_ALLOCATE_INFO,
                                                         nullptr, replayed};
  const VkMemoryAllocateFlagsInfo chain{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, &address,
                                        flags | VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
  VkMemoryRequirements requirements{};
  vkGetBufferMemoryRequirements(device, buffer, &requirements);
  return device.allocate(requirements, true, &chain);
}

VkResult bindSparse(const Device& device, VkBuffer buffer, const std::vector<VkSparseMemoryBind>& binds) {
  const VkSparseBufferMemoryBindInfo list{buffer, countOf(binds), binds.data()};
  const VkBindSparseInfo info{.sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO, .bufferBindCount = 1, .pBufferBinds = &list};
  const VkResult result = vkQueueBindSparse(device.queue(), 1, &info, VK_NULL_HANDLE);
  check(vkQueueWaitIdle(device.queue()));
  return result;
}

VkDeviceAddress addressOf(const Device& device, VkBuffer buffer) {
  const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer};
  return vkGetBufferDeviceAddress(device, &info);
}

TEST_CASE("each block of a sparse buffer is the memory that was bound to it last") {
  const TestDevice device;
  const Owned<VkBuffer> buffer = makeBuffer(device, 2 * kBlock, VK_BUFFER_CREATE_SPARSE_BINDING_BIT);
  const Owned<VkDeviceMemory> memory = memoryFor(device, buffer);
  void* mapped = nullptr;
  check(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &mapped));
  const auto* words = static_cast<const uint32_t*>(mapped);
  const auto fillFirstBlock = [&](uint32_t word) {
    run(device, [&](Commands& commands) { vkCmdFillBuffer(commands, buffer, 0, kBlock, word); });
    return Words{words[0], words[kBlock / 4]};
  };

  check(bindSparse(device, buffer, {{0, kBlock, memory, kBlock}, {kBlock, kBlock, memory, 0}}));
  CHECK(fillFirstBlock(7) == Words{0, 7});
  check(bindSparse(device, buffer, {{0, 2 * kBlock, memory, 0}}));
  CHECK(fillFirstBlock(8) == Words{8, 7});
}

TEST_CASE("a sparse bind outside its resource or its memory is refused, with the reason") {
  const CapturedStderr messages;
  const TestDevice device({}, {.offBecause = "it would stop the bind before the driver"});
  const Owned<VkBuffer> buffer = makeBuffer(device, kBlock, VK_BUFFER_CREATE_SPARSE_BINDING_BIT);
  const Owned<VkDeviceMemory> memory = memoryFor(device, buffer);
  const VkDeviceSize resourceOffset = GENERATE(VkDeviceSize{0}, VkDeviceSize{kBlock});
  CHECK(bindSparse(device, buffer, {{resourceOffset, kBlock, memory, kBlock - resourceOffset}}) == VK_ERROR_UNKNOWN);
  CHECK_THAT(device.driverMessages().at(0), containsText(resourceOffset == 0 ? "its memory" : "its resource"));
}

TEST_CASE("replayed memory gets its old address once that is free, and an error until then") {
  constexpr VkMemoryAllocateFlags kReplay = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;
  const CapturedStderr messages;
  const TestDevice device({}, {.offBecause = "one allocation is meant to fail"});
  const Owned<VkBuffer> first = makeBuffer(device, 1000, VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT);
  const Owned<VkBuffer> second = makeBuffer(device, 1000, VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT);
  Owned<VkDeviceMemory> memory = memoryFor(device, first, kReplay);
  check(vkBindBufferMemory(device, first, memory, 0));
  const VkDeviceAddress address = addressOf(device, first);
  const VkDeviceMemoryOpaqueCaptureAddressInfo info{VK_STRUCTURE_TYPE_DEVICE_MEMORY_OPAQUE_CAPTURE_ADDRESS_INFO,
                                                    nullptr, memory};
  const uint64_t captured = vkGetDeviceMemoryOpaqueCaptureAddress(device, &info);

  CHECK(resultOf([&] { memoryFor(device, second, kReplay, captured); }) == VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
  memory = {};
  memory = memoryFor(device, second, kReplay, captured);
  check(vkBindBufferMemory(device, second, memory, 0));
  CHECK(addressOf(device, second) == address);
}

TEST_CASE("a program that repeats its replayable allocations gets the same addresses") {
  const TestDevice device;
  const auto allocate = [&] {
    const Owned<VkBuffer> buffer = makeBuffer(device, 1000, VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT);
    const Owned<VkDeviceMemory> memory =
        memoryFor(device, buffer, VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT);
    check(vkBindBufferMemory(device, buffer, memory, 0));
    return addressOf(device, buffer);
  };
  const VkDeviceAddress first = allocate();
  CHECK(allocate() == first);
}

}  // namespace
}  // namespace tuff::client
