#pragma once

#include <vector>

#include "shader_jit/interpreter/step.h"
#include "shader_jit/ir/program.h"

namespace tuff::interpreter {

struct Translated {
  size_t firstStep = 0;
  size_t registerBytes = 0;  // With those of its deepest calls.
};

// Appends the steps of a flat function. `functions` has those that it calls, and `constants` is where the program's
// lie.
Translated translate(const ir::Function& function, const std::vector<Translated>& functions, const std::byte* constants,
                     std::vector<Step>& steps);

}  // namespace tuff::interpreter
