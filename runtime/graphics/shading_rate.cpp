#include "runtime/graphics/shading_rate.h"

#include <algorithm>

namespace tuff {
namespace {

// The largest rate that is offered and fits in this one.
ShadingRate clamped(uint32_t shiftX, uint32_t shiftY, uint32_t samples) {
  return *std::ranges::find_if(kShadingRates, [=](ShadingRate rate) {
    return rate.shiftX() <= shiftX && rate.shiftY() <= shiftY && rate.allows(samples);
  });
}

uint32_t combineShifts(VkFragmentShadingRateCombinerOpKHR op, uint32_t first, uint32_t second) {
  switch (op) {
    case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR: return second;
    case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MIN_KHR: return std::min(first, second);
    case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MAX_KHR: return std::max(first, second);
    case VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MUL_KHR: return first + second;
    default: return first;
  }
}

ShadingRate combine(VkFragmentShadingRateCombinerOpKHR op, ShadingRate first, uint32_t code, uint32_t samples) {
  const ShadingRate asked{static_cast<uint8_t>(code)};
  const ShadingRate second = clamped(asked.shiftX(), asked.shiftY(), samples);
  return clamped(combineShifts(op, first.shiftX(), second.shiftX()), combineShifts(op, first.shiftY(), second.shiftY()),
                 samples);
}

}  // namespace

bool ShadingRateTable::fill(const PipelineShadingRate& state, uint32_t samples, bool hasPrimitiveRate,
                            bool hasAttachment) {
  const auto shiftOf = [](uint32_t size) { return static_cast<uint32_t>(std::bit_width(size >> 1)); };
  const ShadingRate pipeline = clamped(shiftOf(state.fragmentSize.width), shiftOf(state.fragmentSize.height), samples);
  bool isCoarse = false;
  for (uint32_t primitive = 0; primitive < (hasPrimitiveRate ? ShadingRate::kCodes : 1); ++primitive) {
    const ShadingRate first = combine(state.combiners[0], pipeline, primitive, samples);
    for (uint32_t attachment = 0; attachment < (hasAttachment ? ShadingRate::kCodes : 1); ++attachment) {
      rates_[primitive][attachment] = combine(state.combiners[1], first, attachment, samples);
      isCoarse = isCoarse || rates_[primitive][attachment].pixels() > 1;
    }
  }
  return isCoarse;
}

}  // namespace tuff
