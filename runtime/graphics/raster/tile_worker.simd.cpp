// Draws one tile: merges the workers' bins back into primitive order, and takes the primitives sixteen at a time.

#include <algorithm>
#include <utility>
#include <vector>

#include "base/cpu.h"
#include "runtime/graphics/raster/scan.h"

namespace tuff {
namespace {

class TileRenderer final : public TileWorker {
 public:
  TileRenderer(const QueuedWork& work, DrawCounters& counters)
      : work_(work), counters_(counters), tile_(work), fragments_(draw_, counters), backlog_(fragments_, counters) {}

  void run(const TileJob& job, uint32_t layer, uint32_t tile) override {
    readers_.clear();
    for (const Bins* bins : job.bins) {
      if (const Bins::Reader reader = bins->read(layer, tile); !reader.done()) readers_.push_back(reader);
    }
    tile_.open(job, layer, tile);
    limits_.forget();
    fragments_.reset();
    backlog_.clear();
    current_ = {};
    waiting_ = firstWaiting_ = backFacing_ = 0;
    while (!readers_.empty()) {
      const auto next =
          std::ranges::min_element(readers_, {}, [](const Bins::Reader& reader) { return reader.entry().key; });
      takeSegment(*next);
      if (next->done()) readers_.erase(next);
    }
    finishDraw();
    shadeBacklog();
    tile_.close();
  }

 private:
  // Quads point to their primitives, which are kept while any wait: for a run to fill, or in the backlog.
  static constexpr uint32_t kKeptForRuns = 8 * kLanes;
  static constexpr uint32_t kKeptForBacklog = 64 * kLanes;

  // Primitives that agree in this are set up together, and share batches.
  struct SetupKey {
    const QueuedDraw* draw;
    uint32_t view;
    uint32_t viewportAndKind;

    bool operator==(const SetupKey&) const = default;
  };

  void takeSegment(Bins::Reader& from) {
    Bins::Reader reader = from;
    const uint32_t index = reader.entry().segment();
    const Segment& segment = work_.segments[index];
    if (segment.clear != nullptr) {
      clear(*segment.clear);
      return from.advance();
    }
    do {
      const BinEntry first = reader.entry();
      if (current_ != SetupKey{segment.draw, segment.view, first.viewportAndKind()}) beginDraw(segment, first);
      do {
        add(reader.entry(), reader.rows());
        reader.advance();
      } while (!reader.done() && reader.entry().differsOnlyInFacing(first));
    } while (!reader.done() && reader.entry().segment() == index);
    from = reader;
    // The bins drain between segments, at a time that depends on the threads. It must not show in a subgroup.
    const DrawPlan& plan = *segment.draw->plan;
    if (plan.fragment.shades && plan.state.shaders.fragment->info().fragment.seesSubgroup) finishDraw();
  }

  void clear(const QueuedClear& clear) {
    finishDraw();
    shadeBacklog();
    tile_.clear(clear);
    if (clear.target == kDepthTarget) limits_.forget();
  }

  void beginDraw(const Segment& segment, const BinEntry& entry) {
    finishDraw();
    current_ = {segment.draw, segment.view, entry.viewportAndKind()};
    const DrawPlan& plan = *segment.draw->plan;
    // A report must name a hidden fragment's access too.
    defers_ = plan.fragment.isOpaque && segment.draw->bindings->monitor == nullptr &&
              plan.switches.isOn(RendererOptimization::Backlog);
    const TargetSet colors = plan.fragment.written & ((1U << kMaxColorAttachments) - 1);
    if (!defers_ || colors != std::exchange(deferredColors_, colors)) shadeBacklog();
    segment_ = &segment;
    hasReaches_ = entry.hasReach();
    draw_ = {&plan, &plan.raster.viewports[entry.viewport()], entry.outlineKind(), {}, &tile_, primitives_.data()};
    for (uint32_t i = 0; i < plan.raster.samples.size() && !draw_.samplesAtCentre(); ++i) {
      draw_.samples.x[i] = static_cast<float>(plan.raster.samples[i].x - kHalfPixel) / kSubpixels;
      draw_.samples.y[i] = static_cast<float>(plan.raster.samples[i].y - kHalfPixel) / kSubpixels;
    }
    tile_.require(plan.fragment.used);
    if (!plan.fragment.oneAtATime) tile_.noteWritten(plan.fragment.written, tile_.square());
    scan_ = scanFor(draw_);
    usesLimits_ = plan.switches.isOn(RendererOptimization::HierarchicalDepth) && limits_.prepare(plan);
    if (defers_) return backlog_.begin(draw_, segment);
    if (plan.fragment.shades) fragments_.begin(segment);
  }

