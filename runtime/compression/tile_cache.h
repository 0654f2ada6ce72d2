#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "runtime/compression/decoders.h"

namespace tuff {

// The tiles that a thread decoded last. An entry is checked against the block's own bits, not its address, so no write
// to an image has to invalidate anything.
class TileCache {
 public:
  // The largest block is this many tiles across and down.
  static constexpr uint32_t kTilesAcross = 3;

  static TileCache& ofThisThread();

  // `place` is the block's offset from `data`, plus the number of the tile in the block, which is less than its size.
  // The tile lasts until the next call.
  const Tile& find(const Format& format, const std::byte* data, uint32_t place) {
    const uint32_t tile = place & (format.bytes - 1);
    const std::byte* start = data + (place - tile);
    // An 8-byte block is taken twice, which saves a branch.
    std::array<uint64_t, 2> block;
    std::memcpy(&block[0], start, 8);
    std::memcpy(&block[1], start + format.bytes - 8, 8);
    const uint32_t tag = static_cast<uint32_t>(format.id) << 12 | format.channels[0].bits << 4 | tile;
    Entry& entry = entries_[place * kGoldenRatio >> (32 - kIndexBits)];
    if (entry.tag != tag || entry.block[0] != block[0] || entry.block[1] != block[1]) {
      entry.tag = tag;
      entry.block = block;
      decodeTile(format, BlockBits{block[1]} << 64 | block[0], tile % kTilesAcross * 4, tile / kTilesAcross * 4,
                 entry.tile);
    }
    return entry.tile;
  }

  void forget(uint32_t place) { entries_[place * kGoldenRatio >> (32 - kIndexBits)].tag = 0; }

 private:
  static constexpr uint32_t kIndexBits = 9;
  static constexpr uint32_t kGoldenRatio = 0x9e3779b1;  // Spreads the blocks of a small rectangle, whatever the pitch.

  struct Entry {
    Tile tile;
    std::array<uint64_t, 2> block;
    uint32_t tag;  // Zero is no format.
  };

  std::array<Entry, 1 << kIndexBits> entries_;
};

}  // namespace tuff
