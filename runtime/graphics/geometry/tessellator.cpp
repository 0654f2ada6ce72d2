#include "runtime/graphics/geometry/tessellator.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace tuff {
namespace {

constexpr int32_t kOne = 1 << 22;

// A quad at the highest level has the most of both.
constexpr size_t kMostPoints = size_t{kMaxTessellationLevel + 1} * (kMaxTessellationLevel + 1);
constexpr size_t kMostCorners = size_t{6} * kMaxTessellationLevel * kMaxTessellationLevel;

// What an inner level of one becomes when an edge of the patch is divided. With odd spacing it puts the inner ring on
// the edges, so that the outer levels never decide whether there are triangles wholly inside the patch.
constexpr float kJustOverOne = 1 + 0x1p-23F;

// Which of an edge's three or more segments is short at a fractional level, in its first half. As on GPUs, new segments
// appear between the old ones in turn, from the end to the middle, and start again each time that their number doubles.
uint32_t shortSegmentOf(uint32_t segments) {
  const uint32_t turn = segments / 2 - 1;
  return turn == 0 ? 0 : 2 * (turn - std::bit_floor(turn)) + 1;
}

}  // namespace

// An edge, divided by one level. A fractional level makes one segment in each half short.
class Tessellator::Division {
 public:
  Division(TessSpacing spacing, float level) {
    const float lowest = spacing == TessSpacing::FractionalEven ? 2 : 1;
    const float highest = kMaxTessellationLevel - (spacing == TessSpacing::FractionalOdd ? 1 : 0);
    const double limited = level > lowest ? std::min(level, highest) : lowest;
    const bool fractional = spacing != TessSpacing::Equal;
    segments_ = static_cast<uint32_t>(std::ceil(limited));
    if (fractional && segments_ % 2 != (spacing == TessSpacing::FractionalOdd ? 1 : 0)) ++segments_;
    length_ = 1.0 / segments_;
    shortSegment_ = segments_;
    if (fractional && segments_ > 2) {
      length_ += (1.0 / (segments_ - 2) - length_) * (segments_ - limited) / 2;
      shortSegment_ = shortSegmentOf(segments_);
    }
    for (uint32_t point = 0; 2 * point <= segments_; ++point) {
      positions_[point] = inFirstHalf(point);
      positions_[segments_ - point] = kOne - positions_[point];
    }
  }

  uint32_t segments() const { return segments_; }

  int32_t operator[](uint32_t point) const { return positions_[point]; }

 private:
  int32_t inFirstHalf(uint32_t point) const {
    if (2 * point == segments_) return kOne / 2;
    const double position = point > shortSegment_ ? 0.5 - (0.5 * segments_ - point) * length_ : point * length_;
    return static_cast<int32_t>(std::lrint(position * kOne));
  }

  uint32_t segments_;
  uint32_t shortSegment_;
  double length_;  // Of all but the short ones.
  std::array<int32_t, kMaxTessellationLevel + 1> positions_;
};

void Tessellator::tessellate(const TessellationMode& mode, const TessellationLevels& levels) {
  if (mode == mode_ && levels == levels_) return;
  points_.resize(kMostPoints);
  corners_.resize(kMostCorners);
  mode_ = mode;
  levels_ = levels;
  pointCount_ = 0;
  cornerCount_ = 0;
  const size_t edges = mode.domain == TessDomain::Quads ? 4 : mode.domain == TessDomain::Triangles ? 3 : 2;
  if (!std::all_of(levels.outer.begin(), levels.outer.begin() + edges, [](float level) { return level > 0; })) return;
  switch (mode.domain) {
    case TessDomain::Triangles: divideTriangle(); break;
    case TessDomain::Quads: divideQuad(); break;
    case TessDomain::Isolines: divideIsolines(); break;
  }
  if (mode.pointMode) {
    cornerCount_ = pointCount_;
    std::iota(corners_.begin(), corners_.begin() + cornerCount_, 0);
  }
}

Tessellator::Division Tessellator::outerDivision(uint32_t index) const { return {mode_.spacing, levels_.outer[index]}; }

Tessellator::Division Tessellator::innerDivision(uint32_t index) const {
  const Division division(mode_.spacing, levels_.inner[index]);
  return division.segments() > 1 ? division : Division(mode_.spacing, kJustOverOne);
}

// Adds the points around a ring, each with place(side, point). A side ends where the next one starts.
template <size_t Count, class Place>
std::array<Tessellator::Side, Count> Tessellator::addRing(const std::array<uint32_t, Count>& segments, Place place) {
  std::array<Side, Count> sides;
  for (uint32_t side = 0; side < Count; ++side) {
    for (uint32_t point = 0; point < segments[side]; ++point) sides[side].push_back(place(side, point));
  }
  const uint32_t centre = segments[0] == 0 ? place(0, 0) : 0;
  for (size_t side = 0; side < Count; ++side)
    sides[side].push_back(segments[0] == 0 ? centre : sides[(side + 1) % Count][0]);
  return sides;
}

