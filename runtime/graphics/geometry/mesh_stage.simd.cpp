#include "runtime/graphics/geometry/mesh_stage.h"

#include <algorithm>

#include "base/simd_rows.h"
#include "runtime/graphics/geometry/corner_lists.h"
#include "shader_jit/mesh_outputs.h"

namespace tuff {
namespace {

using namespace simd;

// Few enough that what they write is still in the nearest cache when it is read.
constexpr uint32_t kWeightPerCall = 256;
constexpr uint32_t kVerticesPerList = 128;
constexpr uint32_t kPrimitivesPerList = 512;

// Appends the first `count` elements of a mesh's arrays. It reads up to a slot before and after each.
void appendArrays(const MeshInfo& info, const Slot* mesh, const SlotList& slots, uint32_t count, ShadedVertices& to) {
  const uint32_t taken = to.count % kLanes;
  const uint32_t batches = divideRoundingUp(taken + count, kLanes);
  const Mask isNew = kLaneIndex >= static_cast<int32_t>(taken);
  const size_t stride = to.stride();
  Slot* const firstBatch = to.batch(to.count / kLanes);
  for (const uint32_t slot : slots) {
    const uint32_t* from = reinterpret_cast<const uint32_t*>(mesh + meshArrayStart(info, slot)) - taken;
    storeWhere(firstBatch + slot, load<U32>(from), isNew);
    for (size_t batch = 1; batch < batches; ++batch)
      store(firstBatch + batch * stride + slot, load<U32>(from + batch * kLanes));
  }
  to.count += count;
}

TUFF_INLINE U32 compressed(U32 values, LaneBits keep) {
  std::array<uint32_t, 2 * kLanes> words;
  storeCompressed(words.data(), values, keep);
  return load<U32>(words.data());
}

}  // namespace

void MeshStage::run(const Segment& segment, std::span<const GridPart> parts, PrimitiveSink& next) {
  const Shader& shader = *segment.draw->plan->state.shaders.mesh;
  prepare(shader.info());
  const uint32_t perCall = std::max(kWeightPerCall / meshWeight(shader.info()), 1U);
  ShaderCall call = callFor(segment);
  call.outputs = reinterpret_cast<Slot*>(meshes_.reserve(size_t{perCall} * meshSlots_ * sizeof(Slot)));
  call.outputStride = meshSlots_;
  for (const GridPart& part : parts) {
    counters_.statistics[kMeshInvocations] += uint64_t{part.count} * shader.info().workgroupInvocations();
    call.inputs = part.task;
    for (uint32_t done = 0; done < part.count; done += call.batchCount) {
      chooseWorkgroups(call, part.grid, part.first + done, std::min(perCall, part.count - done));
      for (size_t batch = 0; batch < call.batchCount; ++batch) clear(call.outputs + batch * meshSlots_);
      shader.run(call, scratch_);
      for (size_t batch = 0; batch < call.batchCount; ++batch) {
        addMesh(call.outputs + batch * meshSlots_);
        if (vertices_.count >= kVerticesPerList || primitiveOutputs_.count >= kPrimitivesPerList) sendOn(next);
      }
    }
  }
  sendOn(next);
}

void MeshStage::prepare(const ShaderInfo& info) {
  info_ = info.mesh;
  vertexSlots_ = listOf(info.outputs & ~info_.primitiveOutputs);
  primitiveSlots_ = listOf(info.outputs & info_.primitiveOutputs);
  // A shader may well write these for only some of its primitives.
  constexpr SlotSet kZeroByDefault(1ULL << kCullPrimitiveSlot | 1ULL << kLayerSlot | 1ULL << kViewportIndexSlot);
  clearedSlots_ = listOf(info_.primitiveOutputs & kZeroByDefault);
  const uint32_t stride = strideFor(info.outputs);
  meshSlots_ = meshArrayStart(info_, stride);
  vertices_.reset(kVerticesPerList + info_.maxVertices, stride);
  primitiveOutputs_.reset(kPrimitivesPerList + info_.maxPrimitives, primitiveSlots_.empty() ? 0 : stride);
  primitives_.reset(info_.corners);
  primitives_.outputs = &primitiveOutputs_;
}

void MeshStage::clear(Slot* mesh) const {
  *mesh = {};
  for (const uint32_t slot : clearedSlots_)
    std::fill_n(mesh + meshArrayStart(info_, slot), meshArraySlots(info_), Slot{});
}

void MeshStage::addMesh(const Slot* mesh) {
  const uint32_t vertexCount = std::min(mesh->lanes[kVertexCount], info_.maxVertices);
  const uint32_t primitiveCount = std::min(mesh->lanes[kPrimitiveCount], info_.maxPrimitives);
  const uint32_t before = primitives_.count();
  switch (info_.corners) {
    case 1: addPrimitives<1>(mesh, vertexCount, primitiveCount); break;
    case 2: addPrimitives<2>(mesh, vertexCount, primitiveCount); break;
    default: addPrimitives<3>(mesh, vertexCount, primitiveCount); break;
  }
  if (primitives_.count() == before) return;
  appendArrays(info_, mesh, vertexSlots_, vertexCount, vertices_);
  appendArrays(info_, mesh, primitiveSlots_, primitiveCount, primitiveOutputs_);
}

// Leaves out the primitives that the shader culled, and those with a vertex that it did not make.
template <uint32_t Corners>
void MeshStage::addPrimitives(const Slot* mesh, uint32_t vertexCount, uint32_t primitiveCount) {
  const size_t before = primitives_.count();
  uint32_t* const ids = extend(primitives_.ids, primitiveCount + kLanes);
  uint32_t* const list = extend(primitives_.corners, size_t{primitiveCount + kLanes} * Corners);
  const bool culls = info_.primitiveOutputs[kCullPrimitiveSlot];
  const size_t arraySlots = meshArraySlots(info_);
  const Slot* indices = mesh + meshArrayStart(info_, kPrimitiveIndicesSlot);
  const Slot* culled = mesh + meshArrayStart(info_, kCullPrimitiveSlot);
  const uint32_t firstVertex = vertices_.count;
  const uint32_t firstId = primitiveOutputs_.count;
  size_t count = 0;
  for (uint32_t first = 0; first < primitiveCount; first += kLanes, ++indices, ++culled) {
    const U32 primitives = as<U32>(kLaneIndex) + first;
    Mask kept = primitives < primitiveCount;
    if (culls) kept &= load<U32>(culled) == 0;
    std::array<U32, Corners> corners;
    for (uint32_t i = 0; i < Corners; ++i) {
      const U32 index = load<U32>(indices + i * arraySlots);
      kept &= index < vertexCount;
      corners[i] = index + firstVertex;
    }
    const LaneBits keep = bitsOf(kept);
    const bool hasGaps = (keep & (keep + 1U)) != 0;
    for (uint32_t i = 0; i < Corners && hasGaps; ++i) corners[i] = compressed(corners[i], keep);
    storeCorners(list + count * Corners, corners);
    count += storeCompressed(ids + count, primitives + firstId, keep);
  }
  primitives_.ids.resize(before + count);
  primitives_.corners.resize((before + count) * Corners);
}

void MeshStage::sendOn(PrimitiveSink& next) {
  counters_.meshPrimitives += primitives_.count();
  if (primitives_.count() != 0) next.take(vertices_, primitives_, 0);
  primitives_.reset(info_.corners);
  vertices_.count = 0;
  primitiveOutputs_.count = 0;
}

}  // namespace tuff
