// Sixteen texels of an uncompressed format at a time, for *.simd.cpp files: memory to words, and words to channels.
//
// Each template takes the format twice. With kAnyFormat it calls the general routine, which follows the row that it is
// given. With a format's name it is that same routine, inlined and folded for the one format.
#pragma once

#include <array>

#include "base/format.h"
#include "base/format_table.h"
#include "base/simd.h"
#include "base/simd_memory.h"
#include "runtime/image/channel_codec.h"

namespace tuff::simd {

inline constexpr VkFormat kAnyFormat = VK_FORMAT_UNDEFINED;

template <VkFormat Id>
inline constexpr Format kFormat = format_table::find(Id);

// Texels as they lie in memory, a word at a time. A load leaves anything in the bits past the texel's size.
using TexelWords = std::array<U32, 4>;

// Red, green, blue and alpha: integers for an integer format, and otherwise the bits of floats. Absent channels are
// (0, 0, 0, 1). A 64-bit red is its low word and then its high one.
using Texels = std::array<U32, 4>;

// The row to follow: a constant wherever the format is named.
template <VkFormat Id>
TUFF_INLINE const Format& rowOf(const Format& format) {
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): the deleted overload below refuses a temporary.
  if constexpr (Id == kAnyFormat) return format;
  return kFormat<Id>;
}

template <VkFormat Id>
void rowOf(const Format&&) = delete;

// The texel at each byte offset from `base`. A lane outside `mask` touches no memory and gives zeros.
TUFF_INLINE TexelWords gatherWords(uint32_t bytes, const std::byte* base, I32 offsets, Mask mask) {
  TexelWords words{gather(base, offsets, mask)};
  if (bytes > 4) words[1] = gather(base + 4, offsets, mask);
  if (bytes > 8) words[2] = gather(base + 8, offsets, mask);
  if (bytes > 12) words[3] = gather(base + 12, offsets, mask);
  return words;
}

// The same for all lanes, which is quicker. It may read up to four bytes past a texel.
TUFF_INLINE TexelWords loadWords(uint32_t bytes, const std::byte* base, const I32& offsets) {
  const LaneLoader loader(base, offsets);
  if (bytes <= 4) return {loader.words()};
  if (bytes > 8) return loader.quads();
  const WordPairs pairs = loader.pairs();
  return {pairs.low, pairs.high};
}

// Writes the texels of `lanes`, and no byte beside them.
void scatterWords(uint32_t bytes, std::byte* base, I32 offsets, LaneBits lanes, const TexelWords& words);

// Sixteen consecutive texels of 1, 2, 4, 8 or 16 bytes.
TUFF_INLINE TexelWords loadRun(uint32_t bytes, const std::byte* run) {
  if (bytes == 1) return {convert<U32>(load<Vector<uint8_t>>(run))};
  if (bytes == 2) return {convert<U32>(load<Vector<uint16_t>>(run))};
  if (bytes == 4) return {load<U32>(run)};
  const WordPairs first = unzip(load<U32>(run), load<U32>(run + 64));
  if (bytes == 8) return {first.low, first.high};
  const WordPairs second = unzip(load<U32>(run + 128), load<U32>(run + 192));
  const WordPairs even = unzip(first.low, second.low);
  const WordPairs odd = unzip(first.high, second.high);
  return {even.low, odd.low, even.high, odd.high};
}

TUFF_INLINE void storeRun(uint32_t bytes, std::byte* run, const TexelWords& words) {
  if (bytes == 1) return store(run, convert<Vector<uint8_t>>(words[0]));
  if (bytes == 2) return store(run, convert<Vector<uint16_t>>(words[0]));
  if (bytes == 4) return store(run, words[0]);
  if (bytes == 8) return store(run, zip(words[0], words[1]));
  const std::array<U32, 2> even = zip(words[0], words[2]);
  const std::array<U32, 2> odd = zip(words[1], words[3]);
  store(run, zip(even[0], odd[0]));
  store(run + 128, zip(even[1], odd[1]));
}

// The 1 of an absent alpha.
constexpr uint32_t oneOf(const Format& format) { return format.isInteger() ? 1 : std::bit_cast<uint32_t>(1.0F); }

