// Lets a compute shader count into memory of its worker's own, which the runtime adds to the buffer afterwards. A
// locked addition takes ten times as long as a plain one, and far longer when other cores want the same cache line.
//
// Nothing can tell the difference if the buffer is only ever added to, no sum is looked at, and the shader has no other
// way to signal between workgroups. The runtime decides for each dispatch whether it pays.
#include <algorithm>
#include <map>

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/ir/value.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/robustness/access.h"
#include "shader_jit/shader_call.h"

namespace tuff::ir {
namespace {

bool isBlindAddition(const Instruction& instruction) {
  if (instruction.op != Op::Atomic || instruction.access.space != Space::StorageBuffer) return false;
  const Instruction& record = *instruction.operands[0];
  return instruction.atomic == AtomicOp::Add && instruction.results.empty() &&
         instruction.operands[3]->type == Type::I32 && record.op == Op::Descriptor && record.operands[0]->is(0);
}

bool maySignal(const Instruction& instruction) {
  const bool isAtomic = instruction.op == Op::Atomic || instruction.op == Op::ImageAtomic;
  return instruction.access.space != Space::Shared &&
         (instruction.access.isVolatile || (isAtomic && !isBlindAddition(instruction)));
}

// The bindings, as Op::Descriptor names them, that can be tallied.
std::vector<uint64_t> findCounters(const Program& program) {
  std::map<uint64_t, bool> isOnlyAddedTo;
  bool signals = false;
  forEachInstruction(program.body, [&](const Instruction& instruction) {
    signals |= maySignal(instruction);
    for (const Instruction* operand : instruction.operands) {
      if (operand->op != Op::Descriptor || instruction.op == Op::BufferSize) continue;
      isOnlyAddedTo.try_emplace(operand->immediate, true).first->second &= isBlindAddition(instruction);
    }
  });
  std::vector<uint64_t> counters;
  for (const auto& [binding, qualifies] : isOnlyAddedTo) {
    if (qualifies && !signals && counters.size() < kMaxTallies) counters.push_back(binding);
  }
  return counters;
}

class Tallier final : public Rewriter {
 public:
  Tallier(Program& program, const std::vector<uint64_t>& counters) : Rewriter(program), counters_(counters) {}

 private:
  void rewrite(const Instruction& old) override {
    const auto counter =
        isBlindAddition(old) ? std::ranges::find(counters_, old.operands[0]->immediate) : counters_.end();
    if (counter == counters_.end()) return copy(old);
    Values operands = operandsOf(old);
    operands[0] = builder().system(SystemValue::Call) +
                  (offsetof(ShaderCall, tallies) + (counter - counters_.begin()) * kRecordBytes);
    Attributes attributes = old;
    attributes.access.space = Space::Tally;
    builder().block([&](Label done) {
      const Value size = readConstant(Type::I32, operands[0], builder().u32(offsetof(BufferRecord, size)), true);
      builder().branch(
          notEqual(size, 0),
          [&] {
            builder().emit(Op::Atomic, Type::Void, operands, attributes);
            builder().leave(done);
          },
          true);
      copy(old);
    });
  }

  const std::vector<uint64_t>& counters_;
};

}  // namespace

void tallyAtomics(Program& program, const ShaderOptions& options) {
  if (program.info.stage != VK_SHADER_STAGE_COMPUTE_BIT || options.report) return;
  const std::vector<uint64_t> counters = findCounters(program);
  for (const uint64_t counter : counters) {
    const BindingLocation& location = findBinding(options, counter);
    program.info.tallies.push_back({location.table, location.offset});
  }
  if (!counters.empty()) Tallier(program, counters).run();
}

}  // namespace tuff::ir
