// VK_EXT_blend_operation_advanced. The names are those of the specification's tables.

#include "runtime/graphics/fragment/blend.h"
#include "runtime/image/channel_codec.h"

namespace tuff {
namespace {

using namespace simd;

using Rgb = std::array<F32, 3>;

F32 hardLight(F32 s, F32 d) { return s <= 0.5F ? 2 * s * d : 1 - 2 * (1 - s) * (1 - d); }

F32 softLight(F32 s, F32 d) {
  const F32 towards = s <= 0.5F ? d * (1 - d) : d <= 0.25F ? d * ((16 * d - 12) * d + 3) : sqrt(d) - d;
  return d + (2 * s - 1) * towards;
}

F32 vividLight(F32 s, F32 d) {
  const F32 burnt = s <= 0 ? F32(0) : 1 - min((1 - d) / (2 * s), F32(1));
  const F32 dodged = s >= 1 ? F32(1) : min(d / (2 * (1 - s)), F32(1));
  return s < 0.5F ? burnt : dodged;
}

// The function f, where it takes each channel alone. From `nearlyOne` up, a sum is 1 at the attachment's precision.
F32 separable(VkBlendOp op, float nearlyOne, F32 s, F32 d) {
  switch (op) {
    case VK_BLEND_OP_SRC_EXT:
    case VK_BLEND_OP_SRC_OVER_EXT:
    case VK_BLEND_OP_SRC_IN_EXT:
    case VK_BLEND_OP_SRC_ATOP_EXT: return s;
    case VK_BLEND_OP_DST_EXT:
    case VK_BLEND_OP_DST_OVER_EXT:
    case VK_BLEND_OP_DST_IN_EXT:
    case VK_BLEND_OP_DST_ATOP_EXT: return d;
    case VK_BLEND_OP_MULTIPLY_EXT: return s * d;
    case VK_BLEND_OP_SCREEN_EXT: return s + d - s * d;
    case VK_BLEND_OP_OVERLAY_EXT: return hardLight(d, s);
    case VK_BLEND_OP_DARKEN_EXT: return min(s, d);
    case VK_BLEND_OP_LIGHTEN_EXT: return max(s, d);
    case VK_BLEND_OP_COLORDODGE_EXT: return d <= 0 ? F32(0) : s < 1 ? min(d / (1 - s), F32(1)) : F32(1);
    case VK_BLEND_OP_COLORBURN_EXT: return d >= 1 ? F32(1) : s > 0 ? 1 - min((1 - d) / s, F32(1)) : F32(0);
    case VK_BLEND_OP_HARDLIGHT_EXT: return hardLight(s, d);
    case VK_BLEND_OP_SOFTLIGHT_EXT: return softLight(s, d);
    case VK_BLEND_OP_DIFFERENCE_EXT: return abs(d - s);
    case VK_BLEND_OP_EXCLUSION_EXT: return s + d - 2 * s * d;
    case VK_BLEND_OP_INVERT_EXT: return 1 - d;
    case VK_BLEND_OP_INVERT_RGB_EXT: return s * (1 - d);
    case VK_BLEND_OP_LINEARDODGE_EXT: return min(s + d, F32(1));
    case VK_BLEND_OP_LINEARBURN_EXT: return max(s + d - 1, F32(0));
    case VK_BLEND_OP_VIVIDLIGHT_EXT: return vividLight(s, d);
    case VK_BLEND_OP_LINEARLIGHT_EXT: return saturate(2 * s + d - 1);
    case VK_BLEND_OP_PINLIGHT_EXT: return 2 * s - 1 > d ? max(2 * s - 1, F32(0)) : min(2 * s, d);
    case VK_BLEND_OP_HARDMIX_EXT: return s + d < nearlyOne ? F32(0) : F32(1);
    default: return 0;
  }
}

F32 lowest(const Rgb& c) { return min(min(c[0], c[1]), c[2]); }
F32 highest(const Rgb& c) { return max(max(c[0], c[1]), c[2]); }
F32 luminosity(const Rgb& c) { return 0.30F * c[0] + 0.59F * c[1] + 0.11F * c[2]; }

Rgb withLuminosity(Rgb color, const Rgb& from) {
  const F32 change = luminosity(from) - luminosity(color);
  for (F32& channel : color) channel += change;
  const F32 lum = luminosity(color);
  const F32 low = lowest(color);
  const F32 high = highest(color);
  for (F32& channel : color) {
    channel = low < 0 ? lum + (channel - lum) * lum / (lum - low) : channel;
    channel = high > 1 ? lum + (channel - lum) * (1 - lum) / (high - lum) : channel;
  }
  return color;
}

Rgb withSaturation(Rgb color, const Rgb& from) {
  const F32 low = lowest(color);
  const F32 saturation = highest(color) - low;
  for (F32& channel : color)
    channel = saturation > 0 ? (channel - low) * (highest(from) - lowest(from)) / saturation : F32(0);
  return color;
}

Rgb overlapColor(VkBlendOp op, float nearlyOne, const Rgb& s, const Rgb& d) {
  switch (op) {
    case VK_BLEND_OP_HSL_HUE_EXT: return withLuminosity(withSaturation(s, d), d);
    case VK_BLEND_OP_HSL_SATURATION_EXT: return withLuminosity(withSaturation(d, s), d);
    case VK_BLEND_OP_HSL_COLOR_EXT: return withLuminosity(s, d);
    case VK_BLEND_OP_HSL_LUMINOSITY_EXT: return withLuminosity(d, s);
    default:
      return {separable(op, nearlyOne, s[0], d[0]), separable(op, nearlyOne, s[1], d[1]),
              separable(op, nearlyOne, s[2], d[2])};
  }
}

// For the part of a pixel that both colours cover, the source alone, and the destination alone.
template <class T>
using ByPart = std::array<T, 3>;

// X, Y and Z.
ByPart<float> keptParts(VkBlendOp op) {
  // From VK_BLEND_OP_ZERO_EXT to VK_BLEND_OP_XOR_EXT.
  static constexpr ByPart<float> kPorterDuff[] = {{0, 0, 0}, {1, 1, 0}, {1, 0, 1}, {1, 1, 1}, {1, 1, 1}, {1, 0, 0},
                                                  {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 0}, {0, 1, 1}};
  if (op <= VK_BLEND_OP_XOR_EXT) return kPorterDuff[op - VK_BLEND_OP_ZERO_EXT];
  return {1, op == VK_BLEND_OP_INVERT_EXT || op == VK_BLEND_OP_INVERT_RGB_EXT ? 0.0F : 1.0F, 1};
}

// p0, p1 and p2.
ByPart<F32> partSizes(VkBlendOverlapEXT overlap, F32 s, F32 d) {
  switch (overlap) {
    case VK_BLEND_OVERLAP_CONJOINT_EXT: return {min(s, d), max(s - d, F32(0)), max(d - s, F32(0))};
    case VK_BLEND_OVERLAP_DISJOINT_EXT: return {max(s + d - 1, F32(0)), min(s, 1 - d), min(d, 1 - s)};
    default: return {s * d, s * (1 - d), d * (1 - s)};
  }
}

Rgb rgbOf(const Color& color) { return {color[0], color[1], color[2]}; }

Color dividedByAlpha(Color color) {
  for (uint32_t i = 0; i < 3; ++i) color[i] = color[3] == 0 ? F32(0) : color[i] / color[3];
  return color;
}

Color timesAlpha(const Color& color) {
  return {color[0] * color[3], color[1] * color[3], color[2] * color[3], color[3]};
}

// Takes colours that are not premultiplied.
Color blendByParts(const VkColorBlendAdvancedEXT& how, const Format& format, const Color& s, const Color& d) {
  const auto [x, y, z] = keptParts(how.advancedBlendOp);
  const auto [both, sourceOnly, destinationOnly] = partSizes(how.blendOverlap, s[3], d[3]);
  const float nearlyOne = blendsInBytes(format) ? 1 - 0.5F / kByteUnits : 1;
  const Rgb overlap = overlapColor(how.advancedBlendOp, nearlyOne, rgbOf(s), rgbOf(d));
  Color result;
  for (uint32_t i = 0; i < 3; ++i) result[i] = overlap[i] * both + y * s[i] * sourceOnly + z * d[i] * destinationOnly;
  result[3] = x * both + y * sourceOnly + z * destinationOnly;
  return result;
}

// One channel of the additional RGB operations, which take premultiplied colours.
F32 blendChannel(VkBlendOp op, uint32_t channel, const Color& source, const Color& destination) {
  const F32 s = source[channel];
  const F32 d = destination[channel];
  const F32 sourceAlpha = source[3];
  const F32 destinationAlpha = destination[3];
  const F32 alphaSum = min(sourceAlpha + destinationAlpha, F32(1));
  const bool alpha = channel == 3;
  switch (op) {
    case VK_BLEND_OP_PLUS_EXT: return s + d;
    case VK_BLEND_OP_PLUS_CLAMPED_EXT: return min(s + d, F32(1));
    case VK_BLEND_OP_PLUS_CLAMPED_ALPHA_EXT: return min(s + d, alphaSum);
    case VK_BLEND_OP_PLUS_DARKER_EXT: return max(alphaSum - ((sourceAlpha - s) + (destinationAlpha - d)), F32(0));
    case VK_BLEND_OP_MINUS_EXT: return d - s;
    case VK_BLEND_OP_MINUS_CLAMPED_EXT: return max(d - s, F32(0));
    case VK_BLEND_OP_CONTRAST_EXT:
      return alpha ? d : destinationAlpha / 2 + 2 * (d - destinationAlpha / 2) * (s - sourceAlpha / 2);
    case VK_BLEND_OP_INVERT_OVG_EXT: return alpha ? s + d - s * d : sourceAlpha * (1 - d) + (1 - sourceAlpha) * d;
    default: return channel == static_cast<uint32_t>(op - VK_BLEND_OP_RED_EXT) ? s : d;
  }
}

}  // namespace

Color blendAdvanced(const VkColorBlendAdvancedEXT& how, const Format& format, const Color& source,
                    const Color& destination) {
  Color result;
  if (how.advancedBlendOp < VK_BLEND_OP_PLUS_EXT) {
    result = blendByParts(how, format, how.srcPremultiplied ? dividedByAlpha(source) : source,
                          how.dstPremultiplied ? dividedByAlpha(destination) : destination);
  } else {
    const Color s = how.srcPremultiplied ? source : timesAlpha(source);
    const Color d = how.dstPremultiplied ? destination : timesAlpha(destination);
    for (uint32_t i = 0; i < 4; ++i) result[i] = blendChannel(how.advancedBlendOp, i, s, d);
  }
  if (how.clampResults) {
    for (F32& channel : result) channel = saturate(channel);
  }
  return how.dstPremultiplied ? result : dividedByAlpha(result);
}

}  // namespace tuff
