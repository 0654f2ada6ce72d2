// A stage's Input and Output variables, as slots (shader_jit/slots.h).
#pragma once

#include "shader_jit/spirv/translator.h"

namespace tuff::spirv {

Pointer interfacePointer(Translator& translator, const Instruction& variable, const Type& type);

// What Pointer::part does in this region. The pointer already has the part's type, and the index is within range.
void enterInterfaceMember(Pointer& pointer, const Type& whole, const Member& member);
void enterInterfaceElement(Pointer& pointer, const Type& whole, Value index);

// The slot of a scalar, which is added to the ShaderInfo's sets. A 64-bit scalar has the next one too.
Value useSlot(Translator& translator, const Pointer& scalar);

// A slot of block 0 that the shader reads without naming a variable.
Value loadInputSlot(Translator& translator, uint32_t slot);

Value loadInterface(Translator& translator, const Pointer& piece);
void storeInterface(Translator& translator, const Pointer& piece, std::span<const Value> scalars);

}  // namespace tuff::spirv
