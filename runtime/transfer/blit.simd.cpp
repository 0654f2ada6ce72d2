// Blits. A strip of columns works out where it reads once, and then goes down its rows.
#include "runtime/transfer/blit.h"

#include <algorithm>
#include <cmath>

#include "runtime/texture/bilinear.h"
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
  const I32 left = convert<I32>(clamp(first, Doubles(0), last));
  const I32 right = convert<I32>(clamp(first + 1, Doubles(0), last));
  return {{left, right}, {}, left == right ? F32(0) : convert<F32>(coordinate - first)};
}

bool isFast(const Blit& blit) { return blit.source.switches.isOn(RendererOptimization::FastBlits); }

// One row of a strip.
struct Row {
  const Blit& blit;
  const Axis* columns;
  uint32_t width;
  Between y;
  Between z;
  std::byte* destination;
  VkOffset2D start;  // From the start of the region.

  const std::byte* sourceRow(int32_t row) const {
    const TextureLevel& level = blit.source.levels[0];
    return blit.source.data + size_t{level.slicePitch} * z.first + size_t{level.rowPitch} * row;
  }
};

TUFF_INLINE Color sampleSlice(const Row& row, const Axis& x, int32_t slice) {
  const ViewTexture& texture = row.blit.source;
  const Level level{.offset = I32(texture.levels[0].slicePitch) * slice, .rowPitch = I32(texture.levels[0].rowPitch)};
  if (!row.blit.linear)
    return normalized(texture,
                      texture.fetch(texture, tapAt(*texture.stored, level, x.texels[0], row.y.first), kAllLanes));
  Footprint footprint;
  footprint.kind = Footprint::Kind::Apart;
  footprint.inBlocks = texture.stored->isCompressed();
  footprint.standardBorder = StandardBorder::None;
  footprint.border = footprint.cubeCorner = {};
  footprint.rightWeight = x.weight;
  footprint.bottomWeight = row.y.weight;
#pragma unroll
  for (uint32_t corner = 0; corner < 4; ++corner)
    footprint.setTap(corner,
                     tapAt(*texture.stored, level, x.texels[corner % 2], corner < 2 ? row.y.first : row.y.second));
  Color color;
  texture.filter(texture, {}, {&footprint, 1}, color);
  return color;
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
              encodeTexels<Id>(format, texelsOf(color)));
  }
}

// The nearest texels of the same format.
void moveRow(const Row& row) {
  const uint32_t bytes = row.blit.destination.format->bytes;
  const std::byte* source = row.sourceRow(row.y.first);
  if (row.blit.axes[0].step == 1 && isFast(row.blit)) {
    std::memcpy(row.destination, source + size_t{bytes} * row.columns[0].texels[0][0], size_t{bytes} * row.width);
    return;
  }
  for (uint32_t x = 0; x < row.width; x += kLanes) {
    const I32 offsets = row.columns[x / kLanes].texels[0] * I32(bytes);
    storeUpTo(bytes, row.destination + x * bytes, row.width - x, loadWords(bytes, source, offsets));
  }
}

// The left and right texels of sixteen pairs.
template <uint32_t Bytes>
TUFF_INLINE TexelPairs loadHalvedRun(const Row& row, int32_t sourceRow, uint32_t x) {
  const std::byte* run = row.sourceRow(sourceRow) + size_t{Bytes} * row.columns[x / kLanes].texels[0][0];
  const TexelWords both = loadUpTo(2 * Bytes, run, row.width - x);
  return {both, {both[Bytes / 4], both[3]}};
}

// The next mip level, in the same format: the average of each 2x2 texels.
template <VkFormat Id>
void halveRow(const Row& row) {
  constexpr uint32_t kBytes = kFormat<Id>.bytes;
  for (uint32_t x = 0; x < row.width; x += kLanes) {
    const Color color = blend<Id>(row.blit.source, {}, loadHalvedRun<kBytes>(row, row.y.first, x),
                                  loadHalvedRun<kBytes>(row, row.y.second, x), {F32(0.5F), F32(0.5F)});
    storeUpTo(kBytes, row.destination + kBytes * x, row.width - x, encodeTexels<Id>(kFormat<Id>, texelsOf(color)));
  }
}

// The same for four 8-bit Unorm channels.
void halveByteRow(const Row& row) {
  for (uint32_t x = 0; x < row.width; x += kLanes) {
    ByteAverage average;
    for (const int32_t sourceRow : {row.y.first, row.y.second}) {
      const TexelPairs pairs = loadHalvedRun<4>(row, sourceRow, x);
      average.add(pairs.left[0]);
      average.add(pairs.right[0]);
    }
    storeUpTo(4, row.destination + 4 * x, row.width - x, {average.over(4)});
  }
}

// Two channels of each lane.
using Shorts = Vector<int16_t, 2 * kLanes>;

// A weight in 15 bits, for both channels.
TUFF_INLINE Shorts shortWeight(F32 weight) {
  const I32 fixed = min(roundToInt(weight * 32768), I32(32767));
  return as<Shorts>(fixed | fixed << 16);
}

