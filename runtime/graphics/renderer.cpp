#include "runtime/graphics/renderer.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <optional>

#include "base/bits.h"
#include "runtime/graphics/draw_scheduler.h"
#include "runtime/graphics/geometry/indices.h"
#include "runtime/graphics/geometry/splitter.h"
#include "runtime/graphics/mesh_queue.h"
#include "runtime/graphics/stable_list.h"

namespace tuff {
namespace {

// The queue is flushed when it has this many, so that its memory does not grow with the scene.
constexpr size_t kMaxPlans = 1024;

// Draws often go back and forth among a few states.
constexpr size_t kPlansToSearch = 16;

// What was last set, and the queue's copy of it, which is made when a draw first needs it.
template <class T>
class Setting {
 public:
  void set(const T& value) {
    value_ = value;
    queued_ = nullptr;
  }

  const T* queued() { return queued_ != nullptr ? queued_ : queued_ = &copies_.add(value_); }

  void forgetCopies() {
    copies_.clear();
    queued_ = nullptr;
  }

  const T& value() const { return value_; }

 private:
  T value_{};
  const T* queued_ = nullptr;
  StableList<T> copies_;
};

bool seesOrder(const GraphicsShaders& shaders) {
  const auto& [vertex, control, evaluation, geometry, fragment, task, mesh] = shaders;
  return std::ranges::any_of(std::array{vertex, control, evaluation, geometry, fragment, task, mesh},
                             [](const Shader* shader) { return shader != nullptr && shader->info().seesOrder; });
}

}  // namespace

// Cuts draws into segments, and keeps them until something needs their results.
class Renderer::Queue {
 public:
  Queue(Workers& workers, Cpu cpu, RendererSwitches switches)
      : cpu_(cpu),
        work_{.switches = switches},
        scheduler_(work_, workers, cpu),
        meshes_(work_, scheduler_, workers, counters_) {}

  void begin(const RenderTargets& targets) {
    forgetQueued();
    work_.framebuffer = Framebuffer(targets, cpu_);
    if (!isOn(RendererOptimization::SkippedStores)) work_.framebuffer.discarded = 0;
    scheduler_.begin();
    active_ = true;
    if (!isOn(RendererOptimization::LazyClears)) flush(false);
  }

  void setState(const GraphicsState& state) {
    state_ = state;
    plan_ = nullptr;
  }

  void draw(Draw draw) {
    if (!active_ || draw.instanceCount == 0 || plan().geometry.lastStage == nullptr || plan().geometry.hasMeshShader())
      return;
    meshes_.finishTasks();
    if (bindings.value().monitor != nullptr) reportIndexOverrun(draw, bindings.value());
    // Every index past the end of the buffer is then a restart.
    if (draw.indexBytes != 0 && state_.primitiveRestart && draw.restartIndex == 0) draw.count = readableIndices(draw);
    if (isOn(RendererOptimization::FlatTriangles)) skipFlatTriangles(draw);
    draw_ = nullptr;
    const Framebuffer& framebuffer = work_.framebuffer;
    forEachBit(framebuffer.viewMask != 0 ? framebuffer.viewMask : 1, [&](uint32_t view) {
      for (uint32_t instance = 0; instance < draw.instanceCount;) instance += queueInstances(draw, view, instance);
    });
    if (!isOn(RendererOptimization::DrawBatching)) flush(false);
  }

  void drawMeshes(const Grid& grid, uint32_t drawIndex) {
    if (!active_) return;
    makeRoom();
    if (!plan().geometry.hasMeshShader()) return;
    const QueuedDraw& draw = draws_.add(QueuedDraw{&plan(), bindings.queued(), nullptr, {.drawIndex = drawIndex}});
    forEachBit(std::max(work_.framebuffer.viewMask, 1U), [&](uint32_t view) { meshes_.add(draw, view, grid); });
    if (!isOn(RendererOptimization::DrawBatching)) flush(false);
  }

  void clear(uint32_t target, const VkClearValue& value, const VkClearRect& rect) {
    const Framebuffer& framebuffer = work_.framebuffer;
    const PixelRect pixels = PixelRect::of(rect.rect).intersect(framebuffer.area);
    if (!active_ || !framebuffer.has(target) || pixels.empty()) return;
    const uint32_t first = framebuffer.viewMask != 0 ? 0 : std::min(rect.baseArrayLayer, framebuffer.layers);
    const uint32_t count = std::min(framebuffer.viewMask != 0 ? ~0U : rect.layerCount, framebuffer.layers - first);
    const PackedTexel texel = packClearValue(cpu_, *framebuffer.targets[target].surface.format, value);
    meshes_.finishTasks();
    makeRoom();
    work_.segments.push_back({.clear = &clears_.add(QueuedClear{target, texel, pixels, first, count})});
    scheduler_.defer(count);
  }

