// The application's geometries, as a build reads them.
#pragma once

#include <array>
#include <vector>

#include "base/format.h"
#include "runtime/rays/layout.h"
#include "runtime/rays/structure.h"

namespace tuff::bvh {

struct Geometry {
  uint32_t first = 0;  // How many primitives the geometries before it have.
  uint32_t count = 0;
  uint32_t word = 0;
  const std::byte* data = nullptr;  // Vertices, boxes, instances, or pointers to instances.
  uint64_t stride = 0;
  const std::byte* indices = nullptr;
  uint32_t indexBytes = 0;
  const Format* packedFormat = nullptr;  // Null where a vertex starts with three floats.
  const std::byte* transform = nullptr;
  bool holdsPointers = false;
  const VkAccelerationStructureTrianglesOpacityMicromapEXT* micromap = nullptr;
};

const VkAccelerationStructureGeometryKHR& geometryOf(const VkAccelerationStructureBuildGeometryInfoKHR& info,
                                                     uint32_t index);

// Null where it has none.
const VkAccelerationStructureTrianglesOpacityMicromapEXT* micromapOf(
    const VkAccelerationStructureGeometryKHR& geometry);

std::vector<Geometry> geometriesOf(const StructureBuild& build);

std::array<float, 3> unpackVertex(const Format& format, const std::byte* vertex);

// The triangle's index in its geometry's micromap, or a special index.
int32_t micromapIndex(const VkAccelerationStructureTrianglesOpacityMicromapEXT& micromap, uint32_t triangle);

// Leaves `worldToObject` zero.
Instance readInstance(const StructureBuild& build, const Geometry& geometry, uint32_t index);

// A matrix that has no inverse gives zeros.
std::array<float, 12> inverseOf(const std::array<float, 12>& matrix);

}  // namespace tuff::bvh
