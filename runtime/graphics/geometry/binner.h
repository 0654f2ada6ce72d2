#pragma once

#include <vector>

#include "runtime/graphics/geometry/single_binner.h"
#include "runtime/graphics/work.h"

namespace tuff {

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

  void projectVertices(const BinnedVertices& vertices);
  void binTriangles(const BinnedVertices& vertices, const PrimitiveList& triangles, uint32_t first);
  void binOne(const BinnedVertices& vertices, const PrimitiveList& primitives, uint32_t index);

  const QueuedWork& work_;
  Bins& bins_;
  std::vector<Summary, Unfilled<Summary>> summaries_;
  LineOutliner outliner_;
};

}  // namespace tuff
