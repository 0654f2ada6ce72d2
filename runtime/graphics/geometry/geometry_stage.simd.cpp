#include "runtime/graphics/geometry/geometry_stage.h"

#include <algorithm>

#include "runtime/graphics/geometry/arrayed_inputs.h"

namespace tuff {
namespace {

using namespace simd;

constexpr uint32_t kVerticesPerList = 512;

}  // namespace

GeometryStage::GeometryStage(DrawCounters& counters) : StageHost{}, counters_(counters) {
  emitVertex = [](StageHost& host, uint32_t, uint32_t lanes, uint32_t stream) {
    forEachLane(lanes,
                [&](uint32_t lane) { static_cast<GeometryStage&>(host).emit(lane, stream % kMaxVertexStreams); });
  };
  endPrimitive = [](StageHost& host, uint32_t, uint32_t lanes, uint32_t stream) {
    auto& strips = static_cast<GeometryStage&>(host).strips_[stream % kMaxVertexStreams];
    forEachLane(lanes, [&](uint32_t lane) { strips[lane].length = 0; });
  };
}

void GeometryStage::begin(const Segment& segment, PrimitiveSink& next) {
  const GraphicsState& state = segment.draw->plan->state;
  next_ = &next;
  shader_ = state.shaders.geometry;
  provokingLast_ = state.provokingVertex == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
  const ShaderInfo& info = shader_->info();
  inputSlots_ = listOf(info.vertexInputs);
  outputSlots_ = listOf(info.outputs);

  call_ = callFor(segment);
  call_.batchCount = 1;
  call_.inputs = reserveArrayed(inputs_);
  call_.outputs = outputs_.data();
  call_.host = this;

  // All memory is allocated now, since an exception could not pass through the shader.
  const uint32_t size = std::clamp(info.geometry.outputVertices, 1U, 3U);
  vertices_.reset(kVerticesPerList + kLanes * info.geometry.maxVertices, strideFor(info.outputs));
  for (uint32_t stream = 0; stream < kMaxVertexStreams; ++stream) {
    streams_[stream].reset(size);
    for (Strip& strip : strips_[stream]) {
      strip.length = 0;
      strip.primitives.reset(size);
      strip.primitives.corners.reserve(size_t{size} * info.geometry.maxVertices);
      strip.primitives.ids.reserve(info.geometry.maxVertices);
    }
  }
}

void GeometryStage::take(const ShadedVertices& vertices, const PrimitiveList& primitives, uint32_t /*stream*/) {
  const uint32_t invocations = std::max(shader_->info().geometry.invocations, 1U);
  const uint32_t total = primitives.count() * invocations;
  counters_.statistics[kGeometryInvocations] += total;
  Slot* inputs = reserveArrayed(inputs_);
  for (uint32_t first = 0; first < total; first += kLanes) {
    const U32 invocation = min(as<U32>(kLaneIndex) + first, U32(total - 1));
    const U32 primitive = invocations == 1 ? invocation : invocation / invocations;
    gatherPrimitives(vertices, primitives, as<I32>(primitive), inputSlots_, inputs);
    store(inputs + kInvocationIdSlot, invocation - primitive * invocations);
    emitted_.fill(0);
    BatchLanes lanes = firstLanes(total - first);
    ShaderCall call = call_;
    call.lanes = &lanes;
    call.patchVertices = primitives.size;
    shader_->run(call, scratch_);
    collectLanes();
    if (vertices_.count >= kVerticesPerList) sendOn();
  }
  sendOn();
}

void GeometryStage::emit(uint32_t lane, uint32_t stream) {
  if (emitted_[lane] == shader_->info().geometry.maxVertices) return;
  ++emitted_[lane];
  const uint32_t vertex = vertices_.count++;
  Slot* batch = vertices_.batch(vertex / kLanes);
  for (const uint32_t slot : outputSlots_) batch[slot].lanes[vertex % kLanes] = outputs_[slot].lanes[lane];

  Strip& strip = strips_[stream][lane];
  const uint32_t size = strip.primitives.size;
  std::array<uint32_t, 3> corners{strip.lastVertices[0], strip.lastVertices[1], vertex};
  strip.lastVertices = {corners[1], vertex};
  if (++strip.length < size) return;
  if (size == 3 && strip.length % 2 == 0) std::swap(corners[1], corners[provokingLast_ ? 0 : 2]);
  for (uint32_t i = 3 - size; i < 3; ++i) strip.primitives.corners.push_back(corners[i]);
  strip.primitives.ids.push_back(strip.length > size ? PrimitiveList::kContinues : 0);
}

void GeometryStage::collectLanes() {
  for (uint32_t stream = 0; stream < kMaxVertexStreams; ++stream) {
    PrimitiveList& all = streams_[stream];
    for (Strip& strip : strips_[stream]) {
      strip.length = 0;
      if (strip.primitives.count() == 0) continue;
      all.corners.insert(all.corners.end(), strip.primitives.corners.begin(), strip.primitives.corners.end());
      all.ids.insert(all.ids.end(), strip.primitives.ids.begin(), strip.primitives.ids.end());
      strip.primitives.reset(all.size);
    }
  }
}

void GeometryStage::sendOn() {
  for (uint32_t stream = 0; stream < kMaxVertexStreams; ++stream) {
    PrimitiveList& primitives = streams_[stream];
    if (primitives.count() == 0) continue;
    counters_.statistics[kGeometryPrimitives] += primitives.count();
    next_->take(vertices_, primitives, stream);
    primitives.reset(primitives.size);
  }
  vertices_.count = 0;
}

}  // namespace tuff
