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

// The uncompressed format of the texels that a compressed one decodes to.
Format decodedFormat(const Format& format);

// Decodes the tile that starts at texel (x, y) of a block. Only an ASTC block has more than one.
void decodeTile(const Format& format, BlockBits block, uint32_t x, uint32_t y, Tile& tile);

}  // namespace tuff
