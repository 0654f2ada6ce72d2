#include "shader_jit/passes/lane_terms.h"

#include <algorithm>
#include <bit>

namespace tuff::ir {
namespace {

// Past this many, their arithmetic costs more than a vector's.
constexpr uint32_t kMostBases = 8;

// With this few different lanes, computing each is better than assuming anything.
constexpr uint32_t kFewValues = 2;

constexpr uint32_t kSignBit = 1U << 31;

// Offsets that come to this much are not those of neighbours.
constexpr int64_t kLargestOffset = 1 << 24;

// A smaller divisor that is no power of two changes the pattern from one batch to the next.
constexpr uint32_t kWideDivisor = 4 * kLanes;

bool isSameLane(const LaneTerms& terms, uint32_t a, uint32_t b) {
  return terms.bases[a].get() == terms.bases[b].get() && terms.offsets[a] == terms.offsets[b];
}

bool isUniform(const LaneTerms& terms) {
  for (uint32_t lane = 1; lane < kLanes; ++lane) {
    if (!isSameLane(terms, lane, 0)) return false;
  }
  return true;
}

bool isConstant(const LaneTerms& terms) {
  return std::ranges::all_of(terms.bases, [](Value base) { return base->isConstant(); });
}

bool hasSmallOffsets(const LaneTerms& terms) { return std::ranges::max(terms.offsets) < kLargestOffset; }

Value laneValue(const LaneTerms& terms, uint32_t lane) {
  return terms.offsets[lane] == 0 ? terms.bases[lane] : terms.bases[lane] + terms.offsets[lane];
}

// A constant integer goes into the offset, so that lanes that differ by constants share a base.
void setLane(LaneTerms& terms, uint32_t lane, Value value) {
  const bool isOffset = value->isConstant() && value.type() == Type::I32;
  terms.bases[lane] = isOffset ? constantLike(value, 0) : value;
  terms.offsets[lane] = isOffset ? value->immediate : 0;
}

template <class OfBase, class OfOffset>
LaneTerms mapped(const LaneTerms& terms, uint32_t zeros, const OfBase& ofBase, const OfOffset& ofOffset) {
  LaneTerms result{.zeros = std::min(zeros, 32U)};
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    const bool isAsBefore = lane > 0 && terms.bases[lane].get() == terms.bases[lane - 1].get();
    result.bases[lane] = isAsBefore ? result.bases[lane - 1] : ofBase(terms.bases[lane]);
    result.offsets[lane] = ofOffset(terms.offsets[lane]);
  }
  return result;
}

LaneTerms sum(Op op, const LaneTerms& a, const LaneTerms& b) {
  LaneTerms result{.zeros = std::min(a.zeros, b.zeros)};
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    const auto isAsBefore = [&](const LaneTerms& x) { return x.bases[lane].get() == x.bases[lane - 1].get(); };
    result.bases[lane] =
        lane > 0 && isAsBefore(a) && isAsBefore(b) ? result.bases[lane - 1] : binary(op, a.bases[lane], b.bases[lane]);
    result.offsets[lane] = op == Op::Add ? a.offsets[lane] + b.offsets[lane] : a.offsets[lane] - b.offsets[lane];
  }
  return result;
}

LaneTerms scaled(const LaneTerms& a, uint32_t factor) {
  return mapped(
      a, a.zeros + std::countr_zero(factor), [&](Value base) { return base * factor; },
      [&](uint32_t offset) { return offset * factor; });
}

LaneTerms ramp(Value base, int64_t stride, uint32_t zeros) {
  LaneTerms terms{.zeros = zeros};
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    setLane(terms, lane, base);
    terms.offsets[lane] += lane * stride;
  }
  if (base->isConstant()) terms.zeros = 32;
  return terms;
}

// How shaders divide by a number that they get at run time: (n + the high word of n * magic) >> shift.
bool isQuotientByProduct(const Instruction& value) {
  const auto isHighWord = [](const Instruction* word) {
    return word->op == Op::Truncate && word->operands[0]->op == Op::LShr &&
           word->operands[0]->operands[0]->op == Op::Mul;
  };
  if (value.op != Op::LShr || value.operands[1]->isConstant()) return false;
  const Instruction* sum = value.operands[0];
  return isHighWord(sum) || (sum->op == Op::Add && std::ranges::any_of(sum->operands, isHighWord));
}

