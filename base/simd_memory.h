// Moves between memory and lanes that are narrower or wider than a word, or partly masked.
#pragma once

#include <array>

#include "base/simd.h"

namespace tuff::simd {

inline constexpr size_t kCacheLineBytes = 64;

// Starts bringing a line to the second-level cache, which can have many more on their way than stores can.
TUFF_INLINE void prefetch(const std::byte* address) { __builtin_prefetch(address, 0, 2); }

TUFF_INLINE void prefetchRows(const std::byte* row, size_t pitch, size_t rowBytes, size_t rows) {
  for (; rows != 0; --rows, row += pitch) {
    for (size_t at = 0; at < rowBytes; at += kCacheLineBytes) prefetch(row + at);
  }
}

// Two words for each lane.
struct WordPairs {
  U32 low;
  U32 high;
};

// Sorts 32 consecutive words into the even and the odd ones.
TUFF_INLINE WordPairs unzip(U32 first, U32 second) {
  return {__builtin_shufflevector(first, second, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30),
          __builtin_shufflevector(first, second, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31)};
}

// The opposite of unzip().
TUFF_INLINE std::array<U32, 2> zip(U32 even, U32 odd) {
  return {__builtin_shufflevector(even, odd, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23),
          __builtin_shufflevector(even, odd, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31)};
}

// Writes the low sizeof(T) bytes of each of `lanes` at its byte offset from `base`, from the lowest lane up.
template <class T>
TUFF_INLINE void scatter(void* base, I32 offsets, U32 values, LaneBits lanes) {
  const auto at = as<std::array<int32_t, kLanes>>(offsets);
  const auto words = as<std::array<uint32_t, kLanes>>(values);
  forEachLane(lanes,
              [&](uint32_t lane) { store(static_cast<std::byte*>(base) + at[lane], static_cast<T>(words[lane])); });
}

// Loads for each lane, with no mask. Plain loads and shuffles beat the gather instructions, which are microcoded on
// AMD's CPUs and on patched Intel ones.
class LaneLoader {
 public:
  TUFF_INLINE LaneLoader(const void* base, const I32& offsets)
      : base_(static_cast<const std::byte*>(base)), offsets_(reinterpret_cast<const uint32_t*>(&offsets)) {
    // Hides where the offsets came from: reading them back from memory is cheaper than extracting them.
    asm("" : "+r"(offsets_) : "m"(offsets));
  }

  TUFF_INLINE const std::byte* address(uint32_t lane) const { return base_ + offsets_[lane]; }

  TUFF_INLINE U32 words() const {
    U32 result;
#pragma unroll
    for (uint32_t lane = 0; lane < kLanes; ++lane) result[lane] = at<uint32_t>(lane);
    return result;
  }

  // The lanes are loaded in the order that lets shuffles within 128 bits sort them.
  TUFF_INLINE WordPairs pairs() const { return unzipFours(eightPairs(0), eightPairs(2)); }

  TUFF_INLINE std::array<U32, 4> quads() const {
    const WordPairs first = unzipFours(fourQuads(0), fourQuads(1));
    const WordPairs second = unzipFours(fourQuads(2), fourQuads(3));
    const WordPairs even = unzipFours(first.low, second.low);
    const WordPairs odd = unzipFours(first.high, second.high);
    return {even.low, odd.low, even.high, odd.high};
  }

 private:
  template <class T>
  TUFF_INLINE T at(uint32_t lane) const {
    return load<T>(address(lane));
  }

  TUFF_INLINE U32 eightPairs(uint32_t first) const {
    Vector<uint64_t, 8> result;
#pragma unroll
    for (uint32_t index = 0; index < 8; ++index) result[index] = at<uint64_t>(first + index / 2 * 4 + index % 2);
    return as<U32>(result);
  }

  TUFF_INLINE U32 fourQuads(uint32_t first) const {
    U32 result;
    result.lo.lo = at<Vector<uint32_t, 4>>(first);
    result.lo.hi = at<Vector<uint32_t, 4>>(first + 4);
    result.hi.lo = at<Vector<uint32_t, 4>>(first + 8);
    result.hi.hi = at<Vector<uint32_t, 4>>(first + 12);
    return result;
  }

  TUFF_INLINE static WordPairs unzipFours(U32 first, U32 second) {
    return {__builtin_shufflevector(first, second, 0, 2, 16, 18, 4, 6, 20, 22, 8, 10, 24, 26, 12, 14, 28, 30),
            __builtin_shufflevector(first, second, 1, 3, 17, 19, 5, 7, 21, 23, 9, 11, 25, 27, 13, 15, 29, 31)};
  }

  const std::byte* base_;
  const uint32_t* offsets_;
};

// table[index % 8] in each lane, from registers.
TUFF_INLINE F32 lookup(Vector<float, 8> table, I32 index) {
  F32 result;
#if defined(__AVX512F__)
  result.lo = table;
  result.hi = table;
  result = _mm512_permutexvar_ps(as<__m512i>(index), result);
#elif defined(__AVX2__)
  result.lo = _mm256_permutevar8x32_ps(table, as<__m256i>(index.lo));
  result.hi = _mm256_permutevar8x32_ps(table, as<__m256i>(index.hi));
#elif defined(__aarch64__)
  const auto pick = [&](uint32x4_t at) { return vqtbl2q_u8(as<uint8x16x2_t>(table), bytesOfWords(at)); };
  result = byRegister<F32, uint32x4_t>(pick, index & 7);
#else
  for (uint32_t lane = 0; lane < kLanes; ++lane) result[lane] = table[index[lane] & 7];
#endif
  return result;
}

// table[index % 16] in each lane.
TUFF_INLINE I32 lookup(I32 table, I32 index) {
#if defined(__AVX512F__)
  return as<I32>(_mm512_permutexvar_epi32(as<__m512i>(index), as<__m512i>(table)));
#elif defined(__aarch64__)
  const auto pick = [&](uint32x4_t at) { return vqtbl4q_u8(as<uint8x16x4_t>(table), bytesOfWords(at)); };
  return byRegister<I32, uint32x4_t>(pick, index & 15);
#else
  return as<I32>((index << 28) < 0 ? lookup(as<F32>(table).hi, index) : lookup(as<F32>(table).lo, index));
#endif
}

// The two words at each lane's index into `row`, where no lane's is more than 30 past that of lane 0 or less than it.
// It may read 128 bytes from lane 0's.
TUFF_INLINE WordPairs loadNearbyPairs(const std::byte* row, I32 index) {
#if defined(__AVX512F__)
  const std::byte* window = row + size_t{4} * index[0];
  const auto pick = [window](I32 at) {
    return as<U32>(_mm512_permutex2var_epi32(load<__m512i>(window), as<__m512i>(at), load<__m512i>(window + 64)));
  };
  return {pick(index - index[0]), pick(index - index[0] + 1)};
#else
  return LaneLoader(row, index * 4).pairs();
#endif
}

}  // namespace tuff::simd
