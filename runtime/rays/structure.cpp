#include "runtime/rays/structure.h"

#include <algorithm>
#include <cstring>

#include "base/error.h"
#include "runtime/rays/build_kernels.h"
#include "runtime/rays/copies.h"

namespace tuff {
namespace {

using bvh::Header;
using bvh::Kind;

Kind kindOf(VkGeometryTypeKHR type) {
  if (type == VK_GEOMETRY_TYPE_TRIANGLES_KHR) return Kind::Triangles;
  return type == VK_GEOMETRY_TYPE_AABBS_KHR ? Kind::Boxes : Kind::Instances;
}

// A node has eight children, or else only leaves, and more primitives than one leaf holds. The most nodes come of
// leaves of one primitive under full nodes, or of the smallest nodes of the second sort.
uint64_t mostNodes(Kind kind, uint64_t primitives) {
  return std::max(primitives / 7, 8 * primitives / (7 * (bvh::leafCapacity(kind) + 1))) + 1;
}

// The header of the largest tree that these geometries can make.
Header worstCase(const VkAccelerationStructureBuildGeometryInfoKHR& info, FunctionRef<uint32_t(uint32_t)> countOf) {
  Header header;
  uint64_t primitives = 0;
  for (uint32_t index = 0; index < info.geometryCount; ++index) {
    primitives += countOf(index);
    if (bvh::micromapOf(bvh::geometryOf(info, index)) != nullptr) header.hasMicromaps = 1;
  }
  if (primitives == 0) return {};
  header.kind = kindOf(bvh::geometryOf(info, 0).geometryType);
  header.primitiveCount = std::min<uint64_t>(primitives, UINT32_MAX);
  header.geometryCount = info.geometryCount;
  header.nodeCount = mostNodes(header.kind, header.primitiveCount);
  header.layOut();
  return header;
}

void checkGeometries(const VkAccelerationStructureBuildGeometryInfoKHR& info, const Header& plan) {
  if (plan.primitiveCount > bvh::kMaxPrimitives || plan.geometryCount > bvh::kGeometryIndexMask) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "an acceleration structure of ", plan.primitiveCount, " primitives in ",
         plan.geometryCount, " geometries is too large");
  }
  if (plan.kind == Kind::Instances && plan.geometryCount != 1) {
    fail(VK_ERROR_UNKNOWN, "a top-level acceleration structure must have one geometry, not ", plan.geometryCount);
  }
  for (uint32_t index = 0; index < plan.geometryCount; ++index) {
    if (kindOf(bvh::geometryOf(info, index).geometryType) != plan.kind) {
      fail(VK_ERROR_UNKNOWN, "geometry ", index, " of an acceleration structure has another type than the first");
    }
  }
}

void startUpdate(const StructureBuild& build, const Header& plan) {
  const Header& source = bvh::headerAt(build.source);
  if (source.kind != plan.kind || source.primitiveCount != plan.primitiveCount ||
      source.geometryCount != plan.geometryCount) {
    fail(VK_ERROR_UNKNOWN, "an acceleration structure of ", source.primitiveCount, " primitives in ",
         source.geometryCount, " geometries cannot be updated with ", plan.primitiveCount, " in ", plan.geometryCount,
         ", or with another type");
  }
  copyStructure(build.source, build.destination);
}

void startBuild(const StructureBuild& build, const Header& plan) {
  if (build.destination.size() < plan.size) {
    fail(VK_ERROR_UNKNOWN, "an acceleration structure of ", build.destination.size(),
         " bytes is too small for a build that needs ", plan.size);
  }
  if (plan.kind != Kind::Empty && build.info.scratchData.hostAddress == nullptr) {
    fail(VK_ERROR_UNKNOWN, "the build of an acceleration structure has no scratch memory");
  }
  std::byte* bytes = build.destination.data();
  std::memcpy(bytes, &plan, sizeof plan);
  if (plan.kind == Kind::Empty) return;
  std::fill(bytes + sizeof plan, bytes + plan.leavesOffset, std::byte{});
  std::fill(bytes + plan.leavesOffset + plan.primitiveCount * bvh::primitiveBytes(plan.kind), bytes + plan.nodesOffset,
            std::byte{});
}

void attachMicromaps(const bvh::BuildJob& job) {
  auto* record = job.header.at<bvh::GeometryMicromap>(sizeof(Header));
  auto* indices = job.header.at<int32_t>(job.header.micromapIndicesOffset());
  for (const bvh::Geometry& geometry : job.geometries) {
    *record = {.firstTriangle = geometry.first};
    if (geometry.micromap != nullptr) {
      if (geometry.micromap->micromap != VK_NULL_HANDLE) {
        record->micromap = reinterpret_cast<uint64_t>(job.build.micromapAt(geometry.micromap->micromap));
      }
      for (uint32_t triangle = 0; triangle < geometry.count; ++triangle) {
        indices[geometry.first + triangle] = bvh::micromapIndex(*geometry.micromap, triangle);
      }
    }
    ++record;
  }
}

bool isOpaque(const bvh::Geometry& geometry) {
  return geometry.count == 0 || (geometry.word & ~bvh::kGeometryIndexMask) == bvh::kOpaqueGeometry;
}

}  // namespace

VkAccelerationStructureBuildSizesInfoKHR structureBuildSizes(const VkAccelerationStructureBuildGeometryInfoKHR& info,
                                                             const uint32_t* maxPrimitiveCounts) {
  const Header plan = worstCase(info, [&](uint32_t index) { return maxPrimitiveCounts[index]; });
  // An update needs no scratch memory, but programs make a buffer of this size, and none can be empty.
  return {.accelerationStructureSize = plan.size,
          .updateScratchSize = bvh::scratchBytes(0),
          .buildScratchSize = bvh::scratchBytes(plan.primitiveCount)};
}

void buildStructure(const StructureBuild& build, Cpu cpu, ParallelFor parallelFor) {
  const Header plan = worstCase(build.info, [&](uint32_t index) { return build.ranges[index].primitiveCount; });
  checkGeometries(build.info, plan);
  const std::vector<bvh::Geometry> geometries = bvh::geometriesOf(build);
  const bool isUpdate = build.info.mode == VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR;
  if (isUpdate) {
    startUpdate(build, plan);
  } else {
    startBuild(build, plan);
  }
  if (plan.kind == Kind::Empty) return;

  Header& header = *reinterpret_cast<Header*>(build.destination.data());
  header.magic = 0;  // A build that fails leaves nothing to traverse.
  const bvh::BuildJob job{build, geometries, header, parallelFor};
  if (!isUpdate) {
    header.nodeCount = kernels<bvh::TreeKernel>(cpu).buildTree(job);
    header.layOut();
  }
  kernels<bvh::RefitKernel>(cpu).refit(job);
  if (header.hasMicromaps != 0) attachMicromaps(job);
  header.isOpaque = std::ranges::all_of(geometries, isOpaque) ? 1 : 0;
  header.magic = bvh::kMagic;
}

}  // namespace tuff