bool isByConstant(const Instruction& value) { return value.operands.size() == 2 && value.operands[1]->isConstant(); }

}  // namespace

std::vector<LaneTerms::Group> LaneTerms::groups() const {
  std::vector<Group> all;
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    const int64_t offset = static_cast<int32_t>(offsets[lane]);
    const auto group = std::ranges::find(all, bases[lane].get(), [](const Group& each) { return each.base.get(); });
    if (group == all.end()) {
      all.push_back({bases[lane], offset, offset});
    } else {
      *group = {group->base, std::min(group->lowest, offset), std::max(group->highest, offset)};
    }
  }
  return all;
}

LaneFacts::LaneFacts(const Function& function) : shapes_(function), idCount_(function.idCount()) {
  forEachInstruction(function.body, [this](const Instruction& instruction) {
    if (instruction.op == Op::Add && shapeOf(instruction.operands[1]).isUniform())
      guess(&instruction, instruction.operands[0]);
    if (isQuotientByProduct(instruction)) likelyStrides_.emplace(&instruction, 0);
    if (instruction.op != Op::Break && instruction.op != Op::Loop) return;
    const Instruction& owner = instruction.op == Op::Break ? *instruction.target : instruction;
    for (size_t i = 0; i < owner.results.size(); ++i) guess(owner.results[i], instruction.operands[i]);
  });
}

void LaneFacts::guess(const Instruction* value, const Instruction* source) {
  const LaneShape shape = shapeOf(source);
  const std::optional<int64_t> stride = shape.isScalar() ? shape.stride : likelyStrideOf(source);
  // What can be a constant is mostly a sum or a flag, which differs from lane to lane.
  if (stride && !source->isConstant() && !shapeOf(value).isScalar()) likelyStrides_.emplace(value, *stride);
}

LaneShape LaneFacts::shapeOf(const Instruction* value) const {
  return value->isConstant() || value->id < idCount_ ? shapes_.of(value) : kVarying;
}

