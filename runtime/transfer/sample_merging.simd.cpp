#include "runtime/transfer/sample_merging.h"

namespace tuff::simd {
namespace {

TUFF_INLINE U32 merge(const Format& format, VkResolveModeFlagBits mode, U32 first, U32 second) {
  const F32 a = as<F32>(first);
  const F32 b = as<F32>(second);
  if (mode == VK_RESOLVE_MODE_AVERAGE_BIT) return as<U32>(fma(a, F32(0.5F), b * 0.5F));
  const Mask less = format.isInteger() ? first < second : a < b;
  return (mode == VK_RESOLVE_MODE_MIN_BIT ? less : ~less) ? first : second;
}

// Merges in pairs, so that equal samples give exactly their value.
Texels mergeHalves(const Format& format, VkResolveModeFlagBits mode, std::span<const TexelWords> samples) {
  if (samples.size() == 1) return decodeTexels(format, samples[0]);
  Texels merged = mergeHalves(format, mode, samples.first(samples.size() / 2));
  const Texels other = mergeHalves(format, mode, samples.last(samples.size() / 2));
  for (uint32_t channel = 0; channel < 4; ++channel)
    merged[channel] = merge(format, mode, merged[channel], other[channel]);
  return merged;
}

}  // namespace

// A pixel whose samples are equal keeps their bits, so that a caller may copy it. Decoding would change those of a NaN,
// or of the lowest Snorm code.
TexelWords mergeSamples(const Format& format, VkResolveModeFlagBits mode, std::span<const TexelWords> samples) {
  const uint32_t wholeWords = format.bytes / sizeof(uint32_t);
  U32 differences = 0;
  for (const TexelWords& sample : samples) {
    for (uint32_t word = 0; word < wholeWords; ++word) differences |= sample[word] ^ samples[0][word];
  }
  TexelWords words = encodeTexels(format, mergeHalves(format, mode, samples));
  for (uint32_t word = 0; word < wholeWords; ++word) words[word] = differences == 0 ? samples[0][word] : words[word];
  return words;
}

}  // namespace tuff::simd
