// Bins points and lines sixteen at a time, to the same bits as SingleBinner. A bin entry names their ends and their
// reach, so most need no vertices of their own.

#include <algorithm>
#include <optional>

#include "base/simd_memory.h"
#include "base/simd_rows.h"
#include "runtime/graphics/geometry/binned_batch.h"
#include "runtime/graphics/geometry/binner.h"
#include "runtime/graphics/screen.h"

namespace tuff {
namespace {

using namespace simd;

using Floats = Vector<float, 4>;
using Ints3 = std::array<I32, 3>;

// The nearest integer, and the even one on a tie. A sum this large keeps that in its low bits.
TUFF_INLINE I32 rounded(F64 value) { return convert<I32>(as<Vector<int64_t>>(value + 0x1.8p52)); }

TUFF_INLINE I32 packReach(I32 x, I32 y) { return (x & 0xffff) | y << 16; }

TUFF_INLINE I32 pointReach(const BinnedVertices& vertices, U32 points) {
  if (!vertices.plan.geometry.lastStage->outputs[kPointSizeSlot]) return kHalfPixel;
  const ShadedVertices& shaded = vertices.shaded;
  const I32 offsets = as<I32>((points / kLanes * shaded.stride() * kLanes + points % kLanes) * uint32_t{sizeof(float)});
  const F32 size = as<F32>(LaneLoader(shaded.batch(0) + kPointSizeSlot, offsets).words());
  return roundToInt(limitSize(size, kMaxPointSize) * float{kHalfPixel});
}

TUFF_INLINE I32 rectangleReach(const GraphicsState& state, const Ints3& xs, const Ints3& ys) {
  const F64 x = convert<F64>(xs[1] - xs[0]);
  const F64 y = convert<F64>(ys[1] - ys[0]);
  const F64 length = __builtin_elementwise_sqrt(x * x + y * y) / double{kSubpixels};
  const F64 reach = double{limitSize(state.lineWidth, kMaxLineWidth) / 2} / length;
  return packReach(rounded(-y * reach), rounded(x * reach));
}

// Where a point of a line lies between its ends, as far as one kind of input is concerned.
struct Between {
  TUFF_INLINE void set(F64 startWeight, F64 endWeight) {
    const Mask nearerEnd = convert<F32>(endWeight) > convert<F32>(startWeight);
    store(&isNearerEnd, nearerEnd);
    store(&ofFurther, nearerEnd ? convert<F32>(startWeight) : convert<F32>(endWeight));
  }

  // As SingleBinner does, it starts from the nearer end.
  TUFF_INLINE Floats mix(uint32_t lane, Floats start, Floats end) const {
    const Vector<int32_t, 4> fromEnd = isNearerEnd[lane];
    const Floats base = fromEnd ? end : start;
    const Floats further = fromEnd ? start : end;
    const Floats weight = ofFurther[lane];
    return weight != 0 ? base + weight * (further - base) : base;
  }

  std::array<int32_t, kLanes> isNearerEnd;  // A mask.
  std::array<float, kLanes> ofFurther;      // The weight of the other.
};

// Bresenham lines, whose ends move to the sides of pixels and so need vertices of their own.
class BresenhamLines {
 public:
  // Takes the rows of the lines' ends, and moves the positions.
  TUFF_INLINE BresenhamLines(const BinnedVertices& vertices, const std::array<U32, 2>& rows, Ints3& x, Ints3& y)
      : vertices_(vertices) {
    const I32 spanX = x[1] - x[0];
    const I32 spanY = y[1] - y[0];
    const Mask xMajor = max(spanX, -spanX) >= max(spanY, -spanY);
    const I32 origin = xMajor ? x[0] : y[0];
    const I32 span = xMajor ? spanX : spanY;
    const Mask forwards = span > 0;
    const int32_t size = bresenhamReach(vertices.plan.state);
    const int32_t shift = size - kHalfPixel;
    std::array<I32, 2> sides;
    std::array<Columns, 2> ends;
    for (uint32_t i = 0; i < 2; ++i) {
      sides[i] = firstUnfinishedSide(x[i] - (shift & ~xMajor), y[i] - (shift & xMajor), xMajor, forwards);
      const I32 offsets = as<I32>((rows[i] - vertices.firstRow) * uint32_t{sizeof(VertexRow)});
      ends[i] = LaneLoader(vertices.bins.rows() + vertices.firstRow, offsets).quads();
    }
    const Mask hasPixels = span != 0 && (forwards ? sides[1] > sides[0] : sides[1] < sides[0]);
    const I32 clockwise = forwards ? I32(size) : I32(-size);
    reach = packReach(-clockwise & ~xMajor, clockwise & xMajor);
    for (uint32_t i = 0; i < 2; ++i) {
      const Columns position = moveEnd(ends, convert<F64>(sides[i] - origin) / convert<F64>(span), moved_[i]);
      x[i] = as<I32>(position[0]) & hasPixels;
      y[i] = as<I32>(position[1]) & hasPixels;
    }
  }

