#include "shader_jit/math/packing.h"
#include "shader_jit/math/round_to_zero.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;
using ir::Op;

void convertEach(Operation& op, const Accepted& from, const Accepted& to, Op conversion) {
  const ir::Type type = op.resultScalar(to);
  op.define(each(op.vector(0, from), [&](Value x) { return convert(conversion, type, x); }));
}

void resizeEach(Operation& op, Value (*resize)(ir::Type, Value)) {
  const ir::Type type = op.resultScalar(kIntegers);
  op.define(each(op.vector(0, kIntegers), [&](Value x) { return resize(type, x); }));
}

// A decoration takes precedence over the execution mode.
bool roundsToZero(const Operation& op, ir::Type type) {
  const auto decoration = op.decorations().find(spv::Decoration::FPRoundingMode);
  if (!decoration) return op.translator.program.floatControls.roundToZero.has(type);
  const spv::FPRoundingMode rounding{*decoration};
  if (rounding > spv::FPRoundingMode::RTZ) refuse("Vulkan has no such rounding mode");
  return rounding == spv::FPRoundingMode::RTZ;
}

void convertFloats(Operation& op) {
  const ir::Type type = op.resultScalar(kFloats);
  const bool truncates = roundsToZero(op, type);
  op.define(each(op.vector(0, kFloats), [&](Value x) {
    if (truncates && bitWidth(type) < bitWidth(x.type())) return math::narrowTowardZero(type, x);
    return flushed(math::toFloat(type, flushed(x)));
  }));
}

template <bool kIsSigned>
void convertIntegers(Operation& op) {
  const ir::Type type = op.resultScalar(kFloats);
  if (!roundsToZero(op, type))
    return convertEach(op, kIntegers, kFloats, kIsSigned ? Op::SignedToFloat : Op::UnsignedToFloat);
  op.define(each(op.vector(0, kIntegers), [&](Value x) { return math::convertTowardZero(type, x, kIsSigned); }));
}

bool isAddress(const Type& type) { return type.storage == spv::StorageClass::PhysicalStorageBuffer; }

Value addressOperand(Operation& op) {
  if (!isAddress(op.typeOf(0))) refuse("%", op.literal(0), " is not a device address");
  return op.values(0)[0];
}

void castBits(Operation& op) {
  const Values components = isAddress(op.typeOf(0)) ? Values{addressOperand(op)} : op.vector(0, kNumbers);
  const ir::Type type = isAddress(op.resultType()) ? ir::Type::I64 : op.resultScalar(kNumbers);
  if (bitWidth(components[0].type()) * components.size() != bitWidth(type) * op.resultType().extent.scalars) {
    refuse("its operand and its result differ in size");
  }
  op.define(math::reinterpret(type, components));
}

constexpr Rule kRules[] = {
    {OpConvertFToU, [](Operation& op) { convertEach(op, kFloats, kIntegers, Op::FloatToUnsigned); }},
    {OpConvertFToS, [](Operation& op) { convertEach(op, kFloats, kIntegers, Op::FloatToSigned); }},
    {OpConvertUToF, convertIntegers<false>},
    {OpConvertSToF, convertIntegers<true>},
    {OpUConvert, [](Operation& op) { resizeEach(op, ir::resizeUnsigned); }},
    {OpSConvert, [](Operation& op) { resizeEach(op, ir::resizeSigned); }},
    {OpFConvert, convertFloats},
    {OpQuantizeToF16, [](Operation& op) { op.map(kFloats32, math::quantizeToHalf); }},
    {OpConvertPtrToU, [](Operation& op) { op.define(resizeUnsigned(op.resultScalar(kIntegers), addressOperand(op))); }},
    {OpConvertUToPtr, [](Operation& op) { op.define(resizeUnsigned(ir::Type::I64, op.scalar(0, kIntegers))); }},
    {OpBitcast, castBits},
};

}  // namespace

Rules conversionRules() { return kRules; }

}  // namespace tuff::spirv
