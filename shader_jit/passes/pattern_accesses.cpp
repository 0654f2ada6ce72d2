// Gives a quick way to each access whose lanes would be gathered or scattered, but whose addresses are nearly always a
// constant pattern: the members of neighbouring structures, blocks of quantized weights, the rows of a tile.
//
// The quick way computes no vector of addresses, and checks its bounds on scalars. The access itself stays behind it,
// for the batches that do not fit. Neighbouring accesses share one test.
#include <algorithm>

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/passes/access_groups.h"
#include "shader_jit/passes/lane_terms.h"
#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

// With more, a gather is no slower.
constexpr size_t kMostWindows = 8;

constexpr int64_t kLargestSpan = 1 << 20;

// An access's pattern, with the offsets of its bases.
struct Placement {
  LanePattern pattern;
  Values bases;
};

std::optional<Placement> placementOf(const LaneTerms& offsets, uint32_t elementBytes, uint32_t count) {
  Placement placement;
  for (const auto& [base, lowest, highest] : offsets.groups()) {
    if (highest - lowest > kLargestSpan) return std::nullopt;
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
      if (offsets.bases[lane].get() != base.get()) continue;
      const auto distance = static_cast<uint32_t>(offsets.offsets[lane] - lowest);
      if (distance % elementBytes != 0) return std::nullopt;
      placement.pattern.lanes[lane] = {placement.pattern.baseCount, distance};
    }
    placement.bases.push_back(base + lowest);
    ++placement.pattern.baseCount;
  }
  // Narrow elements have no gather, so any pattern of them pays.
  const size_t mostWindows = elementBytes < 4 ? 2 * kMostWindows : kMostWindows;
  if (Windows(placement.pattern, elementBytes, count).starts.size() > mostWindows) return std::nullopt;
  return placement;
}

bool isCandidate(const Instruction& access, const LaneFacts& facts) {
  if (access.rare || access.access.isVolatile || access.access.space == Space::Slots) return false;
  const LaneShape offset = facts.shapeOf(access.offset());
  const uint32_t bytes = byteWidth(componentTypeOf(access));
  // The back end does these well as they are.
  const int64_t step = std::abs(offset.stride) / bytes;
  const int64_t count = componentCountOf(access);
  const bool isDense = bytes >= 4 ? step >= count && step <= std::max<int64_t>(count, 4) : step == 1 && count == 1;
  return facts.shapeOf(access.address()).isUniform() && !(offset.isScalar() && (offset.stride == 0 || isDense));
}

class PatternFinder final : public Rewriter {
 public:
  PatternFinder(Function& function, const LaneFacts& facts, const AccessGroups& groups)
      : Rewriter(function, InPlace()), facts_(facts), groups_(groups), isDone_(function.idCount()) {}

 private:
  // What a guard's holding in every lane proves.
  enum class Proof : uint8_t { Nothing, InBounds, OnlyOfActiveLanes };

  struct Member {
    const Instruction* old;
    Placement placement;
  };

  void rewrite(const Instruction& old) override {
    if (const auto group = groups_.find(&old); group != groups_.end()) rewriteGroup(group->second);
    if (!isDone_[old.id]) copy(old);
  }

  void rewriteGroup(const Instructions& group) {
    TermFinder finder(builder(), facts_);
    std::vector<Member> members;
    bool needsAllLanes = false;
    for (const Instruction* old : group) {
      TermFinder trial = finder;
      const std::optional<LaneTerms> offsets = trial.termsOf(valueOf(old->offset()).get());
      auto placement =
          offsets ? placementOf(*offsets, byteWidth(componentTypeOf(*old)), componentCountOf(*old)) : std::nullopt;
      // No Write may pass one that stays as it is.
      if (!placement && old->op == Op::Write) break;
      if (!placement) continue;
      const bool isProved = old->access.space == Space::Shared && old->guard()->is(1);
      const bool isInBounds = assumeForAll(trial, valueOf(old->guard()).get()) == Proof::InBounds || isProved;
      needsAllLanes |= old->op == Op::Write || !isInBounds;
      finder = std::move(trial);
      members.push_back({old, std::move(*placement)});
    }
    if (members.empty()) return;
    if (needsAllLanes)
      finder.assumptions.add(equal(builder().emit(Op::Ballot, Type::I32, {builder().boolean(true)}), kAllLanes));
    emitBothWays(members, finder.assumptions.allHold(builder()), finder.isBold());
  }

