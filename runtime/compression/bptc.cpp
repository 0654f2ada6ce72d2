// BC6H and BC7, which split a block into subsets that each have two endpoints.
#include <bit>
#include <cstdlib>
#include <string_view>
#include <utility>

#include "runtime/compression/block_decoding.h"

namespace tuff {
namespace {

// The subset of each texel, in one bit and in two.
constexpr uint16_t kTwoSubsets[64] = {
    0xcccc, 0x8888, 0xeeee, 0xecc8, 0xc880, 0xfeec, 0xfec8, 0xec80, 0xc800, 0xffec, 0xfe80, 0xe800, 0xffe8,
    0xff00, 0xfff0, 0xf000, 0xf710, 0x008e, 0x7100, 0x08ce, 0x008c, 0x7310, 0x3100, 0x8cce, 0x088c, 0x3110,
    0x6666, 0x366c, 0x17e8, 0x0ff0, 0x718e, 0x399c, 0xaaaa, 0xf0f0, 0x5a5a, 0x33cc, 0x3c3c, 0x55aa, 0x9696,
    0xa55a, 0x73ce, 0x13c8, 0x324c, 0x3bdc, 0x6996, 0xc33c, 0x9966, 0x0660, 0x0272, 0x04e4, 0x4e40, 0x2720,
    0xc936, 0x936c, 0x39c6, 0x639c, 0x9336, 0x9cc6, 0x817e, 0xe718, 0xccf0, 0x0fcc, 0x7744, 0xee22};
constexpr uint32_t kThreeSubsets[64] = {
    0xaa685050, 0x6a5a5040, 0x5a5a4200, 0x5450a0a8, 0xa5a50000, 0xa0a05050, 0x5555a0a0, 0x5a5a5050,
    0xaa550000, 0xaa555500, 0xaaaa5500, 0x90909090, 0x94949494, 0xa4a4a4a4, 0xa9a59450, 0x2a0a4250,
    0xa5945040, 0x0a425054, 0xa5a5a500, 0x55a0a0a0, 0xa8a85454, 0x6a6a4040, 0xa4a45000, 0x1a1a0500,
    0x0050a4a4, 0xaaa59090, 0x14696914, 0x69691400, 0xa08585a0, 0xaa821414, 0x50a4a450, 0x6a5a0200,
    0xa9a58000, 0x5090a0a8, 0xa8a09050, 0x24242424, 0x00aa5500, 0x24924924, 0x24499224, 0x50a50a50,
    0x500aa550, 0xaaaa4444, 0x66660000, 0xa5a0a5a0, 0x50a050a0, 0x69286928, 0x44aaaa44, 0x66666600,
    0xaa444444, 0x54a854a8, 0x95809580, 0x96969600, 0xa85454a8, 0x80959580, 0xaa141414, 0x96960000,
    0xaaaa1414, 0xa05050a0, 0xa0a5a5a0, 0x96000000, 0x40804080, 0xa9a8a9a8, 0xaaaaaa44, 0x2a4a5254};

// The texel of each later subset whose index leaves out its top bit. That of the first subset is texel 0.
constexpr uint8_t kSecondOfTwoAnchors[64] = {15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
                                             15, 2,  8,  2,  2,  8,  8,  15, 2,  8,  2,  2,  8,  8,  2,  2,
                                             15, 15, 6,  8,  2,  8,  15, 15, 2,  8,  2,  2,  2,  15, 15, 6,
                                             6,  2,  6,  8,  15, 15, 2,  2,  15, 15, 15, 15, 15, 2,  2,  15};
constexpr uint8_t kSecondOfThreeAnchors[64] = {
    3, 3,  15, 15, 8, 3,  15, 15, 8,  8, 6,  6, 6,  5,  3,  3,  3, 3,  8, 15, 3, 3, 6, 10, 5, 8,  8, 6,  8,  5,  15, 15,
    8, 15, 3,  5,  6, 10, 8,  15, 15, 3, 15, 5, 15, 15, 15, 15, 3, 15, 5, 5,  5, 8, 5, 10, 5, 10, 8, 13, 15, 12, 3,  3};
constexpr uint8_t kThirdOfThreeAnchors[64] = {15, 8, 8,  3,  15, 15, 3,  8,  15, 15, 15, 15, 15, 15, 15, 8,
                                              15, 8, 15, 3,  15, 8,  15, 8,  3,  15, 6,  10, 15, 15, 10, 8,
                                              15, 3, 15, 10, 10, 8,  9,  10, 6,  15, 8,  15, 3,  6,  6,  8,
                                              15, 3, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 3,  15, 15, 8};

struct Partition {
  int32_t subsets;
  int32_t shape;