  // Gives each of `lanes` its two vertices.
  TUFF_INLINE void writeVertices(uint32_t lanes, BinEntry* entries) const {
    const RasterPlan& plan = vertices_.plan.raster;
    const uint32_t rowsEach = plan.vertexRows();
    const uint32_t firstOwn = vertices_.bins.addRows(std::popcount(lanes) * 2 * rowsEach);
    VertexRow* const rows = vertices_.bins.rows();
    for (uint32_t row = 1; row < rowsEach; ++row) {
      const Interpolation interpolation = plan.varyings[row - 1].interpolation;
      const Between MovedEnd::* const kind =
          interpolation == Interpolation::Smooth ? &MovedEnd::inPerspective : &MovedEnd::onScreen;
      VertexRow* to = rows + firstOwn + row;
      for (uint32_t left = lanes; left != 0; left &= left - 1) {
        const auto lane = static_cast<uint32_t>(std::countr_zero(left));
        const auto start = load<Floats>(rows + entries[lane].vertices[0] + row);
        const auto end = load<Floats>(rows + entries[lane].vertices[1] + row);
        for (const MovedEnd& moved : moved_) {
          store(to, interpolation == Interpolation::Flat ? start : (moved.*kind).mix(lane, start, end));
          to += rowsEach;
        }
      }
    }
    uint32_t own = firstOwn;
    for (uint32_t left = lanes; left != 0; left &= left - 1) {
      const auto lane = static_cast<uint32_t>(std::countr_zero(left));
      for (uint32_t i = 0; i < 2; ++i, own += rowsEach) {
        entries[lane].vertices[i] = own;
        store(rows + own, load<Row>(&moved_[i].positions[lane]));
      }
    }
  }

  I32 reach;

 private:
  struct MovedEnd {
    std::array<VertexRow, kLanes> positions;
    Between inPerspective;
    Between onScreen;
  };

  // To the point that is `t` of the way along the line on the screen. Gives its position.
  TUFF_INLINE static Columns moveEnd(const std::array<Columns, 2>& ends, F64 t, MovedEnd& moved) {
    const auto mix = [&t](F64 from, F64 to)
                         __attribute__((always_inline)) { return t == 1 ? to : from + t * (to - from); };
    const auto integers = [&](uint32_t end, uint32_t column) { return convert<F64>(as<I32>(ends[end][column])); };
    const auto floats = [&](uint32_t end, uint32_t column) { return convert<F64>(as<F32>(ends[end][column])); };
    const F64 inverseW = mix(floats(0, 3), floats(1, 3));
    const Columns position{as<U32>(rounded(mix(integers(0, 0), integers(1, 0)))),
                           as<U32>(rounded(mix(integers(0, 1), integers(1, 1)))),
                           as<U32>(convert<F32>(mix(floats(0, 2), floats(1, 2)))), as<U32>(convert<F32>(inverseW))};
    storeColumns([&](uint32_t lane) { return &moved.positions[lane]; }, position);
    moved.inPerspective.set(mix(floats(0, 3), 0) / inverseW, mix(0, floats(1, 3)) / inverseW);
    moved.onScreen.set(mix(1, 0), t);
    return position;
  }

