#include "runtime/graphics/geometry/tessellation_stage.h"

#include <algorithm>

#include "runtime/graphics/geometry/arrayed_inputs.h"

namespace tuff {
namespace {

using namespace simd;

constexpr size_t kPointsPerList = 1024;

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
  controlInputs_ = listOf(controlInfo.vertexInputs);
  patchInputs_ = listOf(evaluationInfo.inputs & (controlInfo.outputs | SlotSet().set(kPrimitiveIdSlot)));
  pointInputs_ = listOf(evaluationInfo.vertexInputs & controlInfo.vertexOutputs);

  call_ = callFor(segment);
  call_.batchCount = 1;
  call_.inputs = reserveArrayed(inputs_);
  patchLanes_.clear();
  for (std::vector<float>& axis : coordinates_) axis.clear();
  primitives_.reset(mode_.cornersOfEach());
}

void TessellationStage::take(const ShadedVertices& vertices, const PrimitiveList& patches, uint32_t /*stream*/) {
  counters_.statistics[kControlPatches] += patches.count();
  for (uint32_t first = 0; first < patches.count(); first += kLanes) {
    runControl(vertices, patches, first);
    for (uint32_t lane = 0; lane < std::min(kLanes, patches.count() - first); ++lane) {
      addPatch(lane, patches.idOf(first + lane));
      if (patchLanes_.size() >= kPointsPerList) evaluate();
    }
    evaluate();
  }
}

void TessellationStage::runControl(const ShadedVertices& vertices, const PrimitiveList& patches, uint32_t first) {
  const I32 patchOfLane = min(kLaneIndex + static_cast<int32_t>(first), I32(static_cast<int32_t>(patches.count() - 1)));
  gatherPrimitives(vertices, patches, patchOfLane, controlInputs_, reserveArrayed(inputs_));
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
  for (const Tessellator::Point& point : tessellator_.points()) {
    for (uint32_t axis = 0; axis < 3; ++axis) coordinates_[axis].push_back(point[axis]);
  }
  for (const uint32_t corner : tessellator_.corners()) primitives_.corners.push_back(first + corner);
  primitives_.ids.resize(primitives_.corners.size() / primitives_.size, id);
}

void TessellationStage::evaluate() {
  const auto count = static_cast<uint32_t>(patchLanes_.size());
  if (count == 0) return;
  const Shader& shader = *shaders_->tessellationEvaluation;
  evaluated_.reset(count, strideFor(shader.info().outputs));
  evaluated_.count = count;
  patchLanes_.resize(alignUp(count, kLanes), patchLanes_.back());
  for (std::vector<float>& axis : coordinates_) axis.resize(patchLanes_.size());

  Slot* inputs = reserveArrayed(inputs_);
  ShaderCall call = call_;
  call.patchVertices = outputVertices_;
  for (uint32_t first = 0; first < count; first += kLanes) {
    const uint32_t* patches = &patchLanes_[first];
    if (first == 0 || !std::equal(patches - kLanes, patches, patches)) choosePatches(patches);
    for (uint32_t axis = 0; axis < 3; ++axis) inputs[kTessCoordSlot + axis] = load<Slot>(&coordinates_[axis][first]);
    BatchLanes lanes = firstLanes(count - first);
    call.lanes = &lanes;
    call.outputs = evaluated_.batch(first / kLanes);
    shader.run(call, scratch_);
  }
  counters_.statistics[kEvaluationInvocations] += count;
  next_->take(evaluated_, primitives_, 0);
  patchLanes_.clear();
  for (std::vector<float>& axis : coordinates_) axis.clear();
  primitives_.reset(primitives_.size);
}

// Gives each lane of the evaluation shader the outputs of its patch.
void TessellationStage::choosePatches(const uint32_t* lanes) {
  const Slot* from = reserveArrayed(controlled_);
  Slot* to = reserveArrayed(inputs_);
  const bool onePatch = lanes[0] == lanes[kLanes - 1];
  const I32 offsets = load<I32>(lanes) * int32_t{sizeof(uint32_t)};
  for (uint32_t block = 0; block <= outputVertices_; ++block, from += kSlotsPerBlock, to += kSlotsPerBlock) {
    for (const uint32_t slot : block == 0 ? patchInputs_ : pointInputs_) {
      store(to + slot, onePatch ? U32(from[slot].lanes[lanes[0]]) : gather(from + slot, offsets, Mask(-1)));
    }
  }
}

}  // namespace tuff
