// Control flow. Where the lanes agree it is ordinary branches. Where they may not, the lanes that take an If run its
// body while the others wait after it, and lanes that leave a Block wait at its end. Whenever no lane is left active,
// the code jumps to the innermost place where some may be waiting.
#include <algorithm>

#include "base/error.h"
#include "shader_jit/llvm/emitter.h"

namespace tuff::jit {
namespace {

void emitBarrier(Emitter& e) {
  if (e.scratch.subgroups > 1) e.barriers.push_back(e.goOnInNewBlock());
}

Value* emitSystem(Emitter& e, const Instruction& instruction) {
  const auto value = static_cast<ir::SystemValue>(instruction.immediate);
  Value* first = emitSystemValue(e, value);
  if (e.isScalar(&instruction)) return first;
  const bool countsLanes = value == ir::SystemValue::LaneIndex || value == ir::SystemValue::LocalIndex;
  return e.CreateAdd(e.splat(first), e.ramp(first->getType(), countsLanes ? 1 : 0));
}

void emitStraight(Emitter& e, const Instruction& instruction) {
  switch (instruction.op) {
    case Op::System: return e.define(&instruction, emitSystem(e, instruction));
    case Op::Permute:
    case Op::Shuffle:
    case Op::LaneZero:
    case Op::Active:
    case Op::Ballot:
    case Op::ReadFirst:
    case Op::IsHelper: return e.define(&instruction, emitAcrossLanes(e, instruction));
    case Op::Peek: return e.define(&instruction, emitRead(e, instruction)[0]);
    case Op::Read: return e.defineResults(instruction, emitRead(e, instruction));
    case Op::Write: return emitWrite(e, instruction);
    case Op::Update: return e.defineResults(instruction, emitUpdate(e, instruction));
    case Op::Clock:
    case Op::TextureGet:
    case Op::TexturePut:
    case Op::InBuffer:
    case Op::Report:
    case Op::EmitVertex:
    case Op::EndPrimitive:
    case Op::Interpolate: return emitCall(e, instruction);
    case Op::Barrier: return emitBarrier(e);
    case Op::Fence: e.CreateFence(llvm::AtomicOrdering::AcquireRelease); return;
    case Op::Demote: e.CreateStore(e.CreateAnd(e.get(e.liveMask), e.CreateNot(e.mask)), e.liveMask); return;
    default:
      if (!instruction.isPure()) fail(VK_ERROR_UNKNOWN, "no pass lowered ", infoOf(instruction.op).name);
      return e.define(&instruction, emitArithmetic(e, instruction));
  }
}

class ControlEmitter {
 public:
  explicit ControlEmitter(Emitter& e) : e_(e) {}

  void emit(const ir::Instructions& body) {
    for (size_t i = 0; i < body.size();) {
      const auto part = e_.partPlan.find(body[i]);
      if (part == e_.partPlan.end()) {
        emitAt(body, i++);
        continue;
      }
      llvm::BasicBlock* first = e_.goOnInNewBlock();
      for (const size_t end = i + part->second; i < end; ++i) emitAt(body, i);
      e_.parts.push_back({first, e_.goOnInNewBlock()});
    }
  }

 private:
  // A construct that is being emitted.
  struct Frame {
    const Instruction* construct;
    llvm::BasicBlock* landing;  // The end of a Block, the head of a Loop, or where the lanes that skip an If wait.
    bool holdsLanes = false;
    llvm::AllocaInst* mask = nullptr;  // The lanes that land, where they may be fewer than those that entered.
    std::vector<llvm::AllocaInst*> results;
  };

  void emitAt(const ir::Instructions& body, size_t index) {
    const Instruction& instruction = *body[index];
    switch (instruction.op) {
      case Op::Block: return emitBlock(instruction);
      case Op::Loop: return emitLoop(instruction);
      case Op::If: return emitIf(instruction, index + 1 < body.size() && joinsWaitingLanes(*body[index + 1]));
      case Op::Break: return emitBreak(instruction);
      case Op::Repeat: return enter(frames_.back(), instruction.operands);
      default: return emitStraight(e_, instruction);
    }
  }

  Frame frameFor(const Instruction& construct) {
    Frame frame{&construct, e_.newBlock(), e_.shapes.isDivergent(&construct)};
    if (e_.shapes.losesLanes(&construct)) frame.mask = e_.local(e_.mask->getType());
    for (const Instruction* result : construct.results) frame.results.push_back(e_.local(e_.typeOf(result)));
    return frame;
  }

  void emitWithin(const Frame& frame) {
    frames_.push_back(frame);
    emit(frame.construct->body);
    frames_.pop_back();
  }

