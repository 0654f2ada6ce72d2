// ASTC's LDR profile, in two dimensions. What is illegal or needs HDR decodes to the error colour, magenta.
#include <bit>
#include <optional>

#include "runtime/compression/astc_integers.h"
#include "runtime/compression/block_decoding.h"

namespace tuff {
namespace astc {
namespace {

constexpr int32_t kMaxWeights = 64;
constexpr int32_t kMaxColorValues = 18;
constexpr int32_t kMaxPartitions = 4;

// Sixteen bits a channel.
constexpr Rgba kErrorColor = {0xffff, 0, 0xffff, 0xffff};

struct WeightGrid {
  int32_t width;
  int32_t height;
  int32_t planes;
  Range range;

  int32_t count() const { return width * height * planes; }
  int32_t bits() const { return range.sizeOf(count()); }
};

struct Size {
  int32_t width;
  int32_t height;
};

// Zero for a reserved mode.
Size gridSize(int32_t mode) {
  const int32_t a = bitField(mode, 5, 2);
  const int32_t b = bitField(mode, 7, 2);
  if ((mode & 3) != 0) {
    const Size sizes[] = {{b + 4, a + 2}, {b + 8, a + 2}, {a + 2, b + 8}, b < 2 ? Size{a + 2, b + 6} : Size{b, a + 2}};
    return sizes[bitField(mode, 2, 2)];
  }
  const Size last = a == 0 ? Size{6, 10} : a == 1 ? Size{10, 6} : Size{};
  const Size sizes[] = {{12, a + 2}, {a + 2, 12}, {a + 6, bitField(mode, 9, 2) + 6}, last};
  return (mode & 15) == 0 ? Size{} : sizes[b];
}

std::optional<WeightGrid> readGrid(int32_t mode, const Format& format) {
  const Size size = gridSize(mode);
  if (size.width == 0 || size.width > format.blockWidth || size.height > format.blockHeight) return std::nullopt;
  const bool shortForm = (mode & 3) != 0;
  const int32_t precision = bitField(mode, shortForm ? 0 : 2, 2) << 1 | bitField(mode, 4, 1);
  // One form spends its two flags on the height.
  const int32_t flags = !shortForm && bitField(mode, 7, 2) == 2 ? 0 : bitField(mode, 9, 2);
  const WeightGrid grid{size.width, size.height, 1 + flags / 2, kRanges[precision - 2 + 6 * (flags % 2)]};
  if (grid.count() > kMaxWeights || grid.bits() < 24 || grid.bits() > 96) return std::nullopt;
  return grid;
}

using Endpoints = std::array<Rgba, 2>;

Rgba blueContracted(const Rgba& color) {
  return {(color[0] + color[2]) >> 1, (color[1] + color[2]) >> 1, color[2], color[3]};
}

// The encoder signals a blue contraction by storing the brighter endpoint first.
Endpoints ordered(const Rgba& first, const Rgba& second) {
  if (second[0] + second[1] + second[2] >= first[0] + first[1] + first[2]) return {first, second};
  return {blueContracted(second), blueContracted(first)};
}

// Turns each pair of a base and an offset into two endpoints' values. The offset lends its top bit to the base.
void addOffsets(std::array<int32_t, 8>& values) {
  for (uint32_t index = 0; index < values.size(); index += 2) {
    const int32_t offset = values[index + 1];
    values[index] = values[index] >> 1 | (offset & 0x80);
    values[index + 1] = values[index] + signExtend(offset >> 1, 6);
  }
}

Endpoints greys(int32_t first, int32_t second, int32_t firstAlpha = 255, int32_t secondAlpha = 255) {
  return {{{first, first, first, firstAlpha}, {second, second, second, secondAlpha}}};
}

Endpoints scaled(const std::array<int32_t, 8>& v, int32_t firstAlpha, int32_t secondAlpha) {
  return {{{v[0] * v[3] >> 8, v[1] * v[3] >> 8, v[2] * v[3] >> 8, firstAlpha}, {v[0], v[1], v[2], secondAlpha}}};
}

// Not yet clamped to bytes. Empty for an HDR mode.
std::optional<Endpoints> endpointsOf(int32_t mode, std::array<int32_t, 8> v) {
  if (mode == 5 || mode == 9 || mode == 13) addOffsets(v);
  switch (mode) {
    case 0: return greys(v[0], v[1]);
    case 1: {
      const int32_t base = v[0] >> 2 | (v[1] & 0xc0);
      return greys(base, base + (v[1] & 0x3f));
    }
    case 4:
    case 5: return greys(v[0], v[1], v[2], v[3]);
    case 6: return scaled(v, 255, 255);
    case 8:
    case 9: return ordered({v[0], v[2], v[4], 255}, {v[1], v[3], v[5], 255});
    case 10: return scaled(v, v[4], v[5]);
    case 12:
    case 13: return ordered({v[0], v[2], v[4], v[6]}, {v[1], v[3], v[5], v[7]});
    default: return std::nullopt;
  }
}

int32_t valueCountOf(int32_t endpointMode) { return 2 * (endpointMode / 4 + 1); }

uint32_t partitionHash(uint32_t seed) {
  seed ^= seed >> 15;
  seed *= 0xeede0891;
  seed ^= seed >> 5;
  seed += seed << 16;
  seed ^= seed >> 7;
  seed ^= seed >> 3;
  seed ^= seed << 6;
  return seed ^ seed >> 17;
}

// Each partition is a sawtooth wave across the block, and a texel belongs to the highest.
int32_t partitionAt(int32_t seed, int32_t partitions, int32_t x, int32_t y) {
  if (partitions == 1) return 0;
  const uint32_t random = partitionHash(seed + (partitions - 1) * 1024);
  const int32_t bySeed = (seed & 2) != 0 ? 4 : 5;
  const int32_t byCount = partitions == 3 ? 6 : 5;
  const auto slope = [random](int32_t nibble, int32_t shift) {
    const int32_t root = bitField(random, 4 * nibble, 4);
    return root * root >> shift;
  };
  std::array<int32_t, kMaxPartitions> heights{};
  for (int32_t index = 0; index < partitions; ++index) {
    const bool odd = (seed & 1) != 0;
    heights[index] = (slope(2 * index, odd ? bySeed : byCount) * x + slope(2 * index + 1, odd ? byCount : bySeed) * y +
                      bitField(random, 14 - 4 * index, 6)) &
                     63;
  }
  return static_cast<int32_t>(std::ranges::max_element(heights) - heights.begin());
}

class Block {
 public:
  Block(const Format& format, BlockBits bits) : format_(format), bits_(bits) {}

