// Device memory, and the host memory of objects.
#include <cstdlib>
#include <set>

#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

// Callbacks that refuse one allocation, and count those that are live.
class FailingAllocator {
 public:
  explicit FailingAllocator(int successes) : successes_(successes) {}

  const VkAllocationCallbacks* callbacks() const { return &callbacks_; }
  bool hasFailed() const { return successes_ < 0; }
  size_t live() const { return live_.size(); }

 private:
  static void* allocate(void* user, size_t bytes, size_t, VkSystemAllocationScope) {
    auto& self = *static_cast<FailingAllocator*>(user);
    return self.successes_-- == 0 ? nullptr : *self.live_.insert(std::malloc(bytes)).first;
  }

  static void free(void* user, void* memory) {
    static_cast<FailingAllocator*>(user)->live_.erase(memory);
    std::free(memory);
  }

  static void* reallocate(void*, void*, size_t, size_t, VkSystemAllocationScope) { return nullptr; }

  int successes_;
  std::set<void*> live_;
  VkAllocationCallbacks callbacks_{this, allocate, reallocate, free};
};

// Makes a pool and two command buffers, and records more than one chunk of commands.
VkResult recordWith(const Device& device, const VkAllocationCallbacks* callbacks, VkBuffer target) {
  const VkCommandPoolCreateInfo poolInfo{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
  VkCommandPool pool = VK_NULL_HANDLE;
  VkResult result = vkCreateCommandPool(device, &poolInfo, callbacks, &pool);
  if (result != VK_SUCCESS) return result;

  const VkCommandBufferAllocateInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                         VK_COMMAND_BUFFER_LEVEL_PRIMARY, 2};
  std::array<VkCommandBuffer, 2> commands{};
  result = vkAllocateCommandBuffers(device, &info, commands.data());
  if (result == VK_SUCCESS) {
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    check(vkBeginCommandBuffer(commands[0], &begin));
    for (uint32_t i = 0; i < 1000; ++i) vkCmdFillBuffer(commands[0], target, 0, 4, i);
    result = vkEndCommandBuffer(commands[0]);
  }
  vkDestroyCommandPool(device, pool, callbacks);
  return result;
}

Owned<VkDeviceMemory> allocate(const Device& device, VkDeviceSize bytes, uint32_t type, const void* next = nullptr) {
  return {device, vkAllocateMemory, vkFreeMemory,
          VkMemoryAllocateInfo{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, next, bytes, type}};
}

uint32_t* map(const Device& device, VkDeviceMemory memory) {
  void* data = nullptr;
  check(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &data));
  return static_cast<uint32_t*>(data);
}

}  // namespace

TEST_CASE("each failed allocation while recording gives an out-of-memory result and no leak") {
  const TestDevice device({}, {.offBecause = "it takes a command buffer whose recording failed for a valid one"});
  const Buffer target(device, 4);
  int successes = 0;
  for (bool failed = true; failed; ++successes) {
    FailingAllocator allocator(successes);
    const VkResult result = recordWith(device, allocator.callbacks(), target);
    failed = allocator.hasFailed();
    CHECK(result == (failed ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_SUCCESS));
    CHECK(allocator.live() == 0);
  }
  CHECK(successes > 5);
}

TEST_CASE("an absurd size is refused with a message, not wrapped") {
  const CapturedStderr messages;
  const TestDevice device({}, {.offBecause = "it would stop these calls before the driver"});
  const VkDeviceSize size = GENERATE(VkDeviceSize{1} << 40, UINT64_MAX - 63, UINT64_MAX);
  CHECK(resultOf([&] { allocate(device, size, 0); }) == VK_ERROR_OUT_OF_DEVICE_MEMORY);
  CHECK(resultOf([&] { const Buffer buffer(device, size); }) == VK_ERROR_OUT_OF_DEVICE_MEMORY);
  REQUIRE(device.driverMessages().size() == 2);
  for (const std::string& message : device.driverMessages()) CHECK_THAT(message, containsText(std::to_string(size)));
}

TEST_CASE("mapped memory has the alignment that Zink counts on") {
  const TestDevice device;
  std::vector<Owned<VkDeviceMemory>> blocks;
  for (const VkDeviceSize bytes : {1, 70, 1000, 5000, 1 << 20})
    CHECK(reinterpret_cast<uintptr_t>(map(device, blocks.emplace_back(allocate(device, bytes, 0)))) % 256 == 0);
}

TEST_CASE("memory that is exported and imported as a file is shared, and outlives its exporter") {
  constexpr VkExternalMemoryHandleTypeFlagBits kFile = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
  const TestDevice device({.extensions = {"VK_KHR_external_memory_fd"}});
  const VkExportMemoryAllocateInfo exportable{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, nullptr, kFile};
  Owned<VkDeviceMemory> original = allocate(device, 400, 0, &exportable);

  VkImportMemoryFdInfoKHR file{VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, nullptr, kFile};
  const VkMemoryGetFdInfoKHR request{VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, nullptr, original, kFile};
  check(device.function<PFN_vkGetMemoryFdKHR>("vkGetMemoryFdKHR")(device, &request, &file.fd));
  const Owned<VkDeviceMemory> imported = allocate(device, 400, 0, &file);

  map(device, original)[99] = 7;
  original = {};
  CHECK(map(device, imported)[99] == 7);
}

TEST_CASE("only a transient attachment may have lazily allocated memory") {
  const TestDevice device;
  VkPhysicalDeviceMemoryProperties memory;
  vkGetPhysicalDeviceMemoryProperties(device.physicalDevice(), &memory);
  REQUIRE((memory.memoryTypes[1].propertyFlags & VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT) != 0);

  const auto typesOf = [&](VkImageUsageFlags usage) {
    const Image image(device, {.usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | usage});
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(device, image, &requirements);
    return requirements.memoryTypeBits;
  };
  CHECK(typesOf(0) == 0b01);
  CHECK(typesOf(VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT) == 0b11);
}

}  // namespace tuff::client
