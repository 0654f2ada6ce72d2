#include "tools/client/acceleration_structure.h"

#include <algorithm>

namespace tuff::client {
namespace {

template <typename Element>
Geometry geometryOf(const Device& device, VkGeometryTypeKHR type, const std::vector<Element>& elements,
                    VkGeometryFlagsKHR flags) {
  // A buffer cannot be empty.
  const auto data =
      std::make_shared<Buffer>(device, std::max<size_t>(elements.size(), 1) * sizeof(Element), kRayBuffer);
  std::ranges::copy(elements, data->template mapped<Element>().begin());
  return {.description = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
                          .geometryType = type,
                          .flags = flags},
          .range = {.primitiveCount = countOf(elements)},
          .data = data};
}

}  // namespace

AlignedBytes::AlignedBytes(const Device& device, VkDeviceSize size, const BufferOptions& options)
    : buffer_(device, size + kAlignment, options), offset_(-buffer_.deviceAddress() % kAlignment) {}

Geometry Geometry::triangles(const Device& device, const std::vector<Position>& vertices,
                             const std::vector<uint32_t>& indices, VkGeometryFlagsKHR flags) {
  Geometry result = geometryOf(device, VK_GEOMETRY_TYPE_TRIANGLES_KHR, vertices, flags);
  VkAccelerationStructureGeometryTrianglesDataKHR& triangles = result.description.geometry.triangles;
  triangles = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_TRIANGLES_DATA_KHR,
               .vertexFormat = VK_FORMAT_R32G32B32_SFLOAT,
               .vertexData = {result.data->deviceAddress()},
               .vertexStride = sizeof(Position),
               .maxVertex = std::max(countOf(vertices), 1U) - 1,
               .indexType = VK_INDEX_TYPE_NONE_KHR};
  result.range.primitiveCount = (indices.empty() ? countOf(vertices) : countOf(indices)) / 3;
  if (indices.empty()) return result;
  result.indices = std::make_shared<Buffer>(device, indices, kRayBuffer);
  triangles.indexType = VK_INDEX_TYPE_UINT32;
  triangles.indexData.deviceAddress = result.indices->deviceAddress();
  return result;
}

Geometry Geometry::boxes(const Device& device, const std::vector<VkAabbPositionsKHR>& boxes, VkGeometryFlagsKHR flags) {
  Geometry result = geometryOf(device, VK_GEOMETRY_TYPE_AABBS_KHR, boxes, flags);
  result.description.geometry.aabbs = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_AABBS_DATA_KHR,
                                       .data = {result.data->deviceAddress()},
                                       .stride = sizeof(VkAabbPositionsKHR)};
  return result;
}

Geometry Geometry::instances(const Device& device, const std::vector<VkAccelerationStructureInstanceKHR>& instances) {
  Geometry result = geometryOf(device, VK_GEOMETRY_TYPE_INSTANCES_KHR, instances, 0);
  result.description.geometry.instances = {
      .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR,
      .data = {result.data->deviceAddress()}};
  return result;
}

AccelerationStructure::AccelerationStructure(const Device& device, VkAccelerationStructureTypeKHR type,
                                             VkDeviceSize size)
    : device_(&device),
      type_(type),
      storage_(device, size, kRayBuffer),
      handle_(device, DEVICE_FUNCTION(device, vkCreateAccelerationStructureKHR),
              DEVICE_FUNCTION(device, vkDestroyAccelerationStructureKHR),
              VkAccelerationStructureCreateInfoKHR{.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
                                                   .buffer = storage_,
                                                   .size = size,
                                                   .type = type}) {}

VkDeviceAddress AccelerationStructure::address() const {
  const VkAccelerationStructureDeviceAddressInfoKHR info{
      .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR, .accelerationStructure = handle_};
  return DEVICE_FUNCTION(*device_, vkGetAccelerationStructureDeviceAddressKHR)(*device_, &info);
}

VkAccelerationStructureInstanceKHR AccelerationStructure::instance(const VkTransformMatrixKHR& transform) const {
  return {.transform = transform, .mask = 0xff, .accelerationStructureReference = address()};
}

VkDeviceSize AccelerationStructure::query(VkQueryType property) const {
  const Owned<VkQueryPool> pool(
      *device_, vkCreateQueryPool, vkDestroyQueryPool,
      VkQueryPoolCreateInfo{.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, .queryType = property, .queryCount = 1});
  const auto write = DEVICE_FUNCTION(*device_, vkCmdWriteAccelerationStructuresPropertiesKHR);
  run(*device_, [&](Commands& commands) {
    vkCmdResetQueryPool(commands, pool, 0, 1);
    write(commands, 1, handle_.address(), property, pool, 0);
  });
  VkDeviceSize value = 0;
  check(vkGetQueryPoolResults(*device_, pool, 0, 1, sizeof value, &value, sizeof value, VK_QUERY_RESULT_64_BIT),
        "vkGetQueryPoolResults");
  return value;
}