  // Returns whether the block is legal.
  bool parse() {
    const std::optional<WeightGrid> grid = readGrid(field(0, 11), format_);
    partitions_ = field(11, 2) + 1;
    if (!grid || (grid->planes == 2 && partitions_ == kMaxPartitions)) return false;
    grid_ = *grid;
    const BlockBits reversed = BlockBits{__builtin_bitreverse64(static_cast<uint64_t>(bits_))} << 64 |
                               __builtin_bitreverse64(static_cast<uint64_t>(bits_ >> 64));
    readWeights(reversed, grid_.range, std::span(weights_).first(grid_.count()));

    // Further fields grow down from the weights, and the colours have what is left.
    int32_t end = 128 - grid_.bits();
    const std::array<int32_t, kMaxPartitions> modes = readEndpointModes(end);
    if (grid_.planes == 2) secondPlaneChannel_ = field(end -= 2, 2);
    return readEndpoints(modes, partitions_ == 1 ? 17 : 29, end);
  }

  Rgba colorAt(int32_t x, int32_t y) const {
    const int32_t scale = format_.blockWidth * format_.blockHeight < 31 ? 2 : 1;
    const std::optional<Endpoints>& ends = endpoints_[partitionAt(field(13, 10), partitions_, x * scale, y * scale)];
    if (!ends) return kErrorColor;
    const int32_t first = weightAt(x, y, 0);
    const int32_t second = grid_.planes == 2 ? weightAt(x, y, 1) : first;
    Rgba color{};
    for (int32_t channel = 0; channel < 4; ++channel) {
      const auto widened = [&](const Rgba& end) {
        const int32_t value = std::clamp(end[channel], 0, 255);
        return value << 8 | (format_.numeric == Numeric::Srgb ? 0x80 : value);
      };
      color[channel] =
          interpolate(widened((*ends)[0]), widened((*ends)[1]), channel == secondPlaneChannel_ ? second : first);
    }
    return color;
  }

 private:
  int32_t field(int32_t first, int32_t count) const { return bitField(bits_, first, count); }

  std::array<int32_t, kMaxPartitions> readEndpointModes(int32_t& end) const {
    std::array<int32_t, kMaxPartitions> modes{};
    const int32_t selector = field(23, 2);
    if (partitions_ == 1 || selector == 0) {
      modes.fill(field(partitions_ == 1 ? 13 : 25, 4));
      return modes;
    }
    const int32_t extraBits = 3 * partitions_ - 4;
    end -= extraBits;
    const int32_t packed = field(end, extraBits) << 4 | field(25, 4);
    for (int32_t index = 0; index < partitions_; ++index) {
      modes[index] = 4 * (selector - 1 + bitField(packed, index, 1)) + bitField(packed, partitions_ + 2 * index, 2);
    }
    return modes;
  }

