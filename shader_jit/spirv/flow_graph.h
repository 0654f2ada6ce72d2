// A function's blocks, and the two trees of dominators that its translation needs.
//
// Structural dominance also counts an edge from each header to its merge block and its continue target. It says where a
// block is placed, so that lanes meet again exactly where the module says. Plain dominance says where a value is seen.
#pragma once

#include <deque>
#include <unordered_map>
#include <vector>

#include "shader_jit/spirv/module.h"

namespace tuff::spirv {

struct Block {
  static constexpr uint32_t kUnreached = ~0u;

  struct Case {
    uint64_t literal;
    Block* target;
  };

  Id label = 0;
  InstructionList phis;
  InstructionList body;
  const Instruction* mergeInstruction = nullptr;
  const Instruction* terminator = nullptr;

  Block* merge = nullptr;
  Block* continueTarget = nullptr;  // Only of a loop's header.
  std::vector<Block*> targets;      // Of a branch; true and then false; or a switch's default.
  std::vector<Case> cases;
  std::vector<Block*> predecessors;  // Each once.

  // Every edge but a loop's back edge leads to a higher one, and a construct comes before its merge block.
  uint32_t order = kUnreached;
  // Control gets here by leaving a construct: the block has several ways in, or the module names it as a meeting place.
  bool isJoin = false;
  const Block* parent = nullptr;    // Its immediate structural dominator.
  std::vector<const Block*> joins;  // Those that it is the parent of, in order.

  // The blocks that it dominates, itself included, are numbered from `firstDominated` on.
  uint32_t firstDominated = 0;
  uint32_t dominatedCount = 1;

  bool isLoopHeader() const { return continueTarget != nullptr; }
  bool dominates(const Block& other) const { return other.firstDominated - firstDominated < dominatedCount; }
};

class FlowGraph {
 public:
  FlowGraph(const Module& module, const Function& function);

  const Block& entry() const { return blocks_.front(); }
  size_t reachableCount() const { return ordered_.size(); }

 private:
  void split(const Function& function);
  Block* find(Id label) const;
  void link(const Module& module, Block& block) const;
  void sort();
  void findJoins();
  void numberDominators();

  std::deque<Block> blocks_;
  std::unordered_map<Id, Block*> labels_;
  std::vector<Block*> ordered_;
};

}  // namespace tuff::spirv
