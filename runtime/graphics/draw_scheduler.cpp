#include "runtime/graphics/draw_scheduler.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "runtime/one_thread.h"

namespace tuff {
namespace {

// Draining the bins costs a load and a store of each tile, so this is large beside a framebuffer.
constexpr uint64_t kBinBudget = 24 << 20;

// In primitives.
constexpr uint32_t kShareWeight = 512;
constexpr uint32_t kSegmentOverhead = 24;

template <size_t Count>
void moveCounts(std::array<uint64_t, Count>& from, std::array<uint64_t, Count>& to) {
  for (size_t i = 0; i < Count; ++i) to[i] += std::exchange(from[i], 0);
}

}  // namespace

DrawScheduler::DrawScheduler(const QueuedWork& work, Workers& workers, Cpu cpu)
    : work_(work), workers_(workers), cpu_(cpu), perWorker_(workers.count()), shares_{0} {
  for (const Worker& worker : perWorker_) bins_.push_back(&worker.bins);
}

void DrawScheduler::begin() {
  for (Worker& worker : perWorker_) {
    worker.bins.reset(work_.framebuffer);
    worker.captured.clear();
  }
  feedback.reset();
  shares_.assign(1, 0);
  firstTiles_ = true;
  onOneThread = false;
}

void DrawScheduler::defer(uint32_t primitives) {
  if (shares_.size() == 1 || lastShareWeight_ >= kShareWeight) {
    shares_.push_back(0);
    lastShareWeight_ = 0;
  }
  shares_.back() = static_cast<uint32_t>(work_.segments.size());
  lastShareWeight_ += primitives + kSegmentOverhead;
}

void DrawScheduler::runInOrder() {
  binDeferred();
  if (binnedBytes() >= kBinBudget / 2) drawTiles(false);
  // Within the segment only its own bytes count, so that it is cut at the same places on any number of threads.
  const Bins& bins = perWorker_[0].bins;
  const Checkpoint checkpoint = [this, &bins, before = bins.bytesAdded()]() mutable {
    writeCaptured();
    if (bins.bytesAdded() - before < kBinBudget / 2) return;
    drawTiles(false);
    before = 0;
  };
  binSegment(perWorker_[0], shares_[0]++, &checkpoint);
}

void DrawScheduler::finish(bool endsPass) {
  binDeferred();
  drawTiles(endsPass);
  shares_[0] = 0;
}

void DrawScheduler::collect(DrawCounters& totals) {
  for (Worker& worker : perWorker_) {
    totals.samplesPassed += std::exchange(worker.counters.samplesPassed, 0);
    totals.meshPrimitives += std::exchange(worker.counters.meshPrimitives, 0);
    moveCounts(worker.counters.statistics, totals.statistics);
    moveCounts(worker.counters.primitivesGenerated, totals.primitivesGenerated);
    moveCounts(worker.counters.primitivesWritten, totals.primitivesWritten);
    moveCounts(worker.counters.primitivesNeeded, totals.primitivesNeeded);
  }
}

// A worker looks at the budget before it takes a share, so the shares that are done are always the first ones.
void DrawScheduler::binDeferred() {
  const auto count = static_cast<uint32_t>(shares_.size() - 1);
  for (std::atomic<uint32_t> next = 0; next < count;) {
    std::atomic<uint64_t> bytes = binnedBytes();
    forEachItem(workers_, onOneThread, std::min(count - next, workers_.count()), [&](uint32_t, uint32_t index) {
      Worker& worker = perWorker_[index];
      for (uint32_t share = 0; bytes < kBinBudget && (share = next++) < count;) {
        const uint64_t before = worker.bins.bytesInUse() + worker.captured.bytes;
        for (uint32_t i = shares_[share]; i < shares_[share + 1]; ++i) binSegment(worker, i, nullptr);
        bytes += worker.bins.bytesInUse() + worker.captured.bytes - before;
      }
    });
    writeCaptured();
    if (next < count) drawTiles(false);
  }
  shares_.erase(shares_.begin(), shares_.end() - 1);
}

void DrawScheduler::binSegment(Worker& worker, uint32_t segment, const Checkpoint* checkpoint) {
  if (const QueuedClear* clear = work_.segments[segment].clear) {
    for (uint32_t layer = clear->firstLayer; layer < clear->firstLayer + clear->layerCount; ++layer) {
      if (work_.framebuffer.drawsLayer(layer))
        worker.bins.add(layer, clear->rect, {.key = BinEntry::keyOf(segment, 0, {}, false)});
    }
    return;
  }
  if (!worker.geometry)
    worker.geometry = kernels<GeometryKernels>(cpu_).makeWorker(work_, worker.bins, worker.captured, worker.counters);
  worker.geometry->run(segment, checkpoint);
}

// Every segment before those of the lists must be done.
void DrawScheduler::writeCaptured() {
  captured_.clear();
  for (Worker& worker : perWorker_) {
    for (CapturedList& list : worker.captured.all()) captured_.push_back(&list);
  }
  if (captured_.empty()) return;
  // One worker has all the lists of a segment, in order.
  std::ranges::sort(captured_, {}, [](const CapturedList* list) { return std::pair(list->segment(), list); });
  for (CapturedList* list : captured_) list->place(*feedback, perWorker_[0].counters);
  workers_.forEach(static_cast<uint32_t>(captured_.size()), [&](uint32_t item, uint32_t) { captured_[item]->write(); });
  for (Worker& worker : perWorker_) worker.captured.clear();
}

void DrawScheduler::drawTiles(bool endsPass) {
  const Framebuffer& framebuffer = work_.framebuffer;
  const TileJob job{bins_, std::exchange(firstTiles_, false), endsPass};
  const bool everywhere = (job.first && framebuffer.cleared != 0) || (job.last && framebuffer.resolved != 0);
  busyLayers_.clear();
  for (uint32_t layer = 0; layer < framebuffer.layers; ++layer) {
    const auto hasLayer = [layer](const Bins* bins) { return bins->hasLayer(layer); };
    if (everywhere ? framebuffer.drawsLayer(layer) : std::ranges::any_of(bins_, hasLayer)) busyLayers_.push_back(layer);
  }
  const uint32_t tiles = framebuffer.tileCount();
  forEachItem(workers_, onOneThread, static_cast<uint32_t>(busyLayers_.size()) * tiles,
              [&](uint32_t item, uint32_t index) {
                Worker& worker = perWorker_[index];
                if (!worker.tiles) worker.tiles = kernels<TileKernels>(cpu_).makeWorker(work_, worker.counters);
                worker.tiles->run(job, busyLayers_[item / tiles], item % tiles);
              });
  for (Worker& worker : perWorker_) worker.bins.reset(framebuffer);
}

uint64_t DrawScheduler::binnedBytes() const {
  uint64_t bytes = 0;
  for (const Bins* bins : bins_) bytes += bins->bytesInUse();
  return bytes;
}

}  // namespace tuff