AccelerationStructure AccelerationStructure::copy(VkCopyAccelerationStructureModeKHR mode) const {
  const bool compacts = mode == VK_COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR;
  const VkDeviceSize size = compacts ? query(VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR) : storage_.size();
  AccelerationStructure result(*device_, type_, size);
  const VkCopyAccelerationStructureInfoKHR info{
      .sType = VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_INFO_KHR, .src = handle_, .dst = result, .mode = mode};
  run(*device_,
      [&](Commands& commands) { DEVICE_FUNCTION(*device_, vkCmdCopyAccelerationStructureKHR)(commands, &info); });
  return result;
}

StructureBuild::StructureBuild(const Device& device, std::vector<Geometry> geometries,
                               VkBuildAccelerationStructureFlagsKHR flags)
    : device_(&device), geometries_(std::move(geometries)), flags_(flags) {
  std::vector<uint32_t> counts;
  for (const Geometry& geometry : geometries_) {
    descriptions_.push_back(geometry.description);
    ranges_.push_back(geometry.range);
    counts.push_back(geometry.range.primitiveCount);
  }
  const VkAccelerationStructureBuildGeometryInfoKHR info = describe(VK_NULL_HANDLE);
  const auto measure = DEVICE_FUNCTION(device, vkGetAccelerationStructureBuildSizesKHR);
  measure(device, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, &info, counts.data(), &sizes_);
  scratch_.emplace(device, std::max(sizes_.buildScratchSize, sizes_.updateScratchSize));
}

VkAccelerationStructureTypeKHR StructureBuild::type() const {
  const bool hasInstances = !descriptions_.empty() && descriptions_[0].geometryType == VK_GEOMETRY_TYPE_INSTANCES_KHR;
  return hasInstances ? VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR : VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR;
}

VkAccelerationStructureBuildGeometryInfoKHR StructureBuild::describe(VkAccelerationStructureKHR target,
                                                                     VkAccelerationStructureKHR source) const {
  return {
      .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR,
      .type = type(),
      .flags = flags_,
      .mode = source ? VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR : VK_BUILD_ACCELERATION_STRUCTURE_MODE_BUILD_KHR,
      .srcAccelerationStructure = source,
      .dstAccelerationStructure = target,
      .geometryCount = countOf(descriptions_),
      .pGeometries = descriptions_.data(),
      .scratchData = {scratch_ ? scratch_->address() : 0}};
}

void StructureBuild::record(Commands& commands, VkAccelerationStructureKHR target,
                            VkAccelerationStructureKHR source) const {
  const VkAccelerationStructureBuildGeometryInfoKHR info = describe(target, source);
  const VkAccelerationStructureBuildRangeInfoKHR* const ranges = ranges_.data();
  DEVICE_FUNCTION(*device_, vkCmdBuildAccelerationStructuresKHR)(commands, 1, &info, &ranges);
}

AccelerationStructure StructureBuild::build() const {
  AccelerationStructure result = allocate();
  run(*device_, [&](Commands& commands) { record(commands, result); });
  return result;
}

AccelerationStructure buildTopLevel(const Device& device,
                                    const std::vector<VkAccelerationStructureInstanceKHR>& instances) {
  return StructureBuild(device, {Geometry::instances(device, instances)}).build();
}

void writeStructure(const Device& device, VkDescriptorSet set, uint32_t binding, VkAccelerationStructureKHR structure,
                    uint32_t element) {
  const VkWriteDescriptorSetAccelerationStructureKHR structures{
      .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR,
      .accelerationStructureCount = 1,
      .pAccelerationStructures = &structure};
  const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                   .pNext = &structures,
                                   .dstSet = set,
                                   .dstBinding = binding,
                                   .dstArrayElement = element,
                                   .descriptorCount = 1,
                                   .descriptorType = VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR};
  vkUpdateDescriptorSets(device, 1, &write, 0, nullptr);
}

DescriptorSet setWithStructure(const Device& device, VkAccelerationStructureKHR structure,
                               const std::vector<Descriptor>& descriptors) {
  SetOptions options{.bindings = {{VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR}}};
  for (const Descriptor& descriptor : descriptors) options.bindings.push_back({descriptor.type});
  DescriptorSet set = DescriptorSet::unwritten(device, options);
  writeStructure(device, set, 0, structure);
  for (uint32_t i = 0; i < descriptors.size(); ++i) set.write(i + 1, descriptors[i]);
  return set;
}

}  // namespace tuff::client
