#include "runtime/graphics/geometry/tessellation_stage.h"

#include <algorithm>

#include "base/simd_rows.h"

namespace tuff {
namespace {

using namespace simd;

constexpr size_t kPointsPerList = 256;

template <class T>
T eitherOf(const std::optional<T>& first, const std::optional<T>& second, T otherwise) {
  return first.value_or(second.value_or(otherwise));
}

}  // namespace

void TessellationStage::begin(const Segment& segment, PrimitiveSink& next) {
  const GraphicsState& state = segment.draw->plan->state;
  next_ = &next;
  shaders_ = &state.shaders;
  const ShaderInfo& controlInfo = shaders_->tessellationControl->info();
  const ShaderInfo& evaluationInfo = shaders_->tessellationEvaluation->info();
  const TessellationInfo& control = controlInfo.tessellation;
  const TessellationInfo& evaluation = evaluationInfo.tessellation;
  const bool upperLeft = state.domainOrigin == VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT;
  mode_ = {.domain = eitherOf(evaluation.domain, control.domain, TessDomain::Triangles),
           .spacing = eitherOf(evaluation.spacing, control.spacing, TessSpacing::Equal),
           .positiveArea = eitherOf(evaluation.clockwise, control.clockwise, false) == upperLeft,
           .pointMode = evaluation.pointMode || control.pointMode};
  outputVertices_ = std::clamp(eitherOf(evaluation.outputVertices, control.outputVertices, 1U), 1U, kMaxPatchVertices);
  controlInputs_.begin(controlInfo.vertexInputs);
  patchInputs_ = listOf(evaluationInfo.inputs & (controlInfo.outputs | SlotSet().set(kPrimitiveIdSlot)));
  pointInputs_ = listOf(evaluationInfo.vertexInputs & controlInfo.vertexOutputs);

  call_ = callFor(segment);
  call_.batchCount = 1;
  call_.inputs = reserveArrayed(inputs_);
  patchLanes_.clear();
  points_.clear();
  primitives_.reset(mode_.cornersOfEach());
}

void TessellationStage::take(const ShadedVertices& vertices, const PrimitiveList& patches, uint32_t /*stream*/) {
  counters_.statistics[kControlPatches] += patches.count();
  controlInputs_.takeVertices(vertices);
  for (uint32_t first = 0; first < patches.count(); first += kLanes) {
    runControl(patches, first);
    for (uint32_t lane = 0; lane < std::min(kLanes, patches.count() - first); ++lane) {
      addPatch(lane, patches.idOf(first + lane));
      if (patchLanes_.size() >= kPointsPerList) evaluate();
    }
    evaluate();
  }
}

void TessellationStage::runControl(const PrimitiveList& patches, uint32_t first) {
  const I32 patchOfLane = min(kLaneIndex + static_cast<int32_t>(first), I32(static_cast<int32_t>(patches.count() - 1)));
  controlInputs_.gather(patches, patchOfLane, reserveArrayed(inputs_));
  BatchLanes lanes = firstLanes(patches.count() - first);
  ShaderCall call = call_;
  call.lanes = &lanes;
  call.outputs = reserveArrayed(controlled_);
  call.patchVertices = patches.size;
  std::fill(call.outputs + kTessLevelOuterSlot, call.outputs + kPointCoordSlot, Slot{});
  shaders_->tessellationControl->run(call, scratch_);
  call.outputs[kPrimitiveIdSlot] = call.inputs[kPrimitiveIdSlot];
}

void TessellationStage::addPatch(uint32_t lane, uint32_t id) {
  const Slot* patch = reserveArrayed(controlled_);
  TessellationLevels levels;
  for (uint32_t i = 0; i < 4; ++i) levels.outer[i] = as<float>(patch[kTessLevelOuterSlot + i].lanes[lane]);
  for (uint32_t i = 0; i < 2; ++i) levels.inner[i] = as<float>(patch[kTessLevelInnerSlot + i].lanes[lane]);
  tessellator_.tessellate(mode_, levels);

  const auto first = static_cast<uint32_t>(patchLanes_.size());
  patchLanes_.resize(first + tessellator_.points().size(), lane);
  points_.insert(points_.end(), tessellator_.points().begin(), tessellator_.points().end());
  const std::span<const uint32_t> corners = tessellator_.corners();
  std::ranges::transform(corners, extend(primitives_.corners, corners.size()),
                         [=](uint32_t corner) { return first + corner; });
  primitives_.ids.resize(primitives_.corners.size() / primitives_.size, id);
}

void TessellationStage::evaluate() {
  const auto count = static_cast<uint32_t>(patchLanes_.size());
  if (count == 0) return;
  const Shader& shader = *shaders_->tessellationEvaluation;
  evaluated_.reset(count, strideFor(shader.info().outputs));
  evaluated_.count = count;
  patchLanes_.resize(alignUp(count, kLanes), patchLanes_.back());
  points_.resize(patchLanes_.size() + 1);  // Each is loaded as a row of four words.

  Slot* inputs = reserveArrayed(inputs_);
  ShaderCall call = call_;
  call.patchVertices = outputVertices_;
  for (uint32_t first = 0; first < count; first += kLanes) {
    const uint32_t* patches = &patchLanes_[first];
    if (first == 0 || !std::equal(patches - kLanes, patches, patches)) choosePatches(patches);
    const Columns coordinates = loadColumns([points = &points_[first]](uint32_t lane) { return points + lane; });
    for (uint32_t axis = 0; axis < 3; ++axis) store(inputs + kTessCoordSlot + axis, coordinates[axis]);
    BatchLanes lanes = firstLanes(count - first);
    call.lanes = &lanes;
    call.outputs = evaluated_.batch(first / kLanes);
    shader.run(call, scratch_);
  }
  counters_.statistics[kEvaluationInvocations] += count;
  next_->take(evaluated_, primitives_, 0);
  patchLanes_.clear();
  points_.clear();
  primitives_.reset(primitives_.size);
}

// Gives each lane of the evaluation shader the outputs of its patch.
void TessellationStage::choosePatches(const uint32_t* lanes) {
  const Slot* from = reserveArrayed(controlled_);
  Slot* to = reserveArrayed(inputs_);
  const I32 patches = load<I32>(lanes);
  for (uint32_t block = 0; block <= outputVertices_; ++block, from += kSlotsPerBlock, to += kSlotsPerBlock) {
    for (const uint32_t slot : block == 0 ? patchInputs_ : pointInputs_) {
      store(to + slot, lookup(load<I32>(from + slot), patches));
    }
  }
}

}  // namespace tuff
