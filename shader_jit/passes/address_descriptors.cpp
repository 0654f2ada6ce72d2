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
    Value inlineBytes;  // Of an inline uniform block whose bytes lie there, with no record.
  };

  void rewrite(const Instruction& old) override {
    switch (old.op) {
      case Op::Descriptor: return findRecord(old);
      case Op::DescriptorCount: return bind(old, countOf(findBinding(options_, old.immediate)));
      case Op::DescriptorField: return bind(old, readField(old));
      default: return copy(old);
    }
  }

  // From the start of a binding to the end of its descriptor buffer or heap.
  Value roomFor(const BindingLocation& location) {
    const Value start = tableAddress(builder(), location.table);
    const Value end = tableAddress(builder(), endOfTable(location.table));
    const Value bytes = resizeUnsigned(Type::I32, min(end - start, kMaxTableBytes));
    return max(bytes, location.offset) - location.offset;
  }

  Value countOf(const BindingLocation& location) {
    if (!location.variableCount) return builder().u32(location.count);
    if (location.isInBuffer) {
      const Value room = max(roomFor(location) + location.stride, kRecordBytes) - kRecordBytes;
      return min(room / location.stride, location.count);
    }
    const Value header = tableAddress(builder(), location.table);
    return readConstant(Type::I32, header, builder().u32(offsetof(SetHeader, variableCount)), true);
  }

  void findRecord(const Instruction& old) {
    const BindingLocation& location = findBinding(options_, old.immediate);
    const Value element = min(valueOf(old.operand(Role::Element)), max(countOf(location), 1) - 1);
    Place place{tableAddress(builder(), location.table), element * location.stride + location.offset};
    if (old.operands.size() > 1) {
      const Value isValid = valueOf(old.operands[1]);
      place = {select(isValid, place.table, builder().symbol(RuntimeSymbol::Zeros)), select(isValid, place.offset, 0)};
    }
    Value record = place.table + resizeUnsigned(Type::I64, place.offset);
    if (location.inlineBytes != 0) {
      place.inlineBytes = min(roomFor(location), location.inlineBytes);
      record = record | kBareRecord;
    }
    places_[&old] = place;
    bind(old, record);
  }

  Value readField(const Instruction& old) {
    const auto known = places_.find(old.operand(Role::Record));
    if (known == places_.end()) return readChosenField(old);
    const Place& place = known->second;
    if (!place.inlineBytes.exists()) return readConstant(old.type, place.table, place.offset + old.immediate, true);
    if (old.immediate == offsetof(BufferRecord, size)) return place.inlineBytes;
    if (old.immediate == offsetof(BufferRecord, address)) return place.table + resizeUnsigned(Type::I64, place.offset);
    return builder().constant(old.type, 0);
  }

  // A record that is chosen at run time may be none at all in an inactive lane.
  Value readChosenField(const Instruction& old) {
    const Value record = valueOf(old.operand(Role::Record));
    const auto read = [&](Value from) { return readConstant(old.type, from, builder().u32(old.immediate), false); };
    if (!program().hasBareRecords) return read(record);
    const bool isSurelyBare = record->op == Op::Or && record->operands[1]->isConstant() &&
                              (record->operands[1]->immediate & kBareRecord) != 0;
    if (isSurelyBare) return bareField(old, record);
    const Value isBare = notEqual(record & kBareRecord, 0);
    return select(isBare, bareField(old, record), read(select(isBare, builder().symbol(RuntimeSymbol::Zeros), record)));
  }

  Value bareField(const Instruction& old, Value record) {
    if (old.immediate == offsetof(BufferRecord, address)) return record & ImageRecord::kAddressMask;
    const uint64_t most = old.immediate == offsetof(BufferRecord, size) ? kMaxResourceBytes : UINT32_MAX;
    return select(notEqual(record & kUnboundedRecord, 0), builder().constant(old.type, most), 0);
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