  void flush(bool endsPass) {
    if (!active_) return;
    active_ = false;  // And so it stays if the work fails halfway.
    meshes_.finishTasks();
    scheduler_.finish(endsPass);
    forgetQueued();
    active_ = !endsPass;
  }

  // Finishes the writes to the targets that were active, and gives them.
  std::optional<FeedbackTargets> replaceFeedback(const std::optional<FeedbackTargets>& targets) {
    if (active_ && scheduler_.feedback) scheduler_.binDeferred();
    hasUnplacedFeedback_ = false;
    return std::exchange(scheduler_.feedback, targets);
  }

  const DrawCounters& counters() {
    // A clear counts nothing, and can wait for the draws that will follow it.
    if (draws_.size() != 0) flush(false);
    scheduler_.collect(counters_);
    return counters_;
  }

  Setting<ShaderBindings> bindings;
  Setting<VertexBuffers> vertexBuffers;

 private:
  bool isOn(RendererOptimization optimization) const { return work_.switches.isOn(optimization); }

  const DrawPlan& plan() {
    const size_t searched = isOn(RendererOptimization::PlanCache) ? kPlansToSearch : 0;
    for (size_t age = 1; plan_ == nullptr && age <= std::min(plans_.size(), searched); ++age) {
      const DrawPlan& earlier = plans_[plans_.size() - age];
      // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): equal states with unequal bytes just get a plan each.
      if (std::memcmp(&earlier.state, &state_, sizeof state_) == 0) plan_ = &earlier;
    }
    if (plan_ != nullptr) return *plan_;
    plan_ = &plans_.add(state_, work_.framebuffer, work_.switches);
    scheduler_.onOneThread |= seesOrder(state_.shaders);
    return *plan_;
  }

  // Past the end of its buffer every index is zero, and a wild count could make a billion triangles of that one vertex.
  // Where nothing can show them, they are only counted.
  void skipFlatTriangles(Draw& draw) {
    if (draw.indexBytes == 0) return;
    const GeometryPlan& geometry = plan().geometry;
    const uint32_t zeros = draw.count - readableIndices(draw);
    const uint32_t kept = 2 * geometry.topology.size;
    if (zeros <= kept || geometry.topology.corners != 3 || geometry.lastStage->stage != VK_SHADER_STAGE_VERTEX_BIT ||
        state_.polygonMode != VK_POLYGON_MODE_FILL || scheduler_.feedback)
      return;
    const uint32_t triangles = (zeros - kept) / geometry.topology.step;
    draw.count -= triangles * geometry.topology.step;
    const uint64_t total =
        uint64_t{triangles} * draw.instanceCount * std::max(std::popcount(work_.framebuffer.viewMask), 1);
    counters_.statistics[kInputVertices] += total * geometry.topology.step;
    counters_.statistics[kInputPrimitives] += total;
    counters_.primitivesGenerated[0] += total;
    if (plan().raster.enabled) counters_.statistics[kClippingInvocations] += total;
  }

  // Queues one instance, or several if they are small, and says how many.
  uint32_t queueInstances(const Draw& draw, uint32_t view, uint32_t firstInstance) {
    const uint32_t remaining = draw.instanceCount - firstInstance;
    Splitter splitter(draw, plan());
    Segment segment{.view = view, .firstInstance = firstInstance, .instanceCount = 1};
    do {
      makeRoom();
      segment.firstPart = static_cast<uint32_t>(work_.parts.size());
      const uint32_t primitives = splitter.takeSegment(work_.parts);
      segment.partCount = static_cast<uint32_t>(work_.parts.size()) - segment.firstPart;
      if (segment.firstPrimitive == 0 && splitter.done() && isOn(RendererOptimization::InstanceBatching)) {
        segment.instanceCount = primitives == 0 ? remaining : std::min(remaining, splitter.segmentSize() / primitives);
      }
      if (primitives != 0) queueSegment(draw, segment, primitives * segment.instanceCount);
      segment.firstPrimitive += primitives;
    } while (!splitter.done());
    counters_.statistics[kInputVertices] += uint64_t{splitter.vertices()} * segment.instanceCount;
    counters_.statistics[kInputPrimitives] += uint64_t{segment.firstPrimitive} * segment.instanceCount;
    return segment.instanceCount;
  }

