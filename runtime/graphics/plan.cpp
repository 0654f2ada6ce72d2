#include "runtime/graphics/plan.h"

#include <algorithm>
#include <bit>

#include "base/bits.h"
#include "runtime/graphics/plan_parts.h"

namespace tuff {
namespace {

// In the order of VkPrimitiveTopology, up to the patch list.
constexpr Topology kTopologies[] = {{1, 1, 1}, {2, 2, 2}, {2, 1, 2}, {3, 3, 3}, {3, 1, 3},
                                    {3, 1, 3}, {4, 4, 2}, {4, 1, 2}, {6, 6, 3}, {6, 2, 3}};

constexpr uint32_t kVerticesPerSegment = 3072;  // Counted before they are shared.
constexpr uint32_t kMeshWeightPerSegment = 2048;
constexpr uint32_t kEmittedPerSegment = 16384;
constexpr uint32_t kMostEmittedFromPatches = 1 << 18;  // At the highest levels, which are rare.
constexpr uint32_t kBinEntriesPerSegment = 1 << 20;    // If each primitive were to touch every tile.

const ShaderInfo* lastStageOf(const GraphicsState& state) {
  const auto& [vertex, control, evaluation, geometry, fragment, task, mesh] = state.shaders;
  if (vertex == nullptr && mesh != nullptr) return &mesh->info();
  const bool patches = state.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
  if (vertex == nullptr || patches != (control != nullptr && evaluation != nullptr)) return nullptr;
  return &(geometry != nullptr ? geometry : patches ? evaluation : vertex)->info();
}

// How many patches cannot make more than a segment should hold, where a geometry shader multiplies their primitives.
uint32_t patchesBeforeGeometry(const GeometryInfo& geometry) {
  constexpr uint32_t kMostPrimitivesOfPatch = 2 * kMaxTessellationLevel * kMaxTessellationLevel;
  return kMostEmittedFromPatches / kMostPrimitivesOfPatch / std::max(geometry.invocations * geometry.maxVertices, 1U);
}

uint32_t segmentSize(const GraphicsState& state, const Topology& topology, const Framebuffer& framebuffer) {
  uint32_t size = kVerticesPerSegment / std::max(topology.step, 3U);
  if (state.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST) {
    const Shader* geometry = state.shaders.geometry;
    size = geometry != nullptr ? std::min(patchesBeforeGeometry(geometry->info().geometry), kLanes) : kLanes;
  } else if (state.shaders.geometry != nullptr) {
    const GeometryInfo& geometry = state.shaders.geometry->info().geometry;
    size = std::min(size, kEmittedPerSegment / std::max(geometry.invocations * geometry.maxVertices, 1U));
  }
  return std::max(std::min(size, kBinEntriesPerSegment / std::max(framebuffer.tileCount(), 1U)), 1U);
}

uint32_t workgroupsPerSegment(const ShaderInfo& mesh, const Framebuffer& framebuffer) {
  const uint32_t primitives =
      std::min(kMeshWeightPerSegment, kBinEntriesPerSegment / std::max(framebuffer.tileCount(), 1U));
  return std::max(primitives / meshWeight(mesh), 1U);
}

// A 64-bit attribute is fetched as words, four to a location, and the shader puts them together.
Attribute attributeAt(const GraphicsState& state, uint32_t location) {
  const auto described = [&](uint32_t at) -> const Format& {
    return formatOf(state.vertexInput.attributes[at].format);
  };
  const auto words = [](uint32_t bytes) {
    return &formatOf(bytes == 8 ? VK_FORMAT_R32G32_UINT : VK_FORMAT_R32G32B32A32_UINT);
  };
  const Format& format = described(location);
  if (format.bytes != 0) return {format.channels[0].bits == 64 ? words(format.bytes) : &format, location};
  const uint32_t bytesBefore = location == 0 ? 0 : described(location - 1).bytes;
  if (bytesBefore <= kLocationBytes) return {nullptr, location};
  return {words(bytesBefore - kLocationBytes), location, true};
}

void planGeometry(GeometryPlan& plan, const GraphicsState& state, const Framebuffer& framebuffer) {
  plan.lastStage = lastStageOf(state);
  if (plan.lastStage == nullptr) return;
  if (plan.hasMeshShader()) {
    plan.primitivesPerSegment = workgroupsPerSegment(*plan.lastStage, framebuffer);
    return;
  }
  const bool patches = state.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
  const uint32_t patchSize = std::clamp(state.patchControlPoints, 1U, kMaxPatchVertices);
  plan.topology = patches ? Topology{patchSize, patchSize, patchSize}
                          : kTopologies[std::min<size_t>(state.topology, std::size(kTopologies) - 1)];

  const ShaderInfo& vertex = state.shaders.vertex->info();
  plan.vertexInputStride = strideFor(vertex.inputs);
  plan.vertexOutputStride = strideFor(vertex.outputs);
  for (uint32_t location = 0; locationSlot(location) < plan.vertexInputStride && location < kMaxLocations; ++location) {
    if (usesLocation(vertex.inputs, location)) plan.attributes.add(attributeAt(state, location));
  }

  plan.primitivesPerSegment = segmentSize(state, plan.topology, framebuffer);
  // A stipple runs on along a strip. And where even one patch could fill the bins, they must be free to drain in
  // the middle of a segment.
  const bool lineStrip = plan.topology.corners == 2 && plan.topology.step == 1;
  const bool isUnbounded =
      patches && state.shaders.geometry != nullptr && patchesBeforeGeometry(plan.lastStage->geometry) == 0;
  plan.ordered = (lineStrip && state.lineStippleEnable) || isUnbounded;
}

// Attachments with other sample counts than the state's are not valid, and would be overrun.
bool samplesAgree(const DrawPlan& plan, const Framebuffer& framebuffer) {
  bool agree = true;
  forEachBit(plan.fragment.used, [&](uint32_t target) {
    agree = agree && framebuffer.targets[target].samples == plan.raster.samples.size();
  });
  return agree;
}

}  // namespace

SlotList listOf(const SlotSet& slots) {
  SlotList list;
  forEachSlot(slots, [&](uint32_t slot) { list.add(static_cast<uint8_t>(slot)); });
  return list;
}

uint32_t strideFor(const SlotSet& slots) {
  uint32_t last = kFirstLocationSlot;
  forEachSlot(slots, [&](uint32_t slot) { last = std::max(last, slot); });
  return (last | 3) + 2;  // To the end of the last location, and one more.
}

uint32_t meshWeight(const ShaderInfo& mesh) {
  return std::max({mesh.mesh.maxPrimitives, mesh.mesh.maxVertices, mesh.workgroupInvocations(), kLanes});
}

DrawPlan::DrawPlan(const GraphicsState& from, const Framebuffer& framebuffer, RendererSwitches allowed)
    : switches(allowed), state(from) {
  planGeometry(geometry, state, framebuffer);
  if (geometry.lastStage == nullptr || state.rasterizerDiscard) return;
  planRaster(raster, state, *geometry.lastStage, framebuffer);
  planFragment(*this, framebuffer);
  raster.enabled = samplesAgree(*this, framebuffer);
}

}  // namespace tuff
