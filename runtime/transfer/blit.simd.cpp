// Blits. A strip of columns works out where it reads once, and then goes down its rows.
#include "runtime/transfer/blit.h"

#include <algorithm>
#include <cmath>

#include "runtime/texture/filtering.h"
#include "runtime/transfer/runs.h"

namespace tuff::simd {
namespace {

constexpr uint32_t kStripRuns = 64;
constexpr uint32_t kStripWidth = kStripRuns * kLanes;

// The two source texels that one destination texel lies between, along one axis, and the second's weight.
struct Between {
  int32_t first;
  int32_t second;
  float weight;
};

Between between(const Blit& blit, uint32_t axis, uint32_t index, uint32_t size) {
  const double coordinate = blit.axes[axis].centreOf(index) - (blit.linear ? 0.5 : 0);
  const double first = std::floor(coordinate);
  const auto inside = [size](double texel) { return static_cast<int32_t>(std::clamp(texel, 0.0, size - 1.0)); };
  return {inside(first), inside(first + 1), blit.linear ? static_cast<float>(coordinate - first) : 0};
}

// The same for sixteen columns. Those past the end of the region still lie inside the source.
Axis columnsAt(const Blit& blit, uint32_t x) {
  using Doubles = Vector<double>;
  const BlitAxis& axis = blit.axes[0];
  const Doubles last = blit.source.levels[0].width - 1.0;
  const Doubles coordinate =
      axis.origin + (convert<Doubles>(kLaneIndex) + (x + 0.5)) * axis.step - (blit.linear ? 0.5 : 0);
  const Doubles first = __builtin_elementwise_floor(coordinate);
  return {{convert<I32>(clamp(first, Doubles(0), last)), convert<I32>(clamp(first + 1, Doubles(0), last))},
          {},
          convert<F32>(coordinate - first)};
}

// One row of a strip.
struct Row {
  const Blit& blit;
  const Axis* columns;
  uint32_t width;
  Between y;
  Between z;
  std::byte* destination;

  const std::byte* sourceRow(int32_t row) const {
    const TextureLevel& level = blit.source.levels[0];
    return blit.source.data + size_t{level.slicePitch} * z.first + size_t{level.rowPitch} * row;
  }
};

TUFF_INLINE Color sampleSlice(const Row& row, const Axis& x, int32_t slice) {
  const ViewTexture& texture = row.blit.source;
  const Level level{.offset = I32(texture.levels[0].slicePitch) * slice, .rowPitch = I32(texture.levels[0].rowPitch)};
  if (!row.blit.linear) return texture.fetch(texture, tapAt(texture, level, x.texels[0], row.y.first), kAllLanes);
  Footprint footprint;
  place(footprint, texture, level, x, {{I32(row.y.first), I32(row.y.second)}, {}, F32(row.y.weight)});
  footprint.steps = {};
  return texture.filter(texture, footprint);
}

// Any source, into the named format or into any.
template <VkFormat Id>
void convertRow(const Row& row) {
  const Format& format = rowOf<Id>(*row.blit.destination.format);
  for (uint32_t x = 0; x < row.width; x += kLanes) {
    const Axis& columns = row.columns[x / kLanes];
    Color color = sampleSlice(row, columns, row.z.first);
    if (row.z.weight != 0) color = lerp(color, sampleSlice(row, columns, row.z.second), F32(row.z.weight));
    storeUpTo(format.bytes, row.destination + x * format.bytes, row.width - x,
              encodeTexels<Id>(format, texelsOf(normalized(row.blit.source, color))));
  }
}

// The nearest texels of the same format.
void moveRow(const Row& row) {
  const uint32_t bytes = row.blit.destination.format->bytes;
  const std::byte* source = row.sourceRow(row.y.first);
  if (row.blit.axes[0].step == 1) {
    std::memcpy(row.destination, source + size_t{bytes} * row.columns[0].texels[0][0], size_t{bytes} * row.width);
    return;
  }
  for (uint32_t x = 0; x < row.width; x += kLanes) {
    const I32 offsets = row.columns[x / kLanes].texels[0] * I32(bytes);
    storeUpTo(bytes, row.destination + x * bytes, row.width - x, loadWords(bytes, source, offsets));
  }
}

// The next mip level of four 8-bit Unorm channels: the average of each 2x2 texels.
void halveByteRow(const Row& row) {
  const size_t start = size_t{4} * row.columns[0].texels[0][0];
  const std::array<const std::byte*, 2> sources = {row.sourceRow(row.y.first) + start,
                                                   row.sourceRow(row.y.second) + start};
  for (uint32_t x = 0; x < row.width; x += kLanes) {
    const uint32_t count = row.width - x;
    ByteAverage average;
    for (const std::byte* source : sources) {
      const TexelWords pairs = loadUpTo(8, source + 8 * x, count);
      average.add(pairs[0]);
      average.add(pairs[1]);
    }
    storeUpTo(4, row.destination + 4 * x, count, {average.over(4)});
  }
}

using RowRoutine = void(const Row&);

RowRoutine* pickRowRoutine(const Blit& blit) {
  const Format& format = *blit.destination.format;
  const bool sameFormat = blit.source.format == &format;
  if (sameFormat && !blit.linear) return moveRow;
  const bool halves = blit.axes[0].step == 2 && blit.axes[1].step == 2 && blit.axes[2].step == 1;
  if (sameFormat && halves && blit.source.filtersCodes && format.bytes == 4) return halveByteRow;
  switch (format.id) {
    case VK_FORMAT_R8G8B8A8_UNORM: return convertRow<VK_FORMAT_R8G8B8A8_UNORM>;
    case VK_FORMAT_B8G8R8A8_UNORM: return convertRow<VK_FORMAT_B8G8R8A8_UNORM>;
    case VK_FORMAT_R16G16B16A16_SFLOAT: return convertRow<VK_FORMAT_R16G16B16A16_SFLOAT>;
    default: return convertRow<kAnyFormat>;
  }
}

}  // namespace

void blitRows(const Blit& blit, uint32_t slice, uint32_t firstRow, uint32_t rows) {
  RowRoutine* const routine = pickRowRoutine(blit);
  const TextureLevel& source = blit.source.levels[0];
  const Between z = between(blit, 2, slice, source.depth);
  std::array<Axis, kStripRuns> columns;
  for (uint32_t left = 0; left < blit.axes[0].count; left += kStripWidth) {
    const uint32_t width = std::min(kStripWidth, blit.axes[0].count - left);
    for (uint32_t x = 0; x < width; x += kLanes) columns[x / kLanes] = columnsAt(blit, left + x);
    for (uint32_t y = firstRow; y < firstRow + rows; ++y) {
      routine({blit, columns.data(), width, between(blit, 1, y, source.height), z,
               blit.destination.at(blit.axes[0].first + left, blit.axes[1].first + y, blit.axes[2].first + slice)});
    }
  }
}

}  // namespace tuff::simd