TUFF_INLINE U32 decodeChannel(const Format& format, uint32_t index, const TexelWords& words) {
  const uint32_t bits = format.channels[index].bits;
  const uint32_t shift = format.channels[index].shift % 32;
  if (bits == 0) return index == 3 ? oneOf(format) : 0;
  const U32 word = words[format.channels[index].shift / 32];
  if (bits == 32) return word;
  const U32 field = word >> shift & lowBits(bits);
  const I32 signedField = as<I32>(word << (32 - shift - bits)) >> static_cast<int32_t>(32 - bits);
  switch (format.numeric) {
    case Numeric::Unorm: return as<U32>(fromUnorm(field, bits));
    case Numeric::Snorm: return as<U32>(fromSnorm(signedField, bits));
    case Numeric::Uscaled: return as<U32>(toFloat(as<I32>(field)));
    case Numeric::Sscaled: return as<U32>(toFloat(signedField));
    case Numeric::Uint: return field;
    case Numeric::Sint: return as<U32>(signedField);
    case Numeric::Srgb: return as<U32>(index == 3 ? fromUnorm(field, 8) : fromSrgb(field));
    case Numeric::Sfloat: return as<U32>(fromHalf(field));
    case Numeric::Ufloat: return as<U32>(fromUfloat(field, bits));
    case Numeric::SharedExponent: return as<U32>(toFloat(as<I32>(field)) * sharedExponentStep(word >> 27));
  }
  __builtin_unreachable();
}

// A value that the channel cannot hold becomes the nearest one that it can.
TUFF_INLINE U32 encodeChannel(const Format& format, uint32_t index, U32 value) {
  const uint32_t bits = format.channels[index].bits;
  if (bits == 32) return value;
  const F32 number = as<F32>(value);
  const auto limitSigned = [bits](I32 integer) {
    const auto largest = static_cast<int32_t>(lowBits(bits - 1));
    return as<U32>(clamp(integer, I32(-largest - 1), I32(largest))) & lowBits(bits);
  };
  switch (format.numeric) {
    case Numeric::Unorm: return toUnorm(number, bits);
    case Numeric::Snorm: return as<U32>(toSnorm(number, bits)) & lowBits(bits);
    case Numeric::Uint: return min(value, U32(lowBits(bits)));
    case Numeric::Sint: return limitSigned(as<I32>(value));
    case Numeric::Srgb: return index == 3 ? toUnorm(number, 8) : toSrgb(number);
    case Numeric::Sfloat: return toHalf(number);
    case Numeric::Ufloat: return toUfloat(number, bits);
    default: return 0;  // Scaled formats are only read, as vertex attributes.
  }
}

TUFF_INLINE Texels decodeByRow(const Format& format, const TexelWords& words) {
  if (format.channels[0].bits == 64) return {words[0], words[1], U32(0), U32(1)};
  return {decodeChannel(format, 0, words), decodeChannel(format, 1, words), decodeChannel(format, 2, words),
          decodeChannel(format, 3, words)};
}

TUFF_INLINE TexelWords encodeByRow(const Format& format, const Texels& texels) {
  if (format.channels[0].bits == 64) return texels;
  if (format.numeric == Numeric::SharedExponent)
    return {toSharedExponent(as<F32>(texels[0]), as<F32>(texels[1]), as<F32>(texels[2]))};
  TexelWords words{};
#pragma unroll
  for (uint32_t index = 0; index < 4; ++index) {
    const Channel channel = format.channels[index];
    if (channel.bits != 0)
      words[channel.shift / 32] |= encodeChannel(format, index, texels[index]) << (channel.shift % 32U);
  }
  return words;
}

Texels decodeAnyFormat(const Format& format, const TexelWords& words);
TexelWords encodeAnyFormat(const Format& format, const Texels& texels);

template <VkFormat Id = kAnyFormat>
TUFF_INLINE Texels decodeTexels(const Format& format, const TexelWords& words) {
  if constexpr (Id == kAnyFormat) {
    return decodeAnyFormat(format, words);
  } else {
    return decodeByRow(kFormat<Id>, words);
  }
}

template <VkFormat Id = kAnyFormat>
TUFF_INLINE TexelWords encodeTexels(const Format& format, const Texels& texels) {
  if constexpr (Id == kAnyFormat) {
    return encodeAnyFormat(format, texels);
  } else {
    return encodeByRow(kFormat<Id>, texels);
  }
}

// A lane outside `mask` touches no memory, and gives zero with absent channels filled.
template <VkFormat Id = kAnyFormat>
TUFF_INLINE Texels loadTexels(const Format& format, const std::byte* base, I32 offsets, Mask mask) {
  return decodeTexels<Id>(format, gatherWords(rowOf<Id>(format).bytes, base, offsets, mask));
}

template <VkFormat Id = kAnyFormat>
TUFF_INLINE void storeTexels(const Format& format, std::byte* base, I32 offsets, LaneBits lanes, const Texels& texels) {
  scatterWords(rowOf<Id>(format).bytes, base, offsets, lanes, encodeTexels<Id>(format, texels));
}

}  // namespace tuff::simd
