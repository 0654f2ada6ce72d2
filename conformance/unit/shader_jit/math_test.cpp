// The functions of math/, evaluated as the machine would and compared with the C library's.
#include <bit>
#include <cmath>
#include <functional>
#include <numbers>

#include "conformance/support/catch.h"
#include "shader_jit/ir/fold.h"
#include "shader_jit/math/exponential.h"
#include "shader_jit/math/integers.h"
#include "shader_jit/math/linear_algebra.h"
#include "shader_jit/math/packing.h"
#include "shader_jit/math/round_to_zero.h"
#include "shader_jit/math/trigonometry.h"

namespace tuff {
namespace {

using ir::Op;
using ir::Type;
using ir::Value;
using std::numbers::pi;

constexpr float kInfinity = HUGE_VALF;

// The code of a function of two floats. A baseline CPU rounds a multiply-add twice.
class FloatFunction {
 public:
  FloatFunction(const std::function<Value(Value, Value)>& function, bool fuses) : fuses_(fuses) {
    ir::Builder builder(program_.entry());
    const Value x = builder.load(ir::kInputs, builder.u32(0), Type::F32);
    result_ = function(x, builder.load(ir::kInputs, builder.u32(1), Type::F32)).get();
    bits_.resize(program_.entry().idCount());
  }

  FloatFunction(Value (*function)(Value), bool fuses)
      : FloatFunction([function](Value x, Value) { return function(x); }, fuses) {}

  float operator()(float x, float y = 0) {
    for (const ir::Instruction* instruction : program_.entry().body) {
      const bool isInput = instruction->op == Op::LoadVariable;
      bits_[instruction->id] =
          isInput ? std::bit_cast<uint32_t>(instruction->operands[0]->is(0) ? x : y) : evaluate(*instruction);
    }
    return floatOf(*result_);
  }

 private:
  uint64_t bitsOf(const ir::Instruction& value) const { return value.isConstant() ? value.immediate : bits_[value.id]; }
  float floatOf(const ir::Instruction& value) const {
    return std::bit_cast<float>(static_cast<uint32_t>(bitsOf(value)));
  }

  uint64_t evaluate(const ir::Instruction& instruction) const {
    const ir::Operands& operands = instruction.operands;
    if (instruction.op == Op::Fma && !fuses_) {
      return std::bit_cast<uint32_t>(floatOf(*operands[0]) * floatOf(*operands[1]) + floatOf(*operands[2]));
    }
    uint64_t bits[3];
    for (size_t i = 0; i < operands.size(); ++i) bits[i] = bitsOf(*operands[i]);
    return ir::fold(instruction.op, instruction.type, operands[0]->type, {bits, operands.size()}).value() &
           allBits(instruction.type);
  }

  ir::Program program_;
  ir::Instruction* result_;
  std::vector<uint64_t> bits_;
  bool fuses_;
};

double ulp(double exact) {
  const float below = std::nextafter(static_cast<float>(std::abs(exact)), 0.0f);
  return std::nextafter(below, kInfinity) - below;
}

// The error that is allowed at `x`.
using Tolerance = double (*)(double x, double exact);

template <int kCount>
double ulps(double, double exact) {
  return kCount * ulp(exact);
}

template <int kExponent>
double absolute(double, double) {
  return std::ldexp(1.0, kExponent);
}

double ofExponential(double x, double exact) { return (3 + 2 * std::abs(x)) * ulp(exact); }
double ofLogarithm(double x, double exact) { return x >= 0.5 && x <= 2 ? std::ldexp(1.0, -21) : 3 * ulp(exact); }

struct Accuracy {
  const char* name;
  Value (*function)(Value);
  double (*exact)(double);
  double low;
  double high;
  Tolerance tolerance;
};

// Vulkan's own bounds for the exponentials and logarithms, and tighter ones than it asks for the rest.
const Accuracy kAccuracies[] = {
    {"exp2", math::exp2, std::exp2, -1, 1, ofExponential},
    {"exp2", math::exp2, std::exp2, -0.01, 0.01, ofExponential},
    {"exp2", math::exp2, std::exp2, -126, 127.99, ofExponential},
    {"exp", math::exp, std::exp, -0.1, 0.1, ofExponential},
    {"exp", math::exp, std::exp, -87, 88.7, ofExponential},
    {"log2", math::log2, std::log2, 0.2, 5, ofLogarithm},
    {"log2", math::log2, std::log2, 1e-37, 3e38, ofLogarithm},
    {"log", math::log, std::log, 0.2, 5, ofLogarithm},
    {"log", math::log, std::log, 1e-37, 1e-33, ofLogarithm},
    {"inversesqrt", math::inverseSqrt, [](double x) { return 1 / std::sqrt(x); }, 1, 4, ulps<2>},
    {"sin", math::sin, std::sin, -pi, pi, absolute<-21>},
    {"sin", math::sin, std::sin, -1000, 1000, absolute<-14>},
    {"cos", math::cos, std::cos, -pi, pi, absolute<-21>},
    {"tan", math::tan, std::tan, -1.5, 1.5, ulps<16>},
    {"asin", math::asin, std::asin, -1, 1, ulps<20>},
    {"acos", math::acos, std::acos, -1, 1, ulps<20>},
    {"atan", math::atan, std::atan, -10, 10, ulps<20>},
    {"sinh", math::sinh, std::sinh, -3, 3, ulps<10>},
    {"cosh", math::cosh, std::cosh, -3, 3, ulps<10>},
    {"tanh", math::tanh, std::tanh, -3, 3, ulps<10>},
    {"asinh", math::asinh, std::asinh, -3, 3, absolute<-21>},
    {"acosh", math::acosh, std::acosh, 1.1, 5, absolute<-21>},
    {"atanh", math::atanh, std::atanh, -0.9, 0.9, absolute<-21>},
};

// Builds with constants, which fold.
struct Constants {
  ir::Program program;
  ir::Builder builder{program.entry()};

