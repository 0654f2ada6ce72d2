// The two halves of the pipeline, which are compiled for each instruction set. Each worker has one of each.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "runtime/graphics/bins.h"
#include "runtime/graphics/geometry/feedback.h"
#include "runtime/graphics/work.h"

namespace tuff {

// What a segment that runs alone calls between lists of primitives, when the bins may be drained.
using Checkpoint = std::function<void()>;

// From indices to bins.
class GeometryWorker {
 public:
  virtual ~GeometryWorker() = default;

  // The segment is a draw's. `checkpoint` is null while other segments run too.
  virtual void run(uint32_t segment, const Checkpoint* checkpoint) = 0;
};

struct TileJob {
  std::span<const Bins* const> bins;
  bool first;  // Of the render pass, so the attachments' clears are yet to be done.
  bool last;   // So it resolves, and need not keep what is discarded.
};

// From bins to attachments.
class TileWorker {
 public:
  virtual ~TileWorker() = default;

  virtual void run(const TileJob& job, uint32_t layer, uint32_t tile) = 0;
};

struct GeometryKernels {
  std::unique_ptr<GeometryWorker> (*makeWorker)(const QueuedWork& work, Bins& bins, CapturedLists& captured,
                                                DrawCounters& counters);
};

struct TileKernels {
  std::unique_ptr<TileWorker> (*makeWorker)(const QueuedWork& work, DrawCounters& counters);
};

}  // namespace tuff
