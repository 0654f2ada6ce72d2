#include "shader_jit/flat/positions.h"

#include "shader_jit/flat/flat_builder.h"

namespace tuff::ir {

Positions::Positions(const Function& function)
    : positions_(function.idCount(), kNone), innermostLoops_(function.body.size()) {
  const Instructions& code = function.body;
  // At first, the end of the loop that starts at each position.
  std::vector<uint32_t>& loopEnds = innermostLoops_;
  for (uint32_t position = 0; position < code.size(); ++position) {
    const Instruction& instruction = *code[position];
    positions_[instruction.id] = position;
    for (const Instruction* result : instruction.results) positions_[result->id] = position;
    forEachTarget(function, instruction, [&](const Instruction* label) {
      if (of(*label) != kNone) loopEnds[of(*label)] = position;
    });
  }
  uint32_t current = kNone;
  for (uint32_t position = 0; position < code.size(); ++position) {
    while (current != kNone && loops_[current].end < position) current = loops_[current].outer;
    if (loopEnds[position] != 0) {
      loops_.push_back({position, loopEnds[position], current});
      current = loops_.size() - 1;
    }
    innermostLoops_[position] = current;
  }
}

uint32_t Positions::neededUntil(uint32_t made, uint32_t used) const {
  uint32_t until = used;
  for (uint32_t loop = innermostLoops_[used]; loop != kNone && loops_[loop].head > made; loop = loops_[loop].outer)
    until = std::max(until, loops_[loop].end);
  return until;
}

}  // namespace tuff::ir
