#pragma once

#include "shader_jit/ir/value.h"

namespace tuff::ir {

// Memory that no shader writes. If it `isAlwaysValid` the read is pure, and may be moved out of loops.
inline Value readConstant(Type type, Value address, Value offset, bool isAlwaysValid) {
  Builder& builder = address.builder();
  if (isAlwaysValid) return builder.emit(Op::Peek, type, {address, offset});
  const Attributes attributes{.access = {.space = Space::Constants, .readOnly = true}};
  return builder.emitMany(Op::Read, type, 1, {{address, offset, builder.boolean(true)}}, attributes)[0];
}

}  // namespace tuff::ir
