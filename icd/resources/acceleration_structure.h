// Acceleration structures and micromaps. Each is a range of a buffer, whose bytes say all there is to know of it.
#pragma once

#include <span>

#include "icd/resources/buffer.h"

namespace tuff::icd {

// The buffer may get its memory after this is made.
struct StructureRange {
  const Buffer* buffer;  // Null where the offset is a device address.
  uint64_t offset;
  uint64_t size;

  std::span<std::byte> memory() const {
    return {buffer ? buffer->at(offset) : reinterpret_cast<std::byte*>(offset), size};
  }
};

class AccelerationStructure
    : public Handled<AccelerationStructure, VkAccelerationStructureKHR, VK_OBJECT_TYPE_ACCELERATION_STRUCTURE_KHR> {
 public:
  AccelerationStructure(Device& device, const StructureRange& range);

  // The one that has this handle or this address, or null. Host commands name one by the first, and devices by the
  // second.
  static const AccelerationStructure* find(Device& device, uint64_t reference);

  std::span<std::byte> memory() const { return range_.memory(); }
  uint64_t address() const { return reinterpret_cast<uintptr_t>(memory().data()); }
  uint64_t hostReference() const { return reinterpret_cast<uintptr_t>(static_cast<const Object*>(this)); }

 private:
  StructureRange range_;
  ResourceMap::Entry byHandle_;
  ResourceMap::Entry byAddress_;
};

class Micromap : public Handled<Micromap, VkMicromapEXT, VK_OBJECT_TYPE_MICROMAP_EXT> {
 public:
  explicit Micromap(const VkMicromapCreateInfoEXT& info);

  std::span<std::byte> memory() const { return range_.memory(); }

 private:
  StructureRange range_;
};

// Empty for a null handle.
std::span<std::byte> memoryOf(VkAccelerationStructureKHR structure);
std::span<std::byte> memoryOf(VkMicromapEXT micromap);

}  // namespace tuff::icd