void Tessellator::divideTriangle() {
  // The point that is `along` a side, and `inset` of the way from it to the opposite corner.
  const auto addOnSide = [this](uint32_t side, int32_t along, int32_t inset) {
    const std::array<int32_t, 3> weights{kOne - along - inset / 2, along - inset / 2, inset};
    return addPoint(weights[(4 - side) % 3], weights[(5 - side) % 3]);
  };
  const std::array outer{outerDivision(1), outerDivision(2), outerDivision(0)};
  auto ring = addRing(std::array{outer[0].segments(), outer[1].segments(), outer[2].segments()},
                      [&](uint32_t side, uint32_t point) { return addOnSide(side, outer[side][point], 0); });
  if (pointCount_ > 3 || Division(mode_.spacing, levels_.inner[0]).segments() > 1) {
    const Division inner = innerDivision(0);
    for (uint32_t depth = 1; 2 * depth <= inner.segments(); ++depth) {
      const uint32_t segments = inner.segments() - 2 * depth;
      auto next = addRing(std::array{segments, segments, segments}, [&](uint32_t side, uint32_t point) {
        return addOnSide(side, inner[depth + point], inner[depth] / 3 * 2);
      });
      for (uint32_t side = 0; side < 3; ++side) stitch(ring[side], next[side]);
      ring = std::move(next);
    }
  }
  if (ring[0].size() == 2) addTriangle(ring[0][0], ring[1][0], ring[2][0]);
}

void Tessellator::divideQuad() {
  const std::array outer{outerDivision(1), outerDivision(2), outerDivision(3), outerDivision(0)};
  const auto ring =
      addRing(std::array{outer[0].segments(), outer[1].segments(), outer[2].segments(), outer[3].segments()},
              [&](uint32_t side, uint32_t point) {
                const int32_t along = outer[side][point];
                const std::array<int32_t, 4> u{along, kOne, kOne - along, 0};
                return addPoint(u[side], u[(side + 3) % 4]);
              });
  const auto isWhole = [this](float level) { return Division(mode_.spacing, level).segments() == 1; };
  if (pointCount_ == 4 && std::ranges::all_of(levels_.inner, isWhole)) {
    addTriangle(0, 1, 3);
    return addTriangle(1, 2, 3);
  }

  const Division across = innerDivision(0);
  const Division up = innerDivision(1);
  const uint32_t columns = across.segments() - 1;
  const uint32_t rows = up.segments() - 1;
  const auto at = [columns, first = pointCount_](uint32_t column, uint32_t row) {
    return first + row * columns + column;
  };
  for (uint32_t row = 0; row < rows; ++row) {
    for (uint32_t column = 0; column < columns; ++column) {
      addPoint(across[column + 1], up[row + 1]);
      if (row == 0 || column == 0) continue;
      // The diagonals run towards the middle, so that the cells lie in rings as a triangle's do.
      const std::array cell{at(column - 1, row - 1), at(column, row - 1), at(column, row), at(column - 1, row)};
      const bool rising = (2 * column < columns && 2 * row < rows) || (2 * column > columns && 2 * row > rows);
      addTriangle(cell[0], cell[1], cell[rising ? 2 : 3]);
      addTriangle(cell[rising ? 0 : 1], cell[2], cell[3]);
    }
  }
  std::array<Side, 4> inner;
  for (uint32_t column = 0; column < columns; ++column) {
    inner[0].push_back(at(column, 0));
    inner[2].push_back(at(columns - 1 - column, rows - 1));
  }
  for (uint32_t row = 0; row < rows; ++row) {
    inner[1].push_back(at(columns - 1, row));
    inner[3].push_back(at(0, rows - 1 - row));
  }
  for (uint32_t side = 0; side < 4; ++side) stitch(ring[side], inner[side]);
}

void Tessellator::divideIsolines() {
  const Division lines(TessSpacing::Equal, levels_.outer[0]);
  const Division along = outerDivision(1);
  for (uint32_t line = 0; line < lines.segments(); ++line) {
    for (uint32_t point = 0; point <= along.segments(); ++point) {
      const uint32_t index = addPoint(along[point], lines[line]);
      if (point == 0) continue;
      corners_[cornerCount_++] = index - 1;
      corners_[cornerCount_++] = index;
    }
  }
}

uint32_t Tessellator::addPoint(int32_t u, int32_t v) {
  const auto toFloat = [](int32_t value) { return static_cast<float>(value) / kOne; };
  points_[pointCount_] = {toFloat(u), toFloat(v), mode_.domain == TessDomain::Triangles ? toFloat(kOne - u - v) : 0};
  return pointCount_++;
}

// Takes corners that have a positive area.
void Tessellator::addTriangle(uint32_t a, uint32_t b, uint32_t c) {
  if (!mode_.positiveArea) std::swap(b, c);
  uint32_t* corners = &corners_[cornerCount_];
  cornerCount_ += 3;
  corners[0] = a;
  corners[1] = b;
  corners[2] = c;
}

// Fills the space between two sides, always taking next the segment whose middle comes first.
void Tessellator::stitch(const Side& outer, const Side& inner) {
  const size_t outerSegments = outer.size() - 1;
  const size_t innerSegments = inner.size() - 1;
  for (size_t i = 0, j = 0; i < outerSegments || j < innerSegments;) {
    const bool outerFirst = (2 * i + 1) * (innerSegments + 2) < (2 * j + 3) * outerSegments;
    if (j == innerSegments || (i < outerSegments && outerFirst)) {
      addTriangle(outer[i], outer[i + 1], inner[j]);
      ++i;
    } else {
      addTriangle(outer[i], inner[j + 1], inner[j]);
      ++j;
    }
  }
}

}  // namespace tuff
