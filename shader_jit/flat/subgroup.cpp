#include "shader_jit/flat/subgroup.h"

#include <bit>
#include <numeric>

#include "base/garbage.h"
#include "shader_jit/ir/frame.h"
#include "shader_jit/runtime_symbols.h"

namespace tuff::ir {
namespace {

// A shuffled order defeats the CPU's prefetcher. So in a compute shader without shared memory, which may do little but
// stream through buffers, only the first workgroups of each period along x are sure to be shuffled.
constexpr uint32_t kShufflePeriod = 2048;
constexpr uint32_t kShuffledPerPeriod = 256;

}  // namespace

// The loop runs at least once. Gives the next index.
Instruction* SubgroupContext::countBelow(Instruction* first, Instruction* end, uint32_t step, uint64_t last,
                                         FunctionRef<void(Instruction*)> body) {
  const Local counter = b_.newLocal(Type::I32, {.run = kLanes, .max = last}, true);
  b_.set(counter, first);
  Instruction* head = b_.placeNewLabel();
  Instruction* index = b_.get(counter);
  body(index);
  Instruction* next = b_.compute(Op::Add, index, b_.u32(step));
  b_.set(counter, next);
  b_.jumpUnless(b_.compute(Op::ULessEqual, end, next), head);
  return next;
}

SubgroupLoop SubgroupContext::forEachSubgroup(Body body) {
  SubgroupLoop loop;
  Instruction* first = b_.callField(Type::I32, offsetof(ShaderCall, firstBatch));
  loop.batches.count = b_.callField(Type::I32, offsetof(ShaderCall, batchCount));
  // A large subgroup of fragments is consecutive batches of the call.
  const bool groupsBatches = program_.info.stage == VK_SHADER_STAGE_FRAGMENT_BIT;
  const uint32_t step = groupsBatches ? layout_.subgroups : 1;
  loop.batches.next = countBelow(first, loop.batches.count, step, UINT32_MAX, [&](Instruction* batch) {
    loop.batches.batch = batch_ = batch;
    if (tier_ == Tier::Interpreted) b_.emit(Op::BeginBatch, Type::Void, {batch}, kUniform);
    if (program_.chaosSeed && program_.info.sharedBytes != 0) spoilSharedMemory();
    if (layout_.subgroups == 1) {
      subgroup_ = b_.u32(0);
      return runSubgroup(body);
    }
    chooseFirstSubgroup();
    loop.firstSubgroup = firstSubgroup_;
    loop.beforeRounds = b_.placeNewLabel();
    loop.round = b_.placeNewLabel();
    countBelow(b_.u32(0), b_.u32(layout_.subgroups), 1, layout_.subgroups - 1, [&](Instruction* subgroup) {
      loop.subgroup = subgroup_ = subgroup;
      if (groupsBatches) batch_ = b_.compute(Op::Add, batch, subgroup);
      loop.start = b_.placeNewLabel();
      loop.end = b_.newLabel();
      if (groupsBatches) b_.jumpUnless(b_.compute(Op::ULess, batch_, loop.batches.count), loop.end, true);
      runSubgroup(body);
      b_.append(loop.end);
      loop.next = b_.placeNewLabel();
    });
    loop.roundEnd = b_.placeNewLabel();
  });
  return loop;
}

void SubgroupContext::spoilSharedMemory() {
  const auto symbol = static_cast<uint64_t>(RuntimeSymbol::FillWithGarbage);
  Instruction* routine = b_.function().create(Op::Symbol, Type::I64, {.immediate = symbol});
  routine->shape = kUniform;
  Instruction* seed = b_.element(b_.u64(scramble(*program_.chaosSeed, 0)), systemValue(SystemValue::WorkgroupX), 1);
  b_.emit(Op::CallRuntime, Type::Void,
          {routine, systemValue(SystemValue::SharedMemory), seed, b_.u64(program_.info.sharedBytes)}, kVarying,
          {.access = {.readOnly = true}});
}

// Under chaos, each workgroup has a subgroup of its own to start at.
void SubgroupContext::chooseFirstSubgroup() {
  const ShaderInfo& info = program_.info;
  const uint32_t batches = divideRoundingUp(info.subgroupSize, kLanes);
  const uint32_t count = layout_.subgroups / batches;
  if (!program_.chaosSeed || !info.hasWorkgroups() || count < 2) return;
  Instruction* workgroup = systemValue(SystemValue::WorkgroupX);
  Instruction* key = byConstant(Op::Add, workgroup, scramble(*program_.chaosSeed, 2));
  Instruction* fraction = byConstant(Op::LShr, byConstant(Op::Mul, key, scramble(*program_.chaosSeed, 3) | 1), 16);
  firstSubgroup_ = byConstant(Op::Mul, byConstant(Op::LShr, byConstant(Op::Mul, fraction, count), 16), batches);
  if (info.stage != VK_SHADER_STAGE_COMPUTE_BIT || info.sharedBytes != 0) return;
  Instruction* isShuffled =
      byConstant(Op::ULess, byConstant(Op::And, workgroup, kShufflePeriod - 1), kShuffledPerPeriod);
  firstSubgroup_ = b_.compute(Op::Select, Type::I32, {isShuffled, firstSubgroup_, b_.u32(0)});
}

// Under chaos, a power of two of subgroups is shuffled by flipping bits of the turn, which swaps any two of them in
// half of the workgroups. Any other number is gone round in steps that the seed chooses. The batches of a large
// subgroup stay together, and a last one that lacks some stays last.
Instruction* SubgroupContext::subgroupIndex() {
  if (firstSubgroup_ == nullptr) return subgroup_;
  const uint32_t batches = divideRoundingUp(program_.info.subgroupSize, kLanes);
  const uint32_t count = layout_.subgroups / batches;
  Instruction* index = nullptr;
  if (std::has_single_bit(count)) {
    index = b_.compute(Op::Xor, subgroup_, firstSubgroup_);
  } else {
    uint64_t step = scramble(*program_.chaosSeed, 1) % count;
    while (std::gcd(step, count) != 1) ++step;
    Instruction* distance = byConstant(Op::Mul, byConstant(Op::And, subgroup_, ~(batches - 1)), step);
    Instruction* start = byConstant(Op::URem, b_.compute(Op::Add, firstSubgroup_, distance), count * batches);
    index = b_.compute(Op::Add, start, byConstant(Op::And, subgroup_, batches - 1));
  }
  if (layout_.subgroups % batches == 0) return index;
  return b_.compute(Op::Select, Type::I32, {byConstant(Op::ULess, subgroup_, count * batches), index, subgroup_});
}

void SubgroupContext::runSubgroup(Body body) {
  const ShaderInfo& info = program_.info;
  if (info.hasWorkgroups()) {
    if (info.workgroupInvocations() % kLanes == 0) return body(b_.boolean(true));
    return body(b_.compute(Op::ULess, systemValue(SystemValue::LocalIndex), b_.u32(info.workgroupInvocations())));
  }
  Instruction* lanes = b_.element(b_.callField(Type::I64, offsetof(ShaderCall, lanes)), batch_, sizeof(BatchLanes));
  const auto bitsAt = [&](size_t field) {
    return b_.compute(Op::ZeroExtend, Type::I32, {b_.loadScalar(Type::I16, lanes, field)});
  };
  if (info.stage == VK_SHADER_STAGE_FRAGMENT_BIT) setLiveLanes(bitsAt(offsetof(BatchLanes, live)));
  body(b_.maskOf(bitsAt(offsetof(BatchLanes, active))));
  if (!info.fragment.discards) return;
  Instruction* live = b_.compute(Op::Truncate, Type::I16, {b_.bitsOf(liveLanes())});
  b_.storeScalar(lanes, offsetof(BatchLanes, live), live)->access.isVolatile = true;
}

void SubgroupContext::setLiveLanes(Instruction* bits) {
  if (!live_) live_ = b_.newLocal(Type::Bool, kVarying, false);
  b_.set(*live_, b_.maskOf(bits));
}

void SubgroupContext::enterFunction(Body body) {
  Instruction* frame = b_.system(SystemValue::Frame);
  const auto field = [&](size_t offset) { return b_.loadScalar(Type::I32, frame, offset); };
  batch_ = field(offsetof(FrameHeader, batch));
  subgroup_ = field(offsetof(FrameHeader, subgroup));
  chooseFirstSubgroup();
  if (program_.info.stage == VK_SHADER_STAGE_FRAGMENT_BIT) setLiveLanes(field(offsetof(FrameHeader, liveLanes)));
  body(b_.maskOf(field(offsetof(FrameHeader, activeLanes))));
  if (program_.info.fragment.discards) b_.storeScalar(frame, offsetof(FrameHeader, liveLanes), b_.bitsOf(liveLanes()));
}

void SubgroupContext::call(Instruction* call, Instruction* mask) {
  Instruction* frame = call->value();
  b_.storeScalar(frame, offsetof(FrameHeader, activeLanes), mask->is(1) ? b_.u32(kAllLanes) : b_.bitsOf(mask));
  b_.storeScalar(frame, offsetof(FrameHeader, batch), batch_);
  b_.storeScalar(frame, offsetof(FrameHeader, subgroup), subgroup_);
  if (live_) b_.storeScalar(frame, offsetof(FrameHeader, liveLanes), b_.bitsOf(liveLanes()));
  b_.append(call);
  if (program_.info.fragment.discards) setLiveLanes(b_.loadScalar(Type::I32, frame, offsetof(FrameHeader, liveLanes)));
}

Instruction* SubgroupContext::slotsOfBatch(Instruction* slots, size_t strideField) {
  return b_.element(slots, b_.compute(Op::Mul, batch_, b_.callField(Type::I32, strideField)), sizeof(Slot));
}

Instruction* SubgroupContext::systemValue(SystemValue value) {
  using enum SystemValue;
  const SystemValueTraits& row = traits(value);
  Instruction* field = row.callField ? b_.callField(row.type, *row.callField) : nullptr;
  switch (value) {
    case LocalIndex:
      if (subgroup_->is(0)) return b_.system(LaneIndex);
      return b_.compute(Op::Add, b_.compute(Op::Mul, subgroupIndex(), b_.u32(kLanes)), b_.system(LaneIndex));
    case SubgroupIndex: return subgroupIndex();
    case Batch: return batch_;
    case WorkgroupX: return b_.compute(Op::Add, field, batch_);
    case SharedMemory: return b_.compute(Op::Add, field, b_.u64(ScratchLayout::kSharedStart));
    case Inputs: return slotsOfBatch(field, offsetof(ShaderCall, inputStride));
    case Outputs: return slotsOfBatch(field, offsetof(ShaderCall, outputStride));
    case PrivateMemory: return b_.element(field, subgroup_, layout_.privateStride, layout_.privateStart);
    case Frame:
      if (!b_.function().isEntry()) return b_.system(Frame);
      return b_.element(systemValue(PrivateMemory), b_.u32(0), 0, program_.globalBytes);
    default: return field != nullptr ? field : b_.system(value);
  }
}

}  // namespace tuff::ir
