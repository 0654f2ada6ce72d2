#pragma once

#include <array>
#include <memory>
#include <vector>

#include "tools/client/commands.h"

// One of an extension's commands, by its function type: DEVICE_FUNCTION(device, vkCmdTraceRaysKHR)(commands, ...).
#define DEVICE_FUNCTION(device, name) (device).function<PFN_##name>(#name)

namespace tuff::client {

inline const std::vector<const char*> kRayExtensions{
    VK_KHR_ACCELERATION_STRUCTURE_EXTENSION_NAME, VK_KHR_DEFERRED_HOST_OPERATIONS_EXTENSION_NAME,
    VK_KHR_RAY_QUERY_EXTENSION_NAME, VK_KHR_RAY_TRACING_PIPELINE_EXTENSION_NAME};

inline constexpr BufferOptions kRayBuffer{
    .usage = kCommonBufferUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT |
             VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR |
             VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR | VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR};

// Zeroed bytes whose device address is a multiple of 256, which is the most that ray tracing can ask for.
class AlignedBytes {
 public:
  AlignedBytes(const Device& device, VkDeviceSize size, const BufferOptions& options = kRayBuffer);

  VkDeviceAddress address() const { return buffer_.deviceAddress() + offset_; }
  std::span<uint8_t> mapped() const { return buffer_.mapped<uint8_t>().subspan(offset_, buffer_.size() - kAlignment); }

 private:
  static constexpr VkDeviceSize kAlignment = 256;

  Buffer buffer_;
  VkDeviceSize offset_;
};

using Position = std::array<float, 3>;

// One input of a build, and the buffers that it points to. Copies share the buffers.
struct Geometry {
  // With no indices, each three vertices are a triangle.
  static Geometry triangles(const Device& device, const std::vector<Position>& vertices,
                            const std::vector<uint32_t>& indices = {},
                            VkGeometryFlagsKHR flags = VK_GEOMETRY_OPAQUE_BIT_KHR);
  static Geometry boxes(const Device& device, const std::vector<VkAabbPositionsKHR>& boxes,
                        VkGeometryFlagsKHR flags = VK_GEOMETRY_OPAQUE_BIT_KHR);
  static Geometry instances(const Device& device, const std::vector<VkAccelerationStructureInstanceKHR>& instances);

  VkAccelerationStructureGeometryKHR description{};
  VkAccelerationStructureBuildRangeInfoKHR range{};
  std::shared_ptr<Buffer> data;  // The vertices, boxes or instances.
  std::shared_ptr<Buffer> indices;
};

inline constexpr VkTransformMatrixKHR kIdentityTransform{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};

// An acceleration structure in a buffer of its own.
class AccelerationStructure {
 public:
  // Holds nothing until it is the target of a build or a copy.
  AccelerationStructure(const Device& device, VkAccelerationStructureTypeKHR type, VkDeviceSize size);

  operator VkAccelerationStructureKHR() const { return handle_; }
  VkDeviceAddress address() const;
  const Buffer& storage() const { return storage_; }

  // An instance of it that every ray sees.
  VkAccelerationStructureInstanceKHR instance(const VkTransformMatrixKHR& transform = kIdentityTransform) const;

  // Both wait for the queue.
  VkDeviceSize query(VkQueryType property) const;
  AccelerationStructure copy(VkCopyAccelerationStructureModeKHR mode) const;

 private:
  const Device* device_;
  VkAccelerationStructureTypeKHR type_;
  Buffer storage_;
  Owned<VkAccelerationStructureKHR> handle_;
};

// The inputs of a build and its scratch memory. It is of the top level if its geometry is instances.
class StructureBuild {
 public:
  StructureBuild(
      const Device& device, std::vector<Geometry> geometries,
      VkBuildAccelerationStructureFlagsKHR flags = VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR);

  const VkAccelerationStructureBuildSizesInfoKHR& sizes() const { return sizes_; }
  AccelerationStructure allocate() const { return {*device_, type(), sizes_.accelerationStructureSize}; }

  // With a source, each is an update. The description points into this object.
  VkAccelerationStructureBuildGeometryInfoKHR describe(VkAccelerationStructureKHR target,
                                                       VkAccelerationStructureKHR source = VK_NULL_HANDLE) const;
  void record(Commands& commands, VkAccelerationStructureKHR target,
              VkAccelerationStructureKHR source = VK_NULL_HANDLE) const;

  // Allocates, builds and waits.
  AccelerationStructure build() const;

 private:
  VkAccelerationStructureTypeKHR type() const;

  const Device* device_;
  std::vector<Geometry> geometries_;
  VkBuildAccelerationStructureFlagsKHR flags_;
  std::vector<VkAccelerationStructureGeometryKHR> descriptions_;
  std::vector<VkAccelerationStructureBuildRangeInfoKHR> ranges_;
  VkAccelerationStructureBuildSizesInfoKHR sizes_{VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR};
  std::optional<AlignedBytes> scratch_;
};

AccelerationStructure buildTopLevel(const Device& device,
                                    const std::vector<VkAccelerationStructureInstanceKHR>& instances);

// A null handle makes a null descriptor.
void writeStructure(const Device& device, VkDescriptorSet set, uint32_t binding, VkAccelerationStructureKHR structure,
                    uint32_t element = 0);

// A set with `structure` at binding 0, and `descriptors` from binding 1.
DescriptorSet setWithStructure(const Device& device, VkAccelerationStructureKHR structure,
                               const std::vector<Descriptor>& descriptors);

}  // namespace tuff::client
