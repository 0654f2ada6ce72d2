#include "runtime/rays/tracer.h"

#include <bit>

#include "base/cpu.h"

namespace tuff {
namespace {

constexpr uint32_t kTerminateOnFirstHit = 4;
constexpr uint32_t kSkipClosestHit = 8;
constexpr uint32_t kFrontFacingTriangle = 0xfe;
constexpr uint32_t kBackFacingTriangle = 0xff;
constexpr uint32_t kBarycentricWords = 2;

// Vulkan sets no limit on callable shaders that call each other. This is half of a thread's stack, and leaves room for
// the largest shader.
constexpr uintptr_t kMostStackBytes = 8 << 20;

template <class Test>
LaneBits lanesWhere(LaneBits lanes, const Slot& slot, Test test) {
  uint32_t found = 0;
  forEachLane(lanes, [&](uint32_t lane) { found |= uint32_t{test(slot.lanes[lane])} << lane; });
  return found;
}

template <class Value>
LaneBits lanesWith(LaneBits lanes, const Slot& slot, Value value) {
  return lanesWhere(lanes, slot, [value](uint32_t word) { return word == static_cast<uint32_t>(value); });
}

LaneBits lanesWithFlag(LaneBits lanes, const Slot& flags, uint32_t flag) {
  return lanesWhere(lanes, flags, [flag](uint32_t word) { return (word & flag) != 0; });
}

template <class Value>
void fill(Slot& slot, LaneBits lanes, Value value) {
  forEachLane(lanes, [&](uint32_t lane) { slot.lanes[lane] = static_cast<uint32_t>(value); });
}

// Copies some lanes of the first `count` slots of a structure that has only slots.
template <class Slots>
void copyLanes(Slots& to, const Slots& from, LaneBits lanes, size_t count) {
  Slot* targets = reinterpret_cast<Slot*>(&to);
  const Slot* sources = reinterpret_cast<const Slot*>(&from);
  forEachLane(lanes, [&](uint32_t lane) {
    for (size_t i = 0; i < count; ++i) targets[i].lanes[lane] = sources[i].lanes[lane];
  });
}

// Gives the triangles among `lanes` their kind and their attributes, and returns them.
LaneBits describeTriangles(HitDetails& details, const RayHit& hit, LaneBits lanes) {
  const LaneBits triangles = lanesWith(lanes, hit.type, HitType::Triangle);
  forEachLane(triangles, [&](uint32_t lane) {
    details.kind.lanes[lane] = hit.isFrontFace.lanes[lane] != 0 ? kFrontFacingTriangle : kBackFacingTriangle;
    for (uint32_t i = 0; i < kBarycentricWords; ++i)
      details.attributes[i].lanes[lane] = hit.barycentrics[i].lanes[lane];
  });
  return triangles;
}

uint64_t hitRecordIndex(const TraceRequest& request, const RayHit& hit, uint32_t lane) {
  const auto& instance = *reinterpret_cast<const RayInstance*>(hit.instance.of(lane));
  return instance.shaderRecordOffset + uint64_t{hit.geometry.lanes[lane]} * request.recordStride.lanes[lane] +
         request.recordOffset.lanes[lane];
}

}  // namespace

template <auto kMethod, class Request>
void Tracer::serve(RayCall& call, LaneBits lanes, Request& request) {
  const auto& caller = static_cast<const Activation&>(call);
  std::optional<IeeeFloatScope> keepsDenormals;
  if (caller.shader->info().flushesToZero) keepsDenormals.emplace();
  (caller.tracer->*kMethod)(caller, lanes, request);
}

void Tracer::generate(const RayLaunch& launch, RayInputs& inputs, LaneBits lanes) {
  launch_ = &launch;
  stackStart_ = __builtin_frame_address(0);
  const Activation none{{}, this, nullptr, &inputs, 0, 0};
  const Callees callees{none, inputs, {}, 0};
  forEachGroup(
      callees, Table::Generation, lanes, [](uint32_t) { return uint64_t{0}; },
      [&](Group group, LaneBits some) { run(callees, group.shaders->general, group.index, some); });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Tracer::run(const Callees& callees, const Shader* shader, uint32_t group, LaneBits lanes, Slot* verdicts) try {
  if (shader == nullptr || lanes == 0 || failure_) return;
  const uint32_t level = callees.caller.level + 1;
  if (scratch_.size() <= level) scratch_.resize(level + 1);
  Activation activation{
      {serve<&Tracer::trace>, serve<&Tracer::executeCallable>, serve<&Tracer::reportHit>, callees.payload, group},
      this,
      shader,
      &callees.inputs,
      level,
      callees.depth};
  BatchLanes batch{lanes, lanes};
  ShaderCall call{.bindings = launch_->bindings,
                  .batchCount = 1,
                  .lanes = &batch,
                  .inputs = reinterpret_cast<const Slot*>(&callees.inputs),
                  .outputs = verdicts,
                  .workgroupCount = launch_->size,
                  .ray = &activation};
  shader->run(call, scratch_[level]);
} catch (...) {
  if (!failure_) failure_ = std::current_exception();
}

void Tracer::trace(const Activation& caller, LaneBits lanes, const TraceRequest& request) {
  const uint32_t depth = caller.depth + 1;
  if (depth > launch_->maxRecursionDepth) {
    return report(caller, lanes,
                  {.kind = RayViolation::Kind::TooDeep, .index = depth, .limit = launch_->maxRecursionDepth});
  }
  RayInputs inputs;
  RayQuery& query = inputs.query;
  inputs.launchId = caller.inputs->launchId;
  inputs.flags = request.rays.flags;
  query.rays = request.rays;
  for (uint32_t& flags : query.rays.flags.lanes) flags |= launch_->addedRayFlags;
  query.progress.lanes.fill(static_cast<uint32_t>(RayProgress::New));
  query.committed.type.lanes.fill(static_cast<uint32_t>(HitType::None));
  query.committed.t = request.tMax;

  const Callees callees{caller, inputs, request.payload, depth};
  search(callees, lanes, request);

  const LaneBits misses = lanesWith(lanes, query.committed.type, HitType::None);
  const LaneBits hits = lanes & ~misses & ~lanesWithFlag(lanes, inputs.flags, kSkipClosestHit);
  describeTriangles(inputs.committed, query.committed, hits);
  forEachGroup(
      callees, Table::Hit, hits, [&](uint32_t lane) { return hitRecordIndex(request, query.committed, lane); },
      [&](Group group, LaneBits some) {
        if (group.shaders->closestHit != nullptr)
          fetchPositions(*group.shaders->closestHit, query, some, query.committed);
        run(callees, group.shaders->closestHit, group.index, some);
      });
  forEachGroup(
      callees, Table::Miss, misses, [&](uint32_t lane) { return uint64_t{request.missIndex.lanes[lane]}; },
      [&](Group group, LaneBits some) { run(callees, group.shaders->general, group.index, some); });
}

// Leaves the closest hit in the query.
void Tracer::search(const Callees& callees, LaneBits lanes, const TraceRequest& request) {
  RayInputs& inputs = callees.inputs;
  RayQuery& query = inputs.query;
  const auto judge = [&](Group group, LaneBits some) {
    const LaneBits triangles = describeTriangles(inputs.candidate, query.candidate, some);
    if (triangles != 0) offer(callees, group, triangles, 0, kBarycentricWords);
    inputs.searchEnd = query.committed.t;
    run(callees, group.shaders->intersection, group.index, some & ~triangles);
  };
  while (lanes != 0 && !failure_) {
    launch_->bindings->rays->proceed(query, lanes);
    lanes = lanesWith(lanes, query.progress, RayProgress::Suspended);
    if (lanes == 0) return;
    forEachGroup(
        callees, Table::Hit, lanes, [&](uint32_t lane) { return hitRecordIndex(request, query.candidate, lane); },
        judge);
    lanes = lanesWith(lanes, query.progress, RayProgress::Suspended);
  }
}

// Commits the candidates that the any-hit shader does not ignore. Gives a Verdict for each of `lanes`.
Slot Tracer::offer(const Callees& callees, Group group, LaneBits lanes, LaneBits opaque, uint32_t attributeWords) {
  RayInputs& inputs = callees.inputs;
  RayQuery& query = inputs.query;
  Slot verdicts{};
  if (const Shader* anyHit = group.shaders->anyHit) {
    fetchPositions(*anyHit, query, lanes, query.candidate);
    run(callees, anyHit, group.index, lanes & ~opaque, &verdicts);
    fill(verdicts, opaque, Verdict::Accept);
  }
  const LaneBits accepted = lanes & ~lanesWith(lanes, verdicts, Verdict::Ignore);
  copyLanes(query.committed, query.candidate, accepted, sizeof(RayHit) / sizeof(Slot));
  copyLanes(inputs.committed, inputs.candidate, accepted, 1 + attributeWords);
  fill(verdicts, lanesWithFlag(accepted, inputs.flags, kTerminateOnFirstHit), Verdict::Terminate);
  fill(query.progress, lanesWith(accepted, verdicts, Verdict::Terminate), RayProgress::Done);
  return verdicts;
}

void Tracer::reportHit(const Activation& caller, LaneBits lanes, HitRequest& request) {
  RayInputs& inputs = *caller.inputs;
  RayQuery& query = inputs.query;
  LaneBits inRange = 0;
  forEachLane(lanes, [&](uint32_t lane) {
    const auto number = [lane](const Slot& slot) { return std::bit_cast<float>(slot.lanes[lane]); };
    if (number(request.t) >= number(query.rays.tMin) && number(request.t) <= number(query.committed.t))
      inRange |= 1U << lane;
  });
  copyLanes(query.candidate.t, request.t, inRange, 1);
  copyLanes(inputs.candidate, request.details, inRange, 1 + request.attributeWords);
  const Group group{&launch_->groups->all()[caller.group], caller.group};
  request.verdict = offer({caller, inputs, caller.payload, caller.depth}, group, inRange,
                          lanesWith(inRange, query.candidate.isOpaque, 1), request.attributeWords);
  fill(request.verdict, lanes & ~inRange, Verdict::Ignore);
}

void Tracer::executeCallable(const Activation& caller, LaneBits lanes, const CallableRequest& request) {
  if (reinterpret_cast<uintptr_t>(stackStart_) - reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) >
      kMostStackBytes) {
    return report(caller, lanes,
                  {.kind = RayViolation::Kind::CallsTooDeep,
                   .table = Table::Callable,
                   .index = caller.level + 1,
                   .limit = caller.level});
  }
  RayInputs inputs;
  inputs.launchId = caller.inputs->launchId;
  const Callees callees{caller, inputs, request.data, caller.depth};
  forEachGroup(
      callees, Table::Callable, lanes, [&](uint32_t lane) { return uint64_t{request.index.lanes[lane]}; },
      [&](Group group, LaneBits some) { run(callees, group.shaders->general, group.index, some); });
}

void Tracer::fetchPositions(const Shader& shader, RayQuery& query, LaneBits lanes, const RayHit& hit) const {
  if (shader.info().inputs[offsetof(RayInputs, query.positions) / sizeof(Slot)])
    launch_->bindings->rays->fetchPositions(query, lanes, hit);
}

}  // namespace tuff
