#pragma once

#include "shader_jit/spirv/translator.h"

namespace tuff::spirv {

// Adds what transform feedback captures of an Output variable to the ShaderInfo.
void captureOutput(Translator& translator, const Pointer& variable);

}  // namespace tuff::spirv
