// Subgroup operations. A subgroup is a batch, so a ballot fits the first of its four words.
#include <bit>
#include <cmath>

#include "shader_jit/math/integers.h"
#include "shader_jit/math/lanes.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;
using ir::Op;

constexpr uint32_t kQuadSize = 4;

// Most instructions start with a scope, and are otherwise like those of the older extensions. This drops it.
template <Handler kHandler>
void scoped(Operation& op) {
  if (static_cast<spv::Scope>(op.constant(0)) != spv::Scope::Subgroup) refuse("its scope is not Subgroup");
  op.runFrom(1, kHandler);
}

Value laneIndex(const Operation& op) { return op.builder.system(ir::SystemValue::LaneIndex); }
Value laneOperand(Operation& op, size_t index) { return resizeUnsigned(ir::Type::I32, op.scalar(index, kIntegers)); }
Value ballotOperand(Operation& op, size_t index) { return op.vector(index, kIntegers32, 4)[0] & kAllLanes; }
Value ballotOf(Value condition) { return condition.builder().emit(Op::Ballot, ir::Type::I32, {condition}); }
Value holdsInAll(Value condition) { return equal(ballotOf(~condition), 0); }

uint32_t clusterOperand(Operation& op, size_t index) {
  const uint64_t size = op.constant(index);
  if (!std::has_single_bit(size)) refuse("its cluster size is not a power of two");
  return static_cast<uint32_t>(std::min<uint64_t>(size, kLanes));
}

void elect(Operation& op) { op.define(equal(laneIndex(op), unary(Op::ReadFirst, laneIndex(op)))); }
void all(Operation& op) { op.define(holdsInAll(op.scalar(0, kBooleans))); }
void any(Operation& op) { op.define(notEqual(ballotOf(op.scalar(0, kBooleans)), 0)); }

void allEqual(Operation& op) {
  Value same = op.builder.boolean(true);
  for (const Value x : op.vector(0, kScalars)) same = same & equal(x, unary(Op::ReadFirst, x));
  op.define(holdsInAll(same));
}

void ballot(Operation& op) {
  const Value zero = op.builder.u32(0);
  op.define({ballotOf(op.scalar(0, kBooleans)), zero, zero, zero});
}

void partition(Operation& op) {
  const Value zero = op.builder.u32(0);
  op.define({math::equalLanes(op.vector(0, kScalars)), zero, zero, zero});
}

void defineBit(Operation& op, Value lane) { op.define(notEqual(ballotOperand(op, 0) >> lane & 1, 0)); }
void inverseBallot(Operation& op) { defineBit(op, laneIndex(op)); }
void extractBallotBit(Operation& op) { defineBit(op, laneOperand(op, 1)); }

void defineCount(Operation& op, Value count) { op.define(resizeUnsigned(op.resultScalar(kIntegers), count)); }
void lowestBallotBit(Operation& op) { defineCount(op, math::lowestBit(ballotOperand(op, 0))); }
void highestBallotBit(Operation& op) { defineCount(op, math::highestBit(ballotOperand(op, 0))); }

void countBallotBits(Operation& op) {
  const spv::GroupOperation operation{op.literal(0)};
  Value bits = ballotOperand(op, 1);
  if (operation != spv::GroupOperation::Reduce) {
    const uint32_t firstExcluded = operation == spv::GroupOperation::InclusiveScan ? 2 : 1;
    bits = bits & ((firstExcluded << laneIndex(op)) - 1);
  }
  defineCount(op, unary(Op::PopCount, bits));
}

void broadcastFirst(Operation& op) {
  op.map(kScalars, [](Value x) { return unary(Op::ReadFirst, x); });
}

void shuffleFrom(Operation& op, Value lane) {
  op.define(each(op.vector(0, kScalars), [&](Value x) { return op.builder.emit(Op::Shuffle, x.type(), {x, lane}); }));
}

// Each lane reads lane (its own & keep) ^ flip.
void exchange(Operation& op, uint32_t keep, Value flip) {
  if (!flip->isConstant()) return shuffleFrom(op, (laneIndex(op) & keep) ^ flip);
  op.define(each(op.vector(0, kScalars), [&](Value x) { return math::permute(x, keep, flip->immediate); }));
}