std::optional<int64_t> LaneFacts::likelyStrideOf(const Instruction* value) const {
  const auto found = likelyStrides_.find(value);
  return found == likelyStrides_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<LaneTerms> TermFinder::termsOf(Instruction* value, int depth) {
  if (const auto known = known_.find(value); known != known_.end()) return known->second;
  std::optional<LaneTerms> terms = depth == 0 ? std::nullopt : find(*value, depth);
  if (terms && terms->groups().size() > kMostBases) terms.reset();
  return known_[value] = terms;
}

std::optional<LaneTerms> TermFinder::find(Instruction& value, int depth) {
  if (value.type != Type::I32 && value.type != Type::Bool) return std::nullopt;
  // Looking into a scalar shows its constant term, which the accesses of an unrolled loop differ by.
  const bool isTakenWhole = facts_->shapeOf(&value).isScalar() && !(value.op == Op::Add && isByConstant(value));
  if (isTakenWhole || traits(value.op).shape != ShapeRule::LaneWise || isQuotientByProduct(value)) return ofLeaf(value);
  Terms operands;
  for (Instruction* operand : value.operands) {
    const std::optional<LaneTerms> terms = termsOf(operand, depth - 1);
    if (!terms) return std::nullopt;
    operands.push_back(*terms);
  }
  return ofOperation(value, operands);
}

std::optional<LaneTerms> TermFinder::ofLeaf(Instruction& value) {
  const LaneShape shape = facts_->shapeOf(&value);
  const Value whole = builder_->wrap(&value);
  if (shape.isUniform()) return ramp(whole, 0, shape.zeros);
  // Such as the lane's index, times a constant.
  const bool startsAtZero = shape.max >> std::min(shape.zeros, 32U) == 0;
  if (shape.isScalar())
    return ramp(startsAtZero ? builder_->u32(0) : unary(Op::LaneZero, whole), shape.stride, shape.zeros);
  const std::optional<int64_t> stride = facts_->likelyStrideOf(&value);
  if (!stride) return std::nullopt;
  const Value first = unary(Op::LaneZero, whole);
  const Value strays = notEqual(whole, first + builder_->system(SystemValue::LaneIndex) * *stride);
  assumptions.add(equal(builder_->emit(Op::Ballot, Type::I32, {strays}), 0));
  isBold_ = true;
  return ramp(first, *stride, 0);
}

std::optional<LaneTerms> TermFinder::ofOperation(const Instruction& operation, const Terms& operands) {
  const Op op = operation.op;
  if (op == Op::Add || op == Op::Sub) return sum(op, operands[0], operands[1]);
  if (op == Op::Mul && isByConstant(operation)) return scaled(operands[0], operation.operands[1]->immediate);
  if (auto terms = laneByLane(operation, operands, std::ranges::all_of(operands, isConstant) ? kLanes : kFewValues))
    return terms;
  if (op == Op::Mul) {
    // The factor is the length of a row if a few lanes are in each, and otherwise the step of the innermost dimension.
    if (auto terms = laneByLane(operation, operands, kMostBases)) return terms;
  }
  if (operation.type == Type::I32 && operands.size() == 2) {
    const bool isSwapped = operation.isA(kCommutative) && isUniform(operands[0]);
    const LaneTerms& uniform = operands[isSwapped ? 0 : 1];
    if (isUniform(uniform)) {
      if (auto terms = withUniform(operation, operands[isSwapped ? 1 : 0], laneValue(uniform, 0))) return terms;
    }
  }
  return laneByLane(operation, operands, kMostBases);
}

// Does the operation once for each lane that differs from those before it, if there are few enough of those.
std::optional<LaneTerms> TermFinder::laneByLane(const Instruction& operation, const Terms& operands,
                                                uint32_t mostValues) {
  std::array<uint32_t, kLanes> firstEqual{};
  uint32_t values = 0;
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    uint32_t& first = firstEqual[lane];
    while (!std::ranges::all_of(operands, [&](const LaneTerms& x) { return isSameLane(x, first, lane); })) ++first;
    if (first == lane && ++values > mostValues) return std::nullopt;
  }
  LaneTerms result;
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    if (firstEqual[lane] != lane) {
      setLane(result, lane, laneValue(result, firstEqual[lane]));
      continue;
    }
    Values scalars;
    for (const LaneTerms& operand : operands) scalars.push_back(laneValue(operand, lane));
    setLane(result, lane, builder_->emit(operation.op, operation.type, scalars));
  }
  result.zeros = isConstant(result) ? 32 : 0;
  return result;
}

std::optional<LaneTerms> TermFinder::withUniform(const Instruction& operation, LaneTerms a, Value b) {
  switch (operation.op) {
    case Op::Mul:
      assumptions.add(equal(b, 1));
      isBold_ = true;
      return a;
    case Op::SMin:
    case Op::SMax:
    case Op::UMin:
    case Op::UMax: assumeUnclamped(operation.op, a, b); return a;
    case Op::And:
    case Op::Or:
    case Op::Xor: return b->isConstant() ? bitwise(operation.op, a, b->immediate) : std::nullopt;
    case Op::LShr:
    case Op::AShr: {
      if (!b->isConstant() || !hasSmallOffsets(a)) return std::nullopt;
      const uint32_t bits = b->immediate % 32;
      assumeNoCarry(a, bits);
      if (facts_->shapeOf(operation.operands[0]).max >= kSignBit || isBold_) assumeSmall(a, operation.op == Op::AShr);
      return mapped(
          a, std::max(a.zeros, bits) - bits, [&](Value base) { return base >> bits; },
          [&](uint32_t offset) { return offset >> bits; });
    }
    case Op::SDiv:
    case Op::UDiv:
    case Op::SRem:
    case Op::URem: return divided(operation.op, a, b);
    default: return std::nullopt;
  }
}

