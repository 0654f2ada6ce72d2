// The translations that pipelines and dynamic state commands share.
#pragma once

#include <algorithm>

#include "base/vulkan_maintenance.h"
#include "icd/core/chain.h"
#include "runtime/graphics/state.h"

namespace tuff::icd {

// `next` may lead to a VkDepthBiasRepresentationInfoEXT.
inline DepthBias depthBiasOf(float constantFactor, float clamp, float slopeFactor, const void* next) {
  const auto unit = chainedOr(next, &VkDepthBiasRepresentationInfoEXT::depthBiasRepresentation, {});
  return {constantFactor, clamp, slopeFactor, static_cast<DepthBias::Unit>(unit),
          chainedOr(next, &VkDepthBiasRepresentationInfoEXT::depthBiasExact, {})};
}

inline DepthClip depthClipOf(VkBool32 enable) { return enable ? DepthClip::Enabled : DepthClip::Disabled; }

// The range is ignored unless the mode asks for it.
inline DepthClampRange depthClampRangeOf(VkDepthClampModeEXT mode, const VkDepthClampRangeEXT* range) {
  if (mode != VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT || range == nullptr) return {};
  return {VK_TRUE, range->minDepthClamp, range->maxDepthClamp};
}

inline std::array<VkSampleLocationEXT, kMaxSamples> sampleLocationsOf(const VkSampleLocationsInfoEXT& info) {
  std::array<VkSampleLocationEXT, kMaxSamples> locations{};
  std::copy_n(info.pSampleLocations, std::min(info.sampleLocationsCount, kMaxSamples), locations.begin());
  return locations;
}

}  // namespace tuff::icd
