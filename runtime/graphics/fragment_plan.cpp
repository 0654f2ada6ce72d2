// Plans a draw's tests and colour outputs, and when its fragment shader runs.

#include <algorithm>

#include "base/bits.h"
#include "runtime/graphics/plan_parts.h"

namespace tuff {
namespace {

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

// The bits of the channels in `components`, for a write that keeps the others.
std::array<uint32_t, 4> channelBits(const Format& format, VkColorComponentFlags components) {
  if (format.numeric == Numeric::SharedExponent) return {components != 0 ? ~0U : 0};
  std::array<uint32_t, 4> bits{};
  forEachBit(components, [&](uint32_t index) {
    const Channel channel = format.channels[index];
    bits[channel.shift / 32] |= ~0U >> (32 - std::min<uint32_t>(channel.bits, 32)) << channel.shift % 32;
  });
  return bits;
}

// Adds an attachment's output, unless nothing would reach the attachment.
bool planColor(FragmentPlan& plan, const GraphicsState& state, const ShaderInfo& shader, uint32_t target,
               const Format& format) {
  VkColorComponentFlags channels = 0;
  for (uint32_t i = 0; i < 4; ++i) channels |= format.hasChannel(i) ? 1U << i : 0;
  const uint32_t location = state.colorLocations[target];
  const VkColorComponentFlags mask = state.colorWriteEnable[target] ? state.colorWriteMasks[target] & channels : 0;
  if (mask == 0 || location >= kMaxColorAttachments || !usesLocation(shader.outputs, location)) return false;
  ColorOutput& output = plan.colors.add({
      .target = target,
      .slot = locationSlot(location),
      .writtenBits = channelBits(format, mask),
      .blends = state.blendEnable[target] && !state.logicOpEnable && !format.isInteger(),
      .logicOp = state.logicOpEnable && !format.isFloat() && format.numeric != Numeric::Srgb,
      .keepsChannels = mask != channels,
  });
  if (output.blends) output.blend = planBlend(state, target, format);
  plan.readsTile = plan.readsTile || output.blends || output.logicOp || output.keepsChannels;
  plan.used |= 1U << target;
  plan.written |= 1U << target;
  return true;
}

void planColors(FragmentPlan& plan, const GraphicsState& state, const ShaderInfo& shader,
                const Framebuffer& framebuffer) {
  uint32_t locations = state.alphaToCoverage ? 1 : 0;
  const TargetSet colors = framebuffer.present & state.usedAttachments.colors & ((1U << kMaxColorAttachments) - 1);
  forEachBit(colors, [&](uint32_t target) {
    if (planColor(plan, state, shader, target, *framebuffer.targets[target].surface.format))
      locations |= 1U << state.colorLocations[target];
  });
  if (usesLocation(shader.outputs, kSecondSourceLocation)) locations |= 1U << kSecondSourceLocation;
  forEachBit(locations, [&](uint32_t location) {
    for (uint32_t slot = locationSlot(location); slot < locationSlot(location + 1); ++slot) {
      if (!shader.outputs[slot]) plan.unwrittenSlots.add(static_cast<uint8_t>(slot));
    }
  });
}

}  // namespace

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
                  !shader.writesMemory && !shader.fragment.seesSubgroup && !shader.fragment.postDepthCoverage &&
                  samples <= kSamplesPerByte;
  plan.wide = draw.raster.coarse || samples > kSamplesPerByte;
  plan.readsCoverage = shader.inputs[kSampleMaskSlot] || shader.fragment.interpolatesExplicitly ||
                       std::ranges::any_of(draw.raster.varyings, [](const VaryingRow& row) {
                         return row.point == InterpolationPoint::Centroid;
                       });
  plan.inputStride =
      shader.vertexInputs.any() ? 3 * kSlotsPerBlock + strideFor(shader.vertexInputs) : strideFor(shader.inputs);
  plan.outputStride = std::max(strideFor(shader.outputs), locationSlot(kSecondSourceLocation + 1) + 1);
}

}  // namespace tuff
