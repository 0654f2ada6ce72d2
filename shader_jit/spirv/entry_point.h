#pragma once

#include "shader_jit/spirv/translator.h"

namespace tuff::spirv {

struct EntryPoint {
  const Instruction* declaration;
  Id function;
  std::span<const Id> interface;
};

// The one with the source's name and stage.
EntryPoint findEntryPoint(const Module& module, const ShaderSource& source);

// Fills in what the execution modes say of the ShaderInfo and the Modes.
void readExecutionModes(Translator& translator, const EntryPoint& entryPoint);

}  // namespace tuff::spirv
