// The extended instructions of GLSL.std.450.
#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>
#include <numbers>

#include "shader_jit/ir/runtime_call.h"
#include "shader_jit/math/exponential.h"
#include "shader_jit/math/integers.h"
#include "shader_jit/math/linear_algebra.h"
#include "shader_jit/math/packing.h"
#include "shader_jit/math/round_to_zero.h"
#include "shader_jit/math/trigonometry.h"
#include "shader_jit/shader_call.h"
#include "shader_jit/spirv/index_checks.h"
#include "shader_jit/spirv/interface.h"
#include "shader_jit/spirv/memory.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using ir::Op;
using math::toFloat;

constexpr ir::Type kFloat = ir::Type::F32;

template <const Accepted& kAccepted, auto kFunction>
void mapped(Operation& op) {
  op.map(kAccepted, kFunction);
}

template <Op kOp>
void floatOperation(Operation& op) {
  op.map(kFloats, [](Value x) { return unary(kOp, x); });
}

Value asFloat(Value x) { return toFloat(kFloat, x.type() == kFloat ? x : flushed(x)); }

// A half is computed as a float, and rounded once.
template <Value (*kFunction)(Value)>
void transcendental(Operation& op) {
  const math::RoundToNearest nearest(op.builder);
  op.map(kShortFloats, [](Value x) { return toFloat(x.type(), kFunction(asFloat(x))); });
}

template <Value (*kFunction)(Value, Value)>
void transcendentalOfTwo(Operation& op) {
  const math::RoundToNearest nearest(op.builder);
  op.map(kShortFloats, [](Value a, Value b) { return toFloat(a.type(), kFunction(asFloat(a), asFloat(b))); });
}

Value radians(Value x) { return x * (std::numbers::pi / 180); }
Value degrees(Value x) { return x * (180 / std::numbers::pi); }
Value unsignedClamp(Value x, Value low, Value high) { return clamp(x, low, high); }
Value signedClamp(Value x, Value low, Value high) { return binary(Op::SMin, binary(Op::SMax, x, low), high); }
Value multiplyAdd(Value a, Value b, Value c) { return fma(a, b, c); }

using Extremum = Value (*)(Value, Value);

// Of two floats that are equal, only zeros can differ, and the Or of their bits is the lesser one.
template <Extremum kExtremum, Op kMerge>
Value orderingZeros(Value x, Value y) {
  return select(equal(x, y), bitcast(x.type(), binary(kMerge, math::bitsOf(x), math::bitsOf(y))), kExtremum(x, y));
}

template <Extremum kMin, Extremum kMax>
Value clampBy(Value x, Value low, Value high) {
  return kMin(kMax(x, low), high);
}

bool ignoresSignOfZero(const Operation& op) {
  return op.translator.allows(op.instruction, spv::FPFastMathModeMask::NSZ);
}

template <Extremum kExtremum, Op kMerge>
void extremum(Operation& op) {
  op.map(kFloats, ignoresSignOfZero(op) ? kExtremum : orderingZeros<kExtremum, kMerge>);
}

template <Extremum kMin, Extremum kMax>
void floatClamp(Operation& op) {
  op.map(kFloats, ignoresSignOfZero(op) ? clampBy<kMin, kMax>
                                        : clampBy<orderingZeros<kMin, Op::Or>, orderingZeros<kMax, Op::And>>);
}

// The second parts go to the second member of the result, or through the pointer that follows the operand.
void split(Operation& op, math::Parts (*function)(Value), bool hasPointer) {
  const std::optional<Pointer> pointer = hasPointer ? std::optional(op.pointer(1)) : std::nullopt;
  const ir::Type secondType = (pointer ? *pointer->type : op.resultType().part(1)).scalar;
  Values firsts;
  Values seconds;
  for (const Value x : op.vector(0, kFloats)) {
    const auto [first, second] = function(x);
    firsts.push_back(first);
    seconds.push_back(kIntegers.has(secondType) && !isFloat(second.type()) ? resizeSigned(secondType, second) : second);
  }
  if (pointer) {
    store(op, *pointer, seconds);
  } else {
    firsts.append(seconds.begin(), seconds.end());
  }
  op.define(std::move(firsts));
}

