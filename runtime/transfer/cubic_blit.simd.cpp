// Blits with the Catmull-Rom filter, whose source is always 2D.
#include <algorithm>
#include <cmath>

#include "runtime/texture/cubic.h"
#include "runtime/transfer/blit.h"
#include "runtime/transfer/runs.h"

namespace tuff::simd {
namespace {

// Four texels along one axis of the source, for sixteen of the destination.
struct CubicAxis {
  std::array<I32, 4> texels;
  F32 fraction;
};

CubicAxis axisAt(const BlitAxis& axis, I32 indices, uint32_t size) {
  using Doubles = Vector<double>;
  const Doubles coordinate = axis.origin + (convert<Doubles>(indices) + 0.5) * axis.step - 0.5;
  const Doubles second = __builtin_elementwise_floor(coordinate);
  CubicAxis result{.fraction = convert<F32>(coordinate - second)};
  for (uint32_t index = 0; index < 4; ++index)
    result.texels[index] = convert<I32>(clamp(second + (index - 1.0), Doubles(0), Doubles(size - 1.0)));
  return result;
}

}  // namespace

void blitCubicRow(const Blit& blit, VkOffset3D start, uint32_t width, std::byte* destination) {
  constexpr VkSamplerReductionMode kAverage = VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
  const ViewTexture& texture = blit.source;
  const TextureLevel& source = texture.levels[0];
  const Format& format = *blit.destination.format;
  const Level level{.offset = I32(source.slicePitch) * start.z, .rowPitch = I32(source.rowPitch)};
  const CubicAxis down = axisAt(blit.axes[1], I32(start.y), source.height);
  for (uint32_t x = 0; x < width; x += kLanes) {
    const CubicAxis across = axisAt(blit.axes[0], kLaneIndex + start.x + I32(x), source.width);
    std::array<Color, 4> rows;
    for (uint32_t row = 0; row < 4; ++row) {
      std::array<Color, 4> texels;
      for (uint32_t column = 0; column < 4; ++column) {
        const Tap tap = tapAt(*texture.stored, level, across.texels[column], down.texels[row]);
        texels[column] = texture.fetch(texture, tap, kAllLanes);
      }
      rows[row] = reduceFour(kAverage, texels, across.fraction);
    }
    const Color color = normalized(texture, reduceFour(kAverage, rows, down.fraction));
    storeUpTo(format.bytes, destination + x * format.bytes, width - x, encodeTexels(format, texelsOf(color)));
  }
}

}  // namespace tuff::simd