// Of values that are below 2^14.
TUFF_INLINE Shorts mixShorts(Shorts first, Shorts second, Shorts weight) {
  using Wide = Vector<int32_t, 2 * kLanes>;
  const Shorts difference = second - first;
  return first + convert<Shorts>(convert<Wide>(difference + difference) * convert<Wide>(weight) >> 16);
}

// Any scale of four 8-bit Unorm channels, in fixed point with six bits of fraction.
void scaleByteRow(const Row& row) {
  const std::array<const std::byte*, 2> sources = {row.sourceRow(row.y.first), row.sourceRow(row.y.second)};
  const Shorts bottomWeight = shortWeight(row.y.weight);
  const auto lastWindow = static_cast<int32_t>(row.blit.source.levels[0].width) - 32;
  const bool nearby = row.blit.axes[0].step > 0 && row.blit.axes[0].step < 1.9 && isFast(row.blit);
  for (uint32_t x = 0; x < row.width; x += kLanes) {
    const Axis& columns = row.columns[x / kLanes];
    const I32 left = columns.texels[0];
    const bool inWindow = nearby && left[0] <= lastWindow;
    const WordPairs top = inWindow ? loadNearbyPairs(sources[0], left) : LaneLoader(sources[0], left * 4).pairs();
    const WordPairs bottom = inWindow ? loadNearbyPairs(sources[1], left) : LaneLoader(sources[1], left * 4).pairs();
    const Shorts rightWeight = shortWeight(columns.weight);
    U32 texels = 0;
#pragma unroll
    for (const uint32_t shift : {0, 8}) {
      const auto fixed = [shift](U32 word) { return as<Shorts>((shift == 0 ? word << 6 : word >> 2) & 0x3fc03fc0); };
      const Shorts mixed = mixShorts(mixShorts(fixed(top.low), fixed(top.high), rightWeight),
                                     mixShorts(fixed(bottom.low), fixed(bottom.high), rightWeight), bottomWeight);
      // Half a code, and the one step that the two truncations lose on average.
      texels |= as<U32>((mixed + int16_t{33}) >> int16_t{6}) << shift;
    }
    storeUpTo(4, row.destination + 4 * x, row.width - x, {texels});
  }
}

void cubicRow(const Row& row) {
  blitCubicRow(row.blit, {row.start.x, row.start.y, row.z.first}, row.width, row.destination);
}

using RowRoutine = void(const Row&);

RowRoutine* pickRowRoutine(const Blit& blit) {
  if (blit.cubic) return cubicRow;
  const Format& format = *blit.destination.format;
  const bool sameFormat = blit.source.stored == &format;
  if (sameFormat && !blit.linear) return moveRow;
  const bool halves = isFast(blit) && blit.axes[0].step == 2 && blit.axes[1].step == 2 && blit.axes[2].step == 1;
  if (sameFormat && blit.source.filtersCodes && format.bytes == 4 && blit.axes[2].step == 1)
    return halves ? halveByteRow : scaleByteRow;
  if (sameFormat && halves) {
    if (format.id == VK_FORMAT_R8G8B8A8_SRGB) return halveRow<VK_FORMAT_R8G8B8A8_SRGB>;
    if (format.id == VK_FORMAT_B8G8R8A8_SRGB) return halveRow<VK_FORMAT_B8G8R8A8_SRGB>;
    if (format.id == VK_FORMAT_R16G16B16A16_SFLOAT) return halveRow<VK_FORMAT_R16G16B16A16_SFLOAT>;
  }
  if (!isFast(blit)) return convertRow<kAnyFormat>;
  switch (format.id) {
    case VK_FORMAT_R8G8B8A8_UNORM: return convertRow<VK_FORMAT_R8G8B8A8_UNORM>;
    case VK_FORMAT_B8G8R8A8_UNORM: return convertRow<VK_FORMAT_B8G8R8A8_UNORM>;
    case VK_FORMAT_R16G16B16A16_SFLOAT: return convertRow<VK_FORMAT_R16G16B16A16_SFLOAT>;
    default: return convertRow<kAnyFormat>;
  }
}

}  // namespace

void blitRows(const Blit& blit, uint32_t slice, const VkRect2D& part) {
  RowRoutine* const routine = pickRowRoutine(blit);
  const TextureLevel& source = blit.source.levels[0];
  const Between z = between(blit, 2, slice, source.depth);
  std::array<Axis, kStripRuns> columns;
  const uint32_t firstColumn = part.offset.x - blit.axes[0].first;
  const uint32_t endColumn = firstColumn + part.extent.width;
  const uint32_t firstRow = part.offset.y - blit.axes[1].first;
  for (uint32_t left = firstColumn; left < endColumn; left += kStripWidth) {
    const uint32_t width = std::min(kStripWidth, endColumn - left);
    for (uint32_t x = 0; x < width; x += kLanes) columns[x / kLanes] = columnsAt(blit, left + x);
    for (uint32_t y = firstRow; y < firstRow + part.extent.height; ++y) {
      routine({blit,
               columns.data(),
               width,
               between(blit, 1, y, source.height),
               z,
               blit.destination.at(blit.axes[0].first + left, blit.axes[1].first + y, blit.axes[2].first + slice),
               {static_cast<int32_t>(left), static_cast<int32_t>(y)}});
    }
  }
}

}  // namespace tuff::simd
