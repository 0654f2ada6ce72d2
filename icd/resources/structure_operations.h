// What the host's commands on acceleration structures and micromaps have in common with those of command buffers.
#pragma once

#include <span>

#include "icd/resources/acceleration_structure.h"
#include "runtime/rays/structure.h"

namespace tuff::icd {

// Whose command it is. Instances name a structure by its handle on the host, and by its address on the device.
enum class Side : uint8_t { Host, Device };

// `ranges` has an array for each info.
void buildStructures(Device& device, Side side, std::span<const VkAccelerationStructureBuildGeometryInfoKHR> infos,
                     const VkAccelerationStructureBuildRangeInfoKHR* const* ranges, ParallelFor parallelFor);

void buildMicromaps(std::span<const VkMicromapBuildInfoEXT> infos, ParallelFor parallelFor);

void serialize(Device& device, Side side, const std::byte* structure, void* destination);

// Data that cannot be used gets a message, and leaves an empty structure.
void deserialize(Device& device, Side side, const void* source, std::span<std::byte> structure);

uint64_t queryStructure(const std::byte* structure, VkQueryType type);

}  // namespace tuff::icd