  void emitBothWays(const std::vector<Member>& members, Value fits, bool isBold) {
    const auto leaveWith = [&](Label done, FunctionRef<Values(const Member&)> access) {
      Values all;
      for (const Member& member : members) std::ranges::copy(access(member), std::back_inserter(all));
      builder().leave(done, all);
    };
    const Values results = builder().block([&](Label done) {
      builder().branch(fits, [&] { leaveWith(done, [&](const Member& member) { return emitQuick(member); }); }, true);
      leaveWith(done, [&](const Member& member) {
        Attributes attributes = *member.old;
        attributes.rare = !isBold;
        return builder().emitMany(member.old->op, componentTypeOf(*member.old), member.old->results.size(),
                                  operandsOf(*member.old), attributes);
      });
    });
    const Value* next = results.begin();
    for (const Member& member : members) {
      for (const Instruction* result : member.old->results) bind(*result, *next++);
      isDone_[member.old->id] = true;
    }
  }

  Values emitQuick(const Member& member) {
    const Instruction& old = *member.old;
    Values operands{valueOf(old.address())};
    std::ranges::copy(member.placement.bases, std::back_inserter(operands));
    if (old.op == Op::Write) std::ranges::copy(valuesOf(old.values()), std::back_inserter(operands));
    program().patterns.push_back(member.placement.pattern);
    return builder().emitMany(old.op == Op::Read ? Op::ReadPattern : Op::WritePattern, componentTypeOf(old),
                              old.results.size(), operands,
                              {.immediate = program().patterns.size() - 1, .access = old.access});
  }

  // The varying terms of a guard are comparisons with a limit, and together they are the bounds check.
  Proof assumeForAll(TermFinder& finder, Instruction* guard) {
    if (facts_.shapeOf(guard).isUniform()) {
      finder.assumptions.add(builder().wrap(guard));
      return Proof::Nothing;
    }
    if (guard->op == Op::And) {
      const Proof first = assumeForAll(finder, guard->operands[0]);
      return std::max(first, assumeForAll(finder, guard->operands[1]));
    }
    const bool hasLimit = guard->op == Op::ULess && facts_.shapeOf(guard->operands[1]).isUniform();
    const std::optional<LaneTerms> terms = hasLimit ? finder.termsOf(guard->operands[0]) : std::nullopt;
    if (!terms) {
      finder.assumptions.add(equal(builder().emit(Op::MaskBits, Type::I32, {builder().wrap(guard)}), kAllLanes));
      return Proof::OnlyOfActiveLanes;
    }
    for (const auto& [base, lowest, highest] : terms->groups())
      finder.assumptions.addBelow(base, lowest, highest, builder().wrap(guard->operands[1]));
    return Proof::InBounds;
  }

  const LaneFacts& facts_;
  const AccessGroups& groups_;
  std::vector<bool> isDone_;  // By id.
};

}  // namespace

// Only the invocations of a workgroup are numbered by their lanes.
void findPatternAccesses(Function& function) {
  if (function.program().info.workgroupInvocations() < kLanes) return;
  const LaneFacts facts(function);
  const AccessGroups groups =
      groupAccesses(function, [&](const Instruction& access) { return isCandidate(access, facts); });
  if (groups.empty()) return;
  PatternFinder(function, facts, groups).run();
  removeDeadCode(function);
}

}  // namespace tuff::ir
