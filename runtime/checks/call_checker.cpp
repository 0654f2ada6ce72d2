#include "runtime/checks/call_checker.h"

#include <algorithm>
#include <bit>

#include "base/arithmetic.h"

namespace tuff {
namespace {

template <void (CallChecker::*kMethod)(uint32_t, uint32_t, ProbeRequest&)>
void routineOf(CallProbes& probes, uint64_t argument, ProbeRequest& request) {
  (CallChecker::of(probes).*kMethod)(static_cast<uint32_t>(argument), argument >> 32, request);
}

}  // namespace

CallChecker::CallChecker(const CheckTools& tools, const AccessRoutines& accesses, WorkgroupHistory* workgroup,
                         const CheckedCommand& command, const ShaderInfo& shader, const ShaderCall& call,
                         uint32_t* commandVerdicts)
    : CallProbes{{accesses.memory, accesses.sharedMemory, accesses.texels, accesses.sample,
                  routineOf<&CallChecker::fence>, routineOf<&CallChecker::checkDescriptor>,
                  routineOf<&CallChecker::checkIndices>, routineOf<&CallChecker::arrive>, routineOf<&CallChecker::use>},
                 commandVerdicts},
      tools_(tools),
      command_(command),
      shader_(shader),
      call_(call),
      probes_(shader.probes.probes.data()),
      violations_(*tools.monitor) {
  if (tools.history != nullptr) races_.emplace(*tools.history, workgroup, command, shader, call, violations_);
}

CheckedAccess CallChecker::describe(uint32_t site, uint32_t batch, uint32_t invocation) const {
  Group group;
  describeGroup(group, command_, shader_, call_, batch);
  if (shader_.hasWorkgroups()) return group.describe(site, invocation);
  std::array<InvocationName, kLanes> names;
  names[invocation % kLanes] = nameFromInputs(shader_, call_, batch, invocation % kLanes);
  group.names = names.data();
  return group.describe(site, shader_.stage == VK_SHADER_STAGE_FRAGMENT_BIT ? invocation % kLanes : invocation);
}

void CallChecker::fence(uint32_t index, uint32_t, ProbeRequest& request) {
  races_->enter(request);
  races_->fence(probe(index), request);
}

void CallChecker::checkDescriptor(uint32_t index, uint32_t site, ProbeRequest& request) {
  const Probe& expected = probe(index);
  uint64_t lastValid = 0;
  request.isValid = 1;
  forEachLane(request.lanes, [&](uint32_t lane) {
    if (request.bases[lane] == lastValid) return;
    const DescriptorFault fault =
        tools_.descriptors->faultOf(reinterpret_cast<const std::byte*>(request.bases[lane]), expected);
    if (fault.kind == DescriptorFault::kNone) {
      lastValid = request.bases[lane];
      return;
    }
    request.isValid = 0;
    violations_.add({.kind = CheckViolation::kDescriptor,
                     .access = describe(site, request.batch, request.firstIndex + lane),
                     .count = 1,
                     .elements = {request.offsets.lanes[lane]},
                     .expected = expected.descriptor,
                     .expectedShape = expected.shape,
                     .fault = fault});
  });
}

// Vulkan asks only that the lanes of a subgroup agree.
void CallChecker::checkIndices(uint32_t site, uint32_t, ProbeRequest& request) {
  const uint32_t size = std::min(shader_.subgroupSize, kLanes);
  const auto& elements = request.offsets.lanes;
  forEachLane(request.lanes, [&](uint32_t lane) {
    const uint32_t start = lane - lane % size;
    const uint32_t first = start + std::countr_zero(request.lanes >> start);
    if (elements[lane] == elements[first]) return;
    violations_.add({.kind = CheckViolation::kNonUniformIndex,
                     .access = describe(site, request.batch, request.firstIndex + first),
                     .other = describe(site, request.batch, request.firstIndex + lane),
                     .count = 1,
                     .elements = {elements[first], elements[lane]}});
  });
}

// No batch gets to its next barrier before all the others have got to this one, or have ended.
void CallChecker::arrive(uint32_t site, uint32_t copy, ProbeRequest& request) {
  const uint32_t batches = divideRoundingUp(shader_.workgroupInvocations(), kLanes);
  if (request.batch != arrivals_.batch) {
    settleBarrier();
    arrivals_.batch = request.batch;
    arrivals_.round = 0;
    arrivals_.hasReported = false;
    std::fill_n(arrivals_.rounds.begin(), batches, 0);
  }
  const uint32_t index = request.firstIndex / kLanes;
  if (++arrivals_.rounds[index] > arrivals_.round) {
    settleBarrier();
    arrivals_.round = arrivals_.rounds[index];
    arrivals_.site = site;
    arrivals_.copy = copy;
    std::fill_n(arrivals_.lanes.begin(), batches, 0);
  }
  if (copy == arrivals_.copy) arrivals_.lanes[index] = request.lanes;
}

void CallChecker::settleBarrier() {
  if (arrivals_.round == 0 || arrivals_.hasReported) return;
  const uint32_t invocations = shader_.workgroupInvocations();
  uint32_t count = 0;
  for (uint32_t i = 0; i * kLanes < invocations; ++i) count += std::popcount(arrivals_.lanes[i]);
  if (count == invocations) return;

  const auto first = [&](bool hasArrived) {
    uint32_t invocation = 0;
    while (((arrivals_.lanes[invocation / kLanes] >> invocation % kLanes & 1) != 0) != hasArrived) ++invocation;
    return describe(arrivals_.site, arrivals_.batch, invocation);
  };
  arrivals_.hasReported = true;
  violations_.add({.kind = CheckViolation::kDivergentBarrier,
                   .access = first(true),
                   .other = first(false),
                   .count = 1,
                   .arrivals = count});
}

void CallChecker::use(uint32_t how, uint32_t user, ProbeRequest& request) {
  forEachLane(request.lanes, [&](uint32_t lane) {
    const uint32_t site = request.offsets.lanes[lane] - 1;
    // Shared memory that is read with another width than it was written with can give any number.
    if (site >= shader_.probes.sites.size()) return;
    const bool isOutput = static_cast<UndefinedUse>(how) == UndefinedUse::Output;
    if (isOutput && !command_.outputReaders.take(shader_, request.values[0].lanes[lane] % kSlotsPerBlock)) return;
    const UndefinedRead& read = undefinedReads_[site % undefinedReads_.size()];
    const uint32_t invocation = request.firstIndex + lane;
    violations_.add({.kind = CheckViolation::kUndefined,
                     .access = describe(site, request.batch, invocation),
                     .other = user != 0 ? describe(user - 1, request.batch, invocation) : CheckedAccess{},
                     .count = 1,
                     .address = read.site == site ? read.address : 0,
                     .use = static_cast<UndefinedUse>(how)});
  });
}

void CallChecker::reportUndefinedUpdate(uint32_t site, const ProbeRequest& request, uint32_t lane, uint64_t address) {
  violations_.add({.kind = CheckViolation::kUndefined,
                   .access = describe(site, request.batch, request.firstIndex + lane),
                   .count = 1,
                   .address = address,
                   .use = UndefinedUse::Store});
}

}  // namespace tuff
