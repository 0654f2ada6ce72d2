// Building, copying and querying acceleration structures and micromaps. A device address is a host address.
#include <algorithm>
#include <cstring>
#include <vector>

#include "icd/core/chain.h"
#include "icd/device/deferred_operation.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/command_executor.h"
#include "icd/execution/query_pool.h"
#include "icd/resources/structure_operations.h"
#include "runtime/rays/copies.h"

namespace tuff::icd {
namespace {

using BuildInfo = VkAccelerationStructureBuildGeometryInfoKHR;
using BuildRange = VkAccelerationStructureBuildRangeInfoKHR;

// Where the ranges of an indirect build will be.
struct IndirectRanges {
  const std::byte* first;
  uint64_t stride;
  std::span<const uint32_t> maxPrimitiveCounts;

  std::vector<BuildRange> read() const {
    std::vector<BuildRange> ranges(maxPrimitiveCounts.size());
    for (size_t i = 0; i < ranges.size(); ++i) {
      std::memcpy(&ranges[i], first + i * stride, sizeof(BuildRange));
      ranges[i].primitiveCount = std::min(ranges[i].primitiveCount, maxPrimitiveCounts[i]);
    }
    return ranges;
  }
};

Arena& arenaOf(VkCommandBuffer commands) { return CommandBuffer::from(commands)->arena(); }

// Vulkan gives these lists as an array, or as an array of pointers.
template <class T>
std::span<T> keepEither(Arena& arena, const T* values, const T* const* pointers, uint32_t count) {
  const std::span<T> kept = arena.allocate<T>(count);
  for (uint32_t i = 0; i < count; ++i) kept[i] = values != nullptr ? values[i] : *pointers[i];
  return kept;
}

template <class Info>
Info withKeptUsageCounts(Arena& arena, Info info) {
  info.pNext = nullptr;
  info.pUsageCounts = keepEither(arena, info.pUsageCounts, info.ppUsageCounts, info.usageCountsCount).data();
  info.ppUsageCounts = nullptr;
  return info;
}

void keepMicromap(Arena& arena, VkAccelerationStructureGeometryTrianglesDataKHR& triangles) {
  const auto* micromap = findInChain<VkAccelerationStructureTrianglesOpacityMicromapEXT>(triangles.pNext);
  triangles.pNext = nullptr;
  if (micromap == nullptr) return;
  const auto kept = withKeptUsageCounts(arena, *micromap);
  triangles.pNext = arena.copy(&kept, 1).data();
}

std::span<const BuildInfo> keepBuilds(Arena& arena, std::span<const BuildInfo> infos) {
  const std::span<BuildInfo> kept = arena.allocate<BuildInfo>(infos.size());
  std::ranges::copy(infos, kept.begin());
  for (BuildInfo& info : kept) {
    const auto geometries = keepEither(arena, info.pGeometries, info.ppGeometries, info.geometryCount);
    for (VkAccelerationStructureGeometryKHR& geometry : geometries) {
      geometry.pNext = nullptr;
      if (geometry.geometryType == VK_GEOMETRY_TYPE_TRIANGLES_KHR) keepMicromap(arena, geometry.geometry.triangles);
    }
    info.pNext = nullptr;
    info.pGeometries = geometries.data();
    info.ppGeometries = nullptr;
  }
  return kept;
}

void build(CommandExecutor& executor, std::span<const BuildInfo> infos, const BuildRange* const* ranges) {
  buildStructures(executor.device(), Side::Device, infos, ranges, OnWorkers{executor.device()});
}

void appendCopy(VkCommandBuffer commands, const std::byte* source, std::span<std::byte> destination) {
  append(commands, [=](CommandExecutor&) { copyStructure(source, destination); });
}

void appendSerialization(VkCommandBuffer commands, const std::byte* source, void* destination) {
  append(commands, [=](CommandExecutor& executor) { serialize(executor.device(), Side::Device, source, destination); });
}

void appendDeserialization(VkCommandBuffer commands, const void* source, std::span<std::byte> destination) {
  append(commands,
         [=](CommandExecutor& executor) { deserialize(executor.device(), Side::Device, source, destination); });
}

void appendQuery(VkCommandBuffer commands, const std::byte* structure, VkQueryType type, VkQueryPool pool,
                 uint32_t query) {
  append(commands, [=](CommandExecutor& executor) {
    QueryPool::from(pool)->write(executor, query, queryStructure(structure, type));
  });
}

}  // namespace

extern "C" {

void vkCmdBuildAccelerationStructuresKHR(VkCommandBuffer commands, uint32_t count, const BuildInfo* infos,
                                         const BuildRange* const* ranges) {
  const std::span<const BuildRange*> keptRanges = arenaOf(commands).allocate<const BuildRange*>(count);
  for (uint32_t i = 0; i < count; ++i) keptRanges[i] = keep(commands, ranges[i], infos[i].geometryCount).data();
  append(commands, [keptRanges, builds = keepBuilds(arenaOf(commands), {infos, count})](CommandExecutor& executor) {
    build(executor, builds, keptRanges.data());
  });
}

void vkCmdBuildAccelerationStructuresIndirectKHR(VkCommandBuffer commands, uint32_t count, const BuildInfo* infos,
                                                 const VkDeviceAddress* addresses, const uint32_t* strides,
                                                 const uint32_t* const* maxPrimitiveCounts) {
  const std::span<IndirectRanges> sources = arenaOf(commands).allocate<IndirectRanges>(count);
  for (uint32_t i = 0; i < count; ++i) {
    sources[i] = {reinterpret_cast<const std::byte*>(addresses[i]), strides[i],
                  keep(commands, maxPrimitiveCounts[i], infos[i].geometryCount)};
  }
  append(commands, [sources, builds = keepBuilds(arenaOf(commands), {infos, count})](CommandExecutor& executor) {
    std::vector<std::vector<BuildRange>> ranges(sources.size());
    std::vector<const BuildRange*> pointers(sources.size());
    for (size_t i = 0; i < sources.size(); ++i) {
      ranges[i] = sources[i].read();
      pointers[i] = ranges[i].data();
    }
    build(executor, builds, pointers.data());
  });
}

void vkCmdBuildMicromapsEXT(VkCommandBuffer commands, uint32_t count, const VkMicromapBuildInfoEXT* infos) {
  const std::span<VkMicromapBuildInfoEXT> kept = arenaOf(commands).allocate<VkMicromapBuildInfoEXT>(count);
  for (uint32_t i = 0; i < count; ++i) kept[i] = withKeptUsageCounts(arenaOf(commands), infos[i]);
  append(commands, [kept](CommandExecutor& executor) { buildMicromaps(kept, OnWorkers{executor.device()}); });
}

void vkCmdCopyAccelerationStructureKHR(VkCommandBuffer commands, const VkCopyAccelerationStructureInfoKHR* info) {
  appendCopy(commands, memoryOf(info->src).data(), memoryOf(info->dst));
}

void vkCmdCopyAccelerationStructureToMemoryKHR(VkCommandBuffer commands,
                                               const VkCopyAccelerationStructureToMemoryInfoKHR* info) {
  appendSerialization(commands, memoryOf(info->src).data(), info->dst.hostAddress);
}

void vkCmdCopyMemoryToAccelerationStructureKHR(VkCommandBuffer commands,
                                               const VkCopyMemoryToAccelerationStructureInfoKHR* info) {
  appendDeserialization(commands, info->src.hostAddress, memoryOf(info->dst));
}

void vkCmdWriteAccelerationStructuresPropertiesKHR(VkCommandBuffer commands, uint32_t count,
                                                   const VkAccelerationStructureKHR* handles, VkQueryType type,
                                                   VkQueryPool pool, uint32_t firstQuery) {
  for (uint32_t i = 0; i < count; ++i) appendQuery(commands, memoryOf(handles[i]).data(), type, pool, firstQuery + i);
}

void vkCmdCopyMicromapEXT(VkCommandBuffer commands, const VkCopyMicromapInfoEXT* info) {
  appendCopy(commands, memoryOf(info->src).data(), memoryOf(info->dst));
}

void vkCmdCopyMicromapToMemoryEXT(VkCommandBuffer commands, const VkCopyMicromapToMemoryInfoEXT* info) {
  appendSerialization(commands, memoryOf(info->src).data(), info->dst.hostAddress);
}

void vkCmdCopyMemoryToMicromapEXT(VkCommandBuffer commands, const VkCopyMemoryToMicromapInfoEXT* info) {
  appendDeserialization(commands, info->src.hostAddress, memoryOf(info->dst));
}

void vkCmdWriteMicromapsPropertiesEXT(VkCommandBuffer commands, uint32_t count, const VkMicromapEXT* handles,
                                      VkQueryType type, VkQueryPool pool, uint32_t firstQuery) {
  for (uint32_t i = 0; i < count; ++i) appendQuery(commands, memoryOf(handles[i]).data(), type, pool, firstQuery + i);
}

}  // extern "C"
}  // namespace tuff::icd
