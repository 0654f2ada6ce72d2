#pragma once

#include <vector>

#include "shader_jit/math/lanes.h"

namespace tuff::math {

// Operations across the active invocations of a subgroup, at the size that the program has.
//
// A subgroup of 16 is a batch. Smaller ones lie side by side in a batch. A larger one is several batches, its parts:
// each works out what it can of its own lanes, and then they exchange that.
//
// A set of invocations is an integer with a bit for each: an I64 in a subgroup of 64, and an I32 in any other.
class Subgroup {
 public:
  explicit Subgroup(ir::Builder& builder);

  uint32_t size() const { return size_; }

  // The SubgroupId, in a stage that has workgroups.
  Value id() const;

  // The SubgroupLocalInvocationId.
  Value invocation() const;

  // Which of the subgroup's batches this is.
  Value part() const;

  // `bits` as a set, moved up by each invocation's own index.
  Value shiftedToInvocation(uint64_t bits) const;

  // Between a set and the four words that SPIR-V has for it. Bits past the subgroup's size are dropped on the way in.
  Value setOf(const Values& words) const;
  Values wordsOf(Value set) const;
  Value withinSize(Value set) const;

  Value ballot(Value condition) const;
  Values readFirst(const Values& values) const;
  Values shuffle(const Values& values, Value source) const;

  // The same as shuffle(), but it looks no further than the batch where `isNear` turns out to be constant and true.
  Values shuffle(const Values& values, Value source, Value isNear) const;

  // The size of a cluster is a power of two, up to the subgroup's.
  Values reduce(const Values& values, const Combiner& combiner, uint32_t clusterSize) const;
  Values scan(const Values& values, const Combiner& combiner, bool isInclusive) const;

  // Of the invocations in each one's own set, in their order.
  Values reduceAmong(const Values& values, const Combiner& combiner, Value set) const;

  // For each invocation, the set of itself and those whose components are all equal to its own.
  Value partition(const Values& components) const;

  // Waits for the other parts, where there are any.
  void meet() const;

 private:
  // By part. A part that is elsewhere in the shader gives `standIn` for each value, or zero if that does not exist.
  std::vector<Values> exchange(const Values& values, Value standIn = {}) const;

  // Of the lanes of a batch: the first that is in each one's subgroup, and the set that some bits of them are.
  Value firstLane() const;
  Value setOfLanes(Value bits, uint32_t part) const;

  Value batchBallot(Value condition) const;
  Values shuffleInBatch(const Values& values, Value source) const;

  ir::Builder& builder_;
  uint32_t size_;
  uint32_t parts_;
  ir::Type setType_;
};

}  // namespace tuff::math
