// Vectors as four rows of four words. A row is a vertex's vec4 or a quad's pixels, and moves with one plain load or
// store, which is far quicker than a gather or a scatter.
#pragma once

#include <array>

#include "base/simd.h"

namespace tuff::simd {

using Row = Vector<uint32_t, 4>;

// Four values for each lane.
using Columns = std::array<U32, 4>;

TUFF_INLINE U32 joinHalves(Vector<uint32_t, 8> low, Vector<uint32_t, 8> high) {
  return __builtin_shufflevector(low, high, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

// The rows at address(0) to address(3).
template <class Address>
TUFF_INLINE U32 loadFourRows(const Address& address) {
  const auto pair = [&](uint32_t first) {
    return __builtin_shufflevector(load<Row>(address(first)), load<Row>(address(first + 1)), 0, 1, 2, 3, 4, 5, 6, 7);
  };
  return joinHalves(pair(0), pair(2));
}

template <class Address>
TUFF_INLINE void storeFourRows(const Address& address, U32 rows) {
  store(address(0), rows.lo.lo);
  store(address(1), rows.lo.hi);
  store(address(2), rows.hi.lo);
  store(address(3), rows.hi.hi);
}

TUFF_INLINE U32 repeatRow(Row row) {
  return __builtin_shufflevector(row, row, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3);
}

// Each word, over a whole row.
TUFF_INLINE U32 spreadRow(Row row) {
  return __builtin_shufflevector(row, row, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3);
}

// Word `I` of each row, over that row.
template <int I, class V>
TUFF_INLINE V spread(V rows) {
  return __builtin_shufflevector(rows, rows, I, I, I, I, I + 4, I + 4, I + 4, I + 4, I + 8, I + 8, I + 8, I + 8, I + 12,
                                 I + 12, I + 12, I + 12);
}

// Each word is replaced by the one that is `By` further round its row.
template <int By>
TUFF_INLINE U32 rotateRows(U32 rows) {
  constexpr int kA = By % 4;
  constexpr int kB = (By + 1) % 4;
  constexpr int kC = (By + 2) % 4;
  constexpr int kD = (By + 3) % 4;
  return __builtin_shufflevector(rows, rows, kA, kB, kC, kD, kA + 4, kB + 4, kC + 4, kD + 4, kA + 8, kB + 8, kC + 8,
                                 kD + 8, kA + 12, kB + 12, kC + 12, kD + 12);
}

// Transposes each of the four 4×4 matrices that have a row in every vector.
TUFF_INLINE Columns transposeRows(const Columns& in) {
  const auto lowWords = [](U32 a, U32 b) {
    return __builtin_shufflevector(a, b, 0, 16, 1, 17, 4, 20, 5, 21, 8, 24, 9, 25, 12, 28, 13, 29);
  };
  const auto highWords = [](U32 a, U32 b) {
    return __builtin_shufflevector(a, b, 2, 18, 3, 19, 6, 22, 7, 23, 10, 26, 11, 27, 14, 30, 15, 31);
  };
  const auto lowPairs = [](U32 a, U32 b) {
    return __builtin_shufflevector(a, b, 0, 1, 16, 17, 4, 5, 20, 21, 8, 9, 24, 25, 12, 13, 28, 29);
  };
  const auto highPairs = [](U32 a, U32 b) {
    return __builtin_shufflevector(a, b, 2, 3, 18, 19, 6, 7, 22, 23, 10, 11, 26, 27, 14, 15, 30, 31);
  };
  const Columns mixed{lowWords(in[0], in[1]), lowWords(in[2], in[3]), highWords(in[0], in[1]), highWords(in[2], in[3])};
  return {lowPairs(mixed[0], mixed[1]), highPairs(mixed[0], mixed[1]), lowPairs(mixed[2], mixed[3]),
          highPairs(mixed[2], mixed[3])};
}

// Lane N gets the row at address(N).
template <class Address>
TUFF_INLINE Columns loadColumns(const Address& address) {
  Columns rows;
#pragma unroll
  for (uint32_t i = 0; i < 4; ++i) rows[i] = loadFourRows([&](uint32_t row) { return address(4 * row + i); });
  return transposeRows(rows);
}

template <class Address>
TUFF_INLINE void storeColumns(const Address& address, const Columns& columns) {
  const Columns rows = transposeRows(columns);
#pragma unroll
  for (uint32_t i = 0; i < 4; ++i) storeFourRows([&](uint32_t row) { return address(4 * row + i); }, rows[i]);
}

// Writes the lanes in `mask`. It may rewrite the others with what they hold, so the memory must be this thread's.
TUFF_INLINE void storeWhere(void* address, U32 values, Mask mask) {
#if defined(__AVX512F__)
  _mm512_mask_storeu_epi32(address, bitsOf(mask), as<__m512i>(values));
#else
  store(address, mask < 0 ? values : load<U32>(address));
#endif
}

// The same for four rows in turn, which may share an address.
template <class Address>
TUFF_INLINE void storeFourRowsWhere(const Address& address, U32 values, Mask mask) {
  const auto rows = as<std::array<Row, 4>>(values);
#pragma unroll
  for (uint32_t i = 0; i < 4; ++i) {
#if defined(__AVX512F__)
    _mm_mask_storeu_epi32(address(i), static_cast<__mmask8>(bitsOf(mask) >> 4 * i), as<__m128i>(rows[i]));
#else
    store(address(i), as<std::array<Vector<int32_t, 4>, 4>>(mask)[i] < 0 ? rows[i] : load<Row>(address(i)));
#endif
  }
}

// The words whose bits are in `keep`, moved to the front. The rest of the row is anything.
TUFF_INLINE Row compressRow(Row row, uint32_t keep) {
  static constexpr auto kOrders = [] {
    std::array<std::array<uint32_t, 4>, 16> orders{};
    for (uint32_t bits = 0; bits < 16; ++bits) {
      for (uint32_t word = 0, count = 0; word < 4; ++word) {
        if ((bits >> word & 1) != 0) orders[bits][count++] = word;
      }
    }
    return orders;
  }();
  const auto& order = kOrders[keep];
#if defined(__AVX2__)
  return as<Row>(_mm_permutevar_ps(as<__m128>(row), load<__m128i>(&order)));
#elif defined(__aarch64__)
  return as<Row>(vqtbl1q_u8(as<uint8x16_t>(row), bytesOfWords(load<uint32x4_t>(&order))));
#else
  return {row[order[0]], row[order[1]], row[order[2]], row[order[3]]};
#endif
}

// Stores the lanes in `keep` one after another, and gives their number. It may write a whole vector.
TUFF_INLINE uint32_t storeCompressed(uint32_t* address, U32 values, LaneBits keep) {
#if defined(__AVX512F__)
  store(address, _mm512_maskz_compress_epi32(keep, as<__m512i>(values)));
#else
  const auto rows = as<std::array<Row, 4>>(values);
#pragma unroll
  for (uint32_t i = 0; i < 4; ++i) {
    store(address + std::popcount(keep & ((1U << 4 * i) - 1)), compressRow(rows[i], keep >> 4 * i & 15));
  }
#endif
  return static_cast<uint32_t>(std::popcount(keep));
}

}  // namespace tuff::simd
