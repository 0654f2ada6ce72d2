#pragma once

#include <array>
#include <bit>

#include "runtime/compression/tile_cache.h"
#include "runtime/image/texel_codec.h"
#include "runtime/texture/addressing.h"

namespace tuff::simd {

// The decoded texels of several taps of a compressed texture. Neighbouring lanes and taps mostly share a tile, so each
// tile is looked up once and dealt out to all that want it. A lane outside `lanes` gives anything.
template <size_t Taps, bool TwoWords>
TUFF_INLINE std::array<TexelWords, Taps> loadCompressed(const ViewTexture& texture, const Tap* taps, LaneBits lanes) {
  std::array<TexelWords, Taps> texels{};
  uint64_t waiting = 0;
  for (size_t tap = 0; tap < Taps; ++tap) waiting |= uint64_t{lanes} << (kLanes * tap);
  TileCache& cache = TileCache::ofThisThread();
  const bool keepsTiles = texture.switches.isOn(RendererOptimization::TileCache);
  while (waiting != 0) {
    const uint32_t first = std::countr_zero(waiting);
    const int32_t place = taps[first / kLanes].offset[first % kLanes];
    if (!keepsTiles) [[unlikely]]
      cache.forget(place);
    const Tile& tile = cache.find(*texture.stored, texture.data, place);
    const TexelWords words = loadRun(sizeof tile[0], reinterpret_cast<const std::byte*>(tile.data()));
#pragma unroll
    for (size_t tap = 0; tap < Taps; ++tap) {
      const Mask wants = taps[tap].offset == place;
      waiting &= ~(uint64_t{bitsOf(wants)} << (kLanes * tap));
      texels[tap][0] = wants ? as<U32>(lookup(as<I32>(words[0]), taps[tap].inTile)) : texels[tap][0];
      if (TwoWords) texels[tap][1] = wants ? as<U32>(lookup(as<I32>(words[1]), taps[tap].inTile)) : texels[tap][1];
    }
  }
  return texels;
}

}  // namespace tuff::simd
