#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "runtime/graphics/stages.h"
#include "runtime/workers.h"

namespace tuff {

// Spreads queued work over the workers: first segments, until the bins reach their budget, and then tiles.
class DrawScheduler {
 public:
  DrawScheduler(const QueuedWork& work, Workers& workers, Cpu cpu);

  // For a new framebuffer, with nothing queued.
  void begin();

  // Notes that the newest segment has about this many primitives, and leaves it for later.
  void defer(uint32_t primitives);
  // Takes all that was deferred through the geometry stages, and writes its transform feedback.
  void binDeferred();
  // Bins all that was deferred, and then the newest segment on this thread.
  void runInOrder();
  // Draws all that is queued. The queue must then be emptied.
  void finish(bool endsPass);

  // Adds what the workers have counted since the last call.
  void collect(DrawCounters& totals);

  // While transform feedback is active. Its offsets do not count the deferred segments that have no place yet.
  std::optional<FeedbackTargets> feedback;

  // Under chaos, from the first draw of a pass whose shaders can tell the order in which they run.
  bool onOneThread = false;

 private:
  struct alignas(64) Worker {
    Bins bins;
    CapturedLists captured;
    DrawCounters counters;
    std::unique_ptr<GeometryWorker> geometry;
    std::unique_ptr<TileWorker> tiles;
  };

  void binSegment(Worker& worker, uint32_t segment, const Checkpoint* checkpoint);
  void writeCaptured();
  void drawTiles(bool endsPass);
  uint64_t binnedBytes() const;

  const QueuedWork& work_;
  Workers& workers_;
  Cpu cpu_;
  std::vector<Worker> perWorker_;
  std::vector<const Bins*> bins_;

  // Small segments are taken several at a time. Share N is the segments from shares_[N] up to shares_[N + 1].
  std::vector<uint32_t> shares_;
  uint32_t lastShareWeight_ = 0;
  std::vector<CapturedList*> captured_;
  std::vector<uint32_t> busyLayers_;
  bool firstTiles_ = false;
};

}  // namespace tuff
