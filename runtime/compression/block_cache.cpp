// Each thread keeps the tiles that it decoded last. An entry is checked against the block's own bits, not its address,
// so no write to an image has to invalidate anything.
#include "runtime/compression/block_cache.h"

#include <cstring>

#include "runtime/compression/decoders.h"

namespace tuff {
namespace {

struct Entry {
  BlockBits block;
  uint64_t tag;  // The format and the tile's place in the block. Zero is no format.
  Tile tile;
};

constexpr uint32_t kIndexBits = 9;

constinit thread_local std::array<Entry, 1 << kIndexBits> cache{};

// Spreads the blocks of any small rectangle, whatever the pitch.
uint32_t indexOf(uint32_t offset, uint32_t tile) {
  return (offset + tile * 0x01000193) * 0x9e3779b1 >> (32 - kIndexBits);
}

template <class Block>
void readTexels(const Format& format, const std::byte* data, const Slot& offsets, const Slot& inBlock, LaneBits lanes,
                std::array<uint64_t, kLanes>& texels) {
  Entry* const entries = cache.data();
  const uint64_t formatTag = static_cast<uint64_t>(format.id) << 8;
  forEachLane(lanes, [&](uint32_t lane) {
    const uint32_t offset = offsets.lanes[lane];
    const uint32_t place = inBlock.lanes[lane];
    const uint32_t tile = place & 0xcc;
    Block block;
    std::memcpy(&block, data + offset, sizeof block);
    Entry& entry = entries[indexOf(offset, tile)];
    if (entry.block != block || entry.tag != (formatTag | tile)) [[unlikely]] {
      entry.block = block;
      entry.tag = formatTag | tile;
      decodeTile(format, block, tile % 16, tile / 16, entry.tile);
    }
    texels[lane] = entry.tile[(place & 3) | (place >> 2 & 12)];
  });
}

}  // namespace

void readCompressedTexels(const Format& format, const std::byte* data, const Slot& offsets, const Slot& inBlock,
                          LaneBits lanes, std::array<uint64_t, kLanes>& texels) {
  (format.bytes == 8 ? readTexels<uint64_t> : readTexels<BlockBits>)(format, data, offsets, inBlock, lanes, texels);
}

}  // namespace tuff
