#include "runtime/graphics/plan.h"

#include <bit>
#include <cmath>
#include <limits>

#include "base/bits.h"

namespace tuff {
namespace {

// In the order of VkPrimitiveTopology, up to the patch list.
constexpr Topology kTopologies[] = {{1, 1, 1}, {2, 2, 2}, {2, 1, 2}, {3, 3, 3}, {3, 1, 3},
                                    {3, 1, 3}, {4, 4, 2}, {4, 1, 2}, {6, 6, 3}, {6, 2, 3}};

// The standard locations of 1, 2, 4 and 8 samples, in sixteenths of a pixel. Those of N samples start at N - 1.
constexpr SampleOffset kStandardSamples[] = {{8, 8},  {12, 12}, {4, 4}, {6, 2},  {14, 6}, {2, 10},  {10, 14}, {9, 5},
                                             {7, 11}, {13, 9},  {5, 3}, {3, 13}, {1, 7},  {11, 15}, {15, 1}};

constexpr uint32_t kVerticesPerSegment = 3072;  // Counted before they are shared.
constexpr uint32_t kMeshWeightPerSegment = 2048;
constexpr uint32_t kEmittedPerSegment = 16384;
constexpr uint32_t kBinEntriesPerSegment = 1 << 20;  // If each primitive were to touch every tile.

template <class Visit>
void forEachSlot(const SlotSet& slots, Visit visit) {
  for (uint32_t first = 0; first < kSlotsPerBlock; first += 64) {
    for (uint64_t bits = (slots >> first & SlotSet(~0ULL)).to_ullong(); bits != 0; bits &= bits - 1) {
      visit(first + static_cast<uint32_t>(std::countr_zero(bits)));
    }
  }
}

bool usesLocation(const SlotSet& slots, uint32_t location) {
  const uint32_t first = locationSlot(location);
  return slots[first] || slots[first + 1] || slots[first + 2] || slots[first + 3];
}

const ShaderInfo* lastStageOf(const GraphicsState& state) {
  const auto& [vertex, control, evaluation, geometry, fragment, task, mesh] = state.shaders;
  if (vertex == nullptr && mesh != nullptr) return &mesh->info();
  const bool patches = state.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
  if (vertex == nullptr || patches != (control != nullptr && evaluation != nullptr)) return nullptr;
  return &(geometry != nullptr ? geometry : patches ? evaluation : vertex)->info();
}

uint32_t segmentSize(const GraphicsState& state, const Topology& topology, const Framebuffer& framebuffer) {
  uint32_t size = kVerticesPerSegment / std::max(topology.step, 3U);
  if (state.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST) {
    size = kLanes;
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
  // A stipple runs on along a strip. And what two stages multiply has no useful bound, so the bins must be free to
  // drain in the middle of a segment.
  const bool lineStrip = plan.topology.corners == 2 && plan.topology.step == 1;
  plan.ordered = (lineStrip && state.lineStippleEnable) || (patches && state.shaders.geometry != nullptr);
}

// The first pixel whose centre is at or past `edge`.
int32_t firstPixelFrom(float edge) {
  return edge > 0 ? static_cast<int32_t>(std::ceil(std::min<float>(edge, kMaxImageExtent) - 0.5F)) : 0;
}

Viewport planViewport(const GraphicsState& state, uint32_t index, bool staysInRange, const Framebuffer& framebuffer) {
  const VkViewport& from = state.viewports[index];
  const float depthSpan = from.maxDepth - from.minDepth;
  Viewport viewport{
      .scale = {from.width / 2 * kSubpixels, from.height / 2 * kSubpixels,
                state.depthNegativeOneToOne ? depthSpan / 2 : depthSpan},
      .offset = {(from.x + from.width / 2) * kSubpixels, (from.y + from.height / 2) * kSubpixels,
                 state.depthNegativeOneToOne ? (from.minDepth + from.maxDepth) / 2 : from.minDepth},
      .depthLow = -std::numeric_limits<float>::infinity(),
      .depthHigh = std::numeric_limits<float>::infinity(),
      .scissor = PixelRect::of(state.scissors[index]).intersect(framebuffer.area),
  };
  if (state.depthClamp || staysInRange) {
    viewport.depthLow = std::min(from.minDepth, from.maxDepth);
    viewport.depthHigh = std::max(from.minDepth, from.maxDepth);
  }
  if (framebuffer.has(kDepthTarget) && !framebuffer.targets[kDepthTarget].surface.format->isFloat()) {
    viewport.depthLow = std::clamp(viewport.depthLow, 0.0F, 1.0F);
    viewport.depthHigh = std::clamp(viewport.depthHigh, 0.0F, 1.0F);
  }
  viewport.polygonScissor = viewport.scissor.intersect(
      {firstPixelFrom(from.x), firstPixelFrom(std::min(from.y, from.y + from.height)),
       firstPixelFrom(from.x + from.width), firstPixelFrom(std::max(from.y, from.y + from.height))});
  return viewport;
}

void planSamples(RasterPlan& plan, const GraphicsState& state) {
  constexpr int32_t kSteps = 1 << kSampleLocationBits;
  const auto snap = [](float at) {
    return at > 0 ? static_cast<int32_t>(std::min(at * kSteps + 0.5F, kSteps - 1.F)) : 0;
  };
  const uint32_t count = std::bit_floor(std::clamp<uint32_t>(state.samples, 1, kMaxSamples));
  plan.firstSample = plan.lastSample = {kHalfPixel, kHalfPixel};
  for (uint32_t i = 0; i < count; ++i) {
    const auto [x, y] = state.sampleLocationsEnable
                            ? SampleOffset{snap(state.sampleLocations[i].x), snap(state.sampleLocations[i].y)}
                            : kStandardSamples[count - 1 + i];
    const SampleOffset sample = plan.samples.add({x * (kSubpixels / kSteps), y * (kSubpixels / kSteps)});
    plan.firstSample = {std::min(plan.firstSample.x, sample.x), std::min(plan.firstSample.y, sample.y)};
    plan.lastSample = {std::max(plan.lastSample.x, sample.x), std::max(plan.lastSample.y, sample.y)};
  }
  plan.offCentre = count > 1 || state.sampleLocationsEnable;
  plan.sampleMask = state.sampleMask & ((1U << count) - 1);
}

float depthStepOf(const DepthBias& bias, const Framebuffer& framebuffer) {
  if (bias.unit == DepthBias::Unit::Float) return 1;
  // With no attachment Vulkan leaves the unit undefined, and Direct3D takes that of a float.
  const Format& format = framebuffer.has(kDepthTarget) ? *framebuffer.targets[kDepthTarget].surface.format
                                                       : formatOf(VK_FORMAT_D32_SFLOAT);
  if (format.isFloat() && bias.unit == DepthBias::Unit::Format) return 0;
  // One step of 24 bits is no more than a float's rounding, and so may not keep two depths apart.
  const uint32_t bits = std::min<uint32_t>(format.channels[0].bits, 24);
  return (format.channels[0].bits == 24 && !bias.exact ? 2.0F : 1.0F) / static_cast<float>(1U << bits);
}

bool isVarying(uint32_t slot) { return slot >= kFirstLocationSlot || (slot >= kLayerSlot && slot < kVertexIndexSlot); }

// How an input is interpolated, with the distinctions that make no difference taken away.
FragmentInput simplified(const FragmentInfo& fragment, uint32_t slot, bool offCentre) {
  const FragmentInput input = fragment.inputs[slot];
  if (slot <= kPrimitiveIdSlot || input.interpolation == Interpolation::Flat) return {Interpolation::Flat};
  return offCentre ? input : FragmentInput{input.interpolation};
}

void planVaryings(RasterPlan& plan, const ShaderInfo& fragment, const ShaderInfo& lastStage) {
  constexpr uint32_t kInterpolations = 3;
  const auto kindOf = [&](uint32_t slot) {
    const FragmentInput input = simplified(fragment.fragment, slot, plan.offCentre);
    return static_cast<uint32_t>(input.point) * kInterpolations + static_cast<uint32_t>(input.interpolation);
  };
  SlotList slots;
  uint32_t kinds = 0;
  forEachSlot(fragment.inputs, [&](uint32_t slot) {
    if (isVarying(slot)) kinds |= 1U << kindOf(slots.add(static_cast<uint8_t>(slot)));
  });
  forEachBit(kinds, [&](uint32_t kind) {
    uint32_t placed = 0;
    for (const uint8_t slot : slots) {
      if (kindOf(slot) != kind) continue;
      if (placed++ % 4 == 0) {
        plan.varyings.add({.interpolation = static_cast<Interpolation>(kind % kInterpolations),
                           .point = static_cast<InterpolationPoint>(kind / kInterpolations)});
      }
      VaryingRow& row = plan.varyings.back();
      if (lastStage.outputs[slot]) row.written |= 1U << row.count;
      row.slots[row.count++] = slot;
    }
  });
}

void planRaster(RasterPlan& plan, const GraphicsState& state, const ShaderInfo& lastStage,
                const Framebuffer& framebuffer) {
  plan.enabled = true;
  plan.depthClip =
      state.depthClip == DepthClip::UnlessClamped ? !state.depthClamp : state.depthClip == DepthClip::Enabled;
  plan.depthBias = state.depthBiasEnable && (state.depthBias.constantFactor != 0 || state.depthBias.slopeFactor != 0);
  plan.depthStep = depthStepOf(state.depthBias, framebuffer);
  planSamples(plan, state);

  // Clamping a depth that only rounding can take out of the viewport's range does no harm.
  bool staysInRange = plan.depthClip && !plan.depthBias;
  if (state.shaders.fragment != nullptr) {
    const ShaderInfo& fragment = state.shaders.fragment->info();
    planVaryings(plan, fragment, lastStage);
    plan.makesPrimitiveId = fragment.inputs[kPrimitiveIdSlot] && lastStage.stage != VK_SHADER_STAGE_GEOMETRY_BIT &&
                            lastStage.stage != VK_SHADER_STAGE_MESH_BIT_EXT;
    staysInRange = staysInRange && !fragment.outputs[kFragDepthSlot];
  }
  const uint32_t viewports =
      lastStage.outputs[kViewportIndexSlot] ? std::clamp(state.viewportCount, 1U, kMaxViewports) : 1;
  for (uint32_t i = 0; i < viewports; ++i) plan.viewports.add(planViewport(state, i, staysInRange, framebuffer));
}

bool writesStencil(const GraphicsState& state) {
  const auto writes = [&](uint32_t face) {
    const StencilOps& ops = state.stencilOps[face];
    return (state.stencilWriteMask[face] & 0xff) != 0 &&
           (ops.fail != VK_STENCIL_OP_KEEP || ops.pass != VK_STENCIL_OP_KEEP || ops.depthFail != VK_STENCIL_OP_KEEP);
  };
  return writes(0) || writes(1);
}

// Whether a fragment that fails the depth test before its shader runs would fail it afterwards too.
bool mayCullEarly(const DrawPlan& plan, const ShaderInfo& shader) {
  const VkCompareOp compare = plan.state.depthCompare;
  if (shader.writesMemory || plan.fragment.late.stencil || compare == VK_COMPARE_OP_NOT_EQUAL) return false;
  if (!shader.outputs[kFragDepthSlot]) return true;
  // The promise is about the depth at the centre, and the early test takes that of the sample.
  if (plan.raster.offCentre) return false;
  switch (shader.fragment.depthPromise) {
    case DepthPromise::Greater: return compare == VK_COMPARE_OP_LESS || compare == VK_COMPARE_OP_LESS_OR_EQUAL;
    case DepthPromise::Less: return compare == VK_COMPARE_OP_GREATER || compare == VK_COMPARE_OP_GREATER_OR_EQUAL;
    default: return false;
  }
}

void planTests(FragmentPlan& plan, const GraphicsState& state, const Framebuffer& framebuffer) {
  if (framebuffer.has(kDepthTarget) && state.usedAttachments.depth) {
    const Format& format = *framebuffer.targets[kDepthTarget].surface.format;
    plan.depthScale = format.isFloat() ? 0 : static_cast<float>((1U << format.channels[0].bits) - 1);
    plan.early.depthWrite = state.depthTest && state.depthWrite;
    plan.early.depth = plan.early.depthWrite || (state.depthTest && state.depthCompare != VK_COMPARE_OP_ALWAYS);
    plan.early.bounds = state.depthBoundsTest;
  }
  plan.early.stencil = framebuffer.has(kStencilTarget) && state.usedAttachments.stencil && state.stencilTest;
  if (plan.early.depth || plan.early.bounds) plan.used |= 1U << kDepthTarget;
  if (plan.early.depthWrite) plan.written |= 1U << kDepthTarget;
  if (plan.early.stencil) plan.used |= 1U << kStencilTarget;
  if (plan.early.stencil && writesStencil(state)) plan.written |= 1U << kStencilTarget;
}

// Whether fragment output 0 is a float, as far as its attachment tells.
bool hasFloatAlpha(const GraphicsState& state, const Framebuffer& framebuffer) {
  for (uint32_t target = 0; target < kMaxColorAttachments; ++target) {
    if (framebuffer.has(target) && state.colorLocations[target] == 0)
      return !framebuffer.targets[target].surface.format->isInteger();
  }
  return true;
}

// Moves the tests after the shader, where running them early could change the result.
void deferTests(DrawPlan& draw, const ShaderInfo& shader) {
  FragmentPlan& plan = draw.fragment;
  if (shader.fragment.earlyTests) return;
  const bool replaces = shader.outputs[kFragDepthSlot] || shader.outputs[kStencilReferenceSlot];
  const bool canTell = replaces || shader.writesMemory || (plan.changesCoverage && plan.written != 0);
  const bool testsEarly = draw.switches.isOn(RendererOptimization::EarlyTests);
  const bool late = plan.early.any() && (canTell || !testsEarly);
  plan.countsLate = late || plan.changesCoverage;
  if (!late) return;
  plan.late = plan.early;
  plan.early = {.depth = testsEarly && plan.late.depth && mayCullEarly(draw, shader)};
  plan.readsTile = true;
}

void planColors(FragmentPlan& plan, const GraphicsState& state, const ShaderInfo& shader,
                const Framebuffer& framebuffer) {
  uint32_t locations = state.alphaToCoverage ? 1 : 0;
  forEachBit(framebuffer.present & state.usedAttachments.colors & ((1U << kMaxColorAttachments) - 1),
             [&](uint32_t target) {
               const Format& format = *framebuffer.targets[target].surface.format;
               VkColorComponentFlags channels = 0;
               for (uint32_t i = 0; i < 4; ++i) channels |= format.hasChannel(i) ? 1U << i : 0;
               const uint32_t location = state.colorLocations[target];
               const VkColorComponentFlags mask =
                   state.colorWriteEnable[target] ? state.colorWriteMasks[target] & channels : 0;
               if (mask == 0 || location >= kMaxColorAttachments || !usesLocation(shader.outputs, location)) return;
               const ColorOutput& output = plan.colors.add({
                   .target = target,
                   .slot = locationSlot(location),
                   .writeMask = mask,
                   .blends = state.blendEnable[target] && !state.logicOpEnable && !format.isInteger(),
                   .logicOp = state.logicOpEnable && !format.isFloat() && format.numeric != Numeric::Srgb,
                   .keepsChannels = mask != channels,
               });
               plan.readsTile = plan.readsTile || output.blends || output.logicOp || output.keepsChannels;
               plan.used |= 1U << target;
               plan.written |= 1U << target;
               locations |= 1U << location;
             });
  if (usesLocation(shader.outputs, kSecondSourceLocation)) locations |= 1U << kSecondSourceLocation;
  forEachBit(locations, [&](uint32_t location) {
    for (uint32_t slot = locationSlot(location); slot < locationSlot(location + 1); ++slot) {
      if (!shader.outputs[slot]) plan.unwrittenSlots.add(static_cast<uint8_t>(slot));
    }
  });
}

void planFragment(DrawPlan& draw, const Framebuffer& framebuffer) {
  FragmentPlan& plan = draw.fragment;
  const GraphicsState& state = draw.state;
  planTests(plan, state, framebuffer);
  if (state.shaders.fragment == nullptr) return;
  const ShaderInfo& shader = state.shaders.fragment->info();
  plan.hasFloatAlpha = hasFloatAlpha(state, framebuffer);
  plan.changesCoverage =
      shader.fragment.discards || shader.outputs[kSampleMaskSlot] || (state.alphaToCoverage && plan.hasFloatAlpha);
  deferTests(draw, shader);
  planColors(plan, state, shader, framebuffer);

  const uint32_t samples = draw.raster.samples.size();
  const bool asksForSamples = state.sampleShading && state.minSampleShading * static_cast<float>(samples) > 1;
  plan.shades = !plan.colors.empty() || plan.countsLate || shader.writesMemory ||
                !draw.switches.isOn(RendererOptimization::SkippedShaders);
  plan.perSample = draw.raster.offCentre && (shader.fragment.perSample || asksForSamples);
  plan.oneAtATime = shader.fragment.readsAttachments || shader.fragment.interlocked;
  plan.isOpaque = !plan.colors.empty() && !plan.readsTile && !plan.changesCoverage && !plan.oneAtATime &&
                  !shader.writesMemory && !shader.fragment.seesSubgroup && !shader.fragment.postDepthCoverage;
  plan.inputStride = strideFor(shader.inputs);
  plan.outputStride = std::max(strideFor(shader.outputs), locationSlot(kSecondSourceLocation + 1) + 1);
}

// Attachments with other sample counts than the state's are not valid, and would be overrun.
bool samplesAgree(const DrawPlan& plan, const Framebuffer& framebuffer) {
  bool agree = true;
  forEachBit(plan.fragment.used, [&](uint32_t target) {
    agree = agree && framebuffer.targets[target].surface.samples == plan.raster.samples.size();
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
