// Subgroup operations. math::Subgroup knows how a subgroup of each size lies in batches.
#include <bit>
#include <cmath>

#include "shader_jit/math/integers.h"
#include "shader_jit/math/subgroup.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;
using ir::Op;
using math::Subgroup;

constexpr uint32_t kQuadSize = 4;

// Most instructions start with a scope, and are otherwise like those of the older extensions. This drops it.
template <Handler kHandler>
void scoped(Operation& op) {
  if (static_cast<spv::Scope>(op.constant(0)) != spv::Scope::Subgroup) refuse("its scope is not Subgroup");
  op.runFrom(1, kHandler);
}

Subgroup subgroupOf(const Operation& op) { return Subgroup(op.builder); }
Value invocationOf(const Operation& op) { return subgroupOf(op).invocation(); }
Value laneOperand(Operation& op, size_t index) { return resizeUnsigned(ir::Type::I32, op.scalar(index, kIntegers)); }
Value ballotOperand(Operation& op, size_t index) { return subgroupOf(op).setOf(op.vector(index, kIntegers32, 4)); }
Value holdsInAll(Value condition) { return equal(Subgroup(condition.builder()).ballot(~condition), 0); }

// Of a ballot, the invocations up to each one's own.
Value ballotUpTo(Operation& op, size_t index, bool isInclusive) {
  return ballotOperand(op, index) & (subgroupOf(op).shiftedToInvocation(isInclusive ? 2 : 1) - 1);
}

uint32_t clusterOperand(Operation& op, size_t index) {
  const uint64_t size = op.constant(index);
  if (!std::has_single_bit(size)) refuse("its cluster size is not a power of two");
  return static_cast<uint32_t>(std::min<uint64_t>(size, subgroupOf(op).size()));
}

void elect(Operation& op) { op.define(equal(invocationOf(op), subgroupOf(op).readFirst({invocationOf(op)})[0])); }
void all(Operation& op) { op.define(holdsInAll(op.scalar(0, kBooleans))); }
void any(Operation& op) { op.define(notEqual(subgroupOf(op).ballot(op.scalar(0, kBooleans)), 0)); }

void allEqual(Operation& op) {
  const Values& components = op.vector(0, kScalars);
  const Values firsts = subgroupOf(op).readFirst(components);
  Value same = op.builder.boolean(true);
  for (size_t i = 0; i < components.size(); ++i) same = same & equal(components[i], firsts[i]);
  op.define(holdsInAll(same));
}

void defineBallot(Operation& op, Value set) { op.define(subgroupOf(op).wordsOf(set)); }
void ballot(Operation& op) { defineBallot(op, subgroupOf(op).ballot(op.scalar(0, kBooleans))); }
void partition(Operation& op) { defineBallot(op, subgroupOf(op).partition(op.vector(0, kScalars))); }

void defineBit(Operation& op, Value lane) {
  const Value set = ballotOperand(op, 0);
  op.define(notEqual(set >> resizeUnsigned(set.type(), lane) & 1, 0));
}

void inverseBallot(Operation& op) { defineBit(op, invocationOf(op)); }
void extractBallotBit(Operation& op) { defineBit(op, laneOperand(op, 1)); }

void defineCount(Operation& op, Value count) { op.define(resizeUnsigned(op.resultScalar(kIntegers), count)); }
void lowestBallotBit(Operation& op) { defineCount(op, math::lowestBit(ballotOperand(op, 0))); }
void highestBallotBit(Operation& op) { defineCount(op, math::highestBit(ballotOperand(op, 0))); }

void countBallotBits(Operation& op) {
  const spv::GroupOperation operation{op.literal(0)};
  const Value bits = operation == spv::GroupOperation::Reduce
                         ? ballotOperand(op, 1)
                         : ballotUpTo(op, 1, operation == spv::GroupOperation::InclusiveScan);
  defineCount(op, unary(Op::PopCount, bits));
}

void broadcastFirst(Operation& op) { op.define(subgroupOf(op).readFirst(op.vector(0, kScalars))); }
void shuffleFrom(Operation& op, Value source) { op.define(subgroupOf(op).shuffle(op.vector(0, kScalars), source)); }

// `distance` bounds the bits in which an invocation's index differs from that of its source.
void shuffleFrom(Operation& op, Value source, Value distance) {
  op.define(subgroupOf(op).shuffle(op.vector(0, kScalars), source, distance < kLanes));
}

// Each invocation reads invocation (its own & keep) ^ flip.
void butterfly(Operation& op, uint32_t keep, Value flip, Value distance) {
  if (!flip->isConstant() || flip->immediate >= std::min(subgroupOf(op).size(), kLanes))
    return shuffleFrom(op, (invocationOf(op) & keep) ^ flip, distance);
  op.define(each(op.vector(0, kScalars), [&](Value x) { return math::permute(x, keep, flip->immediate); }));
}

void shuffle(Operation& op) { shuffleFrom(op, laneOperand(op, 1)); }
void shuffleXor(Operation& op) { butterfly(op, ~0u, laneOperand(op, 1), laneOperand(op, 1)); }
void shuffleUp(Operation& op) { shuffleFrom(op, invocationOf(op) - laneOperand(op, 1)); }
void shuffleDown(Operation& op) { shuffleFrom(op, invocationOf(op) + laneOperand(op, 1)); }

void rotate(Operation& op) {
  const uint32_t within = (op.count() > 2 ? clusterOperand(op, 2) : subgroupOf(op).size()) - 1;
  const Value own = invocationOf(op);
  shuffleFrom(op, (own & ~within) | ((own + laneOperand(op, 1)) & within), op.builder.u32(within));
}

void readInQuad(Operation& op, uint32_t keep, Value flip) {
  op.translator.info.fragment.needsHelpers = true;
  butterfly(op, keep, flip & (kQuadSize - 1), op.builder.u32(kQuadSize - 1));
}

void quadBroadcast(Operation& op) { readInQuad(op, ~(kQuadSize - 1), laneOperand(op, 1)); }

// The directions are horizontal, vertical and diagonal.
void quadSwap(Operation& op) { readInQuad(op, ~0u, laneOperand(op, 1) + 1); }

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

Values combineInvocations(Operation& op, const Values& values, const math::Combiner& combiner) {
  using enum spv::GroupOperation;
  const Subgroup subgroup = subgroupOf(op);
  switch (spv::GroupOperation{op.literal(0)}) {
    case Reduce: return subgroup.reduce(values, combiner, subgroup.size());
    case ClusteredReduce: return subgroup.reduce(values, combiner, clusterOperand(op, 2));
    case InclusiveScan: return subgroup.scan(values, combiner, true);
    case ExclusiveScan: return subgroup.scan(values, combiner, false);
    case PartitionedReduceNV: return subgroup.reduceAmong(values, combiner, ballotOperand(op, 2));
    case PartitionedInclusiveScanNV: return subgroup.reduceAmong(values, combiner, ballotUpTo(op, 2, true));
    case PartitionedExclusiveScanNV: return subgroup.reduceAmong(values, combiner, ballotUpTo(op, 2, false));
    default: refuse("its group operation is not supported");
  }
}

template <const Accepted& kAccepted, Value (*kCombine)(Value, Value), Identity kIdentity>
void arithmetic(Operation& op) {
  const Values& values = op.vector(1, kAccepted);
  op.define(combineInvocations(op, values, {kCombine, identityLike(values[0], kIdentity)}));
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
