// Decoders of compressed blocks, after the Khronos Data Format Specification.
#pragma once

#include <array>
#include <cstdint>

#include "base/format.h"

namespace tuff {

// A block's bits, counted from the lowest of its first byte. An 8-byte block is the lower half.
using BlockBits = unsigned __int128;

// 4x4 texels in rows, each laid out as decodedFormat() says.
using Tile = std::array<uint64_t, 16>;

// All of a block's texels in rows, with no gap between them.
using BlockTexels = std::array<uint64_t, 12 * 12>;

// The uncompressed format of the texels that a compressed one decodes to. Three channels are followed by an alpha of 1.
Format decodedFormat(const Format& format);

// The same blocks under ASTC's decode mode of R8G8B8A8_UNORM, which changes no other format.
const Format& decodingToBytes(const Format& format);

void decodeWholeBlock(const Format& format, BlockBits block, BlockTexels& texels);

// Decodes the tile that starts at texel (x, y) of a block. Only an ASTC block has more than one.
void decodeTile(const Format& format, BlockBits block, uint32_t x, uint32_t y, Tile& tile);

}  // namespace tuff
