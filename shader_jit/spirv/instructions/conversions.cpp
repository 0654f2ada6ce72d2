#include "shader_jit/math/packing.h"
#include "shader_jit/math/round_to_zero.h"
#include "shader_jit/math/small_floats.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;
using ir::Op;

void convertToIntegers(Operation& op, Op conversion) {
  const ir::Type type = op.resultScalar(kIntegers);
  op.define(each(decodedFloats(op, 0), [&](Value x) { return convert(conversion, type, x); }));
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

bool makesSmallFloats(const Operation& op) { return op.resultType().encoding != ir::Encoding::Native; }

// No execution mode applies to these.
void defineSmallFloats(Operation& op, const Values& floats) {
  const math::Narrowing narrowing{.towardZero = roundsToZero(op, op.resultType().scalar),
                                  .saturates = op.decorations().has(kSaturatedFloat8Conversion)};
  op.define(each(floats, [&](Value x) { return math::encode(op.resultType().encoding, x, narrowing); }));
}

void convertFloats(Operation& op) {
  const Values floats = decodedFloats(op, 0);
  if (makesSmallFloats(op)) return defineSmallFloats(op, floats);
  const ir::Type type = op.resultScalar(kFloats);
  const bool truncates = roundsToZero(op, type);
  op.define(each(floats, [&](Value x) {
    if (truncates && bitWidth(type) < bitWidth(x.type())) return math::narrowTowardZero(type, x);
    return flushed(math::toFloat(type, flushed(x)));
  }));
}

template <bool kIsSigned>
void convertIntegers(Operation& op) {
  const ir::Type type = makesSmallFloats(op) ? ir::Type::F32 : op.resultScalar(kFloats);
  const bool truncates = roundsToZero(op, op.resultType().scalar);
  const Values floats = each(op.vector(0, kIntegers), [&](Value x) {
    if (truncates) return math::convertTowardZero(type, x, kIsSigned);
    return convert(kIsSigned ? Op::SignedToFloat : Op::UnsignedToFloat, type, x);
  });
  makesSmallFloats(op) ? defineSmallFloats(op, floats) : op.define(floats);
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
    {OpConvertFToU, [](Operation& op) { convertToIntegers(op, Op::FloatToUnsigned); }},
    {OpConvertFToS, [](Operation& op) { convertToIntegers(op, Op::FloatToSigned); }},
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

Values decodedFloats(Operation& op, size_t index) {
  const ir::Encoding encoding = op.typeOf(index).encoding;
  if (encoding == ir::Encoding::Native) return op.vector(index, kFloats);
  return each(op.vector(index, kIntegers), [&](Value x) { return math::decode(encoding, x); });
}

Rules conversionRules() { return kRules; }

}  // namespace tuff::spirv
