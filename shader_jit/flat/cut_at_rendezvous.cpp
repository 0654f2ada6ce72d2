// Runs the batches of a large subgroup as if they were one wide batch, where they may take different ways.
//
// Flat code goes through a shader in order, skips what no lane needs, and jumps back only at the end of a loop. So of
// the batches that have stopped, those that are furthest behind are where a wide batch would be, and the others cannot
// get there any more. Each round runs just those. A stop at the end of each loop keeps a batch from starting another
// trip, and so from falling behind, while others are still in this one. That is maximal reconvergence.

#include <algorithm>

#include "shader_jit/flat/flat.h"
#include "shader_jit/flat/flat_builder.h"

namespace tuff::ir {
namespace {

// Returns whether the body has a Rendezvous.
bool addStopsToLoops(Function& entry, const Instructions& body, bool isInStep) {
  bool found = false;
  for (Instruction* instruction : body) {
    found |= instruction->op == Op::Rendezvous;
    Instructions& inner = instruction->body;
    if (!addStopsToLoops(entry, inner, isInStep)) continue;
    found = true;
    // Batches that are in step only need some other stop between two uses of one Exchange's memory.
    if (inner.back()->op != Op::Repeat || (isInStep && std::ranges::count_if(inner, &Instruction::yields) > 1))
      continue;
    inner.insert(inner.end() - 1, entry.create(Op::Rendezvous, Type::Void));
  }
  return found;
}

class Cutter {
 public:
  Cutter(Function& entry, const SubgroupLoop& loop, const Records& records)
      : entry_(entry),
        loop_(loop),
        records_(records),
        b_(entry, code_),
        nextRegion_(b_.newLocal(Type::I32, kUniform, false)),
        nextBatches_(b_.newLocal(Type::I64, kUniform, false)),
        regions_{{kFirstRegion, loop.start}} {}

  void run() {
    for (const Instruction* instruction : entry_.body) {
      if (instruction->yields()) regions_.push_back({regions_.size(), b_.newLabel()});
    }
    uint32_t region = kFirstRegion;
    for (Instruction* instruction : entry_.body) {
      if (instruction->yields()) {
        stopBefore(++region);
      } else {
        copy(instruction);
      }
    }
    entry_.body = std::move(code_);
  }

 private:
  void stopBefore(uint32_t region) {
    b_.storeScalar(records_.current, 0, b_.u32(region));
    b_.jump(loop_.next);
    b_.append(regions_[region].label);
  }

  void copy(Instruction* instruction) {
    if (instruction == loop_.start) resume();
    if (instruction->op == Op::Peers) findPeers(*instruction);
    b_.append(instruction);
    if (instruction == loop_.beforeRounds) planRound(kFirstRegion);
    if (instruction == loop_.round) beginRound();
    if (instruction == loop_.end) b_.storeScalar(records_.current, 0, b_.u32(kFinished));
    if (instruction == loop_.next) noteStop();
    if (instruction == loop_.roundEnd) b_.jumpUnless(isEqual(b_.get(nextRegion_), b_.u32(kFinished)), loop_.round);
  }

  void planRound(uint32_t region) {
    b_.set(nextRegion_, b_.u32(region));
    b_.set(nextBatches_, b_.u64(0));
  }

  void beginRound() {
    region_ = b_.get(nextRegion_);
    batches_ = b_.get(nextBatches_);
    planRound(kFinished);
  }

  // In the first round, the records hold nothing yet.
  void resume() {
    Instruction* scratch = b_.callField(Type::I64, offsetof(ShaderCall, scratch));
    records_.current->operands = {b_.element(scratch, loop_.subgroup, records_.bytes), b_.u64(records_.start)};
    b_.append(records_.current);
    b_.jumpUnless(b_.compute(Op::NotEqual, region_, b_.u32(kFirstRegion)), loop_.start);
    b_.jumpUnless(isEqual(b_.loadScalar(Type::I32, records_.current, 0), region_), loop_.next);
    b_.jumpByTable(region_, regions_, loop_.next);
  }

  // Keeps the earliest region that a batch waits for, and a bit for each batch that does.
  void noteStop() {
    Instruction* own = b_.loadScalar(Type::I32, records_.current, 0);
    Instruction* earliest = b_.get(nextRegion_);
    Instruction* updated = b_.compute(Op::UMin, own, earliest);
    const auto ifEarliest = [&](Instruction* region, Instruction* bits) {
      return b_.compute(Op::Select, Type::I64, {isEqual(region, updated), bits, b_.u64(0)});
    };
    Instruction* others = ifEarliest(earliest, b_.get(nextBatches_));
    Instruction* bit = b_.compute(Op::Shl, b_.u64(1), wide(loop_.subgroup));
    b_.set(nextBatches_, b_.compute(Op::Or, others, ifEarliest(own, bit)));
    b_.set(nextRegion_, updated);
  }

  void findPeers(Instruction& peers) {
    const uint32_t batches = entry_.program().info.subgroupSize / kLanes;
    Instruction* first = b_.compute(Op::And, loop_.subgroup, b_.u32(~(batches - 1)));
    peers.op = Op::Truncate;
    peers.operands = {b_.compute(Op::And, b_.compute(Op::LShr, batches_, wide(first)), b_.u64((1U << batches) - 1))};
  }

  Instruction* isEqual(Instruction* a, Instruction* b) { return b_.compute(Op::Equal, a, b); }
  Instruction* wide(Instruction* number) { return b_.compute(Op::ZeroExtend, Type::I64, {number}); }

  Function& entry_;
  const SubgroupLoop& loop_;
  const Records& records_;
  Instructions code_;
  FlatBuilder b_;
  const Local nextRegion_;
  const Local nextBatches_;
  JumpTable regions_;
  Instruction* region_ = nullptr;   // That this round runs,
  Instruction* batches_ = nullptr;  // and a bit for each batch that runs it.
};

}  // namespace

void keepLoopsInStep(Function& entry, bool isInStep) { addStopsToLoops(entry, entry.body, isInStep); }

void cutAtRendezvous(Function& entry, const SubgroupLoop& loop, const Records& records) {
  static_assert(kMaxWorkgroupInvocations / kLanes <= 64);
  Cutter(entry, loop, records).run();
}

}  // namespace tuff::ir
