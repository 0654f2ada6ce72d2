#include "shader_jit/math/fused.h"

#include "shader_jit/ir/runtime_call.h"
#include "shader_jit/math/round_to_zero.h"

namespace tuff::math {
namespace {

using ir::Type;

Value fuseInRuntime(const std::array<Value, 3>& operands, bool towardZero) {
  ir::Builder& builder = operands[0].builder();
  const Type type = operands[0].type();
  const ir::RuntimeCall call(builder);
  for (size_t i = 0; i < operands.size(); ++i)
    call.passLanes(i * sizeof(FusedRequest::operands[0]), flushed(operands[i]));
  const uint32_t mode = (type == Type::F64 ? FusedRequest::kDoubles : 0) | (towardZero ? FusedRequest::kTowardZero : 0);
  call.call(RuntimeSymbol::FuseMultiplyAdd, builder.u32(mode), ir::RuntimeCall::kPure);
  return flushed(call.lanesResult(0, type));
}

// The product is exact as a double, and the sum is near enough that rounding it again changes nothing.
Value fuseHalves(Value a, Value b, Value c, bool towardZero) {
  const auto wide = [](Value half) { return toFloat(Type::F64, flushed(half)); };
  const Value product = wide(a) * wide(b);
  if (towardZero) return narrowTowardZero(Type::F16, addTowardZero(product, wide(c)));
  return flushed(toFloat(Type::F16, product + wide(c)));
}

}  // namespace

Value fusedMultiplyAdd(Value a, Value b, Value c) {
  ir::Builder& builder = a.builder();
  const bool towardZero = builder.roundsToZero(ir::Op::Fma, a.type());
  const RoundToNearest nearest(builder);
  const Exact exact(a);
  if (a.type() == Type::F16) return fuseHalves(a, b, c, towardZero);
  return builder.program().target->hasFma && !towardZero ? fma(a, b, c) : fuseInRuntime({a, b, c}, towardZero);
}

}  // namespace tuff::math
