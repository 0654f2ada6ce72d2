#include "shader_jit/math/subgroup.h"

#include <algorithm>

#include "shader_jit/math/floats.h"

namespace tuff::math {

using ir::Op;
using ir::SystemValue;
using ir::Type;

Subgroup::Subgroup(ir::Builder& builder)
    : builder_(builder),
      size_(builder.program().info.subgroupSize),
      parts_(ir::batchesPerSubgroup(builder.program().info)),
      setType_(size_ > 32 ? Type::I64 : Type::I32) {}

Value Subgroup::id() const {
  if (size_ < kLanes) return builder_.system(SystemValue::LocalIndex) / size_;
  return builder_.system(SystemValue::SubgroupIndex) / (size_ / kLanes);
}

Value Subgroup::invocation() const {
  if (parts_ > 1) return builder_.system(SystemValue::LocalIndex) % size_;
  const Value lane = builder_.system(SystemValue::LaneIndex);
  return size_ < kLanes ? lane % size_ : lane;
}

Value Subgroup::part() const {
  return parts_ == 1 ? builder_.u32(0) : builder_.system(SystemValue::SubgroupIndex) % (size_ / kLanes);
}

Value Subgroup::firstLane() const {
  return size_ < kLanes ? builder_.system(SystemValue::LaneIndex) & ~(size_ - 1) : builder_.u32(0);
}

Value Subgroup::shiftedToInvocation(uint64_t bits) const {
  return builder_.constant(setType_, bits) << resizeUnsigned(setType_, invocation());
}

Value Subgroup::withinSize(Value set) const { return set & (UINT64_MAX >> (64 - size_)); }

Value Subgroup::setOf(const Values& words) const {
  if (setType_ == Type::I32) return withinSize(words[0]);
  return resizeUnsigned(Type::I64, words[0]) | resizeUnsigned(Type::I64, words[1]) << 32;
}

Values Subgroup::wordsOf(Value set) const {
  const Value zero = builder_.u32(0);
  const Value high = setType_ == Type::I32 ? zero : resizeUnsigned(Type::I32, set >> 32);
  return {resizeUnsigned(Type::I32, set), high, zero, zero};
}

Value Subgroup::setOfLanes(Value bits, uint32_t part) const {
  if (size_ < kLanes) return withinSize(bits >> firstLane());
  return resizeUnsigned(setType_, bits) << part * kLanes;
}

std::vector<Values> Subgroup::exchange(const Values& values, Value standIn) const {
  if (parts_ == 1) return {values};
  Values operands = values;
  for (const Value value : values) operands.push_back(standIn.exists() ? standIn : constantLike(value, 0));
  std::vector<Type> types;
  for (uint32_t part = 0; part < parts_; ++part)
    std::ranges::transform(values, std::back_inserter(types), &Value::type);
  const Values results = builder_.emitMany(Op::Exchange, types, operands, {});
  std::vector<Values> byPart(parts_);
  for (size_t i = 0; i < results.size(); ++i) byPart[i / values.size()].push_back(results[i]);
  return byPart;
}

void Subgroup::meet() const {
  if (parts_ > 1) builder_.emit(Op::Rendezvous, Type::Void);
}

Value Subgroup::batchBallot(Value condition) const { return builder_.emit(Op::Ballot, Type::I32, {condition}); }

Value Subgroup::ballot(Value condition) const {
  const std::vector<Values> ballots = exchange({batchBallot(condition)});
  Value set = setOfLanes(ballots[0][0], 0);
  for (uint32_t part = 1; part < parts_; ++part) set = set | setOfLanes(ballots[part][0], part);
  return set;
}

Values Subgroup::readFirst(const Values& values) const {
  if (size_ < kLanes) return shuffleInBatch(values, unary(Op::TrailingZeros, ballot(builder_.boolean(true))));
  Values firsts;
  for (const Value value : values) firsts.push_back(unary(Op::ReadFirst, value));
  firsts.push_back(builder_.boolean(true));
  const std::vector<Values> parts = exchange(firsts);
  Values results(parts.back().begin(), parts.back().end() - 1);
  for (uint32_t part = parts_ - 1; part-- > 0;) {
    const Value isPeer = parts[part][values.size()];
    for (size_t i = 0; i < results.size(); ++i) results[i] = select(isPeer, parts[part][i], results[i]);
  }
  return results;
}

Values Subgroup::shuffleInBatch(const Values& values, Value source) const {
  const Value lane = size_ < kLanes ? firstLane() | source % size_ : source;
  Values results;
  for (const Value value : values) results.push_back(builder_.emit(Op::Shuffle, value.type(), {value, lane}));
  return results;
}

Values Subgroup::shuffle(const Values& values, Value source) const {
  const std::vector<Values> parts = exchange(values);
  Values results = shuffleInBatch(parts[0], source);
  for (uint32_t part = 1; part < parts_; ++part) {
    const Value isThere = equal(source & (size_ - kLanes), part * kLanes);
    const Values there = shuffleInBatch(parts[part], source);
    for (size_t i = 0; i < results.size(); ++i) results[i] = select(isThere, there[i], results[i]);
  }
  return results;
}

// The distance of a butterfly often becomes constant only when its loop is unrolled. The Exchange is then dead code.
Values Subgroup::shuffle(const Values& values, Value source, Value isNear) const {
  if (parts_ == 1 || isNear->is(1)) return shuffleInBatch(values, source);
  const Values near = shuffleInBatch(values, source);
  Values results = shuffle(values, source);
  for (size_t i = 0; i < results.size(); ++i) results[i] = select(isNear, near[i], results[i]);
  return results;
}

Values Subgroup::reduce(const Values& values, const Combiner& combiner, uint32_t clusterSize) const {
  Values totals;
  for (const Value value : values) totals.push_back(math::reduce(value, combiner, std::min(clusterSize, kLanes)));
  if (clusterSize <= kLanes || parts_ == 1) return totals;

  const Exact exact(values[0]);
  const std::vector<Values> parts = exchange(totals, combiner.identity);
  const uint32_t partsPerCluster = clusterSize / kLanes;
  for (uint32_t first = 0; first < parts_; first += partsPerCluster) {
    for (size_t i = 0; i < totals.size(); ++i) {
      Value total = parts[first][i];
      for (uint32_t next = first + 1; next < std::min(first + partsPerCluster, parts_); ++next)
        total = combiner.combine(total, parts[next][i]);
      totals[i] = first == 0 ? total : select(part() >= first, total, totals[i]);
    }
  }
  return totals;
}

Values Subgroup::scan(const Values& values, const Combiner& combiner, bool isInclusive) const {
  const uint32_t lanes = std::min(size_, kLanes);
  Values results;
  Values totals;
  for (const Value value : values) {
    const Value inclusive = inclusiveScan(value, combiner, lanes);
    results.push_back(isInclusive ? inclusive : shiftUp(inclusive, 1, combiner.identity, lanes));
    if (parts_ > 1) totals.push_back(unary(Op::LaneZero, permute(inclusive, 0, kLanes - 1)));
  }
  if (parts_ == 1) return results;

  const Exact exact(values[0]);
  const std::vector<Values> parts = exchange(totals, combiner.identity);
  for (size_t i = 0; i < results.size(); ++i) {
    Value before = combiner.identity;
    for (uint32_t earlier = 0; earlier + 1 < parts_; ++earlier) {
      const Value total = earlier == 0 ? parts[0][i] : combiner.combine(before, parts[earlier][i]);
      before = select(part() > earlier, total, before);
    }
    results[i] = combiner.combine(before, results[i]);
  }
  return results;
}

Values Subgroup::reduceAmong(const Values& values, const Combiner& combiner, Value set) const {
  Values passed = values;
  passed.push_back(batchBallot(builder_.boolean(true)));
  const std::vector<Values> parts = exchange(passed);
  Values totals(values.size(), combiner.identity);
  for (uint32_t part = 0; part < parts_; ++part) {
    const Value named = resizeUnsigned(Type::I32, set >> part * kLanes) << firstLane();
    const Value lanes = named & parts[part][values.size()];
    for (size_t i = 0; i < totals.size(); ++i)
      totals[i] = math::reduceAmong(totals[i], parts[part][i], combiner, lanes);
  }
  return totals;
}

Value Subgroup::partition(const Values& components) const {
  Values passed = components;
  passed.push_back(batchBallot(builder_.boolean(true)));
  const std::vector<Values> parts = exchange(passed);
  Value set = shiftedToInvocation(1);
  for (uint32_t part = 0; part < parts_; ++part)
    set = set | setOfLanes(equalLanes(components, parts[part]) & parts[part][components.size()], part);
  return set;
}

}  // namespace tuff::math
