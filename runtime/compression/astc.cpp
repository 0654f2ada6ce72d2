// ASTC in two dimensions. What is illegal decodes to the error colour, magenta, and so does HDR in a format of LDR.
#include <bit>
#include <optional>

#include "runtime/compression/astc_endpoints.h"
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

// value / 65536 as a half float, rounded towards zero, but 1 for the largest.
int32_t toHalfBits(int32_t value) {
  if (value == 0xffff) return kHalfOne;
  if (value < 4) return value << 8;
  const int32_t top = std::bit_width(static_cast<uint32_t>(value)) - 1;
  return (top - 1) << 10 | (value << 10 >> top & 0x3ff);
}

// HDR is interpolated in logarithms of 16 bits, whose fraction three straight lines turn into a mantissa.
int32_t logarithmToHalfBits(int32_t logarithm) {
  constexpr int32_t kLargestHalf = 0x7bff;
  const int32_t fraction = logarithm & 0x7ff;
  const int32_t mantissa = std::max({3 * fraction, 4 * fraction - 512, 5 * fraction - 2048}) >> 3;
  return std::min(logarithm >> 11 << 10 | mantissa, kLargestHalf);
}

bool decodesToBytes(const Format& format) { return format.channels[0].bits == 8; }

bool allowsHdr(const Format& format) { return format.numeric == Numeric::Sfloat; }

// An LDR channel of 16 bits, as the decoded format holds it.
int32_t fromLdr(const Format& format, int32_t value) { return decodesToBytes(format) ? value >> 8 : toHalfBits(value); }

uint64_t pack(const Format& format, const Rgba& color) {
  return decodesToBytes(format) ? packBytes(color) : packHalfWords(color);
}

uint64_t packLdr(const Format& format, Rgba color) {
  for (int32_t& channel : color) channel = fromLdr(format, channel);
  return pack(format, color);
}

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

// From one texel to the next, in 1024ths of a grid cell.
int32_t gridStep(int32_t texels, int32_t points) { return (1024 + texels / 2) / (texels - 1) * (points - 1); }

class Block {
 public:
  Block(const Format& format, BlockBits bits) : format_(format), bits_(bits) {}

  // Returns whether the block is legal.
  bool parse() {
    const std::optional<WeightGrid> grid = readGrid(field(0, 11), format_);
    partitions_ = field(11, 2) + 1;
    if (!grid || (grid->planes == 2 && partitions_ == kMaxPartitions)) return false;
    grid_ = *grid;
    stepAcross_ = gridStep(format_.blockWidth, grid_.width);
    stepDown_ = gridStep(format_.blockHeight, grid_.height);
    const BlockBits reversed = BlockBits{__builtin_bitreverse64(static_cast<uint64_t>(bits_))} << 64 |
                               __builtin_bitreverse64(static_cast<uint64_t>(bits_ >> 64));
    readWeights(reversed, grid_.range, std::span(weights_).first(grid_.count()));

    // Further fields grow down from the weights, and the colours have what is left.
    int32_t end = 128 - grid_.bits();
    const std::array<int32_t, kMaxPartitions> modes = readEndpointModes(end);
    if (grid_.planes == 2) secondPlaneChannel_ = field(end -= 2, 2);
    return readEndpoints(modes, partitions_ == 1 ? 17 : 29, end);
  }

  uint64_t texelAt(int32_t x, int32_t y) const {
    const int32_t scale = format_.blockWidth * format_.blockHeight < 31 ? 2 : 1;
    const Endpoints& ends = endpoints_[partitionAt(field(13, 10), partitions_, x * scale, y * scale)];
    if (ends.hasHdrColor && !allowsHdr(format_)) return packLdr(format_, kErrorColor);
    const int32_t first = weightAt(x, y, 0);
    const int32_t second = grid_.planes == 2 ? weightAt(x, y, 1) : first;
    Rgba color{};
    for (int32_t channel = 0; channel < 4; ++channel) {
      const bool isHdr = channel < 3 ? ends.hasHdrColor : ends.hasHdrAlpha;
      const auto widened = [&](const Rgba& end) {
        return isHdr ? end[channel] << 4 : end[channel] << 8 | (format_.numeric == Numeric::Srgb ? 0x80 : end[channel]);
      };
      const int32_t value = interpolate(widened(ends.colors[0]), widened(ends.colors[1]),
                                        channel == secondPlaneChannel_ ? second : first);
      color[channel] = isHdr ? logarithmToHalfBits(value) : fromLdr(format_, value);
    }
    return pack(format_, color);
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
      EndpointValues own{};
      std::copy_n(next, valueCountOf(modes[index]), own.begin());
      next += valueCountOf(modes[index]);
      endpoints_[index] = endpointsOf(modes[index], own);
    }
    return true;
  }

  // Bilinear, in sixteenths of a grid cell.
  int32_t weightAt(int32_t x, int32_t y, int32_t plane) const {
    const int32_t s = (stepAcross_ * x + 32) >> 6;
    const int32_t t = (stepDown_ * y + 32) >> 6;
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
  int32_t stepAcross_ = 0;
  int32_t stepDown_ = 0;
  int32_t partitions_ = 1;
  int32_t secondPlaneChannel_ = -1;
  std::array<int32_t, kMaxWeights> weights_{};
  std::array<Endpoints, kMaxPartitions> endpoints_{};
};

bool isVoidExtent(BlockBits bits) { return bitField(bits, 0, 9) == 0x1fc; }

// A block of one colour also says how far that colour reaches, which must make sense.
uint64_t voidExtentTexel(const Format& format, BlockBits bits) {
  const auto bound = [bits](int32_t index) { return bitField(bits, 12 + 13 * index, 13); };
  const bool unbounded = (bound(0) & bound(1) & bound(2) & bound(3)) == 0x1fff;
  const bool hdr = bitField(bits, 9, 1) != 0;
  const bool reservedBitsAreSet = bitField(bits, 10, 2) == 3;
  const bool empty = !unbounded && (bound(0) >= bound(1) || bound(2) >= bound(3));
  if ((hdr && !allowsHdr(format)) || !reservedBitsAreSet || empty) return packLdr(format, kErrorColor);
  const Rgba color = {bitField(bits, 64, 16), bitField(bits, 80, 16), bitField(bits, 96, 16), bitField(bits, 112, 16)};
  return hdr ? packHalfWords(color) : packLdr(format, color);
}

}  // namespace
}  // namespace astc

void decodeAstc(const Format& format, BlockBits block, const VkRect2D& part, std::span<uint64_t> texels) {
  const auto width = static_cast<int32_t>(part.extent.width);
  const auto height = static_cast<int32_t>(part.extent.height);
  const auto fill = [&](uint64_t texel) { std::ranges::fill(texels.first(width * height), texel); };
  if (astc::isVoidExtent(block)) return fill(astc::voidExtentTexel(format, block));
  astc::Block parsed(format, block);
  if (!parsed.parse()) return fill(astc::packLdr(format, astc::kErrorColor));
  for (int32_t row = 0; row < std::min(height, format.blockHeight - part.offset.y); ++row) {
    for (int32_t column = 0; column < std::min(width, format.blockWidth - part.offset.x); ++column)
      texels[width * row + column] = parsed.texelAt(part.offset.x + column, part.offset.y + row);
  }
}

}  // namespace tuff
