// The sizes that a fragment can have, and how those of the pipeline, the primitive and the attachment make one.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "runtime/graphics/state.h"

namespace tuff {

inline constexpr uint32_t kMaxFragmentSize = 4;      // A fragment never spans two of a tile's blocks.
inline constexpr uint32_t kMaxCoverageSamples = 32;  // A fragment's coverage mask is one word.
inline constexpr uint32_t kMinShadingRateTexel = 2 * kMaxFragmentSize;

// A fragment's size, in the four bits that shaders and attachments have for it.
struct ShadingRate {
  static constexpr uint32_t kCodes = 16;

  static constexpr ShadingRate ofShifts(uint32_t x, uint32_t y) { return {static_cast<uint8_t>(x << 2 | y)}; }

  constexpr uint32_t shiftX() const { return code >> 2; }
  constexpr uint32_t shiftY() const { return code & 3; }
  constexpr uint32_t width() const { return 1U << shiftX(); }
  constexpr uint32_t height() const { return 1U << shiftY(); }
  constexpr uint32_t pixels() const { return width() * height(); }
  constexpr bool allows(uint32_t samples) const { return pixels() * samples <= kMaxCoverageSamples; }

  uint8_t code;
};

// In the order of vkGetPhysicalDeviceFragmentShadingRatesKHR, in which the areas never grow.
inline constexpr std::array kShadingRates{
    ShadingRate::ofShifts(2, 2), ShadingRate::ofShifts(2, 1), ShadingRate::ofShifts(1, 2), ShadingRate::ofShifts(1, 1),
    ShadingRate::ofShifts(1, 0), ShadingRate::ofShifts(0, 1), ShadingRate::ofShifts(0, 0)};

// The final rate of a draw, for each rate of a primitive and of the attachment.
class ShadingRateTable {
 public:
  // Says whether any fragment is larger than a pixel. A source that the draw lacks must be looked up as zero.
  bool fill(const PipelineShadingRate& state, uint32_t samples, bool hasPrimitiveRate, bool hasAttachment);

  ShadingRate at(uint32_t primitive, uint32_t attachment) const {
    return rates_[primitive % ShadingRate::kCodes][attachment % ShadingRate::kCodes];
  }

 private:
  std::array<std::array<ShadingRate, ShadingRate::kCodes>, ShadingRate::kCodes> rates_;
};

}  // namespace tuff