void shuffle(Operation& op) { shuffleFrom(op, laneOperand(op, 1)); }
void shuffleXor(Operation& op) { exchange(op, ~0u, laneOperand(op, 1)); }
void shuffleUp(Operation& op) { shuffleFrom(op, laneIndex(op) - laneOperand(op, 1)); }
void shuffleDown(Operation& op) { shuffleFrom(op, laneIndex(op) + laneOperand(op, 1)); }

void rotate(Operation& op) {
  const uint32_t within = (op.count() > 2 ? clusterOperand(op, 2) : kLanes) - 1;
  shuffleFrom(op, (laneIndex(op) & ~within) | ((laneIndex(op) + laneOperand(op, 1)) & within));
}

void quadBroadcast(Operation& op) {
  op.translator.info.fragment.needsHelpers = true;
  exchange(op, ~(kQuadSize - 1), laneOperand(op, 1) & (kQuadSize - 1));
}

// The directions are horizontal, vertical and diagonal.
void quadSwap(Operation& op) {
  op.translator.info.fragment.needsHelpers = true;
  exchange(op, ~0u, (laneOperand(op, 1) + 1) & (kQuadSize - 1));
}

template <Op kOp>
Value apply(Value a, Value b) {
  return binary(kOp, a, b);
}

template <Op kOp>
void quadVote(Operation& op) {
  op.translator.info.fragment.needsHelpers = true;
  op.define(math::reduce(op.scalar(0, kBooleans), {apply<kOp>, op.builder.boolean(kOp == Op::And)}, kQuadSize));
}

enum class Identity : uint8_t { Zero, One, AllBits, LargestSigned, SmallestSigned, Infinity, MinusInfinity };

Value identityLike(Value x, Identity identity) {
  switch (identity) {
    case Identity::Zero: return constantLike(x, 0);
    case Identity::One: return constantLike(x, 1);
    case Identity::AllBits: return constantLike(x, -1);
    case Identity::LargestSigned: return constantLike(x, allBits(x.type()) >> 1);
    case Identity::SmallestSigned: return constantLike(x, ~(allBits(x.type()) >> 1));
    default: return constantLike(x, identity == Identity::Infinity ? HUGE_VAL : -HUGE_VAL);
  }
}

void combineLanes(Operation& op, const Accepted& accepted, Value (*combine)(Value, Value), Identity identity) {
  const spv::GroupOperation operation{op.literal(0)};
  op.define(each(op.vector(1, accepted), [&](Value x) {
    const math::Combiner combiner{combine, identityLike(x, identity)};
    switch (operation) {
      case spv::GroupOperation::Reduce: return math::reduce(x, combiner, kLanes);
      case spv::GroupOperation::ClusteredReduce: return math::reduce(x, combiner, clusterOperand(op, 2));
      case spv::GroupOperation::InclusiveScan: return math::inclusiveScan(x, combiner);
      case spv::GroupOperation::ExclusiveScan: return math::exclusiveScan(x, combiner);
      case spv::GroupOperation::PartitionedReduceNV: return math::reduceAmong(x, combiner, ballotOperand(op, 2));
      case spv::GroupOperation::PartitionedInclusiveScanNV:
        return math::reduceAmong(x, combiner, ballotOperand(op, 2) & ((2 << laneIndex(op)) - 1));
      case spv::GroupOperation::PartitionedExclusiveScanNV:
        return math::reduceAmong(x, combiner, ballotOperand(op, 2) & ((1 << laneIndex(op)) - 1));
      default: refuse("its group operation is not supported");
    }
  }));
}

template <const Accepted& kAccepted, Value (*kCombine)(Value, Value), Identity kIdentity>
void arithmetic(Operation& op) {
  combineLanes(op, kAccepted, kCombine, kIdentity);
}

