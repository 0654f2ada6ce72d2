// Building acceleration structures. One is named by the address of its first byte, which is aligned to 256. Any number
// of threads may work at once on different ones, each in an IeeeFloatScope.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/cpu.h"
#include "base/function_ref.h"
#include "base/vulkan.h"

namespace tuff {

// Calls task(item) for each item below `items`, on any threads, and returns when all are done. No task calls it again.
using ParallelFor = FunctionRef<void(uint32_t items, FunctionRef<void(uint32_t item)> task)>;

// Of the sizes, `sType` and `pNext` are left zero. `maxPrimitiveCounts` has one for each geometry.
VkAccelerationStructureBuildSizesInfoKHR structureBuildSizes(const VkAccelerationStructureBuildGeometryInfoKHR& info,
                                                             const uint32_t* maxPrimitiveCounts);

struct StructureBuild {
  // Its two handles are not read. Device and host addresses are the same thing. The scratch memory needs no alignment.
  const VkAccelerationStructureBuildGeometryInfoKHR& info;
  const VkAccelerationStructureBuildRangeInfoKHR* ranges;  // One for each geometry.
  const std::byte* source;                                 // Of an update. It may be the destination.
  std::span<std::byte> destination;
  // The address of the bottom-level structure that an instance's reference, which is not zero, stands for.
  FunctionRef<uint64_t(uint64_t reference)> structureAt;
  // The address of a geometry's micromap, which is not null. Both are called on any of the threads.
  FunctionRef<const std::byte*(VkMicromapEXT micromap)> micromapAt;
};

// Builds or updates, as `info.mode` says. Throws an Error when the destination is too small, or when the source of an
// update was not built from as many primitives.
void buildStructure(const StructureBuild& build, Cpu cpu, ParallelFor parallelFor);

// Whether triangles can have vertices of this format.
bool isStructureVertexFormat(VkFormat format);

}  // namespace tuff
