// Rewrites a varying integer as a few uniform bases and a constant for each lane.
//
// That is seldom true for certain. (u + 8 * lane) / 32 is u / 32 + lane / 4 only if `u` is nearly a multiple of 32. But
// such things nearly always hold in a real shader, and are cheap to test, since the tests are on scalars. So each
// rule assumes what it needs, and the code tests all of that as it runs.
#pragma once

#include <optional>
#include <unordered_map>

#include "shader_jit/ir/value.h"
#include "shader_jit/passes/assumptions.h"
#include "shader_jit/passes/shapes.h"

namespace tuff::ir {

// Lane N is bases[N] + offsets[N], modulo 2^32.
struct LaneTerms {
  // The lanes that share a base.
  struct Group {
    Value base;
    int64_t lowest;  // Of their offsets, which are signed.
    int64_t highest;
  };

  std::array<Value, kLanes> bases;
  std::array<uint32_t, kLanes> offsets{};
  uint32_t zeros = 0;  // The low bits that are zero in every base.

  std::vector<Group> groups() const;
};

// What is known of a function's values before any of them is rewritten.
class LaneFacts {
 public:
  explicit LaneFacts(const Function& function);

  // Varying, for a value that was made later.
  LaneShape shapeOf(const Instruction* value) const;

  // Of a value that is affine whenever the lanes took the same way to it, or that is a quotient.
  std::optional<int64_t> likelyStrideOf(const Instruction* value) const;

 private:
  void guess(const Instruction* value, const Instruction* source);

  const Shapes shapes_;
  const uint32_t idCount_;
  std::unordered_map<const Instruction*, int64_t> likelyStrides_;
};

// It emits the bases where the builder stands, so it serves one place in the code.
class TermFinder {
 public:
  TermFinder(Builder& builder, const LaneFacts& facts) : builder_(&builder), facts_(&facts) {}

  std::optional<LaneTerms> termsOf(Instruction* value, int depth = 24);

  // Where these hold, so do all the terms so far, in the active lanes.
  Assumptions assumptions;

  // Whether it assumed something that is never true in some ordinary shaders.
  bool isBold() const { return isBold_; }

 private:
  using Terms = SmallVector<LaneTerms, 3>;

  std::optional<LaneTerms> find(Instruction& value, int depth);
  std::optional<LaneTerms> ofLeaf(Instruction& value);
  std::optional<LaneTerms> ofOperation(const Instruction& operation, const Terms& operands);
  std::optional<LaneTerms> laneByLane(const Instruction& operation, const Terms& operands, uint32_t mostValues);
  std::optional<LaneTerms> withUniform(const Instruction& operation, LaneTerms a, Value b);
  std::optional<LaneTerms> bitwise(Op op, LaneTerms a, uint32_t constant);
  std::optional<LaneTerms> divided(Op op, LaneTerms a, Value divisor);
  bool assumeNoCarry(const LaneTerms& a, uint32_t bits);
  void assumeSmall(const LaneTerms& a, bool isSigned);
  void assumeUnclamped(Op op, const LaneTerms& a, Value limit);

  Builder* builder_;
  const LaneFacts* facts_;
  bool isBold_ = false;
  std::unordered_map<const Instruction*, std::optional<LaneTerms>> known_;
};

}  // namespace tuff::ir
