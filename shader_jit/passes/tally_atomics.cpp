// Lets a compute shader count into memory of its worker's own, which the runtime adds to the buffer afterwards. A
// locked addition takes ten times as long as a plain one, and far longer when other cores want the same cache line.
//
// Nothing can tell the difference if the buffer is only ever added to, no sum is looked at, and the shader has no other
// way to that memory, nor to signal between workgroups. The runtime compares the ranges that are bound, and decides for
// each dispatch whether it pays.

#include <algorithm>
#include <map>
#include <optional>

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
         record.op == Op::Descriptor && instruction.operand(Role::Index)->type == Type::I32;
}

// Takes the constant off a sum or a product that has one. Gives `absent` for any other value.
uint32_t takeConstant(const Instruction*& value, Op op, uint32_t absent) {
  if (value->op != op || !value->operands[1]->isConstant()) return absent;
  const auto constant = static_cast<uint32_t>(value->operands[1]->immediate);
  value = value->operands[0];
  return constant;
}

// Where the runtime finds the record of an Op::Descriptor, if it can.
std::optional<RecordPlace> placeOf(const Instruction& record, const ShaderOptions& options) {
  const BindingLocation& location = findBinding(options, record.immediate);
  const Instruction* element = record.operand(Role::Element);
  if (element->is(0)) return RecordPlace{location.table, location.offset};
  if (location.set != kHeapSet) return std::nullopt;
  if (element->isConstant()) return RecordPlace{location.table, static_cast<uint32_t>(element->immediate)};

  const uint32_t offset = takeConstant(element, Op::Add, 0);
  const uint32_t stride = takeConstant(element, Op::Mul, 1);
  if (element->op != Op::Peek || !element->address()->is(SystemValue::Bindings) || !element->offset()->isConstant())
    return std::nullopt;
  const uint64_t indexOffset = element->offset()->immediate - offsetof(ShaderBindings, pushConstants);
  if (indexOffset > kMaxPushConstantBytes - sizeof(uint32_t)) return std::nullopt;
  return RecordPlace{location.table, offset, stride, static_cast<uint32_t>(indexOffset)};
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

// What a shader does with one descriptor, in the order in which a use outweighs another.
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
    case Op::ImageWrite:
      return user.image.texelBuffer ? Use::Buffer : user.image.storage ? Use::Texture : Use::Harmless;
    default: return Use::Unknown;
  }
}

// Empty where nothing can be tallied.
std::map<RecordPlace, Use> findUses(const Function& function, const ShaderOptions& options) {
  std::map<RecordPlace, Use> uses;
  bool isRuledOut = false;
  forEachInstruction(function.body, [&](const Instruction& instruction) {
    isRuledOut |= rulesOutTallies(instruction);
    for (const Instruction* record : instruction.operands) {
      const Use use = record->op == Op::Descriptor ? useOf(instruction) : Use::Harmless;
      if (use == Use::Harmless) continue;
      const BindingLocation& location = findBinding(options, record->immediate);
      if (location.inlineBytes != 0) continue;
      // The runtime must be able to find the record, and to follow it.
      const std::optional<RecordPlace> place = placeOf(*record, options);
      isRuledOut |= use == Use::Unknown || !place || (use == Use::Texture && location.partiallyBound);
      if (place) uses[*place] = std::max(uses[*place], use);
    }
  });
  return isRuledOut ? std::map<RecordPlace, Use>() : uses;
}

class Tallier final : public Rewriter {
 public:
  Tallier(Function& function, const ShaderOptions& options)
      : Rewriter(function), options_(options), counters_(function.program().info.tallies.counters) {}

 private:
  void rewrite(const Instruction& old) override {
    if (!isBlindAddition(old)) return copy(old);
    const auto counter = std::ranges::find(counters_, placeOf(*old.operand(Role::Base), options_).value());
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

  const ShaderOptions& options_;
  const std::vector<RecordPlace>& counters_;
};

}  // namespace

void tallyAtomics(Function& function, const ShaderOptions& options) {
  if (function.program().info.stage != VK_SHADER_STAGE_COMPUTE_BIT || options.report || !function.isEntry()) return;
  TallyInfo info;
  for (const auto& [place, use] : findUses(function, options)) {
    if (use == Use::Counter && info.counters.size() < kMaxTallies) {
      info.counters.push_back(place);
    } else {
      (use == Use::Texture ? info.otherTextures : info.otherBuffers).push_back(place);
    }
  }
  if (info.counters.empty()) return;
  function.program().info.tallies = std::move(info);
  Tallier(function, options).run();
}

}  // namespace tuff::ir
