#include "icd/resources/acceleration_structure.h"

#include <algorithm>

#include "base/error.h"
#include "base/vulkan_commands.h"
#include "icd/device/device.h"
#include "icd/instance/limits.h"
#include "icd/report/reporter.h"
#include "runtime/rays/copies.h"
#include "runtime/rays/micromap.h"
#include "runtime/rays/structure.h"

namespace tuff::icd {
namespace {

// An address that is replayed needs no work: it follows from that of the buffer's memory.
template <class Info>
StructureRange structureRangeOf(const Info& info) {
  const Buffer& buffer = *Buffer::from(info.buffer);
  const uint64_t offset = std::min(info.offset, buffer.size());
  const StructureRange range{&buffer, offset, std::min(info.size, buffer.size() - offset)};
  if (info.deviceAddress != 0 && buffer.isBound() &&
      info.deviceAddress != reinterpret_cast<uintptr_t>(buffer.at(offset))) {
    fail(VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS, "cannot replay the address ", hex(info.deviceAddress),
         ": the buffer's memory was not allocated with the opaque capture address that it had then");
  }
  return range;
}

VkAccelerationStructureCompatibilityKHR compatibilityOf(const uint8_t* versionData) {
  return isCompatibleStructure(versionData, driverUuid()) ? VK_ACCELERATION_STRUCTURE_COMPATIBILITY_COMPATIBLE_KHR
                                                          : VK_ACCELERATION_STRUCTURE_COMPATIBILITY_INCOMPATIBLE_KHR;
}

template <class Sizes>
void fillSizes(Sizes sizes, Sizes& out) {
  sizes.sType = out.sType;
  sizes.pNext = out.pNext;
  out = sizes;
}

}  // namespace

AccelerationStructure::AccelerationStructure(Device& device, const StructureRange& range)
    : range_(range), byHandle_(device.structures().add(*this, handle(), 1)) {
  if (range_.buffer == nullptr || range_.buffer->isBound())
    byAddress_ = device.structures().add(*this, memory().data(), 1);
}

const AccelerationStructure* AccelerationStructure::find(Device& device, uint64_t reference) {
  return static_cast<const AccelerationStructure*>(device.structures().holding(reference, 1).resource);
}

Micromap::Micromap(const VkMicromapCreateInfoEXT& info) : range_(structureRangeOf(info)) {}

std::span<std::byte> memoryOf(VkAccelerationStructureKHR structure) {
  return structure ? AccelerationStructure::from(structure)->memory() : std::span<std::byte>();
}

std::span<std::byte> memoryOf(VkMicromapEXT micromap) {
  return micromap ? Micromap::from(micromap)->memory() : std::span<std::byte>();
}

extern "C" {

VkResult vkCreateAccelerationStructureKHR(VkDevice device, const VkAccelerationStructureCreateInfoKHR* info,
                                          const VkAllocationCallbacks* allocator, VkAccelerationStructureKHR* out) {
  return create<AccelerationStructure>(device, allocator, out, structureRangeOf(*info));
}

VkResult vkCreateAccelerationStructure2KHR(VkDevice device, const VkAccelerationStructureCreateInfo2KHR* info,
                                           const VkAllocationCallbacks* allocator, VkAccelerationStructureKHR* out) {
  return create<AccelerationStructure>(device, allocator, out,
                                       StructureRange{nullptr, info->addressRange.address, info->addressRange.size});
}

void vkDestroyAccelerationStructureKHR(VkDevice device, VkAccelerationStructureKHR structure,
                                       const VkAllocationCallbacks* allocator) {
  noteDestruction(device, AccelerationStructure::from(structure));
  destroy<AccelerationStructure>(device, structure, allocator);
}

VkDeviceAddress vkGetAccelerationStructureDeviceAddressKHR(VkDevice,
                                                           const VkAccelerationStructureDeviceAddressInfoKHR* info) {
  return AccelerationStructure::from(info->accelerationStructure)->address();
}

void vkGetAccelerationStructureBuildSizesKHR(VkDevice, VkAccelerationStructureBuildTypeKHR,
                                             const VkAccelerationStructureBuildGeometryInfoKHR* info,
                                             const uint32_t* maxPrimitiveCounts,
                                             VkAccelerationStructureBuildSizesInfoKHR* sizes) {
  fillSizes(structureBuildSizes(*info, maxPrimitiveCounts), *sizes);
}

void vkGetDeviceAccelerationStructureCompatibilityKHR(VkDevice, const VkAccelerationStructureVersionInfoKHR* info,
                                                      VkAccelerationStructureCompatibilityKHR* compatibility) {
  *compatibility = compatibilityOf(info->pVersionData);
}

VkResult vkCreateMicromapEXT(VkDevice device, const VkMicromapCreateInfoEXT* info,
                             const VkAllocationCallbacks* allocator, VkMicromapEXT* out) {
  return create<Micromap>(device, allocator, out, *info);
}

void vkDestroyMicromapEXT(VkDevice device, VkMicromapEXT micromap, const VkAllocationCallbacks* allocator) {
  destroy<Micromap>(device, micromap, allocator);
}

void vkGetMicromapBuildSizesEXT(VkDevice, VkAccelerationStructureBuildTypeKHR, const VkMicromapBuildInfoEXT* info,
                                VkMicromapBuildSizesInfoEXT* sizes) {
  fillSizes(micromapBuildSizes(*info), *sizes);
}

void vkGetDeviceMicromapCompatibilityEXT(VkDevice, const VkMicromapVersionInfoEXT* info,
                                         VkAccelerationStructureCompatibilityKHR* compatibility) {
  *compatibility = compatibilityOf(info->pVersionData);
}

}  // extern "C"
}  // namespace tuff::icd
