// The binned surface area heuristic (SAH): where to cut a run of primitives in two. For *.simd.cpp files.
#pragma once

#include <algorithm>
#include <optional>
#include <span>

#include "runtime/rays/primitives.h"

namespace tuff::bvh {

// A primitive's finite bounds, with its geometry's index in lane 3 and its own in lane 7.
using Reference = F8;

// The bounds of a point at twice the centre.
TUFF_INLINE Bounds centreOf(Reference reference) { return reference - reference.s45670123; }

inline Bounds centresOf(std::span<const Reference> references) {
  Bounds centres = kNoBounds;
  for (const Reference reference : references) centres = join(centres, centreOf(reference));
  return centres;
}

// Half the surface area of each of three boxes.
TUFF_INLINE F4 areasOf(const std::array<Bounds, 3>& boxes) {
  const F4 a = extentOf(boxes[0]);
  const F4 b = extentOf(boxes[1]);
  const F4 c = extentOf(boxes[2]);
  const F4 x = {a.x, b.x, c.x, c.x};
  const F4 y = {a.y, b.y, c.y, c.y};
  const F4 z = {a.z, b.z, c.z, c.z};
  return x * (y + z) + y * z;
}

TUFF_INLINE float areaOf(Bounds bounds) {
  const F4 extent = extentOf(bounds);
  return extent.x * (extent.y + extent.z) + extent.y * extent.z;
}

inline constexpr uint32_t kMaxBins = 32;

// Maps centres to bins, along each axis.
struct Grid {
  uint32_t bins;
  F4 start;
  F4 scale;

  Grid(Bounds centres, uint32_t primitives) : bins(std::min(kMaxBins, 4 + primitives / 16)), start(centres.lo) {
    const F4 extent = extentOf(centres);
    scale = extent > 0x1p-100F ? 0.99F * static_cast<float>(bins) / extent : F4(0);
    scale.w = 0;
  }

  I4 binsOf(Reference reference) const { return simd::convert<I4>((reference.lo - reference.hi - start) * scale); }
};

// The bins below `bin` go to the left.
struct Split {
  uint32_t axis;
  uint32_t bin;
};

class Bins {
 public:
  void fill(const Grid& grid, std::span<const Reference> references) {
    size_ = grid.bins;
    for (uint32_t bin = 0; bin < size_; ++bin) {
      bounds_[bin] = {kNoBounds, kNoBounds, kNoBounds};
      counts_[bin] = {};
    }
    const Grid local = grid;
    for (const Reference reference : references) {
      const I4 bins = local.binsOf(reference);
#pragma unroll
      for (uint32_t axis = 0; axis < 3; ++axis) {
        const auto bin = static_cast<uint32_t>(bins[axis]);
        // Unless it is volatile this becomes a masked store, for which the next load of the bin has to wait.
        static_cast<volatile Bounds&>(bounds_[bin][axis]) = join(reference, bounds_[bin][axis]);
        ++counts_[bin][axis];
      }
    }
  }

  void add(const Bins& other) {
    for (uint32_t bin = 0; bin < size_; ++bin) {
      other.joinInto(bounds_[bin], bin);
      simd::store(&counts_[bin], countsOf(bin) + other.countsOf(bin));
    }
  }

  // Primitives cost the same in blocks of 1 << blockShift. There is no split when all have one centre.
  std::optional<Split> cheapestSplit(int32_t blockShift) const {
    const auto costOf = [blockShift](const std::array<Bounds, 3>& boxes, I4 counts) {
      const F4 blocks = simd::convert<F4>((counts + ((1 << blockShift) - 1)) >> blockShift);
      return counts > 0 ? areasOf(boxes) * blocks : F4(kInfinity);
    };
    std::array<F4, kMaxBins> rightCosts;
    std::array<Bounds, 3> boxes = {kNoBounds, kNoBounds, kNoBounds};
    I4 counts = 0;
    for (uint32_t bin = size_ - 1; bin > 0; --bin) {
      joinInto(boxes, bin);
      counts += countsOf(bin);
      rightCosts[bin] = costOf(boxes, counts);
    }
    boxes = {kNoBounds, kNoBounds, kNoBounds};
    counts = 0;
    F4 leastCosts = kInfinity;
    I4 bestBins = 0;
    for (uint32_t bin = 1; bin < size_; ++bin) {
      joinInto(boxes, bin - 1);
      counts += countsOf(bin - 1);
      const F4 costs = costOf(boxes, counts) + rightCosts[bin];
      bestBins = costs < leastCosts ? I4(static_cast<int32_t>(bin)) : bestBins;
      leastCosts = simd::min(costs, leastCosts);
    }
    uint32_t axis = leastCosts.y < leastCosts.x ? 1 : 0;
    if (leastCosts.z < std::min(leastCosts[0], leastCosts[1])) axis = 2;
    if (bestBins[axis] == 0) return std::nullopt;
    return Split{axis, static_cast<uint32_t>(bestBins[axis])};
  }

  uint32_t countLeftOf(Split split) const {
    uint32_t count = 0;
    for (uint32_t bin = 0; bin < split.bin; ++bin) count += counts_[bin][split.axis];
    return count;
  }

  Bounds boundsOf(uint32_t axis, uint32_t firstBin, uint32_t endBin) const {
    Bounds bounds = kNoBounds;
    for (uint32_t bin = firstBin; bin < endBin; ++bin) bounds = join(bounds, bounds_[bin][axis]);
    return bounds;
  }

 private:
  I4 countsOf(uint32_t bin) const { return simd::load<I4>(&counts_[bin]); }

  TUFF_INLINE void joinInto(std::array<Bounds, 3>& boxes, uint32_t bin) const {
    boxes = {join(boxes[0], bounds_[bin][0]), join(boxes[1], bounds_[bin][1]), join(boxes[2], bounds_[bin][2])};
  }

  uint32_t size_;
  std::array<std::array<Bounds, 3>, kMaxBins> bounds_;
  std::array<std::array<uint32_t, 4>, kMaxBins> counts_;
};

// Copies each reference to its side, in order. Returns the bounds of each side's centres.
inline std::array<Bounds, 2> partition(std::span<const Reference> references, const Grid& grid, Split split,
                                       Reference* left, Reference* right) {
  const float start = grid.start[split.axis];
  const float scale = grid.scale[split.axis];
  const auto border = static_cast<float>(split.bin);
  Reference* leftEnd = left;
  Reference* rightEnd = right;
  for (const Reference& reference : references) {
    const float* lanes = reinterpret_cast<const float*>(&reference) + split.axis;
    const bool isLeft = (lanes[0] - lanes[4] - start) * scale < border;
    *(__builtin_unpredictable(isLeft) ? leftEnd : rightEnd) = reference;
    leftEnd += static_cast<size_t>(isLeft);
    rightEnd += static_cast<size_t>(!isLeft);
  }
  return {centresOf({left, leftEnd}), centresOf({right, rightEnd})};
}

}  // namespace tuff::bvh
