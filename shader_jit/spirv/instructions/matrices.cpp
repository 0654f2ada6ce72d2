// Products of vectors and matrices.
#include "shader_jit/math/linear_algebra.h"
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
  const Values& scalars = factor(op, 0).scalars;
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

void transpose(Operation& op) {
  const Object& matrix = factor(op, 0);
  op.define(math::transpose(matrix.scalars, matrix.type->count));
}

constexpr Rule kRules[] = {
    {OpVectorTimesScalar, scale},
    {OpMatrixTimesScalar, scale},
    {OpDot, multiply},
    {OpVectorTimesMatrix, multiply},
    {OpMatrixTimesVector, multiply},
    {OpMatrixTimesMatrix, multiply},
    {OpOuterProduct, [](Operation& op) { op.define(math::multiply(factor(op, 0).scalars, factor(op, 1).scalars, 1)); }},
    {OpTranspose, transpose},
};

}  // namespace

Rules matrixRules() { return kRules; }

}  // namespace tuff::spirv
