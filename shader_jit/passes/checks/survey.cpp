#include "shader_jit/passes/checks/survey.h"

namespace tuff::ir {
namespace {

bool isWorkgroupsOwn(const Instruction& access) {
  const Space space = access.access.space;
  return access.isA(kMemoryAccess) && (space == Space::Shared || space == Space::TaskPayload);
}

uint64_t bindingOf(const Instruction& access) {
  constexpr uint64_t kAnyPointer = UINT64_MAX;
  return access.operands[0]->op == Op::Descriptor ? access.operands[0]->immediate : kAnyPointer;
}

bool isWorkgroupsStart(const Instruction& value, uint32_t width) {
  if (value.is(SystemValue::WorkgroupX)) return width == 1;
  if (value.op != Op::Mul && value.op != Op::Shl) return false;
  if (!value.operands[0]->is(SystemValue::WorkgroupX) || !value.operands[1]->isConstant()) return false;
  const uint64_t number = value.operands[1]->immediate;
  return (value.op == Op::Mul ? number : uint64_t{1} << number % 32) == width;
}

bool isGlobalId(const Instruction& value, const ShaderInfo& info) {
  const uint32_t width = info.workgroupInvocations();
  if (info.stage != VK_SHADER_STAGE_COMPUTE_BIT || value.op != Op::Add) return false;
  const Instruction& a = *value.operands[0];
  const Instruction& b = *value.operands[1];
  return a.is(SystemValue::LocalIndex) ? isWorkgroupsStart(b, width)
                                       : b.is(SystemValue::LocalIndex) && isWorkgroupsStart(a, width);
}

uint32_t bytesOf(const Instruction& access) {
  if (access.op == Op::Load) return access.results.size() * byteWidth(access.results[0]->type);
  return access.values().size() * byteWidth(access.value()->type);
}

}  // namespace

uint32_t ownStrideOf(const Program& program, const Instruction& access) {
  if (!access.isA(kMemoryAccess)) return 0;
  const Instruction& index = *access.operand(Role::Index);
  const Instruction& offset = *access.operand(Role::Offset);
  const bool isOwn = isWorkgroupsOwn(access) ? index.is(SystemValue::LocalIndex) : isGlobalId(index, program.info);
  const bool staysInElement = offset.isConstant() && offset.immediate + bytesOf(access) <= access.access.stride;
  return isOwn && staysInElement ? access.access.stride : 0;
}

uint32_t effectsOf(const Instruction& access) {
  const uint32_t atomic = access.order.isAtomic ? uint32_t{Probe::kIsAtomic} : 0;
  if (access.op == Op::Store || access.op == Op::ImageWrite) return atomic | Probe::kWrites;
  if (access.op != Op::Atomic && access.op != Op::ImageAtomic) return atomic | Probe::kReads;
  // That is how a texel is loaded.
  if (access.atomic == AtomicOp::Or && access.operands.back()->is(0)) return atomic | Probe::kReads;
  const bool mayClear = access.atomic == AtomicOp::Exchange || access.atomic == AtomicOp::And;
  return atomic | Probe::kReads | Probe::kWrites | (mayClear ? 0 : uint32_t{Probe::kUpdates});
}

AccessSurvey::AccessSurvey(const Program& program) : program_(program) {
  do {
    hasChanged_ = false;
    // Only the entry point has barriers, and a callee may follow any of them.
    for (const auto& function : program.functions) {
      barrierCount_ = 0;
      follow(function->body, nullptr, function->isEntry() ? 1 : ~Barriers{0});
    }
  } while (hasChanged_);
  for (const auto& function : program.functions)
    forEachInstruction(function->body, [this](const Instruction& instruction) { note(instruction); });
}

AccessSurvey::Range AccessSurvey::rangeOf(const Instruction& access) const {
  const Access& place = access.access;
  return {place.space, place.start, place.start + place.size, ownStrideOf(program_, access)};
}

void AccessSurvey::widen(const Instruction* instruction, Barriers last) {
  Barriers& known = lastBarriers_[instruction];
  hasChanged_ |= (last & ~known) != 0;
  known |= last;
}

void AccessSurvey::follow(const Instructions& body, const Instruction* loop, Barriers last) {
  for (const Instruction* instruction : body) {
    switch (instruction->op) {
      case Op::Block:
        follow(instruction->body, loop, last);
        last = lastBarriers_[instruction];
        break;
      case Op::Loop:
        widen(instruction, last);
        follow(instruction->body, instruction, lastBarriers_[instruction]);
        break;
      case Op::If: follow(instruction->body, loop, last); break;
      case Op::Break: widen(instruction->target, last); break;
      case Op::Repeat: widen(loop, last); break;
      default:
        if (isOrderingBarrier(*instruction)) last = Barriers{2} << barrierCount_++ % 63;
        if (isWorkgroupsOwn(*instruction)) lastBarriers_[instruction] |= last;
    }
  }
}

void AccessSurvey::note(const Instruction& instruction) {
  hasBarriers |= isOrderingBarrier(instruction);
  hasFences |= instruction.op == Op::Fence && (instruction.order.acquires || instruction.order.releases);
  if (!instruction.isA(kMemoryAccess | kImageAccess)) return;
  const uint32_t effects = effectsOf(instruction);
  const bool writes = (effects & Probe::kWrites) != 0;
  hasAtomics |= instruction.order.isAtomic;
  if (!isWorkgroupsOwn(instruction)) {
    hasCoherentResources |= instruction.order.makesVisible;
    if (writes) written_.insert(bindingOf(instruction));
    return;
  }
  Uses& uses = variables_[rangeOf(instruction)];
  Barriers& ofItsKind = instruction.order.isAtomic ? uses.atomics : writes ? uses.writes : uses.reads;
  ofItsKind |= lastBarriers_[&instruction];
}

bool AccessSurvey::isWrittenThrough(const Instruction& access) const { return written_.contains(bindingOf(access)); }

bool AccessSurvey::mayRace(const Instruction& access) const {
  const Range own = rangeOf(access);
  const bool isAtomic = access.order.isAtomic;
  const bool isWrite = access.op == Op::Store && !isAtomic;
  Barriers conflicting = 0;
  for (const auto& [range, uses] : variables_) {
    if (range.space != own.space || range.start >= own.end || range.end <= own.start) continue;
    if (own.ownStride != 0 && range == own) continue;
    conflicting |= uses.writes | (isWrite || isAtomic ? uses.reads : 0) | (isAtomic ? 0 : uses.atomics);
  }
  return (conflicting & lastBarriers_.at(&access)) != 0;
}

}  // namespace tuff::ir