  // Takes all the active lanes to the frame's landing.
  void enter(const Frame& frame, const ir::Instructions& values) {
    for (size_t i = 0; i < values.size(); ++i)
      e_.CreateStore(e_.like(frame.construct->results[i], values[i]), frame.results[i]);
    if (frame.mask != nullptr) e_.CreateStore(e_.mask, frame.mask);
    e_.CreateBr(frame.landing);
  }

  void land(const Frame& frame, Value* entryMask) {
    e_.SetInsertPoint(frame.landing);
    e_.mask = frame.mask != nullptr ? e_.get(frame.mask) : entryMask;
    for (size_t i = 0; i < frame.results.size(); ++i) e_.define(frame.construct->results[i], e_.get(frame.results[i]));
  }

  void emitBlock(const Instruction& block) {
    const Frame frame = frameFor(block);
    Value* entryMask = e_.mask;
    if (frame.holdsLanes) {
      const auto clear = [&](llvm::AllocaInst* local) {
        e_.CreateStore(llvm::Constant::getNullValue(local->getAllocatedType()), local);
      };
      std::ranges::for_each(frame.results, clear);
      if (frame.mask != nullptr) clear(frame.mask);
    }
    emitWithin(frame);
    land(frame, entryMask);
    if (frame.holdsLanes && frame.mask != nullptr) goOnIfAnyLane(e_.newBlock());
  }

  void emitLoop(const Instruction& loop) {
    const Frame frame = frameFor(loop);
    enter(frame, loop.operands);
    land(frame, e_.mask);
    emitWithin(frame);
  }

  void emitIf(const Instruction& branch, bool restJoinsWaitingLanes) {
    const Instruction* condition = branch.operands[0];
    Value* entryMask = e_.mask;
    llvm::BasicBlock* taken = e_.newBlock();
    llvm::BasicBlock* after = e_.newBlock();
    if (e_.isScalar(condition)) {
      e_.branch(e_.scalar(condition), taken, after, branch.likely);
      e_.SetInsertPoint(taken);
      emit(branch.body);
      e_.SetInsertPoint(after);
      e_.mask = entryMask;
      return;
    }

    Value* others = e_.both(entryMask, e_.CreateNot(e_.vector(condition)));
    e_.mask = e_.both(entryMask, e_.vector(condition));
    // Joining the lanes that wait at a Block's end is harmless with no lanes, and cheaper than a test.
    if (joinsWaitingLanes(*branch.body[0])) {
      e_.CreateBr(taken);
    } else {
      e_.CreateCondBr(e_.any(e_.mask), taken, after);
    }
    e_.SetInsertPoint(taken);
    const Frame frame{&branch, e_.newBlock(), true};
    emitWithin(frame);
    land(frame, others);
    // A body that loops for ever never lands, and then there may be no place where lanes wait.
    if (!restJoinsWaitingLanes && frame.landing->hasNPredecessorsOrMore(1)) return goOnIfAnyLane(after);
    e_.CreateBr(after);
    e_.SetInsertPoint(after);
  }

  bool joinsWaitingLanes(const Instruction& instruction) const {
    return instruction.op == Op::Break && e_.shapes.isDivergent(instruction.target);
  }

  void emitBreak(const Instruction& exit) {
    const Frame& frame = *std::ranges::find(frames_, exit.target, &Frame::construct);
    if (!frame.holdsLanes) return enter(frame, exit.operands);
    for (size_t i = 0; i < exit.operands.size(); ++i) {
      const Instruction* result = exit.target->results[i];
      Value* value = e_.like(result, exit.operands[i]);
      if (e_.shapes.mergesResults(exit.target)) value = e_.blend(e_.mask, value, e_.get(frame.results[i]));
      e_.CreateStore(value, frame.results[i]);
    }
    if (frame.mask != nullptr) e_.CreateStore(e_.CreateOr(e_.get(frame.mask), e_.mask), frame.mask);
    e_.CreateBr(e_.shapes.isDivergent(&exit) ? innermostWait() : frame.landing);
  }

  void goOnIfAnyLane(llvm::BasicBlock* next) {
    e_.CreateCondBr(e_.any(e_.mask), next, innermostWait());
    e_.SetInsertPoint(next);
  }

  llvm::BasicBlock* innermostWait() const {
    return std::find_if(frames_.rbegin(), frames_.rend(), [](const Frame& frame) { return frame.holdsLanes; })->landing;
  }

  Emitter& e_;
  std::vector<Frame> frames_;
};

}  // namespace

void emitBody(Emitter& e, const ir::Instructions& body) {
  ControlEmitter(e).emit(body);
  // After a loop that has no way out, what the caller emits still needs a block.
  if (!body.empty() && body.back()->endsBody()) e.SetInsertPoint(e.newBlock());
}

}  // namespace tuff::jit
