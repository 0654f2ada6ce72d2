#pragma once

#include "shader_jit/ir/program.h"

namespace tuff::ir {

// Where the values and the loops of a function's flat code lie in its list. Loops nest, and each is the stretch from a
// Label to the last jump back to it.
class Positions {
 public:
  explicit Positions(const Function& function);

  // Of an instruction in the list, or of one of its results.
  uint32_t of(const Instruction& instruction) const { return positions_[instruction.id]; }

  // How far something that is made at `made` must last for a use at `used`: to the end of the outermost loop that has
  // the use in it, but not the making.
  uint32_t neededUntil(uint32_t made, uint32_t used) const;

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Loop {
    uint32_t head;
    uint32_t end;
    uint32_t outer;
  };

  std::vector<uint32_t> positions_;  // By id.
  std::vector<Loop> loops_;
  std::vector<uint32_t> innermostLoops_;  // By position.
};

}  // namespace tuff::ir
