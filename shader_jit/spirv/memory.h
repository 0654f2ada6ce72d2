// Loads and stores of whole objects, through pointers of every region.
#pragma once

#include <functional>

#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

Values load(Operation& op, const Pointer& pointer);
void store(Operation& op, const Pointer& pointer, const Values& scalars);

// Visits the pieces of an object that one access can reach, in the order of their scalars: each part that is not a
// composite, but a whole vector where its components lie side by side in memory.
void forEachPiece(Translator& translator, const Pointer& pointer, FunctionRef<void(const Pointer&)> visit);

// The base, index and offset that an access of Region::Memory starts with, and its attributes.
Values addressOperands(Operation& op, const Pointer& pointer);
ir::Attributes accessAttributes(Operation& op, const Pointer& pointer);

// The address of a buffer's or an image's record.
Value recordOf(Operation& op, const Pointer& pointer);

// Notes in the ShaderInfo that the shader writes through a pointer, and refuses one that cannot be written.
void noteWrite(Translator& translator, const Pointer& pointer);

// A pointer as the scalars that Types::scalarsOf lists, so that it can be chosen at run time, and back.
Values scalarsFrom(Operation& op, const Pointer& pointer);
Pointer pointerFrom(Translator& translator, const Type& pointerType, const Values& scalars);

}  // namespace tuff::spirv