  Value real(double number, Type type = Type::F32) { return builder.floatConstant(type, number); }
  Value integer(int64_t number, Type type = Type::I32) { return builder.constant(type, number); }
  static double numberOf(Value value) { return ir::floatOf(value.type(), value->immediate); }
  static int64_t signedOf(Value value) { return ir::signedOf(value.type(), value->immediate); }
};

TEST_CASE("each function is within its error bound, whether or not a multiply-add is fused") {
  constexpr int kSteps = 20011;
  const bool fuses = GENERATE(true, false);
  for (const Accuracy& accuracy : kAccuracies) {
    FloatFunction function(accuracy.function, fuses);
    double worst = 0;
    for (int step = 0; step <= kSteps; ++step) {
      const auto x = static_cast<float>(std::lerp(accuracy.low, accuracy.high, double(step) / kSteps));
      const double exact = accuracy.exact(x);
      const double share = std::abs(function(x) - exact) / accuracy.tolerance(x, exact);
      if (!(share <= worst) && !std::isnan(worst)) worst = share;
    }
    CAPTURE(accuracy.name, accuracy.low, accuracy.high, fuses);
    CHECK(worst <= 1);
  }
}

TEST_CASE("the functions are exact at the points where programs rely on it") {
  const bool fuses = GENERATE(true, false);
  const auto at = [&](Value (*function)(Value), float x) { return FloatFunction(function, fuses)(x); };
  CHECK(at(math::exp2, 0) == 1);
  CHECK(at(math::exp2, -10) == 0x1p-10f);
  CHECK(at(math::exp2, 128) == kInfinity);
  CHECK(at(math::exp, kInfinity) == kInfinity);
  CHECK(at(math::exp, -kInfinity) == 0);
  CHECK(at(math::log2, 1) == 0);
  CHECK(at(math::log2, 1024) == 10);
  CHECK(at(math::log2, 0) == -kInfinity);
  CHECK(at(math::log2, kInfinity) == kInfinity);
  CHECK(std::isnan(at(math::log2, -1)));
  CHECK(at(math::sin, 0) == 0);
  CHECK(at(math::sin, pi / 2) == 1);
  CHECK(at(math::cos, 0) == 1);
  CHECK(at(math::cos, pi) == -1);
  CHECK(std::abs(at(math::sin, 1e30f)) <= 1);
  CHECK(at(math::acos, 1) == 0);
  CHECK(at(math::atan, kInfinity) == float(pi / 2));
  CHECK(at(math::tanh, -200) == -1);
  for (const Accuracy& accuracy : kAccuracies) {
    CAPTURE(accuracy.name);
    CHECK(std::isnan(at(accuracy.function, NAN)));
  }
}

TEST_CASE("atan2 gives the angle in every quadrant and on every axis") {
  FloatFunction atan2(math::atan2, true);
  const float kValues[] = {-kInfinity, -3, -1, -0.0f, 0, 0.25, 1, kInfinity};
  for (const float y : kValues) {
    for (const float x : kValues) CHECK_THAT(atan2(y, x), within(2e-6, std::atan2(y, x)));
  }
}

TEST_CASE("pow multiplies for a whole constant power, and takes logarithms otherwise") {
  FloatFunction general(math::pow, true);
  CHECK_THAT(general(0.8f, 2.2f), within(1e-6, std::pow(0.8, 2.2)));
  CHECK(general(0, 2.2f) == 0);
  CHECK(general(1, 1000) == 1);
  CHECK(general(5, 0) == 1);
  CHECK(FloatFunction([](Value x, Value) { return math::pow(x, constantLike(x, 5)); }, true)(-3) == -243);
}

TEST_CASE_METHOD(Constants, "frexp and ldexp undo each other at every width, for denormals too") {
  const std::pair<Type, double> kCases[] = {{Type::F16, 0x3p-24},   {Type::F16, -65504},    {Type::F32, 0x5p-149},
                                            {Type::F32, 0x1.8p127}, {Type::F64, 0x7p-1074}, {Type::F64, 0}};
  for (const auto& [type, number] : kCases) {
    int exponent = 0;
    const math::Parts parts = math::frexp(real(number, type));
    CHECK(numberOf(parts.first) == std::frexp(number, &exponent));
    CHECK(signedOf(parts.second) == exponent);
    CHECK(numberOf(math::ldexp(parts.first, parts.second)) == number);
  }
  CHECK(numberOf(math::ldexp(real(0x1p-149), integer(INT32_MAX))) == kInfinity);
  CHECK(numberOf(math::ldexp(real(0x1p127), integer(INT32_MIN))) == 0);
}

TEST_CASE_METHOD(Constants, "narrowing toward zero never grows a number, and quantizing flushes denormal halves") {
  CHECK(numberOf(math::narrowTowardZero(Type::F16, real(-1.0009))) == -1);
  CHECK(numberOf(math::narrowTowardZero(Type::F16, real(1e9))) == 65504);
  CHECK(numberOf(math::narrowTowardZero(Type::F16, real(kInfinity))) == kInfinity);
  CHECK(numberOf(math::quantizeToHalf(real(1e9))) == kInfinity);
  CHECK(math::quantizeToHalf(real(-0x1p-15))->immediate == 0x80000000);
}

TEST_CASE_METHOD(Constants, "a bit field may be empty or fill the whole word") {
  const Value word = integer(0x87654321);
  CHECK(signedOf(math::extractBits(word, integer(28), integer(4), true)) == -8);
  CHECK(signedOf(math::extractBits(word, integer(32), integer(0), true)) == 0);
  CHECK(math::extractBits(word, integer(0), integer(32), false)->is(0x87654321));
  CHECK(math::insertBits(word, integer(-1), integer(4), integer(8))->is(0x87654ff1));
  CHECK(math::insertBits(word, integer(-1), integer(4), integer(0))->is(0x87654321));
}

TEST_CASE_METHOD(Constants, "integer functions hold at the ends of their ranges") {
  const Value minusTwo = integer(-2, Type::I64);
  CHECK(signedOf(math::multiplyWide(minusTwo, minusTwo, false).second) == -4);
  CHECK(signedOf(math::multiplyWide(minusTwo, integer(INT64_MIN, Type::I64), true).second) == 1);
  CHECK(signedOf(math::addSaturating(integer(-100, Type::I8), integer(-100, Type::I8), true)) == -128);
  CHECK(math::addSaturating(integer(200, Type::I8), integer(100, Type::I8), false)->is(255));
  CHECK(signedOf(math::signedModulo(integer(-7), integer(3))) == 2);
  CHECK(signedOf(math::signedModulo(integer(-7), integer(4))) == 1);
  CHECK(signedOf(math::signedModulo(integer(7), integer(-4))) == -1);
  CHECK(signedOf(math::lowestBit(integer(0))) == -1);
  CHECK(signedOf(math::highestBitUnlikeSign(integer(-1))) == -1);
}

TEST_CASE_METHOD(Constants, "packing puts the first component in the lowest bits") {
  CHECK(math::packNormalized({real(1), real(-2), real(0.5), real(0)}, true)->is(0x0040817f));
  CHECK(numberOf(math::unpackNormalized(integer(0x00ff0080), 4, true)[0]) == -1);
  CHECK(numberOf(math::unpackNormalized(integer(0x00ff0080), 4, false)[2]) == 1);
  CHECK(math::packHalves({real(1), real(-2)})->is(0xc0003c00));
}

TEST_CASE("unpacking a normalized integer gives its correctly rounded quotient") {
  const bool fuses = GENERATE(true, false);
  const auto [count, isSigned, unit] =
      GENERATE(table<uint32_t, bool, uint32_t>({{4, false, 255}, {4, true, 127}, {2, false, 65535}, {2, true, 32767}}));
  FloatFunction unpack([&](Value x, Value) { return math::unpackNormalized(math::bitsOf(x), count, isSigned)[0]; },
                       fuses);
  uint32_t wrong = 0;
  for (uint32_t bits = 0; bits <= unit; ++bits)
    wrong += unpack(std::bit_cast<float>(bits)) != float(bits) / float(unit);
  CHECK(wrong == 0);
}

TEST_CASE_METHOD(Constants, "a matrix times its inverse is the identity") {
  const size_t size = GENERATE(2, 3, 4);
  ir::Values matrix;
  for (size_t i = 0; i < size * size; ++i) matrix.push_back(real(std::sin(double(i * i + 1)), Type::F64));
  const ir::Values product = math::multiply(matrix, math::inverse(matrix, size), size);
  for (size_t i = 0; i < product.size(); ++i) CHECK_THAT(numberOf(product[i]), within(1e-12, i % (size + 1) == 0));
}

}  // namespace
}  // namespace tuff