  void finishDraw() {
    if (waiting_ != 0) drawWaiting();
    fragments_.shadeAll();
    if (backlog_.isEmpty()) firstWaiting_ = 0;
    current_ = {};
  }

  void shadeBacklog() {
    if (backlog_.isEmpty()) return;
    const TileDraw current = draw_;
    backlog_.shade(draw_);
    draw_ = current;
    firstWaiting_ = 0;
  }

  TUFF_INLINE void add(const BinEntry& entry, const VertexRow* rows) {
    primitives_[firstWaiting_ + waiting_].vertices = {rows + entry.vertices[0], rows + entry.vertices[1],
                                                      rows + entry.vertices[hasReaches_ ? 0 : 2]};
    reaches_[waiting_] = static_cast<int32_t>(entry.vertices[2]);
    backFacing_ |= static_cast<uint32_t>(entry.backFacing()) << waiting_;
    if (++waiting_ == kLanes) drawWaiting();
  }

  void drawWaiting() {
    Interpolants* primitives = &primitives_[firstWaiting_];
    for (uint32_t lane = waiting_; lane < kLanes; ++lane) primitives[lane].vertices = primitives[0].vertices;
    setUp(draw_, waiting_, static_cast<LaneBits>(backFacing_), hasReaches_ ? &reaches_ : nullptr, primitives, group_);
    const uint32_t count = std::exchange(waiting_, 0);
    backFacing_ = 0;
    if (draw_.plan->raster.sampleMask == 0) return;

    const ScanJob job{
        draw_, group_, firstWaiting_, usesLimits_ ? &limits_ : nullptr, fragments_, defers_ ? &backlog_ : nullptr};
    const bool alone = draw_.plan->fragment.oneAtATime || !draw_.plan->switches.isOn(RendererOptimization::QuadPacking);
    counters_.samplesPassed += alone ? drawEachAlone(job) : scan_(job, group_.visible);

    firstWaiting_ += count;
    if (!defers_) {
      if (firstWaiting_ >= kKeptForRuns) fragments_.shadeAll();
      if (fragments_.isIdle()) firstWaiting_ = 0;
    } else if (firstWaiting_ >= kKeptForBacklog || backlog_.isFull()) {
      shadeBacklog();
      backlog_.begin(draw_, *segment_);
    }
  }

  uint64_t drawEachAlone(const ScanJob& job) {
    const Shader* shader = draw_.plan->state.shaders.fragment;
    const bool readsImages = shader != nullptr && shader->info().fragment.readsAttachments;
    uint64_t passed = 0;
    forEachLane(group_.visible, [&](uint32_t lane) {
      if (readsImages) tile_.publish();
      passed += scan_(job, 1U << lane);
      fragments_.shadeAll();
      tile_.noteWritten(draw_.plan->fragment.written,
                        group_.boundsOf(lane).moved(tile_.square().left, tile_.square().top));
    });
    return passed;
  }

  const QueuedWork& work_;
  DrawCounters& counters_;
  std::vector<Bins::Reader> readers_;
  Tile tile_;
  DepthLimits limits_;

  SetupKey current_{};
  TileDraw draw_{};
  Scan* scan_ = nullptr;
  bool usesLimits_ = false;
  FragmentStage fragments_;
  const Segment* segment_ = nullptr;
  bool defers_ = false;
  TargetSet deferredColors_ = 0;  // A block hides another only if both write the same attachments.
  Backlog backlog_;

  std::array<Interpolants, kKeptForBacklog + kLanes> primitives_{};
  uint32_t firstWaiting_ = 0;  // The group that is being filled.
  uint32_t waiting_ = 0;
  uint32_t backFacing_ = 0;
  bool hasReaches_ = false;
  LaneInts reaches_{};
  SetupGroup group_{};
};

std::unique_ptr<TileWorker> makeWorker(const QueuedWork& work, DrawCounters& counters) {
  return std::make_unique<TileRenderer>(work, counters);
}

}  // namespace

template <>
const TileKernels& kernelsFor<TileKernels, kThisCpu>() {
  static constexpr TileKernels kKernels{makeWorker};
  return kKernels;
}

}  // namespace tuff
