#pragma once

#include <array>
#include <cstdint>

#include "base/vulkan.h"

namespace tuff {

inline constexpr float kMaxSamplerLodBias = 16;
inline constexpr uint32_t kMaxSamplerAnisotropy = 16;

// The square of the scale factor that gives a level of detail. Biases and clamps can be applied to it directly, so
// that a level is known before any logarithm is.
float squareAtLod(float lod);

struct LodRange {
  float lowest;
  float highest;
};

// The borders that every filterable format can hold exactly.
enum class StandardBorder : uint8_t { TransparentBlack, OpaqueBlack, OpaqueWhite, None };

// A sampler's state, as the routines of a texture read it. A Y'CbCr conversion is part of the texture.
struct Sampler {
  // Reads the reduction mode and the custom border colour from the chain.
  explicit Sampler(const VkSamplerCreateInfo& info);

  bool linearMag;
  bool linearMin;
  bool linearMip;
  bool cubicMag;
  bool cubicMin;
  bool unnormalized;
  bool seamlessCubes;
  bool plain;  // Normalized, with a weighted average, and with the nearest or the linear filter throughout.
  StandardBorder standardBorder;
  std::array<VkSamplerAddressMode, 3> addressModes;
  VkSamplerReductionMode reduction = VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
  VkCompareOp compareOp;
  float lodBias;
  float minLod;
  float maxLod;
  float biasSquare;
  LodRange lodSquares;
  float maxAnisotropy;               // 1 where it is off.
  std::array<uint32_t, 4> border{};  // Floats or integers.
  // Plain samplers that agree in this give a sample that touches no edge the same footprints.
  std::array<uint32_t, 5> placement;
};

}  // namespace tuff
