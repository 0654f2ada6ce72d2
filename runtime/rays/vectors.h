// The narrow vectors of the builder and the traversal, for *.simd.cpp files.
#pragma once

#include <limits>

#include "base/simd_permute.h"

namespace tuff::bvh {

using F4 = simd::Vector<float, 4>;
using I4 = simd::Vector<int32_t, 4>;
using F8 = simd::Vector<float, 8>;
using I8 = simd::Vector<int32_t, 8>;

inline constexpr float kInfinity = std::numeric_limits<float>::infinity();
inline constexpr float kLargest = std::numeric_limits<float>::max();

TUFF_INLINE uint32_t bitsOf(I8 mask) { return simd::as<uint8_t>(simd::convert<simd::Vector<bool, 8>>(mask < 0)); }
TUFF_INLINE uint32_t bitsOf(simd::Mask mask) { return simd::bitsOf(mask); }

template <class V>
TUFF_INLINE V magnitude(V value) {
  return __builtin_elementwise_abs(value);
}

TUFF_INLINE uint32_t lowestBit(uint32_t bits) { return std::countr_zero(bits); }

}  // namespace tuff::bvh
