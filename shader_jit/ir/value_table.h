#pragma once

#include <unordered_set>
#include <vector>

#include "shader_jit/ir/program.h"

namespace tuff::ir {

// The values of the bodies that are open, so that an instruction can be replaced by an equal one that came before it.
class ValueTable {
 public:
  // Whether a second execution would give what the first gave, in the lanes that are still active.
  static bool isRepeatable(const Instruction& instruction);

  void open() { levels_.emplace_back(); }
  void close();

  // The equal instruction that is already here. If there is none, `instruction`, which then stays until the body at
  // `level` closes.
  Instruction* findOrAdd(Instruction* instruction, size_t level);

 private:
  struct Hash {
    size_t operator()(const Instruction* instruction) const;
  };
  struct Equal {
    bool operator()(const Instruction* a, const Instruction* b) const;
  };

  std::unordered_set<Instruction*, Hash, Equal> values_;
  std::vector<Instructions> levels_;
};

}  // namespace tuff::ir
