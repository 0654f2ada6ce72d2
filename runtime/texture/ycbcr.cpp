#include "runtime/texture/ycbcr.h"

#include <cmath>

namespace tuff {
namespace {

// Red holds Cr, green Y' and blue Cb.
constexpr uint32_t kRed = 0;
constexpr uint32_t kLuma = 1;
constexpr uint32_t kBlue = 2;

using Matrix = std::array<std::array<double, 3>, 3>;

YcbcrChannel channelOf(const ImageStorage& image, const ViewDescription& view, uint32_t index) {
  const Format& format = formatOf(view.format);
  if (!format.hasChannel(index)) return {};
  const uint32_t planeCount = format.planeCount();
  const uint32_t plane = index == kLuma ? 0 : index == kBlue && planeCount == 3 ? 1 : planeCount - 1;
  const Surface surface = image.planeSurface(plane, view.range.baseMipLevel);
  const Format& stored = format.planeFormat(plane);
  // Where Cb and Cr share a plane, they are its red and its green.
  const Channel channel = stored.channels[planeCount == 1 ? index : planeCount == 2 && index == kRed ? 1 : 0];
  const bool chroma = index == kRed || index == kBlue;
  return {.data = surface.at(0, 0, view.range.baseArrayLayer) + channel.shift / 8,
          .channel = {static_cast<uint8_t>(channel.shift % 8), channel.bits},
          .texelPitch = chroma ? stored.bytes : uint32_t{stored.bytes} / stored.blockWidth,
          .rowPitch = surface.rowPitch,
          .layerPitch = surface.layerPitch,
          .halved = {chroma && format.halfWidthChroma, chroma && format.halfHeightChroma}};
}

// `red` and `blue` are their shares of luma.
Matrix matrixOf(double red, double blue) {
  const double green = 1 - red - blue;
  return {{{2 * (1 - red), 1, 0},
           {-2 * red * (1 - red) / green, 1, -2 * blue * (1 - blue) / green},
           {0, 1, 2 * (1 - blue)}}};
}

Matrix matrixOf(VkSamplerYcbcrModelConversion model) {
  switch (model) {
    case VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601: return matrixOf(0.299, 0.114);
    case VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709: return matrixOf(0.2126, 0.0722);
    case VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_2020: return matrixOf(0.2627, 0.0593);
    default: return {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  }
}

struct Expansion {
  double scale;
  double offset;
};

Expansion expansionOf(const YcbcrConversion& conversion, bool luma, int bits) {
  if (conversion.model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY) return {1, 0};
  const double largest = std::ldexp(1, bits) - 1;
  if (conversion.range == VK_SAMPLER_YCBCR_RANGE_ITU_FULL) return {1, luma ? 0 : -std::ldexp(1, bits - 1) / largest};
  const double span = luma ? 219 : 224;
  return {largest / std::ldexp(span, bits - 8), -(luma ? 16 : 128) / span};
}

}  // namespace

YcbcrState makeYcbcrState(const ImageStorage& image, const ViewDescription& view,
                          const std::array<uint8_t, 4>& swizzle) {
  const YcbcrConversion& conversion = *view.conversion;
  const Format& format = formatOf(view.format);
  YcbcrState state{.cosited = {conversion.xChromaOffset == VK_CHROMA_LOCATION_COSITED_EVEN,
                               conversion.yChromaOffset == VK_CHROMA_LOCATION_COSITED_EVEN},
                   .linearChroma = conversion.chromaFilter == VK_FILTER_LINEAR,
                   .reconstructsExplicitly = conversion.forceExplicitReconstruction != VK_FALSE,
                   .fullResolution = !format.isYcbcr()};
  for (uint32_t index = 0; index < 4 && !state.fullResolution; ++index)
    state.channels[index] = channelOf(image, view, index);

  const Matrix matrix = matrixOf(conversion.model);
  for (uint32_t column = 0; column < 3; ++column) {
    const uint32_t source = swizzle[column] < 4 && format.hasChannel(swizzle[column]) ? swizzle[column] : kRed;
    const Expansion expansion = expansionOf(conversion, column == kLuma, format.channels[source].bits);
    for (uint32_t row = 0; row < 3; ++row) {
      state.toRgb[row][column] = static_cast<float>(matrix[row][column] * expansion.scale);
      state.toRgb[row][3] += static_cast<float>(matrix[row][column] * expansion.offset);
    }
  }
  return state;
}

}  // namespace tuff