  const BinnedVertices& vertices_;
  std::array<MovedEnd, 2> moved_;
};

// The two ends of sixteen primitives. Those past the last are of vertex 0.
template <uint32_t Corners>
TUFF_INLINE std::array<U32, 2> loadEnds(const PrimitiveList& primitives, uint32_t first) {
  const uint32_t* corners = &primitives.corners[size_t{first} * Corners];
  std::array<uint32_t, Corners * kLanes> padded;
  if (const uint32_t count = primitives.count() - first; count < kLanes) {
    padded.fill(0);
    std::copy_n(corners, Corners * count, padded.data());
    corners = padded.data();
  }
  if constexpr (Corners == 1) {
    return {load<U32>(corners), load<U32>(corners)};
  } else {
    const WordPairs ends = unzip(load<U32>(corners), load<U32>(corners + kLanes));
    return {ends.low, ends.high};
  }
}

// Whether a primitive's flat values are other than those of its first vertex.
bool needsOwnFlatValues(const BinnedVertices& vertices, bool provokingLast) {
  const auto isFlat = [](const VaryingRow& row) { return row.interpolation == Interpolation::Flat; };
  return !vertices.primitiveInputs.empty() ||
         (provokingLast && std::ranges::any_of(vertices.plan.raster.varyings, isFlat));
}

// Makes the entry's first vertex a copy that has the primitive's flat values.
void giveFlatValues(const BinnedVertices& vertices, const PrimitiveList& primitives, uint32_t index, bool provokingLast,
                    BinEntry& entry) {
  const RasterPlan& plan = vertices.plan.raster;
  const uint32_t own = vertices.bins.addRows(plan.vertexRows());
  VertexRow* const rows = vertices.bins.rows();
  const uint32_t provoking = vertices.rowOf(primitives.cornersOf(index)[provokingLast ? 1 : 0]);
  for (uint32_t row = 0; row < plan.vertexRows(); ++row) {
    const bool isFlat = row != 0 && plan.varyings[row - 1].interpolation == Interpolation::Flat;
    rows[own + row] = rows[(isFlat ? provoking : entry.vertices[0]) + row];
  }
  vertices.writePrimitiveInputs(primitives, index, rows + own);
  entry.vertices[0] = own;
}

}  // namespace

bool Binner::binsOutlines(const DrawPlan& plan, uint32_t corners) {
  const bool isPlainLine =
      corners == 2 && !plan.state.lineStippleEnable && lineKindOf(plan.state) != OutlineKind::SmoothLine;
  return (corners == 1 || isPlainLine) && plan.raster.viewports.size() == 1 && !plan.raster.tellsCorners &&
         plan.raster.edgeShift == 0 && plan.switches.isOn(RendererOptimization::OutlineBinner);
}

template <uint32_t Corners>
void Binner::binOutlines(const BinnedVertices& vertices, const PrimitiveList& primitives) {
  const DrawPlan& plan = vertices.plan;
  const OutlineKind kind = Corners == 1 ? OutlineKind::Rectangle : lineKindOf(plan.state);
  const uint32_t key = BinEntry::keyOf(vertices.segment, 0, kind, false) | BinEntry::kHasReach;
  const bool provokingLast = Corners == 2 && plan.state.provokingVertex == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
  const bool ownsFlatValues = needsOwnFlatValues(vertices, provokingLast);
  const uint32_t rowsEach = plan.raster.vertexRows();
  const auto summariesOf = [&](U32 ends) __attribute__((always_inline)) {
    const I32 offsets = as<I32>(ends * uint32_t{sizeof(Summary)});
    return LaneLoader(summaries_.data(), offsets).quads();
  };
  for (uint32_t first = 0; first < primitives.count(); first += kLanes) {
    const std::array<U32, 2> ends = loadEnds<Corners>(primitives, first);
    const Columns start = summariesOf(ends[0]);
    const Columns end = Corners == 1 ? start : summariesOf(ends[1]);
    const Mask kept = as<U32>(kLaneIndex) < primitives.count() - first &&
                      ((start[2] & end[2] & kCullingPlanes) | ((start[2] | end[2]) & uint32_t{kNumbers})) == 0;
    if (!any(kept)) continue;
    const Mask clipped = kept && ((start[2] | end[2]) & kOutlinePlanes) != 0;

    const std::array<U32, 2> rows{vertices.firstRow + ends[0] * rowsEach, vertices.firstRow + ends[1] * rowsEach};
    Ints3 x{as<I32>(start[0]), as<I32>(end[0])};
    Ints3 y{as<I32>(start[1]), as<I32>(end[1])};
    std::optional<BresenhamLines> bresenham;
    if (Corners == 2 && kind == OutlineKind::BresenhamLine) bresenham.emplace(vertices, rows, x, y);
    const Mask hasLength = Corners == 1 ? Mask(-1) : x[0] != x[1] || y[0] != y[1];
    const I32 reach = hasLength & (Corners == 1 ? pointReach(vertices, ends[0])
                                   : bresenham  ? bresenham->reach
                                                : rectangleReach(plan.state, x, y));
    widen(x, y, reach);
    const PixelRects pixels = pixelsAround(plan.raster, true, x, y).within(plan.raster.viewports[0].scissor);
    const uint32_t lanes = bitsOf(kept && !clipped && hasLength && pixels.filled());

    BinnedBatch batch(pixels, provokingLast ? end[3] : start[3], lanes, bitsOf(clipped));
    batch.setEntries({rows[0], rows[1], as<U32>(reach), U32(key)});
    if (bresenham) bresenham->writeVertices(lanes, batch.entries.data());
    forEachLane(ownsFlatValues ? lanes : 0, [&](uint32_t lane) {
      giveFlatValues(vertices, primitives, first + lane, provokingLast, batch.entries[lane]);
    });
    batch.addToTiles(work_.framebuffer, vertices, primitives, first,
                     [&](uint32_t index) { binOne(vertices, primitives, index); });
  }
}

template void Binner::binOutlines<1>(const BinnedVertices&, const PrimitiveList&);
template void Binner::binOutlines<2>(const BinnedVertices&, const PrimitiveList&);

}  // namespace tuff
