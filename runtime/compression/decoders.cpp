#include "runtime/compression/decoders.h"

#include "base/format_table.h"
#include "runtime/compression/block_decoding.h"

namespace tuff {

namespace {

constexpr size_t kAstcBlockSizes = 14;

constexpr auto kAstcToBytes = [] {
  std::array<Format, kAstcBlockSizes> rows;
  for (size_t size = 0; size < rows.size(); ++size) {
    rows[size] = format_table::kRows[VK_FORMAT_ASTC_4x4_UNORM_BLOCK + 2 * size];
    rows[size].channels = format_table::kRgba8;
  }
  return rows;
}();

}  // namespace

Format decodedFormat(const Format& format) {
  const bool halfFloats = format.compression == Compression::Bc6h ||
                          (format.compression == Compression::Astc && format.channels[0].bits == 16);
  const uint32_t channels = format.hasChannel(2) ? 4 : format.hasChannel(1) ? 2 : 1;
  return {.numeric = halfFloats ? Numeric::Sfloat : format.numeric,
          .bytes = static_cast<uint8_t>(channels * format.channels[0].bits / 8),
          .channels = format.channels};
}

// NOLINTBEGIN(bugprone-return-const-ref-from-parameter): a format is a row of a table.
const Format& decodingToBytes(const Format& format) {
  if (format.compression != Compression::Astc || format.numeric == Numeric::Srgb) return format;
  return *std::ranges::find_if(kAstcToBytes, [&](const Format& row) {
    return row.blockWidth == format.blockWidth && row.blockHeight == format.blockHeight;
  });
}
// NOLINTEND(bugprone-return-const-ref-from-parameter)

void decodeWholeBlock(const Format& format, BlockBits block, BlockTexels& texels) {
  if (format.compression == Compression::Astc)
    return decodeAstc(format, block, {{}, {format.blockWidth, format.blockHeight}}, texels);
  Tile tile{};
  decodeTile(format, block, 0, 0, tile);
  std::ranges::copy(tile, texels.begin());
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
    case Compression::Astc:
      return decodeAstc(format, block, {{static_cast<int32_t>(x), static_cast<int32_t>(y)}, {4, 4}}, tile);
    case Compression::None: return;
  }
}

}  // namespace tuff
