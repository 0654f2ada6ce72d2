// VK_EXT_external_memory_dma_buf, which is there only where the kernel has udmabuf.
#include <fcntl.h>
#include <sys/mman.h>

#include "base/file_descriptor.h"
#include "conformance/support/features.h"
#include "conformance/support/skip.h"

namespace tuff::client {
namespace {

constexpr auto kDmaBuf = VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT;
constexpr const char* kExtension = VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME;
constexpr VkDeviceSize kBytes = 5000;

uint32_t* wordsOf(const Device& device, VkDeviceMemory memory) {
  void* mapped = nullptr;
  check(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &mapped));
  return static_cast<uint32_t*>(mapped);
}

TEST_CASE("dma-bufs are offered exactly where the process may open udmabuf") {
  const TestInstance instance;
  const bool mayOpen = FileDescriptor(open("/dev/udmabuf", O_RDWR | O_CLOEXEC)).isOpen();
  CHECK(instance.hasDeviceExtension(kExtension) == mayOpen);
  const VkPhysicalDeviceExternalBufferInfo info{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_BUFFER_INFO,
                                                .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT,
                                                .handleType = kDmaBuf};
  VkExternalBufferProperties properties{VK_STRUCTURE_TYPE_EXTERNAL_BUFFER_PROPERTIES};
  vkGetPhysicalDeviceExternalBufferProperties(instance.physicalDevice(), &info, &properties);
  CHECK((properties.externalMemoryProperties.externalMemoryFeatures != 0) == mayOpen);
}

TEST_CASE("an exported dma-buf starts with the memory's first byte, and an import of it is the same memory") {
  if (!TestInstance().hasDeviceExtension(kExtension)) return reportSkipped("the kernel has no udmabuf");
  const CapturedStderr messages;
  const TestDevice device({.extensions = {"VK_KHR_external_memory_fd", kExtension}},
                          {.offBecause = "one import is meant to fail"});
  const VkExportMemoryAllocateInfo exportable{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, nullptr, kDmaBuf};
  const Owned<VkDeviceMemory> memory = device.allocate({kBytes, 0, 1}, true, &exportable);
  uint32_t* words = wordsOf(device, memory);
  words[0] = 7;
  const VkMemoryGetFdInfoKHR wanted{VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, nullptr, memory, kDmaBuf};
  int file = -1;
  check(COMMAND(device, vkGetMemoryFdKHR)(device, &wanted, &file));

  void* page = mmap(nullptr, sizeof(uint32_t), PROT_READ, MAP_SHARED, file, 0);
  REQUIRE(page != MAP_FAILED);
  CHECK(*static_cast<const uint32_t*>(page) == 7);
  munmap(page, sizeof(uint32_t));

  VkMemoryFdPropertiesKHR types{VK_STRUCTURE_TYPE_MEMORY_FD_PROPERTIES_KHR};
  check(COMMAND(device, vkGetMemoryFdPropertiesKHR)(device, kDmaBuf, file, &types));
  const VkImportMemoryFdInfoKHR import{VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, nullptr, kDmaBuf, file};
  CHECK(resultOf([&] { device.allocate({4 * kBytes, 0, types.memoryTypeBits}, true, &import); }) ==
        VK_ERROR_INVALID_EXTERNAL_HANDLE);
  const Owned<VkDeviceMemory> imported = device.allocate({kBytes, 0, types.memoryTypeBits}, true, &import);
  wordsOf(device, imported)[kBytes / 4 - 1] = 8;
  CHECK(words[kBytes / 4 - 1] == 8);
}

}  // namespace
}  // namespace tuff::client