void ldexp(Operation& op) {
  Values results = op.vector(0, kFloats);
  const Values& exponents = op.vector(1, kIntegers, results.size());
  for (size_t i = 0; i < results.size(); ++i) results[i] = math::ldexp(results[i], exponents[i]);
  op.define(std::move(results));
}

template <auto kFunction>
void ofSquareMatrix(Operation& op) {
  const Type& type = op.typeOf(0);
  if (type.kind != Type::Matrix || type.count != type.element->count) refuse("its operand is not a square matrix");
  op.define(kFunction(op.values(0), type.count));
}

template <auto kFunction>
void ofTwoVectors(Operation& op) {
  const Values& first = op.vector(0, kFloats);
  op.define(kFunction(first, op.like(1, first)));
}

void cross(Operation& op) {
  op.vector(0, kFloats, 3);
  ofTwoVectors<math::cross>(op);
}

void faceForward(Operation& op) {
  const Values& normal = op.vector(0, kFloats);
  op.define(math::faceForward(normal, op.like(1, normal), op.like(2, normal)));
}

// Older modules give eta as a float whatever the vectors are.
void refract(Operation& op) {
  const Values& incident = op.vector(0, kFloats);
  op.define(math::refract(incident, op.like(1, incident), toFloat(incident[0].type(), op.scalar(2, kFloats))));
}

template <uint32_t kCount, bool kIsSigned>
void packNormalized(Operation& op) {
  op.define(math::packNormalized(op.vector(0, kFloats32, kCount), kIsSigned));
}

template <uint32_t kCount, bool kIsSigned>
void unpackNormalized(Operation& op) {
  const math::RoundToNearest nearest(op.builder);
  op.define(math::unpackNormalized(op.scalar(0, kIntegers32), kCount, kIsSigned));
}

template <Value (*kFunction)(Value)>
void findBit(Operation& op) {
  op.define(
      each(op.vector(0, kIntegers), [&](Value x) { return resizeSigned(op.resultScalar(kIntegers), kFunction(x)); }));
}

void interpolate(Operation& op, InterpolateAt at, Value x, Value y) {
  op.requireStage(VK_SHADER_STAGE_FRAGMENT_BIT);
  const Pointer pointer = op.pointer(0);
  if (pointer.region != Region::Interface || pointer.storage != ir::kInputs || !kFloats.has(pointer.type->scalar)) {
    refuse("%", op.literal(0), " does not point to an input of floats");
  }
  if (pointer.interface.qualifiers.interpolation == Interpolation::Flat || pointer.type->scalar == ir::Type::F64) {
    return op.define(load(op, pointer));
  }
  op.translator.info.fragment.interpolatesExplicitly = true;
  Values results;
  forEachPiece(op.translator, pointer, [&](const Pointer& scalar) {
    const ir::RuntimeCall call(op.builder);
    call.passLanes(offsetof(InterpolationRequest, slot), min(useSlot(op.translator, scalar), kSlotsPerBlock - 1));
    call.passLanes(offsetof(InterpolationRequest, x), x);
    call.passLanes(offsetof(InterpolationRequest, y), y);
    call.passScalar(offsetof(InterpolationRequest, at), op.builder.constant(ir::Type::I8, static_cast<uint8_t>(at)));
    call.call(RuntimeSymbol::Interpolate, op.builder.system(ir::SystemValue::Batch), ir::RuntimeCall::kPure);
    const Value result = call.lanesResult(offsetof(InterpolationRequest, result), kFloat);
    results.push_back(toFloat(scalar.type->scalar, result));
  });
  checkIndices(op, pointer, AccessVerb::Read);
  op.define(std::move(results));
}

