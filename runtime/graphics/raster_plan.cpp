// Plans a draw's viewports, its samples, its shading rate and the rows of its binned vertices.

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "base/bits.h"
#include "runtime/graphics/plan_parts.h"

namespace tuff {
namespace {

// The standard sample locations, in sixteenths of a pixel. Those of N samples start at N - 1.
constexpr SampleOffset kStandardSamples[] = {{8, 8},  {12, 12}, {4, 4},  {6, 2},  {14, 6},  {2, 10},  {10, 14}, {9, 5},
                                             {7, 11}, {13, 9},  {5, 3},  {3, 13}, {1, 7},   {11, 15}, {15, 1},  {9, 9},
                                             {7, 5},  {5, 10},  {12, 7}, {3, 6},  {10, 13}, {13, 11}, {11, 3},  {6, 14},
                                             {8, 1},  {4, 2},   {2, 12}, {0, 8},  {15, 4},  {14, 15}, {1, 0}};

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
  if (state.depthClamp && state.depthClampRange.isSet) {
    viewport.depthLow = state.depthClampRange.min;
    viewport.depthHigh = state.depthClampRange.max;
  } else if (state.depthClamp || staysInRange) {
    viewport.depthLow = std::min(from.minDepth, from.maxDepth);
    viewport.depthHigh = std::max(from.minDepth, from.maxDepth);
  }
  const bool isFixedPoint =
      framebuffer.has(kDepthTarget) && !framebuffer.targets[kDepthTarget].surface.format->isFloat();
  if (isFixedPoint || !framebuffer.unrestrictedDepth) {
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

void planConservative(RasterPlan& plan, const GraphicsState& state) {
  if (state.conservativeMode == VK_CONSERVATIVE_RASTERIZATION_MODE_UNDERESTIMATE_EXT) plan.edgeShift = -kHalfPixel;
  if (state.conservativeMode != VK_CONSERVATIVE_RASTERIZATION_MODE_OVERESTIMATE_EXT) return;
  const float extra = state.extraOverestimation > 0 ? std::min(state.extraOverestimation, kMaxExtraOverestimation) : 0;
  const auto growth = static_cast<int32_t>(std::ceil((kOverestimation + extra) * kSubpixels));
  plan.edgeShift = kHalfPixel + growth;
  plan.firstSample = {-growth, -growth};
  plan.lastSample = {kSubpixels + growth, kSubpixels + growth};
}

void planShadingRate(RasterPlan& plan, const GraphicsState& state, const ShaderInfo& fragment,
                     const ShaderInfo& lastStage, const Framebuffer& framebuffer) {
  if (state.sampleShading || fragment.fragment.perSample) return;
  const bool hasPrimitiveRate = lastStage.outputs[kShadingRateSlot] &&
                                state.shadingRate.combiners[0] != VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR;
  plan.coarse = plan.rates.fill(state.shadingRate, plan.samples.size(), hasPrimitiveRate,
                                framebuffer.shadingRates.data != nullptr);
  plan.offCentre = plan.offCentre || plan.coarse;
  if (!plan.coarse || !hasPrimitiveRate) return;
  plan.varyings.add({.slots = {kShadingRateSlot}, .count = 1, .written = 1, .interpolation = Interpolation::Flat});
  plan.primitiveRateRow = plan.varyings.size();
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

// The rows for barycentric coordinates and for per-vertex inputs.
void planCorners(RasterPlan& plan, const ShaderInfo& fragment, const ShaderInfo& lastStage) {
  const uint32_t rowsBefore = plan.varyings.size();
  const auto addWeights = [&](uint8_t first, Interpolation interpolation) {
    for (uint32_t slot = first; slot < first + 3U; ++slot) {
      if (!fragment.inputs[slot]) continue;
      plan.varyings.add({.slots = {first, static_cast<uint8_t>(first + 1), static_cast<uint8_t>(first + 2)},
                         .count = 3,
                         .interpolation = interpolation,
                         .point = simplified(fragment.fragment, slot, plan.offCentre).point,
                         .source = VaryingSource::Weights});
      return;
    }
  };
  addWeights(kBaryCoordSlot, Interpolation::Smooth);
  addWeights(kBaryCoordNoPerspSlot, Interpolation::NoPerspective);
  for (const VaryingSource corner : {VaryingSource::Corner0, VaryingSource::Corner1, VaryingSource::Corner2}) {
    uint32_t placed = 0;
    forEachSlot(fragment.vertexInputs, [&](uint32_t slot) {
      if (placed++ % 4 == 0) plan.varyings.add({.interpolation = Interpolation::Flat, .source = corner});
      VaryingRow& row = plan.varyings.back();
      if (lastStage.outputs[slot]) row.written |= 1U << row.count;
      row.slots[row.count++] = static_cast<uint8_t>(slot);
    });
  }
  plan.tellsCorners = plan.varyings.size() != rowsBefore;
}

}  // namespace

void planRaster(RasterPlan& plan, const GraphicsState& state, const ShaderInfo& lastStage,
                const Framebuffer& framebuffer) {
  plan.enabled = true;
  plan.depthClip =
      state.depthClip == DepthClip::UnlessClamped ? !state.depthClamp : state.depthClip == DepthClip::Enabled;
  plan.depthBias = state.depthBiasEnable && (state.depthBias.constantFactor != 0 || state.depthBias.slopeFactor != 0);
  plan.depthStep = depthStepOf(state.depthBias, framebuffer);
  plan.hasDiscardRectangles = state.discardRectangleEnable && state.discardRectangleCount != 0;
  planSamples(plan, state);
  planConservative(plan, state);

  // Clamping a depth that only rounding can take out of the viewport's range does no harm.
  bool staysInRange = plan.depthClip && !plan.depthBias;
  if (state.shaders.fragment != nullptr) {
    const ShaderInfo& fragment = state.shaders.fragment->info();
    planShadingRate(plan, state, fragment, lastStage, framebuffer);
    planVaryings(plan, fragment, lastStage);
    planCorners(plan, fragment, lastStage);
    plan.makesPrimitiveId = fragment.inputs[kPrimitiveIdSlot] && lastStage.stage != VK_SHADER_STAGE_GEOMETRY_BIT &&
                            lastStage.stage != VK_SHADER_STAGE_MESH_BIT_EXT;
    staysInRange = staysInRange && !fragment.outputs[kFragDepthSlot];
  }
  const uint32_t viewports =
      lastStage.outputs[kViewportIndexSlot] ? std::clamp(state.viewportCount, 1U, kMaxViewports) : 1;
  for (uint32_t i = 0; i < viewports; ++i) plan.viewports.add(planViewport(state, i, staysInRange, framebuffer));
}

}  // namespace tuff
