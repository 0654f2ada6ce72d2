// Reads scopes and memory semantics.
#pragma once

#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

ir::Scope scopeAt(Operation& op, size_t index);

// The scope at `index`, and the semantics that follow it.
ir::MemoryOrder orderAt(Operation& op, size_t index);

// Gives an access what Coherent means in the Vulkan memory model.
void makeCoherent(ir::MemoryOrder& order, ir::Scope scope);

// Whether the decorations of a variable or a member make it so.
bool isCoherent(const Decorations& decorations);

}  // namespace tuff::spirv
