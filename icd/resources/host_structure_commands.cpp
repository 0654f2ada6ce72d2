// The host's commands on acceleration structures and micromaps. Builds can be deferred; a copy is not worth it.
#include <cstring>

#include "icd/device/deferred_operation.h"
#include "icd/device/device.h"
#include "icd/resources/structure_operations.h"
#include "runtime/rays/copies.h"

namespace tuff::icd {
namespace {

template <class Handle>
void writeProperties(std::span<const Handle> handles, VkQueryType type, void* data, size_t stride) {
  for (size_t i = 0; i < handles.size(); ++i) {
    const uint64_t value = queryStructure(memoryOf(handles[i]).data(), type);
    std::memcpy(static_cast<std::byte*>(data) + i * stride, &value, sizeof value);
  }
}

}  // namespace

extern "C" {

VkResult vkBuildAccelerationStructuresKHR(VkDevice device, VkDeferredOperationKHR operation, uint32_t count,
                                          const VkAccelerationStructureBuildGeometryInfoKHR* infos,
                                          const VkAccelerationStructureBuildRangeInfoKHR* const* ranges) {
  return DeferredOperation::defer(device, operation, [=](ParallelFor parallelFor) {
    buildStructures(*Device::from(device), Side::Host, {infos, count}, ranges, parallelFor);
    return VK_SUCCESS;
  });
}

VkResult vkBuildMicromapsEXT(VkDevice device, VkDeferredOperationKHR operation, uint32_t count,
                             const VkMicromapBuildInfoEXT* infos) {
  return DeferredOperation::defer(device, operation, [=](ParallelFor parallelFor) {
    buildMicromaps({infos, count}, parallelFor);
    return VK_SUCCESS;
  });
}

VkResult vkCopyAccelerationStructureKHR(VkDevice, VkDeferredOperationKHR operation,
                                        const VkCopyAccelerationStructureInfoKHR* info) {
  copyStructure(memoryOf(info->src).data(), memoryOf(info->dst));
  return DeferredOperation::notDeferred(operation);
}

VkResult vkCopyAccelerationStructureToMemoryKHR(VkDevice device, VkDeferredOperationKHR operation,
                                                const VkCopyAccelerationStructureToMemoryInfoKHR* info) {
  serialize(*Device::from(device), Side::Host, memoryOf(info->src).data(), info->dst.hostAddress);
  return DeferredOperation::notDeferred(operation);
}

VkResult vkCopyMemoryToAccelerationStructureKHR(VkDevice device, VkDeferredOperationKHR operation,
                                                const VkCopyMemoryToAccelerationStructureInfoKHR* info) {
  deserialize(*Device::from(device), Side::Host, info->src.hostAddress, memoryOf(info->dst));
  return DeferredOperation::notDeferred(operation);
}

VkResult vkWriteAccelerationStructuresPropertiesKHR(VkDevice, uint32_t count, const VkAccelerationStructureKHR* handles,
                                                    VkQueryType type, size_t, void* data, size_t stride) {
  writeProperties(std::span(handles, count), type, data, stride);
  return VK_SUCCESS;
}

VkResult vkCopyMicromapEXT(VkDevice, VkDeferredOperationKHR operation, const VkCopyMicromapInfoEXT* info) {
  copyStructure(memoryOf(info->src).data(), memoryOf(info->dst));
  return DeferredOperation::notDeferred(operation);
}

VkResult vkCopyMicromapToMemoryEXT(VkDevice device, VkDeferredOperationKHR operation,
                                   const VkCopyMicromapToMemoryInfoEXT* info) {
  serialize(*Device::from(device), Side::Host, memoryOf(info->src).data(), info->dst.hostAddress);
  return DeferredOperation::notDeferred(operation);
}

VkResult vkCopyMemoryToMicromapEXT(VkDevice device, VkDeferredOperationKHR operation,
                                   const VkCopyMemoryToMicromapInfoEXT* info) {
  deserialize(*Device::from(device), Side::Host, info->src.hostAddress, memoryOf(info->dst));
  return DeferredOperation::notDeferred(operation);
}

VkResult vkWriteMicromapsPropertiesEXT(VkDevice, uint32_t count, const VkMicromapEXT* handles, VkQueryType type, size_t,
                                       void* data, size_t stride) {
  writeProperties(std::span(handles, count), type, data, stride);
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
