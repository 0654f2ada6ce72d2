#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/small_vector.h"
#include "runtime/graphics/geometry/primitives.h"
#include "runtime/graphics/state.h"
#include "shader_jit/shader_info.h"

namespace tuff {

struct TessellationMode {
  TessDomain domain;
  TessSpacing spacing;
  bool positiveArea;  // Of triangles, with u to the right and v upwards.
  bool pointMode;

  uint32_t cornersOfEach() const { return pointMode ? 1 : domain == TessDomain::Isolines ? 2 : 3; }
  bool operator==(const TessellationMode&) const = default;
};

struct TessellationLevels {
  std::array<float, 4> outer;
  std::array<float, 2> inner;

  bool operator==(const TessellationLevels&) const = default;
};

// Divides one patch's domain. Coordinates lie on a grid on which 1 - x and 1 - u - v are exact, so that the patches on
// the two sides of an edge agree.
class Tessellator {
 public:
  using Point = std::array<float, 3>;

  // It does no work when the mode and the levels are those of the last call. A discarded patch has no points.
  void tessellate(const TessellationMode& mode, const TessellationLevels& levels);

  std::span<const Point> points() const { return {points_.data(), pointCount_}; }
  std::span<const uint32_t> corners() const { return {corners_.data(), cornerCount_}; }

 private:
  class Division;
  using Side = SmallVector<uint32_t, kMaxTessellationLevel + 1>;  // Its points, with both ends.

  void divideTriangle();
  void divideQuad();
  void divideIsolines();

  Division outerDivision(uint32_t index) const;
  Division innerDivision(uint32_t index) const;
  template <size_t Count, class Place>
  std::array<Side, Count> addRing(const std::array<uint32_t, Count>& segments, Place place);
  uint32_t addPoint(int32_t u, int32_t v);
  void addTriangle(uint32_t a, uint32_t b, uint32_t c);
  void stitch(const Side& outer, const Side& inner);

  TessellationMode mode_{};
  TessellationLevels levels_{};
  // Both have room for the finest division, once there has been a patch.
  std::vector<Point, Unfilled<Point>> points_;
  WordList corners_;
  uint32_t pointCount_ = 0;
  uint32_t cornerCount_ = 0;
};

}  // namespace tuff
