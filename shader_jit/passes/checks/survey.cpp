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

}  // namespace

uint32_t effectsOf(const Instruction& access) {
  const uint32_t atomic = access.order.isAtomic ? uint32_t{Probe::kIsAtomic} : 0;
  if (access.op == Op::Store || access.op == Op::ImageWrite) return atomic | Probe::kWrites;
  if (access.op != Op::Atomic && access.op != Op::ImageAtomic) return atomic | Probe::kReads;
  // That is how a texel is loaded.
  if (access.atomic == AtomicOp::Or && access.operands.back()->is(0)) return atomic | Probe::kReads;
  const bool mayClear = access.atomic == AtomicOp::Exchange || access.atomic == AtomicOp::And;
  return atomic | Probe::kReads | Probe::kWrites | (mayClear ? 0 : uint32_t{Probe::kUpdates});
}

AccessSurvey::AccessSurvey(const Program& program) {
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
  const Access& access = instruction.access;
  Uses& uses = variables_[{access.space, access.start, access.start + access.size}];
  Barriers& ofItsKind = instruction.order.isAtomic ? uses.atomics : writes ? uses.writes : uses.reads;
  ofItsKind |= lastBarriers_[&instruction];
}

bool AccessSurvey::isWrittenThrough(const Instruction& access) const { return written_.contains(bindingOf(access)); }

bool AccessSurvey::mayRace(const Instruction& access) const {
  if (access.op == Op::Store && !access.order.isAtomic) return true;
  const Access& own = access.access;
  Barriers conflicting = 0;
  for (const auto& [range, uses] : variables_) {
    const auto [space, start, end] = range;
    if (space != own.space || start >= own.start + own.size || end <= own.start) continue;
    conflicting |= uses.writes | (access.order.isAtomic ? uses.reads : uses.atomics);
  }
  return (conflicting & lastBarriers_.at(&access)) != 0;
}

}  // namespace tuff::ir
