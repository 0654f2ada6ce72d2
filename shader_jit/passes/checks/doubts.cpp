#include "shader_jit/passes/checks/doubts.h"

#include <algorithm>

namespace tuff::ir {

bool passesOnDoubt(const Instruction& instruction) {
  switch (instruction.op) {
    case Op::Descriptor:
    case Op::Load:
    case Op::LoadVariable:
    case Op::ImageRead:
    case Op::ImageSample: return true;
    default: return traits(instruction.op).shape == ShapeRule::LaneWise || instruction.isA(kPicksLane);
  }
}

Doubts::Doubts(const Function& function) : program_(function.program()), doubts_(function.idCount()) {
  do {
    hasChanged_ = false;
    visit(function.body, nullptr);
  } while (hasChanged_);
}

void Doubts::visit(const Instructions& body, const Instruction* loop) {
  for (const Instruction* instruction : body) {
    switch (instruction->op) {
      case Op::Block:
      case Op::If: visit(instruction->body, loop); break;
      case Op::Loop:
        merge(*instruction, instruction->operands);
        visit(instruction->body, instruction);
        break;
      case Op::Break: merge(*instruction->target, instruction->operands); break;
      case Op::Repeat: merge(*loop, instruction->operands); break;
      default:
        const uint8_t doubt = doubtOf(*instruction);
        raise(instruction, doubt);
        for (const Instruction* result : instruction->results) raise(result, doubt);
    }
  }
}

uint8_t Doubts::doubtOf(const Instruction& instruction) const {
  if (instruction.op == Op::MaybeUndefined) return instruction.operands[1]->is(kUnwritten) ? kHasNoOrigin : kHasOrigin;
  if (instruction.op == Op::LoadVariable && hasShadow(program_.variables[instruction.immediate])) return kHasOrigin;
  if (readsSharedMemory(instruction)) return kHasOrigin;
  if (instruction.op != Op::ReadOfVariable && !passesOnDoubt(instruction)) return 0;
  const auto isInDoubt = [this](const Instruction* operand) { return mayBeUndefined(operand); };
  return std::ranges::any_of(instruction.operands, isInDoubt) ? kHasOrigin : 0;
}

void Doubts::merge(const Instruction& construct, const Operands& values) {
  for (size_t i = 0; i < values.size(); ++i) raise(construct.results[i], doubts_[values[i]->id]);
}

void Doubts::raise(const Instruction* value, uint8_t doubt) {
  hasChanged_ |= (doubt & ~doubts_[value->id]) != 0;
  doubts_[value->id] |= doubt;
}

}  // namespace tuff::ir
