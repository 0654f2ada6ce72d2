#include "runtime/graphics/geometry/geometry_stage.h"

#include <algorithm>
#include <utility>

namespace tuff {
namespace {

using namespace simd;

// Few enough that the binner finds them in the nearest cache.
constexpr uint32_t kVerticesPerList = 256;

}  // namespace

GeometryStage::GeometryStage(DrawCounters& counters) : StageHost{}, counters_(counters) {
  emitVertex = [](StageHost& host, uint32_t, uint32_t lanes, uint32_t stream) {
    static_cast<GeometryStage&>(host).emit(static_cast<LaneBits>(lanes), stream % kMaxVertexStreams);
  };
  endPrimitive = [](StageHost& host, uint32_t, uint32_t lanes, uint32_t stream) {
    Strips& strips = static_cast<GeometryStage&>(host).strips_[stream % kMaxVertexStreams];
    strips.length &= as<U32>(~maskOf(static_cast<LaneBits>(lanes)));
  };
}

void GeometryStage::begin(const Segment& segment, PrimitiveSink& next) {
  const GraphicsState& state = segment.draw->plan->state;
  next_ = &next;
  shader_ = state.shaders.geometry;
  provokingLast_ = state.provokingVertex == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
  const ShaderInfo& info = shader_->info();
  corners_ = std::clamp(info.geometry.outputVertices, 1U, 3U);
  maxVertices_ = info.geometry.maxVertices;
  arrayed_.begin(info.vertexInputs);
  outputSlots_ = listOf(info.outputs);

  call_ = callFor(segment);
  call_.batchCount = 1;
  call_.inputs = reserveArrayed(inputs_);
  call_.outputs = outputs_.data();
  call_.host = this;

  // All memory is allocated now, since an exception could not pass through the shader.
  vertices_.reset(kVerticesPerList + kLanes * maxVertices_, strideFor(info.outputs));
  const size_t rowsOfStream = size_t{kLanes} * (maxVertices_ + 1);
  auto* rows = reinterpret_cast<Row*>(laneLists_.reserve(kMaxVertexStreams * rowsOfStream * sizeof(Row)));
  for (uint32_t stream = 0; stream < kMaxVertexStreams; ++stream) {
    streams_[stream].reset(corners_);
    strips_[stream] = {.primitives = rows + stream * rowsOfStream};
  }
}

void GeometryStage::take(const ShadedVertices& vertices, const PrimitiveList& primitives, uint32_t /*stream*/) {
  const uint32_t invocations = std::max(shader_->info().geometry.invocations, 1U);
  const uint32_t total = primitives.count() * invocations;
  counters_.statistics[kGeometryInvocations] += total;
  arrayed_.takeVertices(vertices);
  Slot* inputs = reserveArrayed(inputs_);
  BatchLanes lanes{};
  ShaderCall call = call_;
  call.lanes = &lanes;
  call.patchVertices = primitives.size;
  for (uint32_t first = 0; first < total; first += kLanes) {
    const U32 invocation = min(as<U32>(kLaneIndex) + first, U32(total - 1));
    const U32 primitive = invocations == 1 ? invocation : invocation / invocations;
    arrayed_.gather(primitives, as<I32>(primitive), inputs);
    store(inputs + kInvocationIdSlot, invocation - primitive * invocations);
    lanes = firstLanes(total - first);
    emitted_ = 0;
    mostEmitted_ = 0;
    usedStreams_ = 0;
    shader_->run(call, scratch_);
    forEachBit(usedStreams_, [&](uint32_t stream) { collectLanes(strips_[stream], streams_[stream]); });
    vertices_.count += mostEmitted_ * kLanes;
    if (vertices_.count >= kVerticesPerList) sendOn();
  }
  sendOn();
}

void GeometryStage::emit(LaneBits lanes, uint32_t stream) {
  const Mask emits = maskOf(lanes) && emitted_ < maxVertices_;
  keepOutputs(emits);
  extendStrips(strips_[stream], emits, vertices_.count + emitted_ * kLanes + as<U32>(kLaneIndex));
  emitted_ -= as<U32>(emits);
  usedStreams_ |= 1U << stream;
}

// The loop runs once, unless the lanes have emitted different numbers of vertices.
void GeometryStage::keepOutputs(Mask lanes) {
  for (uint32_t left = bitsOf(lanes); left != 0;) {
    const uint32_t number = emitted_[std::countr_zero(left)];
    const Mask alike = lanes && emitted_ == number;
    Slot* batch = vertices_.batch(vertices_.count / kLanes + number);
    if (number == mostEmitted_) {
      ++mostEmitted_;
      for (const uint32_t slot : outputSlots_) store(batch + slot, load<U32>(&outputs_[slot]));
    } else {
      for (const uint32_t slot : outputSlots_) storeWhere(batch + slot, load<U32>(&outputs_[slot]), alike);
    }
    left &= ~bitsOf(alike);
  }
}

void GeometryStage::extendStrips(Strips& strips, Mask lanes, U32 vertices) const {
  const U32 older = std::exchange(strips.older, lanes ? strips.newer : strips.older);
  const U32 newer = std::exchange(strips.newer, lanes ? vertices : strips.newer);
  strips.length -= as<U32>(lanes);
  const Mask completes = lanes && strips.length >= corners_;
  if (!any(completes)) return;

  Columns primitive{vertices, vertices, vertices, strips.length > corners_ ? U32(PrimitiveList::kContinues) : U32(0)};
  if (corners_ == 2) primitive[0] = newer;
  if (corners_ == 3) {
    // Every second triangle is turned over, about its provoking vertex.
    const Mask turned = (strips.length & 1) == 0;
    primitive[0] = provokingLast_ ? (turned ? newer : older) : older;
    primitive[1] = turned ? (provokingLast_ ? older : vertices) : newer;
    primitive[2] = provokingLast_ ? vertices : (turned ? newer : vertices);
  }
  // A lane that completes nothing writes just past the end of its list.
  const I32 offsets =
      as<I32>((as<U32>(kLaneIndex) * (maxVertices_ + 1) + strips.primitiveCount) * uint32_t{sizeof(Row)});
  const LaneLoader ends(strips.primitives, offsets);
  storeColumns([&](uint32_t lane) { return const_cast<std::byte*>(ends.address(lane)); }, primitive);
  strips.primitiveCount -= as<U32>(completes);
}

void GeometryStage::collectLanes(Strips& strips, PrimitiveList& list) const {
  const auto counts = as<Slot>(strips.primitiveCount).lanes;
  const size_t total = __builtin_reduce_add(strips.primitiveCount);
  const size_t step = corners_;
  uint32_t* ids = extend(list.ids, total);
  uint32_t* corners = extend(list.corners, total * step + 4);  // With room for the whole of the last row.
  for (size_t lane = 0; lane < kLanes; ++lane) {
    const Row* primitive = strips.primitives + lane * (maxVertices_ + 1);
#pragma clang loop unroll(disable) vectorize(disable)
    for (uint32_t left = counts[lane]; left != 0; --left, corners += step) {
      const Row row = *primitive++;
      store(corners, row);
      *ids++ = row[3];
    }
  }
  list.corners.resize(list.ids.size() * step);
  strips.length = 0;
  strips.primitiveCount = 0;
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
