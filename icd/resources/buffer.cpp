#include "icd/resources/buffer.h"

#include "base/error.h"
#include "icd/core/chain.h"
#include "icd/device/device.h"
#include "icd/report/reporter.h"
#include "icd/resources/descriptor_capture.h"
#include "icd/resources/device_memory.h"

namespace tuff::icd {

namespace {

uint64_t usageOf(const VkBufferCreateInfo& info) {
  return chainedOr(info.pNext, &VkBufferUsageFlags2CreateInfo::usage, info.usage);
}

bool isSparse(const VkBufferCreateInfo& info) { return (info.flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT) != 0; }

Replay replayOf(const VkBufferCreateInfo& info) {
  constexpr VkBufferCreateFlags kReplayable =
      VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT | VK_BUFFER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT;
  const uint64_t address = chainedOr(info.pNext, &VkBufferOpaqueCaptureAddressCreateInfo::opaqueCaptureAddress, 0);
  return {(info.flags & kReplayable) != 0, address != 0 ? address : replayedData(info.pNext)};
}

VkMemoryRequirements requirementsOf(const VkBufferCreateInfo& info) {
  if (isSparse(info)) return SparseRange::requirements(info.size);
  constexpr uint64_t kHoldsStructures =
      VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR | VK_BUFFER_USAGE_MICROMAP_STORAGE_BIT_EXT;
  return {info.size, (usageOf(info) & kHoldsStructures) != 0 ? kStructureAlignment : kMemoryAlignment, kOrdinaryMemory};
}

}  // namespace

Buffer::Buffer(Device& device, const VkBufferCreateInfo& info)
    : extent_(info.size),
      requirements_(requirementsOf(info)),
      hasDeviceAddress_((usageOf(info) & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT) != 0) {
  if (size() > kMaxBufferBytes) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "a buffer of ", size(), " bytes is over the limit of ", kMaxBufferBytes);
  }
  if (!isSparse(info)) return;
  const bool hasResidency = (info.flags & VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT) != 0;
  sparse_ = std::make_unique<SparseRange>(size(), replayOf(info), hasResidency);
  bind(device, sparse_->data());
}

void Buffer::bind(Device& device, std::byte* memory) {
  data_ = memory;
  if (hasDeviceAddress_ || device.reporter() != nullptr) mapEntry_ = device.buffers().add(*this, data_, size());
}

BufferRange Buffer::rangeOf(VkBuffer handle, uint64_t offset, uint64_t size) {
  const Buffer* buffer = from(handle);
  if (buffer == nullptr) return {};
  offset = std::min(offset, buffer->size());
  return {buffer->at(offset), std::min(size, buffer->size() - offset)};
}

extern "C" {

VkResult vkCreateBuffer(VkDevice device, const VkBufferCreateInfo* info, const VkAllocationCallbacks* allocator,
                        VkBuffer* out) {
  return create<Buffer>(device, allocator, out, *info);
}

void vkDestroyBuffer(VkDevice device, VkBuffer buffer, const VkAllocationCallbacks* allocator) {
  noteDestruction(device, Buffer::from(buffer));
  destroy<Buffer>(device, buffer, allocator);
}

void vkGetDeviceBufferMemoryRequirements(VkDevice, const VkDeviceBufferMemoryRequirements* info,
                                         VkMemoryRequirements2* requirements) {
  describeRequirements(requirementsOf(*info->pCreateInfo), *requirements);
}

void vkGetBufferMemoryRequirements2(VkDevice, const VkBufferMemoryRequirementsInfo2* info,
                                    VkMemoryRequirements2* requirements) {
  describeRequirements(Buffer::from(info->buffer)->requirements(), *requirements);
}

void vkGetBufferMemoryRequirements(VkDevice device, VkBuffer buffer, VkMemoryRequirements* requirements) {
  const VkBufferMemoryRequirementsInfo2 info{.buffer = buffer};
  VkMemoryRequirements2 result{};
  vkGetBufferMemoryRequirements2(device, &info, &result);
  *requirements = result.memoryRequirements;
}

VkResult vkBindBufferMemory2(VkDevice device, uint32_t count, const VkBindBufferMemoryInfo* infos) {
  for (const VkBindBufferMemoryInfo& info : std::span(infos, count)) {
    Buffer::from(info.buffer)->bind(*Device::from(device), DeviceMemory::from(info.memory)->data() + info.memoryOffset);
    confirmBind(info.pNext);
  }
  return VK_SUCCESS;
}

VkResult vkBindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset) {
  const VkBindBufferMemoryInfo info{.buffer = buffer, .memory = memory, .memoryOffset = offset};
  return vkBindBufferMemory2(device, 1, &info);
}

VkDeviceAddress vkGetBufferDeviceAddress(VkDevice, const VkBufferDeviceAddressInfo* info) {
  return reinterpret_cast<VkDeviceAddress>(Buffer::from(info->buffer)->at(0));
}

// Unless a buffer is sparse, its address follows from that of its memory.
uint64_t vkGetBufferOpaqueCaptureAddress(VkDevice, const VkBufferDeviceAddressInfo* info) {
  const SparseRange* sparse = Buffer::from(info->buffer)->sparse();
  return sparse ? sparse->captureAddress() : 0;
}

}  // extern "C"
}  // namespace tuff::icd
