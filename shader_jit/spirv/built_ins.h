#pragma once

#include "shader_jit/spirv/translator.h"

namespace tuff::spirv {

struct SlotRange {
  uint32_t first;
  uint32_t count;
};

// Where a built-in that is passed in slots lies. Refuses any other.
SlotRange slotsOf(spv::BuiltIn builtIn);

// The components of a built-in input that the shader works out for itself, or none for any other.
Values computeBuiltIn(Translator& translator, spv::BuiltIn builtIn);

// Whether each vertex of a patch or a primitive has its own.
bool belongsToVertex(spv::BuiltIn builtIn);

}  // namespace tuff::spirv
