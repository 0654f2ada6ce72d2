#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "base/format.h"
#include "base/lanes.h"

namespace tuff {

// Sets texels[lane], for each of `lanes`, to a texel of the block at that lane's offset from `data`. `inBlock` is
// x + 16 * y. The texels are laid out as decodedFormat() says.
void readCompressedTexels(const Format& format, const std::byte* data, const Slot& offsets, const Slot& inBlock,
                          LaneBits lanes, std::array<uint64_t, kLanes>& texels);

}  // namespace tuff
