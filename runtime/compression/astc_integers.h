// ASTC's integer sequences, whose values have ranges that need not be powers of two.
#pragma once

#include <cstdint>
#include <span>

#include "runtime/compression/decoders.h"

namespace tuff::astc {

// A value is one digit of this radix (1, 3 or 5) above some plain bits.
struct Range {
  int32_t radix;
  int32_t bits;

  constexpr int32_t sizeOf(int32_t count) const {
    return count * bits + (radix == 3 ? (8 * count + 4) / 5 : radix == 5 ? (7 * count + 2) / 3 : 0);
  }
};

// From 2 values up to 256.
inline constexpr Range kRanges[] = {{1, 1}, {3, 0}, {1, 2}, {5, 0}, {3, 1}, {1, 3}, {5, 1},
                                    {3, 2}, {1, 4}, {5, 2}, {3, 3}, {1, 5}, {5, 3}, {3, 4},
                                    {1, 6}, {5, 4}, {3, 5}, {1, 7}, {5, 5}, {3, 6}, {1, 8}};

// Both fill `values` from the low end of `bits`: the first scaled to 0..255, and the second to 0..64.
void readColorValues(BlockBits bits, Range range, std::span<int32_t> values);
void readWeights(BlockBits bits, Range range, std::span<int32_t> values);

}  // namespace tuff::astc
