// How a shader finds a descriptor's record.
#include <algorithm>

#include "base/error.h"
#include "shader_jit/passes/robustness/access.h"
#include "shader_jit/shader_call.h"

namespace tuff::ir {

Value readConstant(Type type, Value address, Value offset, bool isAlwaysValid) {
  Builder& builder = address.builder();
  if (isAlwaysValid) return builder.emit(Op::Peek, type, {address, offset});
  const Attributes attributes{.access = {.space = Space::Constants, .readOnly = true}};
  return builder.emitMany(Op::Read, type, 1, {{address, offset, builder.boolean(true)}}, attributes)[0];
}

Value Descriptor::field(Type type, size_t fieldOffset) const {
  return readConstant(type, base, offset + fieldOffset, binding != nullptr);
}

const BindingLocation& findBinding(const ShaderOptions& options, uint64_t name) {
  const uint64_t set = name >> 32;
  const uint64_t binding = name & UINT32_MAX;
  const auto location = std::ranges::find_if(options.bindings, [&](const BindingLocation& candidate) {
    return candidate.set == set && candidate.binding == binding && candidate.count != 0;
  });
  if (location == options.bindings.end()) {
    fail(VK_ERROR_UNKNOWN, "the shader uses set ", set, ", binding ", binding, ", which its layout does not have");
  }
  return *location;
}

Descriptor findDescriptor(const BindingLocation& location, Value element) {
  Builder& builder = element.builder();
  const Value tableOffset = builder.u32(offsetof(ShaderBindings, tables) + location.table * sizeof(void*));
  const Value table = readConstant(Type::I64, builder.system(SystemValue::Bindings), tableOffset, true);
  const Value count = location.variableCount
                          ? readConstant(Type::I32, table, builder.u32(offsetof(SetHeader, variableCount)), true)
                          : builder.u32(location.count);
  return {.base = table,
          .offset = min(element, max(count, 1) - 1) * kRecordBytes + location.offset,
          .binding = &location,
          .element = element,
          .count = count};
}

}  // namespace tuff::ir
