#include "runtime/compression/decoders.h"

#include "runtime/compression/block_decoding.h"

namespace tuff {

Format decodedFormat(const Format& format) {
  const bool halfFloats = format.compression == Compression::Bc6h ||
                          (format.compression == Compression::Astc && format.numeric == Numeric::Unorm);
  return {.numeric = halfFloats ? Numeric::Sfloat : format.numeric,
          .bytes = sizeof(Tile::value_type),
          .channels = format.channels};
}

void decodeTile(const Format& format, BlockBits block, uint32_t x, uint32_t y, Tile& tile) {
  const auto first = static_cast<uint64_t>(block);
  const auto second = static_cast<uint64_t>(block >> 64);
  const ChannelKind wide = format.numeric == Numeric::Snorm ? ChannelKind::Snorm16 : ChannelKind::Unorm16;
  switch (format.compression) {
    case Compression::Bc1: return decodeBc1(first, Bc1Colors::MaybeBlack, tile);
    case Compression::Bc1Alpha: return decodeBc1(first, Bc1Colors::MaybeTransparent, tile);
    case Compression::Bc2: decodeBc1(second, Bc1Colors::AlwaysFour, tile); return decodeBc2Alpha(first, tile);
    case Compression::Bc3:
      decodeBc1(second, Bc1Colors::AlwaysFour, tile);
      return decodeBc4(first, ChannelKind::Unorm8, 24, tile);
    case Compression::Bc5: decodeBc4(second, wide, 16, tile); [[fallthrough]];
    case Compression::Bc4: return decodeBc4(first, wide, 0, tile);
    case Compression::Bc6h: return decodeBc6h(block, format.numeric == Numeric::Sfloat, tile);
    case Compression::Bc7: return decodeBc7(block, tile);
    case Compression::Etc2: return decodeEtc2(first, false, tile);
    case Compression::Etc2Alpha1: return decodeEtc2(first, true, tile);
    case Compression::Etc2Alpha8:
      decodeEtc2(second, false, tile);
      return decodeEac(first, ChannelKind::Unorm8, 24, tile);
    case Compression::EacRg: decodeEac(second, wide, 16, tile); [[fallthrough]];
    case Compression::EacR: return decodeEac(first, wide, 0, tile);
    case Compression::Astc: return decodeAstc(format, block, x, y, tile);
    case Compression::None: return;
  }
}

}  // namespace tuff
