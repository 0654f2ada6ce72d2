#include "shader_jit/interpreter/interpreter.h"

#include <ranges>

#include "shader_jit/interpreter/translation.h"

namespace tuff::interpreter {
namespace {

// A few microseconds' worth.
constexpr uint32_t kStepsBetweenChecks = 4096;

}  // namespace

Interpreter::Interpreter(const ir::Program& program)
    : constants_(program.constants), registersStart_(program.scratchBytes) {
  std::vector<Translated> functions(program.functions.size());
  const std::vector<uint32_t> order = callersFirst(program);
  for (const uint32_t index : std::views::reverse(order))
    functions[index] = translate(*program.functions[index], functions, constants_.data(), steps_);
  entry_ = functions[0].firstStep;
  registerBytes_ = functions[0].registerBytes;
}

uint32_t Interpreter::run(const ShaderCall& call, Progress progress) const {
  Machine machine{.registers = call.scratch + registersStart_, .batch = call.firstBatch};
  new (machine.registers) Linkage{.call = reinterpret_cast<uintptr_t>(&call)};
  const Step* step = &steps_[entry_];
  for (;;) {
    uint32_t count = 0;
    for (; count < kStepsBetweenChecks && step != nullptr; ++count) step = step->run(step, machine);
    machine.shouldStop = progress(count);
    // The entry point's Exit leaves no registers.
    if (machine.registers == nullptr) return call.batchCount;
    if (step == nullptr || (machine.shouldStop && !machine.hasActed)) return machine.batch;
  }
}

}  // namespace tuff::interpreter
