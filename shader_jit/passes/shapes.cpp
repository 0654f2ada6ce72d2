#include "shader_jit/passes/shapes.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/arithmetic.h"
#include "base/text.h"
#include "shader_jit/ir/print.h"

namespace tuff::ir {
namespace {

// Such as that of the push constants.
bool isDriversOwn(const Instruction& address) {
  return address.op == Op::System || (address.op == Op::Add && address.operands[0]->op == Op::System);
}

}  // namespace

// Starts from the hope that every loop keeps its values' shapes and its lanes together, and gives ground until nothing
// changes.
Shapes::Shapes(const Function& function, Among among) : function_(function), among_(among), facts_(function.idCount()) {
  visitBody(function.prologue);
  isInPrologue_ = false;
  do {
    position_ = 0;
    changed_ = false;
    visitBody(function.body);
  } while (changed_);
}

LaneShape Shapes::of(const Instruction* value) const {
  if (value->isConstant()) return value->shape;
  LaneShape shape = facts_[value->id].shape;
  shape.max = std::min(shape.max, allBits(value->type));
  return shape;
}

void Shapes::visitBody(const Instructions& body) {
  for (const Instruction* instruction : body) {
    ++position_;
    if (!instruction->body.empty()) {
      visitConstruct(*instruction);
    } else if (instruction->op == Op::Break) {
      visitBreak(*instruction);
    } else if (instruction->op == Op::Repeat) {
      widen(*enclosing_.back().construct, instruction->operands, false);
    } else if (instruction->yields()) {
      hasDivergentBarrier_ |= leavesLanesBehind(enclosing_);
    } else {
      const LaneShape shape = facts_[instruction->id].shape = valueShape(*instruction);
      for (const Instruction* result : instruction->results) facts_[result->id].shape = shape;
    }
  }
}

void Shapes::visitConstruct(const Instruction& construct) {
  Facts& facts = facts_[construct.id];
  if (construct.op == Op::Loop) widen(construct, construct.operands, !std::exchange(facts.isVisited, true));
  facts.breaks = 0;
  enclosing_.push_back({&construct, position_});
  visitBody(construct.body);
  enclosing_.pop_back();
  if (mergesResults(&construct)) {
    for (const Instruction* result : construct.results) facts_[result->id].shape = kVarying;
  }
}

void Shapes::widen(const Instruction& loop, const Operands& values, bool isFirst) {
  for (size_t i = 0; i < values.size(); ++i) {
    LaneShape& shape = facts_[loop.results[i]->id].shape;
    LaneShape wider = isFirst ? of(values[i]) : meet(shape, of(values[i]));
    wider.max = UINT64_MAX;  // It would creep up by one step with each visit.
    changed_ |= !isFirst && wider != shape;
    shape = wider;
  }
}

void Shapes::visitBreak(const Instruction& exit) {
  const auto target = std::ranges::find(enclosing_, exit.target, &Enclosing::construct);
  const std::span between(target + 1, enclosing_.end());
  const auto loop = std::ranges::find(between, Op::Loop, [](const Enclosing& inner) { return inner.construct->op; });
  Facts& block = facts_[exit.target->id];

  for (size_t i = 0; i < exit.operands.size(); ++i) {
    LaneShape& shape = facts_[exit.target->results[i]->id].shape;
    shape = block.breaks == 0 ? of(exit.operands[i]) : meet(shape, of(exit.operands[i]));
  }
  block.breaks += loop == between.end() ? 1 : 2;

  if (!leavesLanesBehind(between) || facts_[exit.id].isDivergent) return;
  facts_[exit.id].isDivergent = block.isDivergent = changed_ = true;
  // Lanes that leave a loop are already waiting when its next trip starts.
  block.waitingFrom = std::min(block.waitingFrom, loop == between.end() ? position_ : loop->position);
  for (const Enclosing& inner : between) facts_[inner.construct->id].losesLanes = true;
}

// Whether some lanes that entered these are not at the current position.
bool Shapes::leavesLanesBehind(std::span<const Enclosing> constructs) const {
  return std::ranges::any_of(constructs, [this](const Enclosing& inner) {
    return inner.construct->op == Op::If ? !areUniform(inner.construct->operands)
                                         : facts_[inner.construct->id].waitingFrom <= position_;
  });
}

bool Shapes::isSharedByWorkgroup(const Instruction& instruction) const {
  using enum SystemValue;
  if (instruction.op == Op::System) {
    const SystemValue value = instruction.systemValue();
    return value != LaneIndex && value != LocalIndex && value != SubgroupIndex && value != PrivateMemory &&
           value != Frame;
  }
  // A faulty program can change a buffer between two subgroups' reads of it.
  const bool mayChange = instruction.op == Op::Peek && !isInPrologue_ && !isDriversOwn(*instruction.address());
  return instruction.isPure() && !mayChange && instruction.op != Op::MaskOfBits && areUniform(instruction.operands);
}

bool Shapes::isSharedBySubgroup(const Instruction& instruction) const {
  const Operands& operands = instruction.operands;
  if (instruction.op == Op::LShr && operands[1]->isConstant()) {
    const uint64_t divisor = uint64_t{1} << operands[1]->immediate % bitWidth(instruction.type);
    const uint32_t size = function_.program().info.subgroupSize;
    if (operands[0]->is(SystemValue::LocalIndex)) return divisor >= size;
    if (operands[0]->is(SystemValue::SubgroupIndex)) return divisor >= size / kLanes;
  }
  if (instruction.op == Op::Exchange) {
    return std::ranges::all_of(operands, [this](const Instruction* value) {
      return value->op == Op::Ballot || value->op == Op::LaneZero || value->op == Op::ReadFirst ||
             of(value).isUniform();
    });
  }
  const bool readsOnePlace =
      (instruction.op == Op::Load && !instruction.access.isVolatile) || instruction.effect() == Effect::Repeatable;
  return readsOnePlace ? areUniform(operands) : isSharedByWorkgroup(instruction);
}

LaneShape Shapes::valueShape(const Instruction& instruction) const {
  if (among_ == Among::BatchesOfSubgroup) return isSharedBySubgroup(instruction) ? kUniform : kVarying;
  if (among_ == Among::Subgroups) return isSharedByWorkgroup(instruction) ? kUniform : kVarying;
  switch (traits(instruction.op).shape) {
    case ShapeRule::Uniform: return kUniform;
    case ShapeRule::Varying: return kVarying;
    case ShapeRule::AsOperands: return areUniform(instruction.operands) ? kUniform : kVarying;
    case ShapeRule::Special: return specialShape(instruction);
    case ShapeRule::LaneWise: break;
  }
  std::array<LaneShape, 3> operands;
  std::ranges::transform(instruction.operands, operands.begin(),
                         [this](const Instruction* operand) { return of(operand); });
  return laneWiseShape(instruction, std::span(operands).first(instruction.operands.size()));
}

LaneShape Shapes::specialShape(const Instruction& instruction) const {
  switch (instruction.op) {
    case Op::System: {
      const LaneShape shape = systemShape(instruction.systemValue());
      const auto optimization =
          shape.isUniform() ? CompilerOptimization::UniformValues : CompilerOptimization::LanePatterns;
      return instruction.type == Type::I64 || function_.allows(optimization) ? shape : shape.withRunsOf(1);
    }
    case Op::Ballot:
    case Op::MaskBits: return kMaskBits;
    case Op::ReadFirst: {
      const LaneShape shape = of(instruction.value());
      return shape.isUniform() ? shape : LaneShape{.run = kLanes, .max = shape.max};
    }
    case Op::Shuffle:
      return of(instruction.operands[0]).isUniform() || of(instruction.operands[1]).isUniform() ? kUniform : kVarying;
    case Op::Parameter:
      return function_.varyingParameters.empty() || function_.varyingParameters[instruction.immediate] ? kVarying
                                                                                                       : kUniform;
    default:
      // Of what is read, the driver's own constants always stay uniform, because a call takes them as scalars.
      if (!function_.allows(CompilerOptimization::UniformValues) && instruction.access.space != Space::Constants)
        return kVarying;
      return areUniform(instruction.operands) ? kUniform : kVarying;
  }
}

LaneShape Shapes::systemShape(SystemValue value) const {
  const uint32_t subgroups = subgroupsPerBatch(function_.program().info);
  switch (value) {
    case SystemValue::LaneIndex: return kLaneIndex;
    case SystemValue::LocalIndex: return {.run = kLanes, .stride = 1, .zeros = 4, .max = subgroups * kLanes - 1};
    case SystemValue::SubgroupIndex: return {.run = kLanes, .max = subgroups - 1};
    default: return kUniform;
  }
}

bool Shapes::areUniform(const Operands& values) const {
  return std::ranges::all_of(values, [this](const Instruction* value) { return of(value).isUniform(); });
}

std::string printWithShapes(const Program& program) {
  std::string text;
  for (const uint32_t index : callersFirst(program)) {
    const Function& function = *program.functions[index];
    const Shapes shapes(function);
    if (!function.isEntry()) text += concat("\nfunction", index, ":\n");
    text += print(function, [&](const Instruction& value) { return describe(shapes.of(&value)); });
  }
  return text;
}

}  // namespace tuff::ir
