// For reports: indices past the length that their type declares, and indices whose offset wraps. A check of the range
// sees neither when the address that results lies inside. Each of these does nothing while reports are off.
#pragma once

#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

// Notes an index that is about to be applied to what `pointer` points to.
void noteIndex(const Translator& translator, Pointer& pointer, Value index);

// The same for a step along an array of unknown length.
void noteStep(const Translator& translator, Pointer& pointer, Value elements, uint32_t stride);

// Follows an access through `pointer`, and has it reported if one of its indices was out of bounds.
void checkIndices(Operation& op, const Pointer& pointer, AccessVerb verb);

// The same for the index of a vector's component.
void checkComponent(Operation& op, Value index, size_t length, AccessVerb verb);

// A pointer's offset in bytes, for when it becomes a value, which has no room for its indices. One that they have led
// astray gets an offset that is in no range.
Value checkedByteOffset(const Translator& translator, Pointer pointer);

}  // namespace tuff::spirv
