#pragma once

#include "shader_jit/shader_options.h"

namespace tuff::ir {

// The binding that an Op::Descriptor's immediate names. Throws an Error if the layout lacks it.
const BindingLocation& findBinding(const ShaderOptions& options, uint64_t name);

}  // namespace tuff::ir
