// Cuts a shader at its barriers where all the subgroups are known to meet the same ones. Each region is then a plain
// loop over the subgroups, and none has to remember where it stopped.
#include <algorithm>
#include <bit>

#include "shader_jit/flat/flat.h"
#include "shader_jit/flat/flat_builder.h"
#include "shader_jit/flat/positions.h"

namespace tuff::ir {
namespace {

class RegionLooper {
 public:
  RegionLooper(Function& entry, const SubgroupLoop& loop, const Records& records)
      : entry_(entry),
        loop_(loop),
        records_(records),
        subgroups_(subgroupsPerBatch(entry.program().info)),
        b_(entry, code_),
        subgroup_(b_.newLocal(Type::I32, loop.subgroup->shape, false)),
        record_(b_.newLocal(Type::I64, kUniform, false)),
        region_(b_.newLocal(Type::I32, kUniform, false)),
        sources_(entry.body.size()) {}

  void run() {
    const Positions positions(entry_);
    const Instructions& old = entry_.body;
    for (uint32_t position = 0; position < old.size(); ++position) {
      if (old[position] != loop_.start && !old[position]->yields()) continue;
      findEnds(positions, position);
      labels_.push_back(b_.newLabel());
    }
    for (uint32_t position = 0; position < old.size(); ++position) {
      Instruction& instruction = *old[position];
      if (!instruction.yields()) copy(instruction);
      if (endsRegion(instruction)) repeatForNextSubgroup(sources_[position], turnsBefore(instruction));
      if (instruction.yields() || &instruction == loop_.start) beginRegion(position);
      // What the general way has here is not needed.
      if (&instruction == loop_.end) position = positions.of(*loop_.roundEnd) - 1;
    }
    entry_.body = std::move(code_);
  }

 private:
  bool endsRegion(const Instruction& instruction) const { return instruction.yields() || &instruction == loop_.end; }

  // Adds the next region, which starts after that position, to the sources of each place where it can end.
  void findEnds(const Positions& positions, uint32_t start) {
    std::vector<bool> isSeen(entry_.body.size());
    std::vector<uint32_t> pending{start + 1};
    while (!pending.empty()) {
      const uint32_t position = pending.back();
      pending.pop_back();
      if (isSeen[position]) continue;
      isSeen[position] = true;
      const Instruction& instruction = *entry_.body[position];
      if (endsRegion(instruction)) {
        sources_[position].push_back(labels_.size());
        continue;
      }
      forEachTarget(entry_, instruction, [&](const Instruction* label) { pending.push_back(positions.of(*label)); });
      if (instruction.op != Op::Jump && instruction.op != Op::Switch) pending.push_back(position + 1);
    }
  }

  void copy(Instruction& instruction) {
    if (instruction.op == Op::Peers) {
      instruction.op = Op::Truncate;
      instruction.operands = {b_.u64((1U << batchesPerSubgroup(entry_.program().info)) - 1)};
    }
    for (Instruction*& operand : instruction.operands) {
      if (operand == loop_.subgroup && regionCount_ > 0) operand = b_.get(subgroup_);
      if (operand == records_.current) operand = b_.get(record_);
    }
    b_.append(&instruction);
  }

  // In the region that ends there.
  uint32_t turnsBefore(const Instruction& end) const {
    const auto busy = static_cast<uint32_t>(subgroups_ - end.immediate);
    return end.immediate != 0 && loop_.firstSubgroup != nullptr ? std::bit_ceil(busy) : busy;
  }

  // Under chaos, the turns of the first few subgroups are an aligned run that starts anywhere.
  Instruction* firstTurnAfter(uint32_t position) {
    const auto end = std::find_if(entry_.body.begin() + position + 1, entry_.body.end(),
                                  [this](const Instruction* each) { return endsRegion(*each); });
    const uint32_t turns = turnsBefore(**end);
    if (loop_.firstSubgroup == nullptr || turns == subgroups_) return b_.u32(0);
    return b_.compute(Op::And, loop_.firstSubgroup, b_.u32(~(turns - 1)));
  }

  void beginRegion(uint32_t position) {
    Instruction* first = firstTurnAfter(position);
    b_.set(subgroup_, first);
    Instruction* scratch = b_.callField(Type::I64, offsetof(ShaderCall, scratch));
    b_.set(record_, b_.element(scratch, first, records_.bytes, records_.start));
    b_.set(region_, b_.u32(regionCount_));
    b_.append(labels_[regionCount_++]);
  }

  void repeatForNextSubgroup(const std::vector<uint32_t>& regions, uint32_t turns) {
    if (regions.empty() || turns == 1) return;
    Instruction* next = b_.compute(Op::Add, b_.get(subgroup_), b_.u32(1));
    b_.set(subgroup_, next);
    b_.set(record_, b_.compute(Op::Add, b_.get(record_), b_.u64(records_.bytes)));
    const bool startsAnywhere = loop_.firstSubgroup != nullptr && turns != subgroups_;
    Instruction* isLast = startsAnywhere
                              ? b_.compute(Op::Equal, b_.compute(Op::And, next, b_.u32(turns - 1)), b_.u32(0))
                              : b_.compute(Op::Equal, next, b_.u32(turns));
    if (regions.size() == 1) return b_.jumpUnless(isLast, labels_[regions[0]]);
    Instruction* after = b_.newLabel();
    b_.jumpUnless(b_.negated(isLast), after, true);
    JumpTable table;
    for (const uint32_t region : std::span(regions).subspan(1)) table.push_back({region, labels_[region]});
    b_.jumpByTable(b_.get(region_), std::move(table), labels_[regions[0]]);
    b_.append(after);
  }

  Function& entry_;
  const SubgroupLoop& loop_;
  const Records& records_;
  const uint32_t subgroups_;
  Instructions code_;
  FlatBuilder b_;
  const Local subgroup_;
  const Local record_;
  const Local region_;
  std::vector<std::vector<uint32_t>> sources_;  // By position: the regions that can end there.
  Instructions labels_;                         // By region.
  uint32_t regionCount_ = 0;                    // Of those that have begun.
};

}  // namespace

void loopOverRegions(Function& entry, const SubgroupLoop& loop, const Records& records) {
  RegionLooper(entry, loop, records).run();
}

}  // namespace tuff::ir