std::optional<LaneTerms> TermFinder::bitwise(Op op, LaneTerms a, uint32_t constant) {
  // A base and its offsets can go through the operation apart where they have no bit in common.
  const uint32_t offsetBits = std::bit_width(std::ranges::max(a.offsets));
  if (offsetBits <= a.zeros && offsetBits < 32) {
    const uint32_t low = (1U << offsetBits) - 1;
    const auto ofOffset = [&](uint32_t offset) {
      return (op == Op::And ? offset & constant : op == Op::Or ? offset | constant : offset ^ constant) & low;
    };
    if (op == Op::And && static_cast<uint32_t>(std::bit_width(constant)) <= a.zeros)
      return mapped(a, 32, [&](Value) { return builder_->u32(0); }, ofOffset);
    return mapped(a, offsetBits, [&](Value base) { return binary(op, base, constant & ~low); }, ofOffset);
  }
  const bool keepsLowBits = constant % 2 == 1;
  const uint32_t low = keepsLowBits ? constant : ~constant;
  if (op != Op::And || !std::has_single_bit(low + 1)) return std::nullopt;
  const uint32_t bits = std::countr_one(low);
  const bool losesBase = assumeNoCarry(a, bits) && keepsLowBits;
  return mapped(
      a,
      losesBase      ? 32
      : keepsLowBits ? a.zeros
                     : std::max(a.zeros, bits),
      [&](Value base) { return losesBase ? builder_->u32(0) : base & constant; },
      [&](uint32_t offset) { return offset & constant; });
}

// Signed division by a power of two keeps its pattern. Otherwise all the lanes of a base are taken to have one
// quotient.
std::optional<LaneTerms> TermFinder::divided(Op op, LaneTerms a, Value divisor) {
  const bool isQuotient = op == Op::SDiv || op == Op::UDiv;
  if (!hasSmallOffsets(a)) return std::nullopt;
  if (divisor->isConstant() && std::has_single_bit(divisor->immediate) && divisor->immediate < kSignBit) {
    const uint32_t power = divisor->immediate;
    assumeNoCarry(a, std::countr_zero(power));
    assumeSmall(a, true);
    return mapped(
        a, 0, [&](Value base) { return isQuotient ? base / power : base % power; },
        [&](uint32_t offset) { return isQuotient ? offset / power : offset % power; });
  }
  if (divisor->isConstant() && divisor->immediate < kWideDivisor) return std::nullopt;
  isBold_ = true;
  assumeSmall(a, true);
  assumptions.addClear(divisor, kSignBit);
  for (const auto& [base, lowest, highest] : a.groups()) assumptions.addBelow(base % divisor, lowest, highest, divisor);
  return mapped(
      a, 0, [&](Value base) { return isQuotient ? base / divisor : base % divisor; },
      [&](uint32_t offset) { return isQuotient ? 0 : offset; });
}

// That adding the offsets to the bases carries nothing out of the low bits. Returns whether those of the bases are then
// zero.
bool TermFinder::assumeNoCarry(const LaneTerms& a, uint32_t bits) {
  if (a.zeros >= bits) return true;
  const uint32_t low = (1U << bits) - 1;
  bool areZero = true;
  for (const LaneTerms::Group& group : a.groups()) {
    uint32_t room = low;
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
      if (a.bases[lane].get() == group.base.get()) room = std::min(room, ~a.offsets[lane] & low);
    }
    areZero &= room == 0;
    if (std::has_single_bit(room + 1)) {
      assumptions.addClear(group.base, low & ~room);
    } else {
      assumptions.add((group.base & low) <= room);
    }
  }
  return areZero;
}

// That adding small offsets to the bases does not wrap, nor make a signed number negative.
void TermFinder::assumeSmall(const LaneTerms& a, bool isSigned) {
  for (const LaneTerms::Group& group : a.groups()) assumptions.addClear(group.base, isSigned ? 3U << 30 : kSignBit);
}

void TermFinder::assumeUnclamped(Op op, const LaneTerms& a, Value limit) {
  isBold_ = true;
  const Op lessEqual = op == Op::SMin || op == Op::SMax ? Op::SLessEqual : Op::ULessEqual;
  for (const auto& [base, lowest, highest] : a.groups()) {
    assumptions.addBelow(base, lowest, highest, builder_->u32(kSignBit));
    assumptions.add(op == Op::SMin || op == Op::UMin ? binary(lessEqual, base + highest, limit)
                                                     : binary(lessEqual, limit, base + lowest));
  }
}

}  // namespace tuff::ir
