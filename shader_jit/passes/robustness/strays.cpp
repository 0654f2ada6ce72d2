#include "shader_jit/passes/robustness/strays.h"

#include "base/garbage.h"
#include "shader_jit/ir/runtime_call.h"

namespace tuff::ir {
namespace {

// So many places at most, which bounds the writes that wait for the end of a command.
constexpr uint32_t kPlaceBits = 8;

}  // namespace

bool goesAstray(const PendingAccess& access, RobustnessMode mode) {
  // The range of a bare record may be a guess.
  return access.options.chaosSeed && mode == RobustnessMode::Robust && !access.builder.program().hasBareRecords;
}

Value strayIndex(Value count, Value key) {
  const uint64_t seed = *count.builder().program().chaosSeed;
  const Value fraction = (key + scramble(seed, 4)) * (scramble(seed, 5) | 1) >> (32 - kPlaceBits);
  return fraction * min(count, 1U << kPlaceBits) >> kPlaceBits;
}

StrayAccess::StrayAccess(const PendingAccess& access, Value offset, uint32_t bytes)
    : access_(access),
      builder_(access.builder),
      start_(access.descriptor.field(Type::I64, offsetof(BufferRecord, address))) {
  const Value count = access.descriptor.field(Type::I32, offsetof(BufferRecord, size)) / bytes;
  hasRoom_ = notEqual(count, 0);
  // All reads go to one place, which is then worked out once for a call.
  offset_ = strayIndex(count, access.old.op == Op::Load ? builder_.u32(0) : offset) * bytes;
}

Value StrayAccess::address() const {
  return select(hasRoom_, start_ + resizeUnsigned(Type::I64, offset_), builder_.symbol(RuntimeSymbol::Zeros));
}

Values StrayAccess::make(Value outside, Values results) const {
  const Instruction& old = access_.old;
  if (old.op == Op::Store) write(outside & hasRoom_);
  if (results.empty()) return results;
  const Type type = results[0].type();
  Attributes attributes = old;
  attributes.rare = true;
  // An atomic is dropped, and its result is undefined.
  const Values strays =
      old.op == Op::Load ? builder_.emitMany(Op::Read, type, results.size(), {{start_, offset_, hasRoom_}}, attributes)
                         : Values{builder_.constant(type, garbage(*access_.options.chaosSeed, old.location))};
  for (size_t i = 0; i < results.size(); ++i) results[i] = select(outside, strays[i], results[i]);
  return results;
}

void StrayAccess::write(Value lanes) const {
  // The place may be one of a sparse buffer that is not bound.
  if (access_.options.sparseResidency) return;
  const std::span<const Value> components = access_.values();
  const Type bits = integerType(bitWidth(components[0].type()));
  const RuntimeCall call(builder_);
  call.passLanes(offsetof(StoreRequest, addresses), start_ + resizeUnsigned(Type::I64, offset_));
  for (size_t i = 0; i < components.size(); ++i) {
    call.passLanes(offsetof(StoreRequest, components) + i * kLanes * sizeof(uint64_t),
                   resizeUnsigned(Type::I64, bitcast(bits, components[i])));
  }
  call.passScalar(offsetof(StoreRequest, componentCount), builder_.u32(components.size()));
  call.passScalar(offsetof(StoreRequest, lanes),
                  builder_.emit(Op::Ballot, Type::I32, {lanes & ~builder_.emit(Op::IsHelper, Type::Bool)}));
  call.call(RuntimeSymbol::WriteAstray, builder_.u32(byteWidth(bits)), RuntimeCall::kActs);
}

}  // namespace tuff::ir
