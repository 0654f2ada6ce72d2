#pragma once

#include <vector>

#include "shader_jit/passes/shape.h"

namespace tuff::ir {

// The lane-shape analysis: each value's LaneShape, and where the lanes of a batch can part.
//
// Uniform values stay scalar, uniform branches stay branches, and affine addresses become vector loads and stores.
class Shapes {
 public:
  // Among subgroups, a value is uniform if the whole workgroup has it, and otherwise varying.
  // Among the batches of a large subgroup, the same goes for that subgroup.
  enum class Among : uint8_t { Lanes, Subgroups, BatchesOfSubgroup };

  explicit Shapes(const Function& function, Among among = Among::Lanes);

  LaneShape of(const Instruction* value) const;

  // Of a Break: other lanes may still be on their way to its Block. Of a Block: it has such a Break, so its lanes
  // arrive in groups and must wait for each other.
  bool isDivergent(const Instruction* control) const { return facts_[control->id].isDivergent; }

  // Of a Block: its lanes may arrive at different times, each with results of its own.
  bool mergesResults(const Instruction* block) const { return isDivergent(block) && facts_[block->id].breaks > 1; }

  // Of a Block or a Loop: some of its lanes may leave for an outer Block while the others go on.
  bool losesLanes(const Instruction* construct) const { return facts_[construct->id].losesLanes; }

  // Whether some may reach a Barrier without the others.
  bool hasDivergentBarrier() const { return hasDivergentBarrier_; }

 private:
  struct Facts {
    LaneShape shape;
    bool isDivergent = false;
    bool losesLanes = false;
    bool isVisited = false;
    uint32_t breaks = 0;                // Of a Block. One in a loop counts as several.
    uint32_t waitingFrom = UINT32_MAX;  // Of a Block: the position from which lanes may be waiting at its end.
  };
  struct Enclosing {
    const Instruction* construct;
    uint32_t position;
  };

  void visitBody(const Instructions& body);
  void visitConstruct(const Instruction& construct);
  void visitBreak(const Instruction& exit);
  void widen(const Instruction& loop, const Operands& values, bool isFirst);
  bool leavesLanesBehind(std::span<const Enclosing> constructs) const;
  bool isSharedByWorkgroup(const Instruction& instruction) const;
  bool isSharedBySubgroup(const Instruction& instruction) const;
  LaneShape valueShape(const Instruction& instruction) const;
  LaneShape specialShape(const Instruction& instruction) const;
  LaneShape systemShape(SystemValue value) const;
  bool areUniform(const Operands& values) const;

  const Function& function_;
  const Among among_;
  std::vector<Facts> facts_;
  std::vector<Enclosing> enclosing_;
  uint32_t position_ = 0;
  bool isInPrologue_ = true;
  bool changed_ = false;
  bool hasDivergentBarrier_ = false;
};

// The program as text, with each value's shape.
std::string printWithShapes(const Program& program);

}  // namespace tuff::ir