  int32_t subsetOf(int32_t texel) const {
    return subsets == 1   ? 0
           : subsets == 2 ? bitField(kTwoSubsets[shape], texel, 1)
                          : bitField(kThreeSubsets[shape], 2 * texel, 2);
  }

  uint32_t anchors() const {
    if (subsets == 1) return 1;
    return subsets == 2 ? 1 | 1U << kSecondOfTwoAnchors[shape]
                        : 1 | 1U << kSecondOfThreeAnchors[shape] | 1U << kThirdOfThreeAnchors[shape];
  }
};

using Weights = std::array<int32_t, 16>;

// Each texel's weight, in 64ths.
Weights readWeights(BitReader& reader, int32_t indexBits, uint32_t anchors) {
  // For indices of two bits from entry 4, of three from entry 8, and of four from entry 16.
  static constexpr uint8_t kWeights[] = {0, 0, 0, 0,  0,  21, 43, 64, 0,  9,  18, 27, 37, 46, 55, 64,
                                         0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64};
  Weights weights{};
  for (int32_t texel = 0; texel < 16; ++texel)
    weights[texel] = kWeights[(1 << indexBits) + reader.take(indexBits - bitField(anchors, texel, 1))];
  return weights;
}

struct Bc7Mode {
  int32_t subsets;
  int32_t partitionBits;
  int32_t rotationBits;
  int32_t selectorBits;
  int32_t colorBits;
  int32_t alphaBits;
  int32_t lowBits;  // How many there are in a subset: none, one that its endpoints share, or one for each.
  int32_t indexBits;
  int32_t secondIndexBits;
};

constexpr Bc7Mode kBc7Modes[] = {
    {3, 4, 0, 0, 4, 0, 2, 3, 0}, {2, 6, 0, 0, 6, 0, 1, 3, 0}, {3, 6, 0, 0, 5, 0, 0, 2, 0}, {2, 6, 0, 0, 7, 0, 2, 2, 0},
    {1, 0, 2, 1, 5, 6, 0, 2, 3}, {1, 0, 2, 0, 7, 8, 0, 2, 2}, {1, 0, 0, 0, 7, 7, 2, 4, 0}, {2, 6, 0, 0, 5, 5, 2, 2, 0},
};

std::array<Rgba, 6> readBc7Endpoints(BitReader& reader, const Bc7Mode& mode) {
  const int32_t count = 2 * mode.subsets;
  const Rgba bits = {mode.colorBits, mode.colorBits, mode.colorBits, mode.alphaBits};
  std::array<Rgba, 6> endpoints{};
  for (uint32_t channel = 0; channel < 4; ++channel) {
    for (int32_t index = 0; index < count; ++index) endpoints[index][channel] = reader.take(bits[channel]);
  }
  const int32_t extra = std::min(mode.lowBits, 1);
  int32_t lowBit = 0;
  for (int32_t index = 0; index < count; ++index) {
    if (mode.lowBits == 2 || index % 2 == 0) lowBit = reader.take(extra);
    for (uint32_t channel = 0; channel < 4; ++channel) {
      int32_t& value = endpoints[index][channel];
      value = bits[channel] == 0 ? 255 : replicate(value << extra | lowBit, bits[channel] + extra, 8);
    }
  }
  return endpoints;
}

// Where one bit of a BC6H header goes.
struct HeaderBit {
  uint8_t endpoint;
  uint8_t channel;
  uint8_t bit;
};

struct HeaderLayout {
  std::array<HeaderBit, 75> bits{};
  uint32_t count = 0;
};

// "G2:03" is bits 0 to 3 of the green of endpoint 2, in that order. Bits are hexadecimal digits.
consteval HeaderLayout layout(std::string_view text) {
  const auto digit = [](char letter) {
    return static_cast<int32_t>(std::string_view("0123456789abcdef").find(letter));
  };
  HeaderLayout result;
  while (!text.empty()) {
    const std::string_view field = text.substr(0, text.find(' '));
    const int32_t last = digit(field.back());
    for (int32_t bit = digit(field[3]);; bit += bit < last ? 1 : -1) {
      result.bits[result.count++] = {static_cast<uint8_t>(digit(field[1])),
                                     static_cast<uint8_t>(std::string_view("RGB").find(field[0])),
                                     static_cast<uint8_t>(bit)};
      if (bit == last) break;
    }
    text.remove_prefix(std::min(field.size() + 1, text.size()));
  }
  return result;
}

struct Bc6Mode {
  int32_t endpointBits;
  std::array<int32_t, 3> laterBits;  // Where these are fewer, the later endpoints are differences from the first.
  HeaderLayout header;
};

constexpr uint32_t kBc6TwoSubsetModes = 10;

constexpr Bc6Mode kBc6Modes[] = {
    {10,
     {5, 5, 5},
     layout(
         "G2:4 B2:4 B3:4 R0:09 G0:09 B0:09 R1:04 G3:4 G2:03 G1:04 B3:0 G3:03 B1:04 B3:1 B2:03 R2:04 B3:2 R3:04 B3:3")},
    {7,
     {6, 6, 6},
     layout("G2:5 G3:4 G3:5 R0:06 B3:0 B3:1 B2:4 G0:06 B2:5 B3:2 G2:4 B0:06 B3:3 B3:5 B3:4 R1:05 G2:03 G1:05 G3:03 "
            "B1:05 B2:03 R2:05 R3:05")},
    {11,
     {5, 4, 4},
     layout("R0:09 G0:09 B0:09 R1:04 R0:a G2:03 G1:03 G0:a B3:0 G3:03 B1:03 B0:a B3:1 B2:03 R2:04 B3:2 R3:04 B3:3")},
    {11,
     {4, 5, 4},
     layout("R0:09 G0:09 B0:09 R1:03 R0:a G3:4 G2:03 G1:04 G0:a G3:03 B1:03 B0:a B3:1 B2:03 R2:03 B3:0 B3:2 R3:03 G2:4 "
            "B3:3")},
    {11,
     {4, 4, 5},
     layout("R0:09 G0:09 B0:09 R1:03 R0:a B2:4 G2:03 G1:03 G0:a B3:0 G3:03 B1:04 B0:a B2:03 R2:03 B3:1 B3:2 R3:03 B3:4 "
            "B3:3")},
    {9,
     {5, 5, 5},
     layout(
         "R0:08 B2:4 G0:08 G2:4 B0:08 B3:4 R1:04 G3:4 G2:03 G1:04 B3:0 G3:03 B1:04 B3:1 B2:03 R2:04 B3:2 R3:04 B3:3")},
    {8,
     {6, 5, 5},
     layout(
         "R0:07 G3:4 B2:4 G0:07 B3:2 G2:4 B0:07 B3:3 B3:4 R1:05 G2:03 G1:04 B3:0 G3:03 B1:04 B3:1 B2:03 R2:05 R3:05")},
    {8,
     {5, 6, 5},
     layout("R0:07 B3:0 B2:4 G0:07 G2:5 G2:4 B0:07 G3:5 B3:4 R1:04 G3:4 G2:03 G1:05 G3:03 B1:04 B3:1 B2:03 R2:04 B3:2 "
            "R3:04 B3:3")},
    {8,
     {5, 5, 6},
     layout("R0:07 B3:1 B2:4 G0:07 B2:5 G2:4 B0:07 B3:5 B3:4 R1:04 G3:4 G2:03 G1:04 B3:0 G3:03 B1:05 B2:03 R2:04 B3:2 "
            "R3:04 B3:3")},
    {6,
     {6, 6, 6},
     layout("R0:05 G3:4 B3:01 B2:4 G0:05 G2:5 B2:5 B3:2 G2:4 B0:05 G3:5 B3:3 B3:5 B3:4 R1:05 G2:03 G1:05 G3:03 B1:05 "
            "B2:03 R2:05 R3:05")},
    {10, {10, 10, 10}, layout("R0:09 G0:09 B0:09 R1:09 G1:09 B1:09")},
    {11, {9, 9, 9}, layout("R0:09 G0:09 B0:09 R1:08 R0:a G1:08 G0:a B1:08 B0:a")},
    {12, {8, 8, 8}, layout("R0:09 G0:09 B0:09 R1:07 R0:ba G1:07 G0:ba B1:07 B0:ba")},
    {16, {4, 4, 4}, layout("R0:09 G0:09 B0:09 R1:03 R0:fa G1:03 G0:fa B1:03 B0:fa")},
};

// Past the table for a reserved mode.
uint32_t readBc6Mode(BitReader& reader) {
  const int32_t low = reader.take(2);
  return low < 2 ? low : (low == 2 ? 2 : kBc6TwoSubsetModes) + reader.take(3);
}

int32_t unquantizeBc6(int32_t value, int32_t bits, bool isSigned) {
  if (bits >= (isSigned ? 16 : 15) || value == 0) return value;
  if (!isSigned) return value == (1 << bits) - 1 ? 0xffff : ((value << 16) + 0x8000) >> bits;
  const int32_t magnitude =
      std::abs(value) >= (1 << (bits - 1)) - 1 ? 0x7fff : ((std::abs(value) << 15) + 0x4000) >> (bits - 1);
  return value < 0 ? -magnitude : magnitude;
}

std::array<Rgba, 4> readBc6Endpoints(BitReader& reader, const Bc6Mode& mode, bool isSigned) {
  std::array<Rgba, 4> endpoints{};
  for (uint32_t index = 0; index < mode.header.count; ++index) {
    const HeaderBit& place = mode.header.bits[index];
    endpoints[place.endpoint][place.channel] |= reader.take(1) << place.bit;
  }
  const int32_t bits = mode.endpointBits;
  for (uint32_t channel = 0; channel < 3; ++channel) {
    const int32_t base = endpoints[0][channel];
    for (uint32_t index = 0; index < 4; ++index) {
      int32_t& value = endpoints[index][channel];
      if (index > 0 && mode.laterBits[channel] < bits)
        value = (base + signExtend(value, mode.laterBits[channel])) & ((1 << bits) - 1);
      value = unquantizeBc6(isSigned ? signExtend(value, bits) : value, bits, isSigned);
    }
  }
  return endpoints;
}

// Scales to the finite half floats.
int32_t toHalfBits(int32_t value, bool isSigned) {
  if (!isSigned) return value * 31 >> 6;
  return value < 0 ? 0x8000 | -value * 31 >> 5 : value * 31 >> 5;
}

}  // namespace

void decodeBc7(BlockBits block, Tile& tile) {
  const int32_t modeIndex = std::countr_zero(static_cast<uint8_t>(block));
  if (modeIndex == 8) return tile.fill(0);
  const Bc7Mode& mode = kBc7Modes[modeIndex];
  BitReader reader(block >> (modeIndex + 1));
  const Partition partition{mode.subsets, reader.take(mode.partitionBits)};
  const int32_t rotation = reader.take(mode.rotationBits);
  const bool swapsIndices = reader.take(mode.selectorBits) != 0;
  const std::array<Rgba, 6> endpoints = readBc7Endpoints(reader, mode);
  Weights colorWeights = readWeights(reader, mode.indexBits, partition.anchors());
  Weights alphaWeights = mode.secondIndexBits == 0 ? colorWeights : readWeights(reader, mode.secondIndexBits, 1);
  if (swapsIndices) std::swap(colorWeights, alphaWeights);
  for (int32_t texel = 0; texel < 16; ++texel) {
    const Rgba* ends = &endpoints[2 * partition.subsetOf(texel)];
    Rgba color{};
    for (uint32_t channel = 0; channel < 4; ++channel)
      color[channel] =
          interpolate(ends[0][channel], ends[1][channel], (channel < 3 ? colorWeights : alphaWeights)[texel]);
    if (rotation != 0) std::swap(color[3], color[rotation - 1]);
    tile[texel] = packBytes(color);
  }
}

void decodeBc6h(BlockBits block, bool isSigned, Tile& tile) {
  BitReader reader(block);
  const uint32_t modeIndex = readBc6Mode(reader);
  if (modeIndex >= std::size(kBc6Modes)) return tile.fill(packHalfWords({0, 0, 0, kHalfOne}));
  const std::array<Rgba, 4> endpoints = readBc6Endpoints(reader, kBc6Modes[modeIndex], isSigned);
  const Partition partition = modeIndex < kBc6TwoSubsetModes ? Partition{2, reader.take(5)} : Partition{1, 0};
  const Weights weights = readWeights(reader, partition.subsets == 2 ? 3 : 4, partition.anchors());
  for (int32_t texel = 0; texel < 16; ++texel) {
    const Rgba* ends = &endpoints[2 * partition.subsetOf(texel)];
    const auto channel = [&](uint32_t index) {
      return toHalfBits(interpolate(ends[0][index], ends[1][index], weights[texel]), isSigned);
    };
    tile[texel] = packHalfWords({channel(0), channel(1), channel(2), kHalfOne});
  }
}

}  // namespace tuff
