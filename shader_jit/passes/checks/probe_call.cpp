#include "shader_jit/passes/checks/probe_call.h"

#include "descriptors/texture.h"
#include "shader_jit/passes/constant_memory.h"

namespace tuff::ir {
namespace {

// Samples that have begun keep their requests after that.
static_assert(sizeof(ProbeRequest) <= sizeof(TextureRequest));

Value pointerAt(Value address, size_t offset) {
  return readConstant(Type::I64, address, address.builder().u32(offset), true);
}

Value probesOf(Builder& builder) { return pointerAt(builder.system(SystemValue::Call), offsetof(ShaderCall, probes)); }

}  // namespace

void ProbeCall::make(size_t routine, uint32_t index, uint32_t highHalf, Value guard) const {
  ShaderInfo& info = builder_.program().info;
  for (const uint32_t slot : invocationSlots(info.stage)) {
    if (slot != kNoSlot) info.inputs.set(slot);
  }
  if (info.stage == VK_SHADER_STAGE_FRAGMENT_BIT) guard = guard & ~builder_.emit(Op::IsHelper, Type::Bool);
  passScalar(offsetof(ProbeRequest, lanes), builder_.emit(Op::Ballot, Type::I32, {guard}));
  passScalar(offsetof(ProbeRequest, batch), builder_.system(SystemValue::Batch));
  passScalar(offsetof(ProbeRequest, firstIndex), builder_.system(SystemValue::SubgroupIndex) * kLanes);
  const Value probes = probesOf(builder_);
  call(pointerAt(probes, offsetof(CallProbes, routines) + routine), probes,
       builder_.constant(Type::I64, uint64_t{highHalf} << 32 | index), kActs);
}

Value verdictsOf(Builder& builder) { return pointerAt(probesOf(builder), offsetof(CallProbes, verdicts)); }

Value needsNoCall(Builder& builder, uint32_t probe) {
  const uint32_t offset = probe * sizeof(ProbeVerdict);
  const Value verdict = builder.program().info.probes.probes[probe].has(Probe::kHasFixedAddress)
                            ? builder.emit(Op::LoadScalar, Type::I32, {verdictsOf(builder)}, {.immediate = offset})
                            : readConstant(Type::I32, verdictsOf(builder), builder.u32(offset), true);
  return notEqual(verdict & kNeedsNoCall, 0);
}

AccessKind kindOf(const Instruction& access) {
  if (access.image.texelBuffer) return AccessKind::TexelBuffer;
  if (access.isA(kImageAccess) || access.op == Op::ImageQuery) return AccessKind::Image;
  switch (access.access.space) {
    case Space::UniformBuffer: return AccessKind::UniformBuffer;
    case Space::DeviceAddress: return AccessKind::DeviceAddress;
    case Space::Shared: return AccessKind::SharedMemory;
    case Space::TaskPayload: return AccessKind::TaskPayload;
    default: return AccessKind::StorageBuffer;
  }
}

AccessVerb verbOf(const Instruction& access) {
  if (access.order.isAtomic) return AccessVerb::Atomic;
  return access.op == Op::Store || access.op == Op::ImageWrite ? AccessVerb::Write : AccessVerb::Read;
}

uint32_t ProbeSites::add(uint32_t location, AccessKind kind, AccessVerb verb, const Instruction* record) {
  std::vector<AccessSite>& sites = program_.info.probes.sites;
  AccessSite site{program_.info.stage, program_.locations[location], kind, verb, false};
  if (record != nullptr && record->op == Op::Descriptor)
    site.binding = {static_cast<uint32_t>(record->immediate >> 32), static_cast<uint32_t>(record->immediate)};
  const auto [entry, isNew] = indices_.try_emplace(site.identity(), sites.size());
  if (isNew) sites.push_back(std::move(site));
  return entry->second;
}

}  // namespace tuff::ir
