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

// An entry of ShaderBindings::tables.
inline Value tableAddress(Builder& builder, uint32_t table) {
  const Value offset = builder.u32(offsetof(ShaderBindings, tables) + table * sizeof(void*));
  return readConstant(Type::I64, builder.system(SystemValue::Bindings), offset, true);
}

}  // namespace tuff::ir
