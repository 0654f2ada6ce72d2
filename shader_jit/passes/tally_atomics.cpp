// Lets a compute shader count into memory of its worker's own, which the runtime adds to the buffer afterwards. A
// locked addition takes ten times as long as a plain one, and far longer when other cores want the same cache line.
//
// Nothing can tell the difference if the buffer is only ever added to, no sum is looked at, and the shader has no other
// way to that memory, nor to signal between workgroups. The runtime compares the ranges that are bound, and decides for
// each dispatch whether it pays.

#include <algorithm>
#include <map>

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/ir/value.h"
#include "shader_jit/passes/constant_memory.h"
#include "shader_jit/passes/descriptor_binding.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/shader_call.h"

namespace tuff::ir {
namespace {

bool isBlindAddition(const Instruction& instruction) {
  if (instruction.op != Op::Atomic || instruction.access.space != Space::StorageBuffer) return false;
  const Instruction& record = *instruction.operand(Role::Base);
  return instruction.atomic == AtomicOp::Add && instruction.results.empty() && instruction.value()->type == Type::I32 &&
         record.op == Op::Descriptor && record.operand(Role::Element)->is(0);
}

// Whether the instruction may signal to another workgroup, or reach a counter where comparing ranges would not show it.
// Memory that is imported twice has two addresses, and only Aliased tells of that.
bool rulesOutTallies(const Instruction& instruction) {
  const Access& access = instruction.access;
  if (access.space == Space::Shared) return false;
  const bool isAtomic = instruction.op == Op::Atomic || instruction.op == Op::ImageAtomic;
  if (isAtomic) return !isBlindAddition(instruction);
  return instruction.op == Op::Call || access.isVolatile || access.isAliased || access.space == Space::DeviceAddress;
}

// What a shader does with one binding, in the order in which a use outweighs another.
enum class Use : uint8_t { Harmless, Counter, Buffer, Texture, Unknown };

Use useOf(const Instruction& user) {
  switch (user.op) {
    case Op::BufferSize:
    case Op::ImageQuery:
    case Op::ImageSample: return Use::Harmless;
    case Op::Atomic: return Use::Counter;
    case Op::Load:
    case Op::Store: return Use::Buffer;
    case Op::ImageRead:
    case Op::ImageWrite: return user.image.storage || user.image.texelBuffer ? Use::Texture : Use::Harmless;
    default: return Use::Unknown;
  }
}

// By binding, as Op::Descriptor names it. Empty where nothing can be tallied.
std::map<uint64_t, Use> findUses(const Function& function, const ShaderOptions& options) {
  std::map<uint64_t, Use> uses;
  bool isRuledOut = false;
  forEachInstruction(function.body, [&](const Instruction& instruction) {
    isRuledOut |= rulesOutTallies(instruction);
    for (const Instruction* record : instruction.operands) {
      const Use use = record->op == Op::Descriptor ? useOf(instruction) : Use::Harmless;
      if (use == Use::Harmless) continue;
      // The runtime looks at the first element alone, and must be able to follow it.
      isRuledOut |= use == Use::Unknown || !record->operand(Role::Element)->is(0) ||
                    (use == Use::Texture && findBinding(options, record->immediate).partiallyBound);
      uses[record->immediate] = std::max(uses[record->immediate], use);
    }
  });
  return isRuledOut ? std::map<uint64_t, Use>() : uses;
}

class Tallier final : public Rewriter {
 public:
  Tallier(Function& function, const std::vector<uint64_t>& counters) : Rewriter(function), counters_(counters) {}

 private:
  void rewrite(const Instruction& old) override {
    const auto counter =
        isBlindAddition(old) ? std::ranges::find(counters_, old.operand(Role::Base)->immediate) : counters_.end();
    if (counter == counters_.end()) return copy(old);
    Values operands = operandsOf(old);
    Value& record = operands[traits(Op::Atomic).positionOf(Role::Base)];
    record = builder().system(SystemValue::Call) +
             (offsetof(ShaderCall, tallies) + (counter - counters_.begin()) * kRecordBytes);
    Attributes attributes = old;
    attributes.access.space = Space::Tally;
    builder().block([&](Label done) {
      const Value size = readConstant(Type::I32, record, builder().u32(offsetof(BufferRecord, size)), true);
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

void tallyAtomics(Function& function, const ShaderOptions& options) {
  if (function.program().info.stage != VK_SHADER_STAGE_COMPUTE_BIT || options.report || !function.isEntry()) return;
  TallyInfo info;
  std::vector<uint64_t> counters;
  for (const auto& [binding, use] : findUses(function, options)) {
    const BindingLocation& location = findBinding(options, binding);
    const RecordPlace place{location.table, location.offset};
    if (use == Use::Counter && counters.size() < kMaxTallies) {
      counters.push_back(binding);
      info.counters.push_back(place);
    } else {
      (use == Use::Texture ? info.otherTextures : info.otherBuffers).push_back(place);
    }
  }
  if (counters.empty()) return;
  function.program().info.tallies = std::move(info);
  Tallier(function, counters).run();
}

}  // namespace tuff::ir
