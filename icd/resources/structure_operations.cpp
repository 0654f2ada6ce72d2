#include "icd/resources/structure_operations.h"

#include <cstring>
#include <vector>

#include "base/error.h"
#include "base/residency.h"
#include "icd/device/device.h"
#include "icd/instance/limits.h"
#include "icd/report/reporter.h"
#include "runtime/checks/memory_contents.h"
#include "runtime/rays/copies.h"
#include "runtime/rays/micromap.h"

namespace tuff::icd {
namespace {

// A build of fewer primitives stays on one thread, beside the other small ones of its command.
constexpr uint64_t kSharedBuildPrimitives = 8192;

// Vulkan's header of serialized data has two UUIDs and three numbers before its bottom-level pointers.
constexpr size_t kPointersOffset = 2 * size_t{VK_UUID_SIZE} + 3 * sizeof(uint64_t);

uint64_t primitiveCount(std::span<const VkAccelerationStructureBuildRangeInfoKHR> ranges) {
  uint64_t count = 0;
  for (const VkAccelerationStructureBuildRangeInfoKHR& range : ranges) count += range.primitiveCount;
  return count;
}

void buildOne(Device& device, Side side, const VkAccelerationStructureBuildGeometryInfoKHR& info,
              const VkAccelerationStructureBuildRangeInfoKHR* ranges, ParallelFor parallelFor) {
  const auto structureAt = [side](uint64_t reference) {
    if (side == Side::Device) return reference;
    return AccelerationStructure::from(reinterpret_cast<VkAccelerationStructureKHR>(reference))->address();
  };
  const auto micromapAt = [](VkMicromapEXT micromap) { return memoryOf(micromap).data(); };
  const bool isUpdate = info.mode == VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR;
  buildStructure({.info = info,
                  .ranges = ranges,
                  .source = isUpdate ? memoryOf(info.srcAccelerationStructure).data() : nullptr,
                  .destination = memoryOf(info.dstAccelerationStructure),
                  .structureAt = structureAt,
                  .micromapAt = micromapAt},
                 device.settings().cpu, parallelFor);
}

// Zero for a pointer that can lead to no structure. One in a buffer may get its object later.
uint64_t addressOfPointer(Device& device, uint64_t pointer) {
  if (const AccelerationStructure* structure = AccelerationStructure::find(device, pointer)) {
    return structure->hostReference() == pointer ? structure->address() : pointer;
  }
  return pointer % kStructureAlignment == 0 && device.buffers().contains(pointer, kMemoryAlignment) ? pointer : 0;
}

}  // namespace

void buildStructures(Device& device, Side side, std::span<const VkAccelerationStructureBuildGeometryInfoKHR> infos,
                     const VkAccelerationStructureBuildRangeInfoKHR* const* ranges, ParallelFor parallelFor) {
  std::vector<size_t> small;
  for (size_t i = 0; i < infos.size(); ++i) {
    if (primitiveCount({ranges[i], infos[i].geometryCount}) < kSharedBuildPrimitives) {
      small.push_back(i);
    } else {
      buildOne(device, side, infos[i], ranges[i], parallelFor);
    }
  }
  const auto inTurn = [](uint32_t items, FunctionRef<void(uint32_t)> task) {
    for (uint32_t item = 0; item < items; ++item) task(item);
  };
  parallelFor(static_cast<uint32_t>(small.size()),
              [&](uint32_t item) { buildOne(device, side, infos[small[item]], ranges[small[item]], inTurn); });
}

void buildMicromaps(std::span<const VkMicromapBuildInfoEXT> infos, ParallelFor parallelFor) {
  parallelFor(static_cast<uint32_t>(infos.size()),
              [&](uint32_t item) { buildMicromap(infos[item], memoryOf(infos[item].dstMicromap)); });
}

void serialize(Device& device, Side side, const std::byte* structure, void* destination) {
  auto* bytes = static_cast<std::byte*>(destination);
  serializeStructure(structure, bytes, driverUuid());
  if (MemoryContents* contents = contentsOf(device))
    contents->define({bytes, structureProperties(structure).serializedSize});
  if (side == Side::Device) return undoUnboundWrites(bytes, structureProperties(structure).serializedSize);

  const uint64_t count = structureProperties(structure).bottomLevelPointers;
  for (uint64_t i = 0; i < count; ++i) {
    std::byte* place = bytes + kPointersOffset + i * sizeof(uint64_t);
    uint64_t pointer = 0;
    std::memcpy(&pointer, place, sizeof pointer);
    if (const AccelerationStructure* bottom = AccelerationStructure::find(device, pointer))
      pointer = bottom->hostReference();
    std::memcpy(place, &pointer, sizeof pointer);
  }
}

void deserialize(Device& device, Side side, const void* source, std::span<std::byte> structure) {
  const size_t bytes =
      side == Side::Host ? SIZE_MAX / 2 : device.buffers().bytesFrom(reinterpret_cast<uintptr_t>(source));
  const auto structureAt = [&](uint64_t pointer) { return addressOfPointer(device, pointer); };
  if (deserializeStructure({static_cast<const std::byte*>(source), bytes}, structure, driverUuid(), structureAt))
    return;
  device.messengers().tell(
      {"Tuff-Error", concat("serialized data is of another driver, damaged, cut short or too large for the ",
                            structure.size(), " bytes of its acceleration structure or micromap, which is now empty")});
}

uint64_t queryStructure(const std::byte* structure, VkQueryType type) {
  const StructureProperties properties = structureProperties(structure);
  switch (type) {
    case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SIZE_KHR:
    case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR:
    case VK_QUERY_TYPE_MICROMAP_COMPACTED_SIZE_EXT: return properties.size;
    case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR:
    case VK_QUERY_TYPE_MICROMAP_SERIALIZATION_SIZE_EXT: return properties.serializedSize;
    case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR:
      return properties.bottomLevelPointers;
    default: fail(VK_ERROR_UNKNOWN, "query type ", type, " is not one of acceleration structures or micromaps");
  }
}

}  // namespace tuff::icd