void interpolateAtCentroid(Operation& op) {
  interpolate(op, InterpolateAt::Centroid, op.builder.u32(0), op.builder.u32(0));
}

void interpolateAtSample(Operation& op) {
  interpolate(op, InterpolateAt::Sample, resizeUnsigned(ir::Type::I32, op.scalar(1, kIntegers)), op.builder.u32(0));
}

void interpolateAtOffset(Operation& op) {
  const Values& offset = op.vector(1, kFloats, 2);
  interpolate(op, InterpolateAt::Offset, toFloat(kFloat, offset[0]), toFloat(kFloat, offset[1]));
}

struct GlslRule {
  uint32_t number;
  Handler handler;
};

constexpr GlslRule kGlslRules[] = {
    {GLSLstd450Round, floatOperation<Op::RoundToEven>},
    {GLSLstd450RoundEven, floatOperation<Op::RoundToEven>},
    {GLSLstd450Trunc, floatOperation<Op::RoundToZero>},
    {GLSLstd450Floor, floatOperation<Op::Floor>},
    {GLSLstd450Ceil, floatOperation<Op::Ceil>},
    {GLSLstd450FAbs, floatOperation<Op::FAbs>},
    {GLSLstd450Sqrt, floatOperation<Op::Sqrt>},
    {GLSLstd450InverseSqrt, mapped<kFloats, math::inverseSqrt>},
    {GLSLstd450FSign, mapped<kFloats, math::sign>},
    {GLSLstd450Fract, mapped<kFloats, math::fract>},
    {GLSLstd450Radians, mapped<kFloats, radians>},
    {GLSLstd450Degrees, mapped<kFloats, degrees>},
    {GLSLstd450FMin, extremum<math::quickMin, Op::Or>},
    {GLSLstd450FMax, extremum<math::quickMax, Op::And>},
    {GLSLstd450FClamp, floatClamp<math::quickMin, math::quickMax>},
    {GLSLstd450NMin, extremum<math::numericMin, Op::Or>},
    {GLSLstd450NMax, extremum<math::numericMax, Op::And>},
    {GLSLstd450NClamp, floatClamp<math::numericMin, math::numericMax>},
    {GLSLstd450FMix, mapped<kFloats, math::mix>},
    {GLSLstd450Step, mapped<kFloats, math::step>},
    {GLSLstd450SmoothStep, mapped<kFloats, math::smoothStep>},
    {GLSLstd450Fma, mapped<kFloats, multiplyAdd>},
    {GLSLstd450Modf, [](Operation& op) { split(op, math::modf, true); }},
    {GLSLstd450ModfStruct, [](Operation& op) { split(op, math::modf, false); }},
    {GLSLstd450Frexp, [](Operation& op) { split(op, math::frexp, true); }},
    {GLSLstd450FrexpStruct, [](Operation& op) { split(op, math::frexp, false); }},
    {GLSLstd450Ldexp, ldexp},

    {GLSLstd450Sin, transcendental<math::sin>},
    {GLSLstd450Cos, transcendental<math::cos>},
    {GLSLstd450Tan, transcendental<math::tan>},
    {GLSLstd450Asin, transcendental<math::asin>},
    {GLSLstd450Acos, transcendental<math::acos>},
    {GLSLstd450Atan, transcendental<math::atan>},
    {GLSLstd450Atan2, transcendentalOfTwo<math::atan2>},
    {GLSLstd450Sinh, transcendental<math::sinh>},
    {GLSLstd450Cosh, transcendental<math::cosh>},
    {GLSLstd450Tanh, transcendental<math::tanh>},
    {GLSLstd450Asinh, transcendental<math::asinh>},
    {GLSLstd450Acosh, transcendental<math::acosh>},
    {GLSLstd450Atanh, transcendental<math::atanh>},
    {GLSLstd450Pow, transcendentalOfTwo<math::pow>},
    {GLSLstd450Exp, transcendental<math::exp>},
    {GLSLstd450Log, transcendental<math::log>},
    {GLSLstd450Exp2, transcendental<math::exp2>},
    {GLSLstd450Log2, transcendental<math::log2>},

    {GLSLstd450SAbs, mapped<kIntegers, math::signedAbs>},
    {GLSLstd450SSign, mapped<kIntegers, math::signedSign>},
    {GLSLstd450UMin, mapped<kIntegers, Op::UMin>},
    {GLSLstd450UMax, mapped<kIntegers, Op::UMax>},
    {GLSLstd450SMin, mapped<kIntegers, Op::SMin>},
    {GLSLstd450SMax, mapped<kIntegers, Op::SMax>},
    {GLSLstd450UClamp, mapped<kIntegers, unsignedClamp>},
    {GLSLstd450SClamp, mapped<kIntegers, signedClamp>},
    {GLSLstd450FindILsb, findBit<math::lowestBit>},
    {GLSLstd450FindUMsb, findBit<math::highestBit>},
    {GLSLstd450FindSMsb, findBit<math::highestBitUnlikeSign>},

    {GLSLstd450Length, [](Operation& op) { op.define(math::length(op.vector(0, kFloats))); }},
    {GLSLstd450Normalize, [](Operation& op) { op.define(math::normalize(op.vector(0, kFloats))); }},
    {GLSLstd450Distance, ofTwoVectors<math::distance>},
    {GLSLstd450Reflect, ofTwoVectors<math::reflect>},
    {GLSLstd450Cross, cross},
    {GLSLstd450FaceForward, faceForward},
    {GLSLstd450Refract, refract},
    {GLSLstd450Determinant, ofSquareMatrix<math::determinant>},
    {GLSLstd450MatrixInverse, ofSquareMatrix<math::inverse>},

    {GLSLstd450PackSnorm4x8, packNormalized<4, true>},
    {GLSLstd450PackUnorm4x8, packNormalized<4, false>},
    {GLSLstd450PackSnorm2x16, packNormalized<2, true>},
    {GLSLstd450PackUnorm2x16, packNormalized<2, false>},
    {GLSLstd450UnpackSnorm4x8, unpackNormalized<4, true>},
    {GLSLstd450UnpackUnorm4x8, unpackNormalized<4, false>},
    {GLSLstd450UnpackSnorm2x16, unpackNormalized<2, true>},
    {GLSLstd450UnpackUnorm2x16, unpackNormalized<2, false>},
    {GLSLstd450PackHalf2x16, [](Operation& op) { op.define(math::packHalves(op.vector(0, kFloats32, 2))); }},
    {GLSLstd450UnpackHalf2x16, [](Operation& op) { op.define(math::unpackHalves(op.scalar(0, kIntegers32))); }},
    {GLSLstd450PackDouble2x32,
     [](Operation& op) { op.define(math::reinterpret(ir::Type::F64, op.vector(0, kIntegers32, 2))); }},
    {GLSLstd450UnpackDouble2x32,
     [](Operation& op) { op.define(math::reinterpret(ir::Type::I32, {flushed(op.scalar(0, kFloats64))})); }},

    {GLSLstd450InterpolateAtCentroid, interpolateAtCentroid},
    {GLSLstd450InterpolateAtSample, interpolateAtSample},
    {GLSLstd450InterpolateAtOffset, interpolateAtOffset},
};

void translateExtended(Operation& op) {
  if (op.translator.module.extendedSet(op.literal(0)) != ExtendedSet::Glsl) {
    refuse("the instruction set ", quote(op.translator.module.definition(op.literal(0)).string(0)),
           " is not supported");
  }
  const auto rule = std::ranges::find(kGlslRules, op.literal(1), &GlslRule::number);
  if (rule == std::end(kGlslRules)) refuse("GLSL.std.450 has no instruction ", op.literal(1));
  op.runFrom(2, rule->handler);
}

constexpr Rule kRules[] = {{spv::Op::OpExtInst, translateExtended}};

}  // namespace

Rules extendedRules() { return kRules; }

}  // namespace tuff::spirv
