#include "runtime/compression/astc_endpoints.h"

#include <optional>
#include <tuple>
#include <utility>

namespace tuff::astc {
namespace {

using ColorPair = std::array<Rgba, 2>;

constexpr int32_t kHdrOne = 0x780;

Rgba blueContracted(const Rgba& color) {
  return {(color[0] + color[2]) >> 1, (color[1] + color[2]) >> 1, color[2], color[3]};
}

// The encoder signals a blue contraction by storing the brighter endpoint first.
ColorPair ordered(const Rgba& first, const Rgba& second) {
  if (second[0] + second[1] + second[2] >= first[0] + first[1] + first[2]) return {first, second};
  return {blueContracted(second), blueContracted(first)};
}

// Turns each pair of a base and an offset into two endpoints' values. The offset lends its top bit to the base.
void addOffsets(EndpointValues& values) {
  for (uint32_t index = 0; index < values.size(); index += 2) {
    const int32_t offset = values[index + 1];
    values[index] = values[index] >> 1 | (offset & 0x80);
    values[index + 1] = values[index] + signExtend(offset >> 1, 6);
  }
}

ColorPair greys(int32_t first, int32_t second, int32_t firstAlpha = 255, int32_t secondAlpha = 255) {
  return {{{first, first, first, firstAlpha}, {second, second, second, secondAlpha}}};
}

ColorPair scaled(const EndpointValues& v, int32_t firstAlpha, int32_t secondAlpha) {
  return {{{v[0] * v[3] >> 8, v[1] * v[3] >> 8, v[2] * v[3] >> 8, firstAlpha}, {v[0], v[1], v[2], secondAlpha}}};
}

// Not yet clamped. Empty for an HDR mode.
std::optional<ColorPair> ldrColors(int32_t mode, EndpointValues v) {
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

ColorPair wideLuminance(const EndpointValues& v) {
  if (v[1] >= v[0]) return greys(16 * v[0], 16 * v[1], kHdrOne, kHdrOne);
  return greys(16 * v[1] + 8, 16 * v[0] - 8, kHdrOne, kHdrOne);
}

ColorPair narrowLuminance(const EndpointValues& v) {
  const int32_t coarse = v[0] >> 7;
  const int32_t offsetBits = 4 + coarse;
  const int32_t base = (v[1] >> offsetBits << 7 | (v[0] & 0x7f)) << (1 + coarse);
  return greys(base, base + (bitField(v[1], 0, offsetBits) << (1 + coarse)), kHdrOne, kHdrOne);
}

// The HDR colour modes have a few spare bits, which each submode deals out in its own way.
struct SpareBit {
  uint8_t field;
  uint8_t position;
};

template <size_t Fields, size_t Count>
void dealOut(std::array<int32_t, Fields>& fields, const std::array<int32_t, Count>& bits,
             const SpareBit (&places)[Count]) {
  for (size_t index = 0; index < Count; ++index)
    fields[places[index].field] |= (bits[index] & 1) << places[index].position;
}

// Colours are stored with their largest channel in red's place.
ColorPair withMajorChannel(ColorPair colors, int32_t major) {
  for (Rgba& color : colors) std::swap(color[0], color[major]);
  return colors;
}

// A colour, and the same one darker.
ColorPair baseAndScale(const EndpointValues& v) {
  enum : uint8_t { R, G, B, S };
  static constexpr SpareBit kPlaces[6][7] = {
      {{R, 9}, {R, 8}, {R, 7}, {R, 10}, {R, 6}, {S, 6}, {S, 5}},
      {{R, 8}, {G, 5}, {R, 7}, {B, 5}, {R, 6}, {R, 10}, {R, 9}},
      {{R, 9}, {R, 8}, {R, 7}, {R, 6}, {S, 7}, {S, 6}, {S, 5}},
      {{R, 8}, {G, 5}, {R, 7}, {B, 5}, {R, 6}, {S, 6}, {S, 5}},
      {{G, 6}, {G, 5}, {B, 6}, {B, 5}, {R, 6}, {R, 7}, {S, 5}},
      {{G, 6}, {G, 5}, {B, 6}, {B, 5}, {R, 6}, {S, 6}, {S, 5}},
  };
  constexpr int32_t kDirect = 5;
  int32_t submode = v[0] >> 6;
  int32_t major = v[1] >> 7 | v[2] >> 7 << 1;
  if (major == 3) {
    major = submode % 3;
    submode = submode == 3 ? kDirect : 4;
  }
  std::array<int32_t, 4> f = {v[0] & 0x3f, v[1] & 0x1f, v[2] & 0x1f, v[3] & 0x1f};
  dealOut(f, std::array{v[1] >> 6, v[1] >> 5, v[2] >> 6, v[2] >> 5, v[3] >> 7, v[3] >> 6, v[3] >> 5}, kPlaces[submode]);
  for (int32_t& field : f) field <<= std::max(submode, 1);
  const Rgba base =
      submode == kDirect ? Rgba{f[R], f[G], f[B], kHdrOne} : Rgba{f[R], f[R] - f[G], f[R] - f[B], kHdrOne};
  return withMajorChannel({{{base[0] - f[S], base[1] - f[S], base[2] - f[S], kHdrOne}, base}}, major);
}

// Two colours, as differences from the second one's largest channel.
ColorPair twoHdrColors(const EndpointValues& v) {
  const int32_t major = v[4] >> 7 | v[5] >> 7 << 1;
  if (major == 3) {
    return {{{16 * v[0], 16 * v[2], 32 * (v[4] & 0x7f), kHdrOne}, {16 * v[1], 16 * v[3], 32 * (v[5] & 0x7f), kHdrOne}}};
  }
  enum : uint8_t { A, C, B0, B1, D0, D1 };
  static constexpr SpareBit kPlaces[8][6] = {
      {{B0, 6}, {B1, 6}, {D0, 6}, {D1, 6}, {D0, 5}, {D1, 5}}, {{B0, 6}, {B1, 6}, {B0, 7}, {B1, 7}, {D0, 5}, {D1, 5}},
      {{A, 9}, {C, 6}, {D0, 6}, {D1, 6}, {D0, 5}, {D1, 5}},   {{B0, 6}, {B1, 6}, {A, 9}, {C, 6}, {D0, 5}, {D1, 5}},
      {{B0, 6}, {B1, 6}, {B0, 7}, {B1, 7}, {A, 9}, {A, 10}},  {{A, 9}, {A, 10}, {C, 7}, {C, 6}, {D0, 5}, {D1, 5}},
      {{B0, 6}, {B1, 6}, {A, 11}, {C, 6}, {A, 9}, {A, 10}},   {{A, 9}, {A, 10}, {A, 11}, {C, 6}, {D0, 5}, {D1, 5}},
  };
  const int32_t submode = v[1] >> 7 | v[2] >> 7 << 1 | v[3] >> 7 << 2;
  std::array<int32_t, 6> f = {
      v[0] | (v[1] & 0x40) << 2, v[1] & 0x3f, v[2] & 0x3f, v[3] & 0x3f, v[4] & 0x1f, v[5] & 0x1f};
  dealOut(f, std::array{v[2] >> 6, v[3] >> 6, v[4] >> 6, v[5] >> 6, v[4] >> 5, v[5] >> 5}, kPlaces[submode]);
  const int32_t signedBits = submode % 2 == 1 ? 6 : submode < 4 ? 7 : 5;
  for (const uint8_t field : {D0, D1}) f[field] = signExtend(f[field], signedBits);
  for (int32_t& field : f) field *= 8 >> submode / 2;
  const Rgba second = {f[A], f[A] - f[B0], f[A] - f[B1], kHdrOne};
  return withMajorChannel({{{f[A] - f[C], second[1] - f[C] - f[D0], second[2] - f[C] - f[D1], kHdrOne}, second}},
                          major);
}

std::pair<int32_t, int32_t> hdrAlphas(const EndpointValues& v) {
  const int32_t submode = v[6] >> 7 | v[7] >> 7 << 1;
  if (submode == 3) return {32 * (v[6] & 0x7f), 32 * (v[7] & 0x7f)};
  const int32_t offsetBits = 6 - submode;
  const int32_t step = 16 >> submode;
  const int32_t base = ((v[7] & 0x7f) >> offsetBits << 7 | (v[6] & 0x7f)) * step;
  return {base, base + signExtend(v[7], offsetBits) * step};
}

// Not yet clamped.
ColorPair hdrColors(int32_t mode, const EndpointValues& v) {
  if (mode == 2) return wideLuminance(v);
  if (mode == 3) return narrowLuminance(v);
  if (mode == 7) return baseAndScale(v);
  ColorPair colors = twoHdrColors(v);
  if (mode != 11) std::tie(colors[0][3], colors[1][3]) = mode == 14 ? std::pair(v[6], v[7]) : hdrAlphas(v);
  return colors;
}

}  // namespace

Endpoints endpointsOf(int32_t mode, const EndpointValues& values) {
  const std::optional<ColorPair> ldr = ldrColors(mode, values);
  Endpoints endpoints{ldr ? *ldr : hdrColors(mode, values), !ldr, !ldr && mode != 14};
  for (Rgba& color : endpoints.colors) {
    for (int32_t& channel : color) channel = std::clamp(channel, 0, ldr ? 0xff : 0xfff);
  }
  return endpoints;
}

}  // namespace tuff::astc
