#pragma once

#include <unordered_map>

#include "shader_jit/spirv/module.h"

namespace tuff::spirv {

struct VariableUse {
  Id constant = 0;       // What it is initialized with, or what is stored to the whole of it.
  bool changes = false;  // It may hold something else too.
  bool isIndexedDynamically = false;

  // Whether it only serves to look up a constant's parts.
  bool isTable() const { return constant != 0 && !changes && isIndexedDynamically; }
};

using VariableUses = std::unordered_map<Id, VariableUse>;

// Where a variable's initializer stands among its operands, if it has one.
inline size_t initializerIndex(const Instruction& variable) { return variable.opcode == kOpUntypedVariable ? 2 : 1; }

// The variables that a function and those that it calls refer to.
VariableUses findVariableUses(const Module& module, Id entryPoint);

}  // namespace tuff::spirv
