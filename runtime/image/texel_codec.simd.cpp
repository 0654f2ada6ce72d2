#include "runtime/image/texel_codec.h"

namespace tuff::simd {

void scatterWords(uint32_t bytes, std::byte* base, I32 offsets, LaneBits lanes, const TexelWords& words) {
  const uint32_t whole = bytes / 4;
  for (uint32_t word = 0; word < whole; ++word) scatter<uint32_t>(base + 4 * word, offsets, words[word], lanes);
  if ((bytes & 2) != 0) scatter<uint16_t>(base + 4 * whole, offsets, words[whole], lanes);
  if ((bytes & 1) != 0) scatter<uint8_t>(base + bytes - 1, offsets, words[whole] >> (8 * (bytes & 2)), lanes);
}

Texels decodeAnyFormat(const Format& format, const TexelWords& words) { return decodeByRow(format, words); }

TexelWords encodeAnyFormat(const Format& format, const Texels& texels) { return encodeByRow(format, texels); }

}  // namespace tuff::simd
