// The routines that a shader calls before it writes what may be a sparse resource.
#pragma once

#include "shader_jit/runtime_symbols.h"

namespace tuff {

struct ShaderCall;

void findBound(const ShaderCall&, uint64_t, AddressRequest& request);
void storeWhereBound(const ShaderCall&, uint64_t componentBytes, StoreRequest& request);

}  // namespace tuff
