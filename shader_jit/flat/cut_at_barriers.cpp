// Cuts a shader into regions at its barriers. Each round of the loop over the subgroups then runs one region for every
// subgroup, and what a later region needs is kept in a record for each.
//
// Each subgroup remembers where it stopped, so one that ends early, or meets other barriers, holds nothing up.

#include "shader_jit/flat/flat.h"
#include "shader_jit/flat/positions.h"
#include "shader_jit/flat/spill.h"

namespace tuff::ir {

Records keepLiveValues(Function& entry, const SubgroupLoop& loop, Tier tier) {
  const Positions positions(entry);
  std::vector<uint32_t> regions;
  regions.reserve(entry.body.size());
  uint32_t region = kFirstRegion;
  for (const Instruction* instruction : entry.body) {
    if (instruction->yields()) ++region;
    regions.push_back(region);
  }
  const uint32_t start = positions.of(*loop.start);
  const auto separate = [&](uint32_t made, uint32_t used) {
    return made > start && regions[made] != regions[positions.neededUntil(made, used)];
  };
  Instruction* record = entry.create(Op::Add, Type::I64);
  record->shape = kUniform;
  const uint64_t bytes =
      spillAcross(entry, {separate, false, [record](FlatBuilder&) { return record; }}, sizeof(kFinished), tier);
  Program& program = entry.program();
  const Records records{record, program.scratchBytes, bytes};
  program.scratchBytes += bytes * subgroupsPerBatch(program.info);
  return records;
}

void cutAtBarriers(Function& entry, const SubgroupLoop& loop, const Records& records) {
  Instruction* record = records.current;
  JumpTable regions{{kFirstRegion, loop.start}};
  for (const Instruction* instruction : entry.body) {
    if (instruction->op == Op::Barrier) regions.push_back({regions.size(), entry.create(Op::Label, Type::Void)});
  }

  Instructions code;
  FlatBuilder b(entry, code);
  const Local isWaiting = b.newLocal(Type::Bool, kUniform, false);  // A subgroup stopped at a barrier in this round.
  Instruction* isResuming = nullptr;
  uint32_t region = kFirstRegion;
  for (Instruction* instruction : entry.body) {
    if (instruction == loop.start) {
      record->operands = {
          b.element(b.callField(Type::I64, offsetof(ShaderCall, scratch)), loop.subgroup, records.bytes),
          b.u64(records.start)};
      b.append(record);
      Instruction* next =
          b.compute(Op::Select, Type::I32, {isResuming, b.loadScalar(Type::I32, record, 0), b.u32(kFirstRegion)});
      b.jumpByTable(next, regions, loop.next);
    }
    if (instruction->op == Op::Barrier) {
      b.storeScalar(record, 0, b.u32(++region));
      b.set(isWaiting, b.boolean(true));
      b.jump(loop.next);
      b.append(regions[region].label);
      continue;
    }
    b.append(instruction);
    if (instruction == loop.beforeRounds) b.set(isWaiting, b.boolean(false));
    if (instruction == loop.round) {
      isResuming = b.get(isWaiting);
      b.set(isWaiting, b.boolean(false));
    }
    if (instruction == loop.end) b.storeScalar(record, 0, b.u32(kFinished));
    if (instruction == loop.roundEnd) b.jumpUnless(b.negated(b.get(isWaiting)), loop.round);
  }
  entry.body = std::move(code);
}

}  // namespace tuff::ir
