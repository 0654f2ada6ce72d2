// Each pass on a few lines of IR.
#include "shader_jit/passes/passes.h"

#include <functional>

#include "conformance/support/catch.h"
#include "shader_jit/ir/print.h"
#include "shader_jit/ir/value.h"

namespace tuff::ir {
namespace {

struct Example {
  Program program;
  Function& function = program.entry();
  Builder b{function};

  Value input(uint32_t slot, Type type = Type::I32) { return b.load(kInputs, b.u32(slot), type); }
  void output(Value value) { b.store(kOutputs, b.u32(0), value); }

  std::string after(void (*pass)(Function&)) {
    pass(function);
    removeDeadCode(function);
    return "\n" + print(function);
  }

  // for (i = 0; i < limit; ++i) body(i)
  void count(Value limit, const std::function<void(Value)>& body) {
    b.block([&](Label exit) {
      b.loop({{b.u32(0)}}, [&](const Values& i) {
        b.leaveIf(i[0] >= limit, exit);
        body(i[0]);
        return Values{i[0] + 1};
      });
    });
  }
};

TEST_CASE_METHOD(Example, "the builder folds constants, gathers them outermost and reuses equal values") {
  const Value x = input(0);
  output((x + 1) * 4 + (b.u32(6) / 2 + input(0)));
  CHECK(after(removeDeadCode) == R"(
%1 = LoadVariable.i32 variable0 0
%2 = Mul.i32 %1, 4
%3 = Add.i32 %2, %1
%4 = Add.i32 %3, 7
StoreVariable variable1 0, %4
)");
}

TEST_CASE_METHOD(Example, "a constant that C++ leaves undefined folds to what the machine code gives") {
  CHECK((b.u32(7) / 0)->is(7));
  CHECK(binary(Op::SDiv, b.u32(0x80000000), -1)->is(0x80000000));
  CHECK((b.u32(1) << 33)->is(2));
  CHECK(convert(Op::FloatToSigned, Type::I32, b.floatConstant(Type::F32, 1e20))->is(INT32_MAX));
  CHECK(convert(Op::FloatToUnsigned, Type::I32, b.floatConstant(Type::F32, -3))->is(0));
}

TEST_CASE_METHOD(Example, "a variable with constant indices becomes the result of a block") {
  const Variable variable = program.addVariable(1);
  b.store(variable, b.u32(0), b.u32(5));
  b.when(equal(input(0), 1), [&] { b.store(variable, b.u32(0), input(1)); });
  output(b.load(variable, b.u32(0), Type::I32));
  CHECK(after(promoteVariables) == R"(
%1 = LoadVariable.i32 variable0 0
%2 = Equal.bool %1, 1
%3 = Block b1 {
  If %2 {
    %4 = LoadVariable.i32 variable0 1
    Break b1 %4
  }
  Break b1 5
}
StoreVariable variable1 0, %3
)");
}

TEST_CASE_METHOD(Example, "a value that is used after its block leaves it through a variable") {
  const Value condition = equal(input(0), 1);
  Value inner;
  b.block([&](Label exit) {
    inner = input(1);
    b.leaveIf(condition, exit);
  });
  output(inner);
  CHECK_THAT(after(closeScopes), containsText(R"(
}
%4 = LoadVariable.i32 variable2 0
StoreVariable variable1 0, %4
)"));
}

TEST_CASE_METHOD(Example, "a loop with a constant trip count is unrolled") {
  count(b.u32(2), [&](Value i) { output(i * 10); });
  CHECK(after([](Function& looping) { CHECK(unrollLoops(looping)); }) == R"(
StoreVariable variable1 0, 0
StoreVariable variable1 0, 10
)");
}

TEST_CASE_METHOD(Example, "a long loop, or one of unknown length, stays") {
  count(b.u32(1000), [&](Value i) { output(i); });
  count(input(0), [&](Value i) { output(i); });
  CHECK_FALSE(unrollLoops(function));
}

TEST_CASE_METHOD(Example, "a small branch of pure arithmetic becomes a select") {
  const Value x = input(0);
  output(b.block([&](Label done) {
    b.branch(x < 8, [&] { b.leave(done, {{x * 3}}); });
    b.leave(done, {{x}});
  })[0]);
  CHECK(after(flattenBranches) == R"(
%1 = LoadVariable.i32 variable0 0
%2 = ULess.bool %1, 8
%3 = Mul.i32 %1, 3
%4 = Select.i32 %2, %3, %1
StoreVariable variable1 0, %4
)");
}

TEST_CASE_METHOD(Example, "a product is fused into its sum unless either is exact") {
  const Value x = input(0, Type::F32);
  output(x * 3 - 1);
  b.setExact(true);
  output(x * 5 + 1);
  CHECK(after(fuseMultiplyAdds) == R"(
%1 = LoadVariable.f32 variable0 0
%2 = Fma.f32 %1, 3, -1
StoreVariable variable1 0, %2
%3 = FMul.f32 exact %1, 5
%4 = FAdd.f32 exact %3, 1
StoreVariable variable1 0, %4
)");
}

TEST_CASE_METHOD(Example, "an instruction leaves each loop that does not change it") {
  const Value limit = input(0);
  count(limit, [&](Value) { output(limit ^ b.system(SystemValue::DrawIndex) * 2); });
  CHECK_THAT(after(hoistInvariants), containsText(R"(
once:
  %1 = System.i32 DrawIndex
  %2 = Mul.i32 %1, 2
for each batch:
  %3 = LoadVariable.i32 variable0 0
  Block b1 {
    %4 = Xor.i32 %3, %2
    %5 = Loop 0 {
)"));
}

}  // namespace
}  // namespace tuff::ir
