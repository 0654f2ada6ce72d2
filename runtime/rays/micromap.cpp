#include "runtime/rays/micromap.h"

#include <algorithm>
#include <cstring>

#include "base/error.h"
#include "runtime/rays/layout.h"

namespace tuff {
namespace {

using bvh::Header;
using bvh::MicromapTriangle;

const VkMicromapUsageEXT& usageOf(const VkMicromapBuildInfoEXT& info, uint32_t index) {
  return info.pUsageCounts != nullptr ? info.pUsageCounts[index] : *info.ppUsageCounts[index];
}

MicromapTriangle triangleOf(uint32_t level, uint32_t format) {
  if (level > kMaxMicromapLevel) {
    fail(VK_ERROR_UNKNOWN, "a micromap's subdivision level is ", level, ", and the limit is ", kMaxMicromapLevel);
  }
  if (format != VK_OPACITY_MICROMAP_FORMAT_2_STATE_EXT && format != VK_OPACITY_MICROMAP_FORMAT_4_STATE_EXT) {
    fail(VK_ERROR_UNKNOWN, "a micromap's triangle has the unknown format ", format);
  }
  return {.level = level, .bitsPerState = format == VK_OPACITY_MICROMAP_FORMAT_2_STATE_EXT ? 1U : 2U};
}

}  // namespace

VkMicromapBuildSizesInfoEXT micromapBuildSizes(const VkMicromapBuildInfoEXT& info) {
  uint64_t size = sizeof(Header);
  for (uint32_t index = 0; index < info.usageCountsCount; ++index) {
    const VkMicromapUsageEXT& usage = usageOf(info, index);
    if (usage.count == 0) continue;
    size += usage.count * (sizeof(MicromapTriangle) + triangleOf(usage.subdivisionLevel, usage.format).bytes());
  }
  // A build needs no scratch memory, but programs make a buffer of this size, and none can be empty.
  return {.micromapSize = size, .buildScratchSize = 64, .discardable = VK_FALSE};
}

void buildMicromap(const VkMicromapBuildInfoEXT& info, std::span<std::byte> destination) {
  uint64_t count = 0;
  for (uint32_t index = 0; index < info.usageCountsCount; ++index) count += usageOf(info, index).count;
  const auto requireRoom = [&](uint64_t size) {
    if (size <= destination.size() && count <= INT32_MAX) return;
    fail(VK_ERROR_UNKNOWN, "a micromap of ", destination.size(), " bytes is too small for its ", count, " triangles");
  };
  Header header{.size = sizeof(Header) + count * sizeof(MicromapTriangle),
                .kind = bvh::Kind::Micromap,
                .primitiveCount = static_cast<uint32_t>(count)};
  requireRoom(header.size);
  std::memcpy(destination.data(), &bvh::kEmptyHeader, sizeof header);

  const auto* triangles = static_cast<const std::byte*>(info.triangleArray.hostAddress);
  const auto* states = static_cast<const std::byte*>(info.data.hostAddress);
  for (uint64_t index = 0; index < count; ++index) {
    VkMicromapTriangleEXT given;
    std::memcpy(&given, triangles + index * info.triangleArrayStride, sizeof given);
    MicromapTriangle triangle = triangleOf(given.subdivisionLevel, given.format);
    triangle.offset = header.size;
    header.size += triangle.bytes();
    requireRoom(header.size);
    std::memcpy(&destination[sizeof header + index * sizeof triangle], &triangle, sizeof triangle);
    std::memcpy(&destination[triangle.offset], states + given.dataOffset, triangle.bytes());
  }
  std::memcpy(destination.data(), &header, sizeof header);
}

}  // namespace tuff