constexpr Rule kRules[] = {
    {OpGroupNonUniformElect, scoped<elect>},
    {OpGroupNonUniformAll, scoped<all>},
    {OpGroupNonUniformAny, scoped<any>},
    {OpGroupNonUniformAllEqual, scoped<allEqual>},
    {OpGroupNonUniformBroadcast, scoped<shuffle>},
    {OpGroupNonUniformBroadcastFirst, scoped<broadcastFirst>},
    {OpGroupNonUniformBallot, scoped<ballot>},
    {OpGroupNonUniformPartitionNV, partition},
    {OpGroupNonUniformInverseBallot, scoped<inverseBallot>},
    {OpGroupNonUniformBallotBitExtract, scoped<extractBallotBit>},
    {OpGroupNonUniformBallotBitCount, scoped<countBallotBits>},
    {OpGroupNonUniformBallotFindLSB, scoped<lowestBallotBit>},
    {OpGroupNonUniformBallotFindMSB, scoped<highestBallotBit>},
    {OpGroupNonUniformShuffle, scoped<shuffle>},
    {OpGroupNonUniformShuffleXor, scoped<shuffleXor>},
    {OpGroupNonUniformShuffleUp, scoped<shuffleUp>},
    {OpGroupNonUniformShuffleDown, scoped<shuffleDown>},
    {OpGroupNonUniformRotateKHR, scoped<rotate>},
    {OpGroupNonUniformQuadBroadcast, scoped<quadBroadcast>},
    {OpGroupNonUniformQuadSwap, scoped<quadSwap>},
    {kOpGroupNonUniformQuadAll, quadVote<Op::And>},
    {kOpGroupNonUniformQuadAny, quadVote<Op::Or>},

    {OpGroupNonUniformIAdd, scoped<arithmetic<kIntegers, apply<Op::Add>, Identity::Zero>>},
    {OpGroupNonUniformFAdd, scoped<arithmetic<kFloats, apply<Op::FAdd>, Identity::Zero>>},
    {OpGroupNonUniformIMul, scoped<arithmetic<kIntegers, apply<Op::Mul>, Identity::One>>},
    {OpGroupNonUniformFMul, scoped<arithmetic<kFloats, apply<Op::FMul>, Identity::One>>},
    {OpGroupNonUniformSMin, scoped<arithmetic<kIntegers, apply<Op::SMin>, Identity::LargestSigned>>},
    {OpGroupNonUniformUMin, scoped<arithmetic<kIntegers, apply<Op::UMin>, Identity::AllBits>>},
    {OpGroupNonUniformFMin, scoped<arithmetic<kFloats, math::numericMin, Identity::Infinity>>},
    {OpGroupNonUniformSMax, scoped<arithmetic<kIntegers, apply<Op::SMax>, Identity::SmallestSigned>>},
    {OpGroupNonUniformUMax, scoped<arithmetic<kIntegers, apply<Op::UMax>, Identity::Zero>>},
    {OpGroupNonUniformFMax, scoped<arithmetic<kFloats, math::numericMax, Identity::MinusInfinity>>},
    {OpGroupNonUniformBitwiseAnd, scoped<arithmetic<kIntegers, apply<Op::And>, Identity::AllBits>>},
    {OpGroupNonUniformBitwiseOr, scoped<arithmetic<kIntegers, apply<Op::Or>, Identity::Zero>>},
    {OpGroupNonUniformBitwiseXor, scoped<arithmetic<kIntegers, apply<Op::Xor>, Identity::Zero>>},
    {OpGroupNonUniformLogicalAnd, scoped<arithmetic<kBooleans, apply<Op::And>, Identity::AllBits>>},
    {OpGroupNonUniformLogicalOr, scoped<arithmetic<kBooleans, apply<Op::Or>, Identity::Zero>>},
    {OpGroupNonUniformLogicalXor, scoped<arithmetic<kBooleans, apply<Op::Xor>, Identity::Zero>>},

    {OpSubgroupBallotKHR, ballot},
    {OpSubgroupFirstInvocationKHR, broadcastFirst},
    {OpSubgroupReadInvocationKHR, shuffle},
    {OpSubgroupAllKHR, all},
    {OpSubgroupAnyKHR, any},
    {OpSubgroupAllEqualKHR, allEqual},
};

}  // namespace

Rules subgroupRules() { return kRules; }

}  // namespace tuff::spirv
