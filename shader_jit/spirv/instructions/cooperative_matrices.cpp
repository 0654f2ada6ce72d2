// Cooperative matrices. In a subgroup of 16, lane N holds column N, so a row is one value, and loading a row is an
// ordinary access that gets the ordinary checks.
//
// In a smaller subgroup a row is several values. In a larger one each batch holds its share of the rows, but all of a
// product's second factor, so that no batch needs anything from another.
#include "shader_jit/math/floats.h"
#include "shader_jit/math/integers.h"
#include "shader_jit/math/round_to_zero.h"
#include "shader_jit/math/small_floats.h"
#include "shader_jit/math/subgroup.h"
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

// How many columns one value has.
uint32_t columnsPerValue(const Operation& op) { return std::min(op.translator.info.subgroupSize, kLanes); }

// Where an invocation's share of a matrix lies in memory.
class Places {
 public:
  // `layout` is the index of that operand, which the stride and the memory operands follow.
  Places(Operation& op, const Type& matrix, size_t layout) : first_(op.pointer(0)), columns_(columnsPerValue(op)) {
    requireMatrix(matrix);
    if (first_.region != Region::Memory) refuse("its pointer leads into no buffer, and not into shared memory");
    const uint64_t order = op.constant(layout);
    if (order > static_cast<uint64_t>(Layout::ColumnMajor)) refuse("its layout is not supported");
    applyMemoryOperands(op, layout + 2, first_);
    const uint32_t unit = op.typeOf(0).isUntypedPointer() ? 1 : first_.type->extent.packedBytes;
    rowStep_ = resizeUnsigned(ir::Type::I32, op.scalar(layout + 1, kIntegers)) * unit;
    // The module promises that these are uniform in a subgroup.
    for (Value* value : {&rowStep_, &first_.offset, &first_.index, &first_.base, &first_.element}) {
      if (value->exists() && columns_ == kLanes) *value = unary(Op::ReadFirst, *value);
    }
    columnStep_ = op.builder.u32(byteWidth(matrix.scalar));
    const bool isByColumns = static_cast<Layout>(order) == Layout::ColumnMajor;
    isTransposed_ = isByColumns && matrix.count == kLanes;
    if (isByColumns && !isTransposed_) std::swap(rowStep_, columnStep_);

    const Value lane = op.builder.system(ir::SystemValue::LaneIndex);
    first_.type = matrix.element;
    first_.offset = first_.offset + (columns_ == kLanes ? lane : lane % columns_) * columnStep_;
    if (matrix.count < kLanes)
      first_.offset = first_.offset + math::Subgroup(op.builder).part() * matrix.count * rowStep_;
  }

  Pointer operator[](uint32_t index) const {
    Pointer pointer = first_;
    pointer.offset =
        pointer.offset + rowStep_ * (index * columns_ / kLanes) + columnStep_ * (index * columns_ % kLanes);
    return pointer;
  }

  // From the values at these places to the matrix's own, or back.
  Values reordered(const Values& values) const {
    return isTransposed_ ? rowStep_.builder().emitMany(Op::Transpose, values[0].type(), kLanes, values, {}) : values;
  }

 private:
  Pointer first_;
  uint32_t columns_;
  Value rowStep_;  // In bytes.
  Value columnStep_;
  bool isTransposed_ = false;  // A batch has the whole matrix, and accesses its columns as if they were rows.
};

void loadMatrix(Operation& op) {
  const Places places(op, op.resultType(), 1);
  Values values;
  for (uint32_t i = 0; i < op.resultType().count; ++i) values.push_back(load(op, places[i])[0]);
  op.define(places.reordered(values));
}

void storeMatrix(Operation& op) {
  const Places places(op, op.typeOf(1), 2);
  const Values values = places.reordered(op.values(1));
  const bool isInEveryBatch = values.size() == kLanes;
  const Value stores = isInEveryBatch ? equal(math::Subgroup(op.builder).part(), 0) : op.builder.boolean(true);
  op.builder.when(stores, [&] {
    for (uint32_t i = 0; i < values.size(); ++i) store(op, places[i], {values[i]});
  });
}

bool holdsIntegers(const Type& matrix) { return !isFloat(matrix.scalar) && matrix.encoding == Encoding::Native; }

Encoding encodingOfFactor(const Type& matrix, bool isSigned) {
  if (!holdsIntegers(matrix)) return matrix.encoding;
  if (matrix.scalar != ir::Type::I8) refuse("a factor has integers of more than 8 bits");
  return isSigned ? Encoding::Signed : Encoding::Unsigned;
}

// The product in a subgroup of any size but 16, with the terms in the same order.
Values multiplyAddInline(Operation& op, const std::array<Encoding, 2>& encodings, Values sums) {
  const auto floats = [&](size_t index) {
    return each(op.values(index),
                [&](Value x) { return math::toFloat(ir::Type::F32, math::decode(encodings[index], x)); });
  };
  const Values a = floats(0);
  const Values b = floats(1);
  const uint32_t columns = columnsPerValue(op);
  const uint32_t valuesPerRow = kLanes / columns;
  if (a.size() != sums.size() || b.size() != kLanes * valuesPerRow) refuse("a matrix has the wrong use for its place");
  for (uint32_t term = 0; term < kLanes; ++term) {
    for (uint32_t i = 0; i < sums.size(); ++i) {
      const uint32_t rowStart = i - i % valuesPerRow;
      const Value factor = math::permute(a[rowStart + term / columns], ~(columns - 1), term % columns);
      sums[i] = fma(factor, b[term * valuesPerRow + i % valuesPerRow], sums[i]);
    }
  }
  return sums;
}

Values multiplyAddFloats(Operation& op, const std::array<Encoding, 2>& encodings, const Values& addends) {
  if (op.translator.info.subgroupSize != kLanes) return multiplyAddInline(op, encodings, addends);
  Values operands = op.values(0);
  for (const Value row : op.values(1)) operands.push_back(row);
  operands.append(addends.begin(), addends.end());
  return op.builder.emitMany(Op::MatrixMultiplyAdd, ir::Type::F32, kLanes, operands, {.encodings = encodings});
}

// Products of bytes are summed as floats too, since 16 of them come to less than 2^24.
void multiplyAdd(Operation& op) {
  for (const Type* type : {&op.typeOf(0), &op.typeOf(1), &op.typeOf(2), &op.resultType()}) requireMatrix(*type);
  const uint32_t flags = op.count() > 3 ? op.literal(3) : 0;
  const std::array encodings{encodingOfFactor(op.typeOf(0), (flags & kSignedA) != 0),
                             encodingOfFactor(op.typeOf(1), (flags & kSignedB) != 0)};
  const Type& addend = op.typeOf(2);
  const Type& result = op.resultType();
  const bool isIntegral = holdsIntegers(result);
  if (holdsIntegers(addend) != isIntegral || (isIntegral && addend.scalar != result.scalar))
    refuse("its addend and its result differ in type");

  const math::RoundToNearest nearest(op.builder);
  const Values addends = op.values(2);
  const auto asFloat = [&](Value row) {
    return isIntegral ? op.builder.floatConstant(ir::Type::F32, 0)
                      : math::toFloat(ir::Type::F32, math::decode(addend.encoding, row));
  };
  Values rows = multiplyAddFloats(op, encodings, each(addends, asFloat));
  for (size_t i = 0; i < rows.size(); ++i) {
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
  const Type& matrix = op.translator.types.get(op.literal(0));
  requireMatrix(matrix);
  op.define(op.builder.u32(matrix.count));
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