  bool readEndpoints(const std::array<int32_t, kMaxPartitions>& modes, int32_t start, int32_t end) {
    int32_t count = 0;
    for (int32_t index = 0; index < partitions_; ++index) count += valueCountOf(modes[index]);
    constexpr Range kCoarsest = {3, 1};
    if (count > kMaxColorValues || kCoarsest.sizeOf(count) > end - start) return false;
    const Range* range = std::end(kRanges) - 1;
    while (range->sizeOf(count) > end - start) --range;

    std::array<int32_t, kMaxColorValues> values{};
    readColorValues(bits_ >> start, *range, std::span(values).first(count));
    const int32_t* next = values.data();
    for (int32_t index = 0; index < partitions_; ++index) {
      std::array<int32_t, 8> own{};
      std::copy_n(next, valueCountOf(modes[index]), own.begin());
      next += valueCountOf(modes[index]);
      endpoints_[index] = endpointsOf(modes[index], own);
    }
    return true;
  }

  // Bilinear, in sixteenths of a grid cell.
  int32_t weightAt(int32_t x, int32_t y, int32_t plane) const {
    const auto onGrid = [](int32_t texel, int32_t texels, int32_t points) {
      return ((1024 + texels / 2) / (texels - 1) * texel * (points - 1) + 32) >> 6;
    };
    const int32_t s = onGrid(x, format_.blockWidth, grid_.width);
    const int32_t t = onGrid(y, format_.blockHeight, grid_.height);
    const auto at = [&](int32_t right, int32_t down) {
      return weights_[(std::min(t / 16 + down, grid_.height - 1) * grid_.width +
                       std::min(s / 16 + right, grid_.width - 1)) *
                          grid_.planes +
                      plane];
    };
    const int32_t both = (s % 16 * (t % 16) + 8) >> 4;
    return (at(0, 0) * (16 - s % 16 - t % 16 + both) + at(1, 0) * (s % 16 - both) + at(0, 1) * (t % 16 - both) +
            at(1, 1) * both + 8) >>
           4;
  }

  const Format& format_;
  BlockBits bits_;
  WeightGrid grid_{};
  int32_t partitions_ = 1;
  int32_t secondPlaneChannel_ = -1;
  std::array<int32_t, kMaxWeights> weights_{};
  std::array<std::optional<Endpoints>, kMaxPartitions> endpoints_;
};

bool isVoidExtent(BlockBits bits) { return bitField(bits, 0, 9) == 0x1fc; }

// A block of one colour also says how far that colour reaches, which must make sense.
Rgba voidExtentColor(BlockBits bits) {
  const auto bound = [bits](int32_t index) { return bitField(bits, 12 + 13 * index, 13); };
  const bool unbounded = (bound(0) & bound(1) & bound(2) & bound(3)) == 0x1fff;
  const bool hdr = bitField(bits, 9, 1) != 0;
  const bool reservedBitsAreSet = bitField(bits, 10, 2) == 3;
  const bool empty = !unbounded && (bound(0) >= bound(1) || bound(2) >= bound(3));
  if (hdr || !reservedBitsAreSet || empty) return kErrorColor;
  return {bitField(bits, 64, 16), bitField(bits, 80, 16), bitField(bits, 96, 16), bitField(bits, 112, 16)};
}

// value / 65536 as a half float, rounded towards zero, but 1 for the largest.
int32_t toHalfBits(int32_t value) {
  if (value == 0xffff) return 0x3c00;
  if (value < 4) return value << 8;
  const int32_t top = std::bit_width(static_cast<uint32_t>(value)) - 1;
  return (top - 1) << 10 | (value << 10 >> top & 0x3ff);
}

uint64_t packColor(const Format& format, Rgba color) {
  const bool srgb = format.numeric == Numeric::Srgb;
  for (int32_t& channel : color) channel = srgb ? channel >> 8 : toHalfBits(channel);
  return srgb ? packBytes(color) : packHalfWords(color);
}

}  // namespace
}  // namespace astc

void decodeAstc(const Format& format, BlockBits block, uint32_t x, uint32_t y, Tile& tile) {
  if (astc::isVoidExtent(block)) return tile.fill(astc::packColor(format, astc::voidExtentColor(block)));
  astc::Block parsed(format, block);
  if (!parsed.parse()) return tile.fill(astc::packColor(format, astc::kErrorColor));
  for (uint32_t row = 0; row < std::min(4U, format.blockHeight - y); ++row) {
    for (uint32_t column = 0; column < std::min(4U, format.blockWidth - x); ++column) {
      tile[4 * row + column] =
          astc::packColor(format, parsed.colorAt(static_cast<int32_t>(x + column), static_cast<int32_t>(y + row)));
    }
  }
}

}  // namespace tuff
