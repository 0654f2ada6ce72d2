// Finds each descriptor's record in the tables that are bound. An element past the end of its binding gives the last
// one, so a record's fields can always be read, and leave the loops that do not change them.

#include <algorithm>
#include <unordered_map>

#include "base/error.h"
#include "shader_jit/ir/rewriter.h"
#include "shader_jit/passes/constant_memory.h"
#include "shader_jit/passes/descriptor_binding.h"
#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

class DescriptorAddresser final : public Rewriter {
 public:
  DescriptorAddresser(Function& function, const ShaderOptions& options)
      : Rewriter(function, InPlace()), options_(options) {}

 private:
  struct Place {
    Value table;
    Value offset;
  };

  void rewrite(const Instruction& old) override {
    switch (old.op) {
      case Op::Descriptor: return findRecord(old);
      case Op::DescriptorCount: return bind(old, countOf(findBinding(options_, old.immediate)));
      case Op::DescriptorField: return bind(old, readField(old));
      default: return copy(old);
    }
  }

  Value tableOf(const BindingLocation& location) {
    const Value offset = builder().u32(offsetof(ShaderBindings, tables) + location.table * sizeof(void*));
    return readConstant(Type::I64, builder().system(SystemValue::Bindings), offset, true);
  }

  Value countOf(const BindingLocation& location) {
    if (!location.variableCount) return builder().u32(location.count);
    return readConstant(Type::I32, tableOf(location), builder().u32(offsetof(SetHeader, variableCount)), true);
  }

  void findRecord(const Instruction& old) {
    const BindingLocation& location = findBinding(options_, old.immediate);
    const Value element = min(valueOf(old.operand(Role::Element)), max(countOf(location), 1) - 1);
    const Place place{tableOf(location), element * kRecordBytes + location.offset};
    places_[&old] = place;
    bind(old, place.table + resizeUnsigned(Type::I64, place.offset));
  }

  // A record that is chosen at run time may be none at all in an inactive lane.
  Value readField(const Instruction& old) {
    const Instruction* record = old.operand(Role::Record);
    const auto known = places_.find(record);
    if (known == places_.end()) return readConstant(old.type, valueOf(record), builder().u32(old.immediate), false);
    return readConstant(old.type, known->second.table, known->second.offset + old.immediate, true);
  }

  const ShaderOptions& options_;
  std::unordered_map<const Instruction*, Place> places_;
};

}  // namespace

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

void addressDescriptors(Function& function, const ShaderOptions& options) {
  DescriptorAddresser(function, options).run();
}

}  // namespace tuff::ir
