#include "shader_jit/spirv/flow_graph.h"

#include <algorithm>
#include <utility>

namespace tuff::spirv {
namespace {

using enum spv::Op;

bool endsBlock(spv::Op opcode) {
  return (opcode >= OpBranch && opcode <= OpUnreachable) || opcode == OpTerminateInvocation ||
         opcode == OpEmitMeshTasksEXT || isVerdict(opcode);
}

std::vector<Block*> successorsOf(const Block& block) {
  std::vector<Block*> successors = block.targets;
  for (const Block::Case& entry : block.cases) successors.push_back(entry.target);
  return successors;
}

// A search that takes these from the back finishes the merge block first, which puts it last in the order.
std::vector<Block*> structuralSuccessorsOf(const Block& block) {
  std::vector<Block*> successors = successorsOf(block);
  if (block.continueTarget != nullptr) successors.push_back(block.continueTarget);
  if (block.merge != nullptr) successors.push_back(block.merge);
  return successors;
}

// A tree of blocks by their order, built from the edges of an acyclic graph in the order of their sources.
class Dominators {
 public:
  explicit Dominators(size_t count) : nodes_(count) { nodes_[0].parent = 0; }

  bool reaches(uint32_t block) const { return parentOf(block) != Block::kUnreached; }
  uint32_t parentOf(uint32_t block) const { return nodes_[block].parent; }

  void addEdge(uint32_t from, uint32_t to) {
    const uint32_t parent = reaches(to) ? commonAncestor(parentOf(to), from) : from;
    const Node& near = nodes_[parent];
    const Node& far = nodes_[near.shortcut];
    const bool joinsTwo = near.depth - far.depth == far.depth - nodes_[far.shortcut].depth;
    nodes_[to] = {parent, joinsTwo ? far.shortcut : parent, near.depth + 1};
  }

  uint32_t commonAncestor(uint32_t a, uint32_t b) const {
    while (a != b) {
      if (a < b) std::swap(a, b);
      a = nodes_[a].shortcut >= b ? nodes_[a].shortcut : parentOf(a);
    }
    return a;
  }

 private:
  struct Node {
    uint32_t parent = Block::kUnreached;
    // An ancestor. Two shortcuts of one length in a row are spanned by a third, so a climb takes logarithmic time.
    uint32_t shortcut = 0;
    uint32_t depth = 0;
  };

  std::vector<Node> nodes_;
};

}  // namespace

FlowGraph::FlowGraph(const Module& module, const Function& function) {
  split(function);
  for (Block& block : blocks_) link(module, block);
  sort();
  findJoins();
  numberDominators();
}

void FlowGraph::split(const Function& function) {
  Block* block = nullptr;
  for (const Instruction* instruction : function.body) {
    const spv::Op opcode = instruction->opcode;
    if (opcode == OpLabel) {
      if (block != nullptr) instruction->blame(Refusal("the block before it does not end"));
      block = labels_[instruction->result] = &blocks_.emplace_back(Block{.label = instruction->result});
    } else if (block == nullptr) {
      instruction->blame(Refusal("it is outside every block"));
    } else if (endsBlock(opcode)) {
      std::exchange(block, nullptr)->terminator = instruction;
    } else if (block->mergeInstruction != nullptr) {
      instruction->blame(Refusal("it follows a merge instruction"));
    } else if (opcode == OpLoopMerge || opcode == OpSelectionMerge) {
      block->mergeInstruction = instruction;
    } else {
      (opcode == OpPhi ? block->phis : block->body).push_back(instruction);
    }
  }
  if (blocks_.empty()) function.declaration->blame(Refusal("it has no body"));
  if (block != nullptr) function.declaration->blame(Refusal("its last block does not end"));
}

Block* FlowGraph::find(Id label) const {
  const auto block = labels_.find(label);
  if (block == labels_.end()) refuse("%", label, " is not a block of this function");
  if (block->second == &entry()) refuse("it leads to the function's first block");
  return block->second;
}

void FlowGraph::link(const Module& module, Block& block) const {
  if (const Instruction* merge = block.mergeInstruction) {
    within(*merge, [&] {
      block.merge = find(merge->operand(0));
      if (merge->opcode == OpLoopMerge) block.continueTarget = find(merge->operand(1));
      if (block.merge == &block || block.merge == block.continueTarget) refuse("its merge block is inside it");
    });
  }
  const Instruction& last = *block.terminator;
  within(last, [&] {
    if (last.opcode == OpBranch) block.targets = {find(last.operand(0))};
    if (last.opcode == OpBranchConditional) block.targets = {find(last.operand(1)), find(last.operand(2))};
    if (last.opcode != OpSwitch) return;
    block.targets = {find(last.operand(1))};
    const bool isWide = module.definition(module.definition(last.operand(0)).type).operand(0) == 64;
    for (size_t i = 2; i < last.operands.size();) {
      uint64_t literal = last.operand(i++);
      if (isWide) literal |= uint64_t{last.operand(i++)} << 32;
      block.cases.push_back({literal, find(last.operand(i++))});
    }
  });
}

// Into reverse postorder.
void FlowGraph::sort() {
  std::vector<std::pair<Block*, std::vector<Block*>>> path;
  const auto visit = [&path](Block* block) {
    if (std::exchange(block->order, 0) == Block::kUnreached) path.emplace_back(block, structuralSuccessorsOf(*block));
  };
  visit(&blocks_.front());
  while (!path.empty()) {
    auto& [block, successors] = path.back();
    if (successors.empty()) {
      ordered_.push_back(block);
      path.pop_back();
    } else {
      Block* next = successors.back();
      successors.pop_back();
      visit(next);
    }
  }
  std::ranges::reverse(ordered_);
  for (uint32_t i = 0; i < ordered_.size(); ++i) ordered_[i]->order = i;
}

void FlowGraph::findJoins() {
  Dominators tree(ordered_.size());
  for (Block* block : ordered_) {
    Block* parent = ordered_[tree.parentOf(block->order)];
    block->parent = parent;
    if (block->isJoin) parent->joins.push_back(block);

    for (Block* next : structuralSuccessorsOf(*block)) {
      if (next->order > block->order) {
        next->isJoin |= next == block->merge || next == block->continueTarget ||
                        (tree.reaches(next->order) && tree.parentOf(next->order) != block->order);
        tree.addEdge(block->order, next->order);
      } else if (!next->isLoopHeader() || tree.commonAncestor(next->order, block->order) != next->order) {
        block->terminator->blame(Refusal(concat("it leads back to %", next->label, ", which heads no loop around it")));
      }
    }
  }
}

void FlowGraph::numberDominators() {
  Dominators tree(ordered_.size());
  std::vector<Block*> reached;
  for (Block* block : ordered_) {
    if (!tree.reaches(block->order)) continue;
    if (block != &entry()) reached.push_back(block);
    for (Block* next : successorsOf(*block)) {
      if (next->predecessors.empty() || next->predecessors.back() != block) next->predecessors.push_back(block);
      if (next->order > block->order) tree.addEdge(block->order, next->order);
    }
  }

  // From the leaves up, each block learns its number relative to its parent's; from the root down, its own.
  for (size_t i = reached.size(); i-- > 0;) {
    Block& parent = *ordered_[tree.parentOf(reached[i]->order)];
    reached[i]->firstDominated = parent.dominatedCount;
    parent.dominatedCount += reached[i]->dominatedCount;
  }
  for (Block* block : reached) block->firstDominated += ordered_[tree.parentOf(block->order)]->firstDominated;
}

}  // namespace tuff::spirv