  void queueSegment(const Draw& draw, Segment segment, uint32_t primitives) {
    if (draw_ == nullptr) draw_ = &draws_.add(QueuedDraw{&plan(), bindings.queued(), vertexBuffers.queued(), draw});
    const GeometryPlan& geometry = draw_->plan->geometry;
    const bool multiplies = geometry.lastStage->stage != VK_SHADER_STAGE_VERTEX_BIT;
    segment.draw = draw_;
    segment.captures = scheduler_.feedback && !geometry.lastStage->feedback.outputs.empty();
    if (segment.captures && !multiplies) segment.feedback = placeFeedback(geometry, primitives);
    hasUnplacedFeedback_ |= segment.captures && multiplies;
    work_.segments.push_back(segment);
    if (geometry.ordered || (segment.captures && !isOn(RendererOptimization::ParallelFeedback))) {
      scheduler_.runInOrder();
    } else {
      scheduler_.defer(multiplies ? primitives * kLanes * 2 : primitives);
    }
  }

  // What a vertex shader captures is known before it runs, so its worker can write straight to the buffers.
  const FeedbackTargets* placeFeedback(const GeometryPlan& geometry, uint32_t primitives) {
    if (std::exchange(hasUnplacedFeedback_, false)) scheduler_.binDeferred();
    const FeedbackTargets& place = feedbackPlaces_.add(*scheduler_.feedback);
    reserveFeedback(geometry.lastStage->feedback, 0, geometry.topology.corners, primitives, *scheduler_.feedback);
    return &place;
  }

  void makeRoom() {
    if (work_.isFull() || draws_.size() >= QueuedWork::kMaxSegments || plans_.size() >= kMaxPlans) flush(false);
  }

  void forgetQueued() {
    work_.clear();
    meshes_.clear();
    plans_.clear();
    draws_.clear();
    clears_.clear();
    feedbackPlaces_.clear();
    bindings.forgetCopies();
    vertexBuffers.forgetCopies();
    plan_ = nullptr;
    draw_ = nullptr;
  }

  Cpu cpu_;
  QueuedWork work_;
  DrawScheduler scheduler_;
  bool active_ = false;
  DrawCounters counters_;
  MeshQueue meshes_;

  GraphicsState state_;
  StableList<DrawPlan> plans_;
  const DrawPlan* plan_ = nullptr;  // Of state_, if it has been made.
  StableList<QueuedDraw> draws_;
  const QueuedDraw* draw_ = nullptr;  // The one that is being cut up, if it has been queued.
  StableList<QueuedClear> clears_;
  StableList<FeedbackTargets> feedbackPlaces_;
  bool hasUnplacedFeedback_ = false;  // A deferred segment may capture a number of primitives that is not known.
};

Renderer::Renderer(Workers& workers, Cpu cpu, RendererSwitches switches)
    : queue_(std::make_unique<Queue>(workers, cpu, switches)) {}

Renderer::~Renderer() = default;

void Renderer::begin(const RenderTargets& targets) { queue_->begin(targets); }

void Renderer::setState(const GraphicsState& state) { queue_->setState(state); }

void Renderer::setBindings(const ShaderBindings& bindings) { queue_->bindings.set(bindings); }

void Renderer::setVertexBuffers(const VertexBuffers& buffers) { queue_->vertexBuffers.set(buffers); }

void Renderer::draw(const Draw& draw) { queue_->draw(draw); }

void Renderer::drawMeshes(const Grid& grid, uint32_t drawIndex) { queue_->drawMeshes(grid, drawIndex); }

void Renderer::clearAttachment(const VkClearAttachment& attachment, const VkClearRect& rect) {
  const auto clear = [&](VkImageAspectFlags aspect, uint32_t target) {
    if ((attachment.aspectMask & aspect) != 0) queue_->clear(target, attachment.clearValue, rect);
  };
  if (attachment.colorAttachment < kMaxColorAttachments) clear(VK_IMAGE_ASPECT_COLOR_BIT, attachment.colorAttachment);
  clear(VK_IMAGE_ASPECT_DEPTH_BIT, kDepthTarget);
  clear(VK_IMAGE_ASPECT_STENCIL_BIT, kStencilTarget);
}

void Renderer::beginFeedback(const FeedbackTargets& targets) { queue_->replaceFeedback(targets); }

std::array<uint64_t, kMaxFeedbackBuffers> Renderer::endFeedback() {
  return queue_->replaceFeedback(std::nullopt).value_or(FeedbackTargets{}).offsets;
}

void Renderer::flush() { queue_->flush(false); }

const DrawCounters& Renderer::counters() { return queue_->counters(); }

void Renderer::end() { queue_->flush(true); }

}  // namespace tuff
