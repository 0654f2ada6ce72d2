#include "shader_jit/warm_up.h"

#include "shader_jit/ir/value.h"
#include "shader_jit/passes/passes.h"

namespace tuff {
namespace {

// A loop that the lanes leave one by one, with integers, floats and memory.
ir::Program smallProgram(const Target& target) {
  using namespace ir;
  Program program(target);
  program.info.workgroupSize[0] = kLanes;
  program.info.sharedBytes = sizeof(Slot);
  Builder builder(program);
  const Attributes shared{.access = {.space = Space::Shared, .stride = sizeof(float), .size = sizeof(Slot)}};
  const Value lane = builder.system(SystemValue::LocalIndex);
  const Value base = builder.constant(Type::I64, 0);
  builder.block([&](Label done) {
    builder.loop(Values{lane}, [&](const Values& index) {
      builder.leaveIf(builder.u32(kLanes) < index[0], done);
      const Value old = builder.emitMany(Op::Load, Type::F32, 1, Values{base, index[0], builder.u32(0)}, shared)[0];
      builder.emit(Op::Store, Type::Void, {base, lane, builder.u32(0), old * old + old}, shared);
      return Values{index[0] + 1};
    });
  });
  runPasses(program, {});
  return program;
}

}  // namespace

void warmUp(jit::CodeGenerator& generator, const Target& target) noexcept try {
  generator.generate(smallProgram(target));
} catch (...) {  // NOLINT(bugprone-empty-catch): the first real compile meets the same fault, and has a caller to tell.
}

}  // namespace tuff
