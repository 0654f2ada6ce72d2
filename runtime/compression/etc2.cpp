// ETC2 and EAC. Their blocks are big-endian, and number their texels down the columns.
#include "runtime/compression/block_decoding.h"

namespace tuff {
namespace {

using Palette = std::array<uint64_t, 4>;

constexpr int32_t kSmallModifiers[] = {2, 5, 9, 13, 18, 24, 33, 47};
constexpr int32_t kLargeModifiers[] = {8, 17, 29, 42, 60, 80, 106, 183};
constexpr int32_t kDistances[] = {3, 6, 11, 16, 23, 32, 41, 64};

// For indices 4 to 7. Index i below 4 is the complement of index i + 4.
constexpr int32_t kEacModifiers[16][4] = {
    {2, 5, 8, 14}, {2, 6, 9, 12}, {1, 4, 7, 12}, {1, 3, 5, 12}, {2, 5, 7, 11}, {2, 6, 8, 10},
    {3, 6, 7, 10}, {2, 4, 7, 10}, {1, 5, 7, 9},  {1, 4, 7, 9},  {1, 3, 7, 9},  {1, 4, 6, 9},
    {2, 3, 6, 9},  {0, 1, 2, 9},  {3, 5, 7, 8},  {2, 4, 6, 8},
};

constexpr int32_t transposed(int32_t texel) { return texel % 4 * 4 + texel / 4; }

uint64_t brightened(const Rgba& color, int32_t amount) {
  return packBytes({color[0] + amount, color[1] + amount, color[2] + amount, 255});
}

Rgba fromNibbles(int32_t red, int32_t green, int32_t blue) { return {red * 17, green * 17, blue * 17}; }

class ColorBlock {
 public:
  ColorBlock(uint64_t block, bool punchThrough)
      : bits_(__builtin_bswap64(block)),
        differential_(punchThrough || field(33, 1) != 0),
        opaque_(!punchThrough || field(33, 1) != 0) {}

  void decode(Tile& tile) const {
    if (!differential_)
      return paintHalves(fromNibbles(field(60, 4), field(52, 4), field(44, 4)),
                         fromNibbles(field(56, 4), field(48, 4), field(40, 4)), tile);
    Rgba first{};
    Rgba second{};
    for (int32_t channel = 0; channel < 3; ++channel) {
      const int32_t base = field(59 - 8 * channel, 5);
      const int32_t moved = base + signExtend(field(56 - 8 * channel, 3), 3);
      // A sum that does not fit selects one of the modes that ETC2 added.
      if (moved < 0 || moved > 31) return channel == 0 ? paintT(tile) : channel == 1 ? paintH(tile) : paintPlane(tile);
      first[channel] = replicate(base, 5, 8);
      second[channel] = replicate(moved, 5, 8);
    }
    paintHalves(first, second, tile);
  }

 private:
  int32_t field(int32_t first, int32_t count) const { return bitField(bits_, first, count); }

  void paint(const Palette& first, const Palette& second, Tile& tile) const {
    const bool flipped = field(32, 1) != 0;
    for (int32_t texel = 0; texel < 16; ++texel) {
      const int32_t index = field(16 + transposed(texel), 1) << 1 | field(transposed(texel), 1);
      const bool inSecond = (flipped ? texel / 4 : texel % 4) >= 2;
      tile[texel] = !opaque_ && index == 2 ? 0 : (inSecond ? second : first)[index];
    }
  }

  void paintHalves(const Rgba& first, const Rgba& second, Tile& tile) const {
    const auto palette = [this](const Rgba& color, int32_t table) -> Palette {
      const int32_t small = opaque_ ? kSmallModifiers[table] : 0;
      const int32_t large = kLargeModifiers[table];
      return {brightened(color, small), brightened(color, large), brightened(color, -small), brightened(color, -large)};
    };
    paint(palette(first, field(37, 3)), palette(second, field(34, 3)), tile);
  }

  void paintT(Tile& tile) const {
    const Rgba first = fromNibbles(field(59, 2) << 2 | field(56, 2), field(52, 4), field(48, 4));
    const Rgba second = fromNibbles(field(44, 4), field(40, 4), field(36, 4));
    const int32_t distance = kDistances[field(34, 2) << 1 | field(32, 1)];
    const Palette palette = {brightened(first, 0), brightened(second, distance), brightened(second, 0),
                             brightened(second, -distance)};
    paint(palette, palette, tile);
  }

  void paintH(Tile& tile) const {
    const Rgba first = fromNibbles(field(59, 4), field(56, 3) << 1 | field(52, 1), field(51, 1) << 3 | field(47, 3));
    const Rgba second = fromNibbles(field(43, 4), field(39, 4), field(35, 4));
    const int32_t distance = kDistances[field(34, 1) << 2 | field(32, 1) << 1 | (first >= second ? 1 : 0)];
    const Palette palette = {brightened(first, distance), brightened(first, -distance), brightened(second, distance),
                             brightened(second, -distance)};
    paint(palette, palette, tile);
  }

  void paintPlane(Tile& tile) const {
    const auto color = [](int32_t red, int32_t green, int32_t blue) -> Rgba {
      return {replicate(red, 6, 8), replicate(green, 7, 8), replicate(blue, 6, 8)};
    };
    const Rgba origin =
        color(field(57, 6), field(56, 1) << 6 | field(49, 6), field(48, 1) << 5 | field(43, 2) << 3 | field(39, 3));
    const Rgba right = color(field(34, 5) << 1 | field(32, 1), field(25, 7), field(19, 6));
    const Rgba below = color(field(13, 6), field(6, 7), field(0, 6));
    for (int32_t texel = 0; texel < 16; ++texel) {
      const auto at = [&](uint32_t c) {
        return (texel % 4 * (right[c] - origin[c]) + texel / 4 * (below[c] - origin[c]) + 4 * origin[c] + 2) >> 2;
      };
      tile[texel] = packBytes({at(0), at(1), at(2), 255});
    }
  }

  uint64_t bits_;
  bool differential_;
  bool opaque_;
};

int32_t eacValue(ChannelKind kind, int32_t base, int32_t multiplier, int32_t modifier) {
  if (kind == ChannelKind::Unorm8) return std::clamp(base + multiplier * modifier, 0, 255);
  const int32_t change = modifier * (multiplier == 0 ? 1 : 8 * multiplier);
  if (kind == ChannelKind::Unorm16) return replicate(std::clamp(8 * base + 4 + change, 0, 2047), 11, 16);
  const int32_t value = std::clamp(8 * std::max(signExtend(base, 8), -127) + change, -1023, 1023);
  return value < 0 ? -replicate(-value, 10, 15) : replicate(value, 10, 15);
}

}  // namespace

void decodeEtc2(uint64_t block, bool punchThrough, Tile& tile) { ColorBlock(block, punchThrough).decode(tile); }

void decodeEac(uint64_t block, ChannelKind kind, uint32_t shift, Tile& tile) {
  const uint64_t bits = __builtin_bswap64(block);
  std::array<int32_t, 8> palette{};
  for (uint32_t index = 0; index < 8; ++index) {
    const int32_t modifier = kEacModifiers[bitField(bits, 48, 4)][index % 4];
    palette[index] = eacValue(kind, bitField(bits, 56, 8), bitField(bits, 52, 4), index < 4 ? ~modifier : modifier);
  }
  for (int32_t texel = 0; texel < 16; ++texel)
    setChannel(tile[texel], kind, shift, palette[bitField(bits, 45 - 3 * transposed(texel), 3)]);
}

}  // namespace tuff
