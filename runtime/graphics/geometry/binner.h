#pragma once

#include <vector>

#include "runtime/graphics/geometry/single_binner.h"
#include "runtime/graphics/work.h"

namespace tuff {

enum Outside : uint32_t {
  kLeft = 1 << 0,
  kRight = 1 << 1,
  kTop = 1 << 2,
  kBottom = 1 << 3,
  kNear = 1 << 4,
  kFar = 1 << 5,
  kGuardBand = 1 << 6,  // On any side, or behind the eye.
  kNumbers = 1 << 7,    // The position is infinite or NaN.
  kFirstClipDistance = 1 << 8,
  kFirstCullDistance = kFirstClipDistance << kMaxClipDistances,
};

// A primitive is gone if all its vertices are outside one of these,
inline constexpr uint32_t kCullingPlanes = ~kGuardBand;
// and is clipped if any is outside one of these.
inline constexpr uint32_t kClippingPlanes = kNear | kFar | kGuardBand | (kFirstCullDistance - kFirstClipDistance);
// What is not a filled triangle is clipped to the sides of the view volume too.
inline constexpr uint32_t kOutlinePlanes = kClippingPlanes | kLeft | kRight | kTop | kBottom;

// Projects the last stage's vertices into the bins, culls primitives, and adds the rest to their tiles.
class Binner {
 public:
  Binner(const QueuedWork& work, Bins& bins) : work_(work), bins_(bins) {}

  void bin(uint32_t segment, const ShadedVertices& shaded, const PrimitiveList& primitives);

 private:
  // What culling and binning need of a vertex, as one row.
  struct Summary {
    int32_t x;
    int32_t y;
    uint32_t outside;  // A bit for each plane that it is outside.
    uint32_t layer;
  };

  static bool binsOutlines(const DrawPlan& plan, uint32_t corners);
  void projectVertices(const BinnedVertices& vertices);
  void binTriangles(const BinnedVertices& vertices, const PrimitiveList& triangles, uint32_t first);
  template <uint32_t Corners>
  void binOutlines(const BinnedVertices& vertices, const PrimitiveList& primitives);
  void binOne(const BinnedVertices& vertices, const PrimitiveList& primitives, uint32_t index);

  const QueuedWork& work_;
  Bins& bins_;
  std::vector<Summary, Unfilled<Summary>> summaries_;
  LineOutliner outliner_;
};

}  // namespace tuff
