// Copies, serialization and properties. Each function takes an acceleration structure or a micromap, and takes memory
// in which neither was built for an empty structure.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/function_ref.h"
#include "base/vulkan.h"

namespace tuff {

struct StructureProperties {
  uint64_t size;  // The compacted size too, since a build leaves no gaps.
  uint64_t serializedSize;
  uint64_t bottomLevelPointers;
};

StructureProperties structureProperties(const std::byte* structure);

// Clones or compacts. Throws an Error when the destination is too small.
void copyStructure(const std::byte* source, std::span<std::byte> destination);

using DriverUuid = std::span<const uint8_t, VK_UUID_SIZE>;

// Writes `serializedSize` bytes.
void serializeStructure(const std::byte* source, std::byte* destination, DriverUuid driver);

// Whether data that starts with these 2 * VK_UUID_SIZE bytes can be deserialized.
bool isCompatibleStructure(const uint8_t* versionData, DriverUuid driver);

// `source` reaches as far as memory may be read; where that is not known, give it the size SIZE_MAX / 2. Data that is
// incompatible, damaged, cut short or too large for the destination leaves an empty structure, and gives false.
// `structureAt` gives the address for each of the header's bottom-level pointers that is not zero, or zero for none.
bool deserializeStructure(std::span<const std::byte> source, std::span<std::byte> destination, DriverUuid driver,
                          FunctionRef<uint64_t(uint64_t pointer)> structureAt);

}  // namespace tuff
