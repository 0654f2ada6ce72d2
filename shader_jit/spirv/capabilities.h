#pragma once

#include "shader_jit/spirv/grammar.h"

namespace tuff::spirv {

// Whether the reader translates all that a capability allows.
bool isSupported(spv::Capability capability);

bool isAboutSubgroups(spv::Capability capability);

}  // namespace tuff::spirv
