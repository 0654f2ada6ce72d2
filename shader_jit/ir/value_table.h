#pragma once

#include <vector>

#include "shader_jit/ir/instruction.h"

namespace tuff::ir {

// The values of the bodies that are open, so that an instruction can be replaced by an equal one that came before it.
class ValueTable {
 public:
  // Whether a second execution would give what the first gave, in the lanes that are still active.
  static bool isRepeatable(const Instruction& instruction);

  void open() { openBodies_.push_back(++bodyCount_); }
  void close() { openBodies_.pop_back(); }

  // The equal instruction that is already here. If there is none, `instruction`, which then stays until the body at
  // `level` closes.
  Instruction* findOrAdd(Instruction* instruction, size_t level);

 private:
  // It stays in the table when its body closes, until an equal one takes its place.
  struct Entry {
    Instruction* instruction = nullptr;
    uint32_t hash;
    uint32_t level;
    uint32_t body;
  };

  bool isOpen(const Entry& entry) const {
    return entry.level < openBodies_.size() && openBodies_[entry.level] == entry.body;
  }
  void grow();

  std::vector<Entry> entries_;  // With open addressing.
  size_t used_ = 0;
  std::vector<uint32_t> openBodies_;  // By level, the number of each.
  uint32_t bodyCount_ = 0;
};

}  // namespace tuff::ir
