// Products of vectors and matrices.
#include "shader_jit/math/linear_algebra.h"
#include "shader_jit/math/round_to_zero.h"
#include "shader_jit/math/small_floats.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;

// A vector or a matrix of the result's kind of float.
const Object& factor(Operation& op, size_t index) {
  const Object& operand = op.object(index);
  if (!operand.type->isComposite() || operand.type->scalar != op.resultScalar(kFloats)) {
    refuse("%", op.literal(index), " is not a vector or a matrix of its result's floats");
  }
  return operand;
}

void scale(Operation& op) {
  const Values& scalars = op.typeOf(0).isCooperative ? op.object(0).scalars : factor(op, 0).scalars;
  op.define(math::scale(scalars, op.like(1, scalars[0])));
}

void multiply(Operation& op) {
  const Object& a = factor(op, 0);
  const Object& b = factor(op, 1);
  const uint32_t rows = b.type->kind == Type::Matrix ? b.type->element->count : b.type->count;
  if (a.type->count != rows)
    refuse("its first operand has ", a.type->count, " columns, and its second ", rows, " rows");
  op.define(math::multiply(a.scalars, b.scalars, rows));
}

void dot(Operation& op) {
  const ir::Encoding encoding = op.resultType().encoding;
  if (encoding == ir::Encoding::Native) return multiply(op);
  const math::RoundToNearest nearest(op.builder);
  const Values a = decodedFloats(op, 0);
  const Values b = decodedFloats(op, 1);
  if (a.size() != b.size() || a[0].type() != b[0].type()) refuse("its vectors differ in type");
  op.define(math::encode(encoding, math::dot(a, b)));
}

void transpose(Operation& op) {
  const Object& matrix = factor(op, 0);
  op.define(math::transpose(matrix.scalars, matrix.type->count));
}

constexpr Rule kRules[] = {
    {OpVectorTimesScalar, scale},
    {OpMatrixTimesScalar, scale},
    {OpDot, dot},
    {OpVectorTimesMatrix, multiply},
    {OpMatrixTimesVector, multiply},
    {OpMatrixTimesMatrix, multiply},
    {OpOuterProduct, [](Operation& op) { op.define(math::multiply(factor(op, 0).scalars, factor(op, 1).scalars, 1)); }},
    {OpTranspose, transpose},
};

}  // namespace

Rules matrixRules() { return kRules; }

}  // namespace tuff::spirv
