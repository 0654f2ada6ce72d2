// Turns the products and the transpositions of cooperative matrices into calls. This waits until variables have been
// promoted, because a product can then see that its factor was loaded by columns, and take those as they are.
#include <algorithm>

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/ir/runtime_call.h"
#include "shader_jit/math/small_floats.h"
#include "shader_jit/matrix_routines.h"
#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

using Rows = std::span<Instruction* const>;

// Gives a product the columns of each factor that comes from a Transpose, and notes that in its immediate.
void foldTranspositions(Instruction& product) {
  for (const auto flag : {MatrixRequest::kA, MatrixRequest::kB}) {
    const auto rows = std::span(product.operands).subspan(flag == MatrixRequest::kA ? 0 : kLanes, kLanes);
    const Instruction* source = rows[0]->op == Op::Result ? rows[0]->target : nullptr;
    if (source == nullptr || source->op != Op::Transpose || !std::ranges::equal(rows, source->results)) continue;
    std::ranges::copy(source->operands, rows.begin());
    product.immediate |= flag;
  }
}

class MatrixCaller final : public Rewriter {
 public:
  explicit MatrixCaller(Function& function) : Rewriter(function, InPlace()) {}

 private:
  void rewrite(const Instruction& old) override {
    if (old.op == Op::Transpose) return transpose(old);
    if (old.op == Op::MatrixMultiplyAdd) return multiplyAdd(old);
    copy(old);
  }

  void transpose(const Instruction& old) {
    const Type type = old.value()->type;
    const Type bits = integerType(bitWidth(type));
    const RuntimeCall call(builder());
    for (size_t row = 0; row < kLanes; ++row)
      call.passLanes(row * sizeof(Slot), resizeUnsigned(Type::I32, bitcast(bits, valueOf(old.operands[row]))));
    call.call(builder().symbol(RuntimeSymbol::TransposeMatrix), cpu(), cpu(), RuntimeCall::kPure);
    for (size_t row = 0; row < kLanes; ++row)
      bind(*old.results[row], bitcast(type, resizeUnsigned(bits, call.lanesResult(row * sizeof(Slot), Type::I32))));
  }

  void multiplyAdd(const Instruction& old) {
    const RuntimeCall call(builder());
    const auto matrix = [&](size_t index) { return old.values().subspan(index * kLanes, kLanes); };
    const auto passFactor = [&](size_t field, Rows rows, Encoding encoding) {
      for (size_t row = 0; row < kLanes; ++row)
        call.passLanes(field + row * sizeof(Slot),
                       math::toFloat(Type::F32, math::decode(encoding, valueOf(rows[row]))));
    };
    passFactor(offsetof(MatrixRequest, b), matrix(1), old.encodings[1]);
    passFactor(offsetof(MatrixRequest, a), matrix(0), old.encodings[0]);
    const auto sum = [](size_t row) { return offsetof(MatrixRequest, sums) + row * sizeof(Slot); };
    for (size_t row = 0; row < kLanes; ++row) call.passLanes(sum(row), valueOf(matrix(2)[row]));
    call.call(builder().symbol(RuntimeSymbol::MultiplyMatrices), cpu(), builder().constant(Type::I64, old.immediate),
              RuntimeCall::kPure);
    for (size_t row = 0; row < kLanes; ++row) bind(*old.results[row], call.lanesResult(sum(row), Type::F32));
  }

  Value cpu() { return builder().constant(Type::I64, static_cast<uint64_t>(program().target->cpu)); }
};

}  // namespace

void callMatrices(Function& function) {
  bool found = false;
  forEachInstruction(function.body, [&](Instruction& instruction) {
    found |= instruction.op == Op::MatrixMultiplyAdd || instruction.op == Op::Transpose;
    if (instruction.op == Op::MatrixMultiplyAdd && function.allows(CompilerOptimization::FoldTranspositions))
      foldTranspositions(instruction);
  });
  if (!found) return;
  removeDeadCode(function);
  MatrixCaller(function).run();
}

}  // namespace tuff::ir
