#include "runtime/rays/geometry.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "base/error.h"

namespace tuff {

bool isStructureVertexFormat(VkFormat id) {
  const Format& format = formatOf(id);
  if (!format.isColor() || format.isCompressed() || format.isYcbcr()) return false;
  if (format.channels[0].bits < 8 || !format.hasChannel(1)) return false;
  return format.numeric == Numeric::Unorm || format.numeric == Numeric::Snorm || format.numeric == Numeric::Sfloat;
}

namespace bvh {
namespace {

const std::byte* bytesAt(VkDeviceOrHostAddressConstKHR address) {
  return static_cast<const std::byte*>(address.hostAddress);
}

uint32_t bytesOf(VkIndexType type) {
  if (type == VK_INDEX_TYPE_NONE_KHR) return 0;
  if (type == VK_INDEX_TYPE_UINT32) return 4;
  return type == VK_INDEX_TYPE_UINT16 ? 2 : 1;
}

int32_t signExtend(uint32_t value, uint32_t bits) { return static_cast<int32_t>(value << (32 - bits)) >> (32 - bits); }

float fromHalf(uint32_t half) {
  const uint32_t shifted = (half & 0x7fff) << 13;
  const bool isFinite = (half & 0x7c00) != 0x7c00;
  const float magnitude =
      isFinite ? std::bit_cast<float>(shifted) * 0x1p112F : std::bit_cast<float>(shifted | 0x7f800000);
  return (half & 0x8000) != 0 ? -magnitude : magnitude;
}

float unpackChannel(Numeric numeric, Channel channel, const std::byte* vertex) {
  uint64_t word = 0;
  std::memcpy(&word, vertex + channel.shift / 8, (channel.shift % 8 + channel.bits + 7) / 8);
  if (channel.bits == 64) return static_cast<float>(std::bit_cast<double>(word));
  const auto largest = static_cast<uint32_t>((uint64_t{1} << channel.bits) - 1);
  const uint32_t value = word >> channel.shift % 8 & largest;
  if (numeric == Numeric::Sfloat) return channel.bits == 16 ? fromHalf(value) : std::bit_cast<float>(value);
  if (numeric == Numeric::Unorm) return static_cast<float>(value) / static_cast<float>(largest);
  return std::max(static_cast<float>(signExtend(value, channel.bits)) / static_cast<float>(largest >> 1), -1.0F);
}

void describeTriangles(Geometry& geometry, const VkAccelerationStructureGeometryTrianglesDataKHR& triangles,
                       const VkAccelerationStructureBuildRangeInfoKHR& range) {
  const VkFormat format = triangles.vertexFormat;
  if (!isStructureVertexFormat(format)) {
    fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "an acceleration structure cannot have vertices of format ",
         static_cast<uint32_t>(format));
  }
  if (format != VK_FORMAT_R32G32B32_SFLOAT && format != VK_FORMAT_R32G32B32A32_SFLOAT) {
    geometry.packedFormat = &formatOf(format);
  }
  geometry.stride = triangles.vertexStride;
  geometry.data = bytesAt(triangles.vertexData) + range.firstVertex * geometry.stride;
  geometry.indexBytes = bytesOf(triangles.indexType);
  if (geometry.indexBytes == 0) {
    geometry.data += range.primitiveOffset;
  } else {
    geometry.indices = bytesAt(triangles.indexData) + range.primitiveOffset;
  }
  if (bytesAt(triangles.transformData) != nullptr) {
    geometry.transform = bytesAt(triangles.transformData) + range.transformOffset;
  }
}

void describe(Geometry& geometry, const VkAccelerationStructureGeometryKHR& given,
              const VkAccelerationStructureBuildRangeInfoKHR& range) {
  if (given.geometryType == VK_GEOMETRY_TYPE_TRIANGLES_KHR) {
    describeTriangles(geometry, given.geometry.triangles, range);
  } else if (given.geometryType == VK_GEOMETRY_TYPE_AABBS_KHR) {
    geometry.data = bytesAt(given.geometry.aabbs.data) + range.primitiveOffset;
    geometry.stride = given.geometry.aabbs.stride;
  } else {
    geometry.data = bytesAt(given.geometry.instances.data) + range.primitiveOffset;
    geometry.holdsPointers = given.geometry.instances.arrayOfPointers != VK_FALSE;
    geometry.stride = geometry.holdsPointers ? sizeof(uint64_t) : sizeof(VkAccelerationStructureInstanceKHR);
  }
}

}  // namespace

const VkAccelerationStructureGeometryKHR& geometryOf(const VkAccelerationStructureBuildGeometryInfoKHR& info,
                                                     uint32_t index) {
  return info.pGeometries != nullptr ? info.pGeometries[index] : *info.ppGeometries[index];
}

const VkAccelerationStructureTrianglesOpacityMicromapEXT* micromapOf(
    const VkAccelerationStructureGeometryKHR& geometry) {
  if (geometry.geometryType != VK_GEOMETRY_TYPE_TRIANGLES_KHR) return nullptr;
  const auto* next = static_cast<const VkBaseInStructure*>(geometry.geometry.triangles.pNext);
  while (next != nullptr && next->sType != VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_TRIANGLES_OPACITY_MICROMAP_EXT) {
    next = next->pNext;
  }
  return reinterpret_cast<const VkAccelerationStructureTrianglesOpacityMicromapEXT*>(next);
}

std::vector<Geometry> geometriesOf(const StructureBuild& build) {
  std::vector<Geometry> geometries(build.info.geometryCount);
  uint32_t first = 0;
  for (uint32_t index = 0; index < geometries.size(); ++index) {
    const VkAccelerationStructureGeometryKHR& given = geometryOf(build.info, index);
    Geometry& geometry = geometries[index];
    geometry.first = first;
    geometry.count = build.ranges[index].primitiveCount;
    geometry.micromap = micromapOf(given);
    geometry.word = index;
    if ((given.flags & VK_GEOMETRY_OPAQUE_BIT_KHR) != 0) geometry.word |= kOpaqueGeometry;
    if (geometry.micromap != nullptr) geometry.word |= kMicromapGeometry;
    if (geometry.count != 0) describe(geometry, given, build.ranges[index]);
    first += geometry.count;
  }
  return geometries;
}

std::array<float, 3> unpackVertex(const Format& format, const std::byte* vertex) {
  std::array<float, 3> position{};
  for (uint32_t axis = 0; axis < 3; ++axis) {
    if (format.hasChannel(axis)) position[axis] = unpackChannel(format.numeric, format.channels[axis], vertex);
  }
  return position;
}

int32_t micromapIndex(const VkAccelerationStructureTrianglesOpacityMicromapEXT& micromap, uint32_t triangle) {
  const uint32_t bytes = bytesOf(micromap.indexType);
  uint32_t index = triangle;
  if (bytes != 0 && bytesAt(micromap.indexBuffer) != nullptr) {
    index = 0;
    std::memcpy(&index, bytesAt(micromap.indexBuffer) + triangle * micromap.indexStride, bytes);
    const int32_t special = signExtend(index, 8 * bytes);
    if (special < 0 && special >= VK_OPACITY_MICROMAP_SPECIAL_INDEX_FULLY_UNKNOWN_OPAQUE_EXT) return special;
  }
  return static_cast<int32_t>(index + micromap.baseTriangle);
}

Instance readInstance(const StructureBuild& build, const Geometry& geometry, uint32_t index) {
  const std::byte* address = geometry.data + index * geometry.stride;
  if (geometry.holdsPointers) address = *reinterpret_cast<const std::byte* const*>(address);
  VkAccelerationStructureInstanceKHR given{};
  if (address != nullptr) std::memcpy(&given, address, sizeof given);

  Instance instance{};
  std::memcpy(instance.shaderView.objectToWorld.data(), &given.transform, sizeof given.transform);
  instance.shaderView.index = index;
  instance.shaderView.customIndex = given.instanceCustomIndex;
  instance.shaderView.shaderRecordOffset = given.instanceShaderBindingTableRecordOffset;
  instance.mask = given.mask;
  instance.flags = given.flags;
  if (given.accelerationStructureReference != 0) {
    instance.structure = build.structureAt(given.accelerationStructureReference);
  }
  return instance;
}

std::array<float, 12> inverseOf(const std::array<float, 12>& matrix) {
  std::array<std::array<double, 3>, 3> adjugate;
  const auto at = [&](uint32_t row, uint32_t column) -> double { return matrix[row % 3 * 4 + column % 3]; };
#pragma unroll
  for (uint32_t element = 0; element < 9; ++element) {
    const uint32_t row = element / 3;
    const uint32_t column = element % 3;
    adjugate[column][row] =
        at(row + 1, column + 1) * at(row + 2, column + 2) - at(row + 1, column + 2) * at(row + 2, column + 1);
  }
  const double scale = 1 / (at(0, 0) * adjugate[0][0] + at(0, 1) * adjugate[1][0] + at(0, 2) * adjugate[2][0]);
  std::array<float, 12> inverse{};
  if (!std::isfinite(scale)) return inverse;
  for (uint32_t row = 0; row < 3; ++row) {
    double translation = 0;
    for (uint32_t column = 0; column < 3; ++column) {
      const double element = adjugate[row][column] * scale;
      inverse[row * 4 + column] = static_cast<float>(element + 0.0);  // The sum turns -0 into 0.
      translation -= element * matrix[column * 4 + 3];
    }
    inverse[row * 4 + 3] = static_cast<float>(translation);
  }
  return inverse;
}

}  // namespace bvh
}  // namespace tuff
