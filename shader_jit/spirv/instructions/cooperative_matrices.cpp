// Cooperative matrices. Lane N holds column N, so a row is one value, and loading a row is an ordinary access that gets
// the ordinary checks.
#include "shader_jit/math/integers.h"
#include "shader_jit/math/round_to_zero.h"
#include "shader_jit/math/small_floats.h"
#include "shader_jit/spirv/memory.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using ir::Encoding;
using ir::Op;

enum class Layout : uint8_t { RowMajor, ColumnMajor };

enum MatrixOperand : uint8_t { kSignedA = 1, kSignedB = 2, kSignedResult = 8, kSaturating = 16 };

void requireMatrix(const Type& type) {
  if (!type.isCooperative) refuse("the type %", type.id, " is not a cooperative matrix");
}

// Where a matrix lies: each of its rows, or each of its columns, is a line of consecutive components.
class Lines {
 public:
  // `layout` is the index of that operand, which the stride and the memory operands follow.
  Lines(Operation& op, const Type& matrix, size_t layout) : first_(op.pointer(0)) {
    requireMatrix(matrix);
    if (first_.region != Region::Memory) refuse("its pointer leads into no buffer, and not into shared memory");
    const uint64_t order = op.constant(layout);
    if (order > static_cast<uint64_t>(Layout::ColumnMajor)) refuse("its layout is not supported");
    areColumns_ = static_cast<Layout>(order) == Layout::ColumnMajor;
    applyMemoryOperands(op, layout + 2, first_);
    const uint32_t unit = op.typeOf(0).isUntypedPointer() ? 1 : first_.type->extent.packedBytes;
    stride_ = resizeUnsigned(ir::Type::I32, op.scalar(layout + 1, kIntegers)) * unit;
    // The module promises that these are uniform.
    for (Value* value : {&stride_, &first_.offset, &first_.index, &first_.base, &first_.element}) {
      if (value->exists()) *value = unary(Op::ReadFirst, *value);
    }
    first_.type = matrix.element;
    first_.offset = first_.offset + op.builder.system(ir::SystemValue::LaneIndex) * byteWidth(matrix.scalar);
  }

  Pointer operator[](uint32_t line) const {
    Pointer pointer = first_;
    pointer.offset = pointer.offset + stride_ * line;
    return pointer;
  }

  // From lines to rows, or back.
  Values reordered(const Values& values) const {
    return areColumns_ ? stride_.builder().emitMany(Op::Transpose, values[0].type(), kLanes, values, {}) : values;
  }

 private:
  Pointer first_;
  Value stride_;  // In bytes.
  bool areColumns_ = false;
};

void loadMatrix(Operation& op) {
  const Lines lines(op, op.resultType(), 1);
  Values values;
  for (uint32_t line = 0; line < kLanes; ++line) values.push_back(load(op, lines[line])[0]);
  op.define(lines.reordered(values));
}

void storeMatrix(Operation& op) {
  const Lines lines(op, op.typeOf(1), 2);
  const Values values = lines.reordered(op.values(1));
  for (uint32_t line = 0; line < kLanes; ++line) store(op, lines[line], {values[line]});
}

bool holdsIntegers(const Type& matrix) { return !isFloat(matrix.scalar) && matrix.encoding == Encoding::Native; }

Encoding encodingOfFactor(const Type& matrix, bool isSigned) {
  if (!holdsIntegers(matrix)) return matrix.encoding;
  if (matrix.scalar != ir::Type::I8) refuse("a factor has integers of more than 8 bits");
  return isSigned ? Encoding::Signed : Encoding::Unsigned;
}

// Products of bytes are summed as floats too, since 16 of them come to less than 2^24.
void multiplyAdd(Operation& op) {
  for (const Type* type : {&op.typeOf(0), &op.typeOf(1), &op.typeOf(2), &op.resultType()}) requireMatrix(*type);
  const uint32_t flags = op.count() > 3 ? op.literal(3) : 0;
  const ir::Attributes attributes{.encodings = {encodingOfFactor(op.typeOf(0), (flags & kSignedA) != 0),
                                                encodingOfFactor(op.typeOf(1), (flags & kSignedB) != 0)}};
  const Type& addend = op.typeOf(2);
  const Type& result = op.resultType();
  const bool isIntegral = holdsIntegers(result);
  if (holdsIntegers(addend) != isIntegral || (isIntegral && addend.scalar != result.scalar))
    refuse("its addend and its result differ in type");

  const math::RoundToNearest nearest(op.builder);
  const Values addends = op.values(2);
  Values operands = op.values(0);
  for (const Value row : op.values(1)) operands.push_back(row);
  for (const Value row : addends) {
    operands.push_back(isIntegral ? op.builder.floatConstant(ir::Type::F32, 0)
                                  : math::toFloat(ir::Type::F32, math::decode(addend.encoding, row)));
  }
  Values rows = op.builder.emitMany(Op::MatrixMultiplyAdd, ir::Type::F32, kLanes, operands, attributes);
  for (uint32_t i = 0; i < kLanes; ++i) {
    if (isIntegral) {
      const Value sum = resizeSigned(result.scalar, convert(Op::FloatToSigned, ir::Type::I32, rows[i]));
      rows[i] = (flags & kSaturating) != 0 ? math::addSaturating(sum, addends[i], (flags & kSignedResult) != 0)
                                           : sum + addends[i];
    } else {
      rows[i] = isFloat(result.scalar) ? math::toFloat(result.scalar, rows[i]) : math::encode(result.encoding, rows[i]);
    }
  }
  op.define(std::move(rows));
}

void length(Operation& op) {
  requireMatrix(op.translator.types.get(op.literal(0)));
  op.define(op.builder.u32(kLanes));
}

constexpr Rule kRules[] = {
    {kOpCooperativeMatrixLoad, loadMatrix},
    {kOpCooperativeMatrixStore, storeMatrix},
    {kOpCooperativeMatrixMulAdd, multiplyAdd},
    {kOpCooperativeMatrixLength, length},
};

}  // namespace

Rules cooperativeMatrixRules() { return kRules; }

}  // namespace tuff::spirv
