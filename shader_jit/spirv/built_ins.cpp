#include "shader_jit/spirv/built_ins.h"

#include "base/arithmetic.h"
#include "shader_jit/math/subgroup.h"
#include "shader_jit/mesh_outputs.h"
#include "shader_jit/spirv/ray_interface.h"

namespace tuff::spirv {
namespace {

using enum spv::BuiltIn;
using ir::SystemValue;

constexpr std::pair<spv::BuiltIn, SlotRange> kSlots[] = {
    {Position, {kPositionSlot, 4}},
    {FragCoord, {kPositionSlot, 4}},
    {PointSize, {kPointSizeSlot, 1}},
    {Layer, {kLayerSlot, 1}},
    {ViewportIndex, {kViewportIndexSlot, 1}},
    {PrimitiveId, {kPrimitiveIdSlot, 1}},
    {ClipDistance, {kClipDistanceSlot, kMaxClipDistances}},
    {CullDistance, {kCullDistanceSlot, kMaxClipDistances}},
    {PrimitivePointIndicesEXT, {kPrimitiveIndicesSlot, 1}},
    {PrimitiveLineIndicesEXT, {kPrimitiveIndicesSlot, 2}},
    {PrimitiveTriangleIndicesEXT, {kPrimitiveIndicesSlot, 3}},
    {CullPrimitiveEXT, {kCullPrimitiveSlot, 1}},
    {VertexIndex, {kVertexIndexSlot, 1}},
    {InstanceIndex, {kInstanceIndexSlot, 1}},
    {InvocationId, {kInvocationIdSlot, 1}},
    {TessCoord, {kTessCoordSlot, 3}},
    {FrontFacing, {kFrontFacingSlot, 1}},
    {SampleId, {kSampleIdSlot, 1}},
    {TessLevelOuter, {kTessLevelOuterSlot, 4}},
    {TessLevelInner, {kTessLevelInnerSlot, 2}},
    {PointCoord, {kPointCoordSlot, 2}},
    {SamplePosition, {kSamplePositionSlot, 2}},
    {SampleMask, {kSampleMaskSlot, 1}},
    {FullyCoveredEXT, {kFullyCoveredSlot, 1}},
    {BaryCoordKHR, {kBaryCoordSlot, 3}},
    {BaryCoordNoPerspKHR, {kBaryCoordNoPerspSlot, 3}},
    {PrimitiveShadingRateKHR, {kShadingRateSlot, 1}},
    {ShadingRateKHR, {kShadingRateSlot, 1}},
    {FragDepth, {kFragDepthSlot, 1}},
    {FragStencilRefEXT, {kStencilReferenceSlot, 1}},
};

struct SystemBuiltIn {
  spv::BuiltIn builtIn;
  VkShaderStageFlags stages;
  SystemValue first;
  uint32_t count = 1;
};

constexpr SystemBuiltIn kSystemBuiltIns[] = {
    {WorkgroupId, kWorkgroupStages, SystemValue::WorkgroupX, 3},
    {NumWorkgroups, kWorkgroupStages, SystemValue::WorkgroupCountX, 3},
    {InvocationId, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, SystemValue::SubgroupIndex},
    {DrawIndex, VK_SHADER_STAGE_ALL_GRAPHICS | kMeshStages, SystemValue::DrawIndex},
    {BaseVertex, VK_SHADER_STAGE_ALL_GRAPHICS, SystemValue::BaseVertex},
    {BaseInstance, VK_SHADER_STAGE_ALL_GRAPHICS, SystemValue::BaseInstance},
    {ViewIndex, VK_SHADER_STAGE_ALL_GRAPHICS | kMeshStages, SystemValue::ViewIndex},
    {PatchVertices, VK_SHADER_STAGE_ALL_GRAPHICS, SystemValue::PatchVertices},
};

Values systemValues(Translator& translator, spv::BuiltIn builtIn) {
  Values components;
  for (const SystemBuiltIn& row : kSystemBuiltIns) {
    if (row.builtIn != builtIn || (row.stages & translator.info.stage) == 0) continue;
    for (uint32_t i = 0; i < row.count; ++i) {
      components.push_back(translator.builder().system(static_cast<SystemValue>(static_cast<uint32_t>(row.first) + i)));
    }
  }
  return components;
}

Values localId(Translator& translator) {
  const auto [width, height, depth] = translator.info.workgroupSize;
  const Value index = translator.builder().system(SystemValue::LocalIndex);
  const Value zero = translator.builder().u32(0);
  const Value z = depth == 1 ? zero : index / (width * height);
  if (translator.modes.quadDerivatives) {
    const Value quad = index / 4;
    return {quad % (width / 2) * 2 + index % 2, quad / (width / 2) % (height / 2) * 2 + index / 2 % 2, z};
  }
  // The outermost coordinate needs no remainder: the lanes past the end of the workgroup are inactive.
  const Value x = height * depth == 1 ? index : index % width;
  const Value y = height == 1 ? zero : depth == 1 ? index / width : index / width % height;
  return {x, y, z};
}

Value localIndex(Translator& translator) {
  if (!translator.modes.quadDerivatives) return translator.builder().system(SystemValue::LocalIndex);
  const Values id = localId(translator);
  return (id[2] * translator.info.workgroupSize[1] + id[1]) * translator.info.workgroupSize[0] + id[0];
}

Values globalId(Translator& translator) {
  Values id = localId(translator);
  const Values workgroup = systemValues(translator, WorkgroupId);
  for (size_t i = 0; i < id.size(); ++i) id[i] = workgroup[i] * translator.info.workgroupSize[i] + id[i];
  return id;
}

Values workgroupBuiltIn(Translator& translator, spv::BuiltIn builtIn) {
  ir::Builder& builder = translator.builder();
  const auto [width, height, depth] = translator.info.workgroupSize;
  switch (builtIn) {
    case LocalInvocationId: return localId(translator);
    case LocalInvocationIndex: return {localIndex(translator)};
    case GlobalInvocationId: return globalId(translator);
    case WorkgroupSize: return {builder.u32(width), builder.u32(height), builder.u32(depth)};
    case SubgroupId: return {math::Subgroup(builder).id()};
    case NumSubgroups:
      return {builder.u32(divideRoundingUp(translator.info.workgroupInvocations(), translator.info.subgroupSize))};
    default: return systemValues(translator, builtIn);
  }
}

// `first` is the mask that lane 0 would have in an endless subgroup, and the others have it shifted.
Values laneMask(ir::Builder& builder, int64_t first, bool inverted) {
  const math::Subgroup subgroup(builder);
  const Value mask = subgroup.shiftedToInvocation(first);
  return subgroup.wordsOf(subgroup.withinSize(inverted ? ~mask : mask));
}

}  // namespace

SlotRange slotsOf(spv::BuiltIn builtIn) {
  for (const auto& [name, range] : kSlots) {
    if (name == builtIn) return range;
  }
  refuse("the built-in ", nameOf(builtIn), " is not supported here");
}

Values computeBuiltIn(Translator& translator, spv::BuiltIn builtIn) {
  ir::Builder& builder = translator.builder();
  const VkShaderStageFlagBits stage = translator.info.stage;
  if (builtIn == ViewIndex && translator.source.viewIndexIsDeviceIndex) builtIn = DeviceIndex;
  switch (builtIn) {
    case SubgroupSize: return {builder.u32(translator.info.subgroupSize)};
    case SubgroupLocalInvocationId: return {math::Subgroup(builder).invocation()};
    case DeviceIndex: return {builder.u32(0)};
    case SubgroupEqMask: return laneMask(builder, 1, false);
    case SubgroupGeMask: return laneMask(builder, ~0, false);
    case SubgroupGtMask: return laneMask(builder, ~1, false);
    case SubgroupLeMask: return laneMask(builder, ~1, true);
    case SubgroupLtMask: return laneMask(builder, ~0, true);
    case HelperInvocation:
      builder.program().info.fragment.seesSubgroup = true;
      return stage == VK_SHADER_STAGE_FRAGMENT_BIT ? Values{builder.emit(ir::Op::IsHelper, ir::Type::Bool)} : Values{};
    default:
      if ((stage & kRayStages) != 0) return computeRayBuiltIn(translator, builtIn);
      return translator.info.hasWorkgroups() ? workgroupBuiltIn(translator, builtIn)
                                             : systemValues(translator, builtIn);
  }
}

bool belongsToVertex(spv::BuiltIn builtIn) {
  return builtIn == Position || builtIn == PointSize || builtIn == ClipDistance || builtIn == CullDistance;
}

}  // namespace tuff::spirv
