#pragma once

#include "base/function_ref.h"
#include "shader_jit/flat/flat_builder.h"
#include "shader_jit/tier.h"

namespace tuff::ir {

// Says where a function's flat code will be taken apart. Positions are those in its list.
struct Cuts {
  // Whether what is made at one position must go through memory for a use at a later one.
  FunctionRef<bool(uint32_t made, uint32_t used)> separate;
  // Whether a cut can come between a SetLocal and the GetLocal that it jumps to.
  bool separatePhis;
  // Gives the address of that memory.
  FunctionRef<Instruction*(FlatBuilder&)> memory;
};

// Sends the values and the locals that cross a cut through memory, from the offset `start` on. Returns where they end.
uint64_t spillAcross(Function& function, const Cuts& cuts, uint64_t start, Tier tier);

}  // namespace tuff::ir
