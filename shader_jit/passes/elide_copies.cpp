// Reads an array where it was copied from, so that the copy is never made. glslang copies each array that is passed to
// a function, naga and Tint copy one in order to index it, and a copy of a uniform block is common in any language.
//
// The reader has split the copy into a load and a store of each scalar. So this pass looks for a variable that is only
// written by such stores, and for each of its loads works out whether the slots that the index can reach came from
// evenly spaced places.

#include <map>
#include <optional>
#include <unordered_map>

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/ir/value.h"
#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

// A slot's number as a constant and multiples of bounded indices.
struct SlotSum {
  struct Term {
    const Instruction* index;
    uint32_t last;
    uint32_t stride;
  };

  uint32_t constant = 0;
  std::vector<Term> terms;

  // Returns whether the slot has that form. The reader clamps each index.
  bool add(const Instruction& value, uint32_t stride) {
    constexpr size_t kMostTerms = 4;
    if (value.isConstant()) {
      constant += value.immediate * stride;
      return true;
    }
    if (value.op == Op::Add) return add(*value.operands[0], stride) && add(*value.operands[1], stride);
    if (!value.isA(kIntegerArithmetic) || !value.operands[1]->isConstant()) return false;
    const auto number = static_cast<uint32_t>(value.operands[1]->immediate);
    if (value.op == Op::Mul) return add(*value.operands[0], stride * number);
    terms.push_back({&value, number, stride});
    return value.op == Op::UMin && terms.size() <= kMostTerms;
  }
};

// Where a stored value was loaded from: a variable's slot, or a component of a load at a constant offset.
struct Origin {
  const Instruction* load;
  uint32_t component;
  int64_t place;

  static std::optional<Origin> of(const Instruction& value) {
    if (value.op == Op::LoadVariable && value.slot()->isConstant())
      return Origin{&value, 0, static_cast<int64_t>(value.slot()->immediate)};
    const Instruction* load = value.op == Op::Result ? value.target : nullptr;
    if (load == nullptr || load->op != Op::Load || !load->access.readOnly || !load->offset()->isConstant())
      return std::nullopt;
    const auto component = std::ranges::find(load->results, &value) - load->results.begin();
    return Origin{load, static_cast<uint32_t>(component), static_cast<int64_t>(load->offset()->immediate)};
  }

  // Whether the two differ only in their place.
  bool isLike(const Origin& other) const {
    const Instruction& a = *load;
    const Instruction& b = *other.load;
    if (a.op != b.op || a.type != b.type || a.immediate != b.immediate || component != other.component) return false;
    return a.op == Op::LoadVariable ||
           (a.access == b.access && a.results.size() == b.results.size() && a.results[0]->type == b.results[0]->type &&
            a.operand(Role::Base) == b.operand(Role::Base) && a.operand(Role::Index) == b.operand(Role::Index));
  }
};

// What stands for one load of a copy.
struct Redirection {
  Origin first;
  std::vector<std::pair<const Instruction*, int64_t>> steps;  // Each index, and how far it moves the place.
};

class Survey {
 public:
  explicit Survey(const Function& function) : program_(function.program()), positions_(function.idCount()) {
    scan(function.body);
    for (const auto& [variable, accesses] : variables_) {
      if (isCopy(variable, accesses)) redirect(accesses);
    }
  }

  std::unordered_map<const Instruction*, Redirection> redirections;

 private:
  struct Accesses {
    std::vector<const Instruction*> loads;
    std::vector<uint32_t> stores;  // Their positions.
    std::map<uint64_t, const Instruction*> valueOfSlot;
    const Instructions* storedIn = nullptr;
    bool isStoredOnce = true;
  };

  void scan(const Instructions& body) {
    for (const Instruction* instruction : body) {
      positions_[instruction->id] = ++position_;
      if (instruction->op == Op::LoadVariable) variables_[instruction->immediate].loads.push_back(instruction);
      if (instruction->op == Op::StoreVariable) noteStore(*instruction, body);
      if (!instruction->body.empty()) scan(instruction->body);
      ends_[&body].push_back(position_);
    }
  }

  void noteStore(const Instruction& store, const Instructions& body) {
    Accesses& accesses = variables_[store.immediate];
    if (accesses.stores.empty()) accesses.storedIn = &body;
    accesses.stores.push_back(position_);
    accesses.isStoredOnce &= accesses.storedIn == &body && store.slot()->isConstant() &&
                             accesses.valueOfSlot.emplace(store.slot()->immediate, store.value()).second;
  }

  // Whether the variable is written in one place, which comes before all its loads.
  bool isCopy(Variable variable, const Accesses& accesses) const {
    if (program_.variables[variable].isGlobal || !accesses.isStoredOnce || accesses.stores.empty() ||
        accesses.loads.empty())
      return false;
    return positions_[accesses.loads.front()->id] > accesses.stores.back() &&
           positions_[accesses.loads.back()->id] <= ends_.at(accesses.storedIn).back();
  }

  // All of a variable's loads go, or none: otherwise the copy is made anyway.
  void redirect(const Accesses& accesses) {
    const std::vector<uint32_t>& ends = ends_.at(accesses.storedIn);
    const uint32_t lastUse = *std::ranges::lower_bound(ends, positions_[accesses.loads.back()->id]);
    std::unordered_map<const Instruction*, Redirection> found;
    for (const Instruction* load : accesses.loads) {
      // Promotion sees to those with a constant slot, once the others have gone.
      if (load->slot()->isConstant()) continue;
      const std::optional<Redirection> redirection = trace(*load, accesses, lastUse);
      if (!redirection) return;
      found.emplace(load, *redirection);
    }
    redirections.merge(found);
  }

  std::optional<Redirection> trace(const Instruction& load, const Accesses& accesses, uint32_t lastUse) const {
    const auto originOf = [&](uint64_t slot) -> std::optional<Origin> {
      const auto stored = accesses.valueOfSlot.find(slot);
      if (stored == accesses.valueOfSlot.end() || stored->second->type != load.type) return std::nullopt;
      const std::optional<Origin> origin = Origin::of(*stored->second);
      return origin && staysUntil(*origin->load, *accesses.storedIn, lastUse) ? origin : std::nullopt;
    };
    SlotSum sum;
    const std::optional<Origin> first = sum.add(*load.slot(), 1) ? originOf(sum.constant) : std::nullopt;
    if (!first) return std::nullopt;
    Redirection redirection{*first};
    // Each slot that the indices so far can reach, and the place that it must have come from.
    std::vector<std::pair<uint64_t, int64_t>> reached{{sum.constant, first->place}};
    for (const SlotSum::Term& term : sum.terms) {
      const std::optional<Origin> second = originOf(uint64_t{sum.constant} + term.stride);
      if (!second || reached.size() * (uint64_t{term.last} + 1) > accesses.valueOfSlot.size()) return std::nullopt;
      const int64_t step = second->place - first->place;
      redirection.steps.emplace_back(term.index, step);
      const size_t count = reached.size();
      for (size_t i = 0; i < count * term.last; ++i)
        reached.emplace_back(reached[i].first + term.stride, reached[i].second + step);
    }
    const bool isEven = std::ranges::all_of(reached, [&](const auto& entry) {
      const std::optional<Origin> origin = originOf(entry.first);
      return origin && origin->isLike(*first) && origin->place == entry.second;
    });
    return isEven ? std::optional(redirection) : std::nullopt;
  }

  // Whether what `load` read is unchanged until that position in `body`.
  bool staysUntil(const Instruction& load, const Instructions& body, uint32_t position) const {
    if (load.op == Op::Load || load.immediate == kInputs) return true;
    if (program_.variables[load.immediate].isGlobal) return false;
    const std::vector<uint32_t>& stores = variables_.at(load.immediate).stores;
    const auto next = std::ranges::upper_bound(stores, positions_[load.id]);
    // From outside the body, a loop around it could bring a later store back before its uses.
    const bool isInBody = positions_[load.id] >= positions_[body.front()->id];
    return next == stores.end() || (*next > position && isInBody);
  }

  const Program& program_;
  std::vector<uint32_t> positions_;
  uint32_t position_ = 0;
  std::map<Variable, Accesses> variables_;
  std::unordered_map<const Instructions*, std::vector<uint32_t>> ends_;  // Of each body's instructions.
};

class CopyElider final : public Rewriter {
 public:
  CopyElider(Function& function, const Survey& survey) : Rewriter(function), survey_(survey) {}

 private:
  void rewrite(const Instruction& old) override {
    const auto found = survey_.redirections.find(&old);
    if (found == survey_.redirections.end()) return copy(old);
    const auto& [first, steps] = found->second;
    const Instruction& source = *first.load;
    Value place = builder().u32(first.place);
    for (const auto& [index, step] : steps) place = place + valueOf(index) * builder().u32(step);
    if (source.op == Op::LoadVariable) return bind(old, builder().load(source.immediate, place, old.type));
    const Values operands{valueOf(source.operand(Role::Base)), valueOf(source.operand(Role::Index)), place};
    bind(old, builder().emitMany(Op::Load, old.type, source.results.size(), operands, source)[first.component]);
  }

  const Survey& survey_;
};

}  // namespace

bool elideCopies(Function& function) {
  const Survey survey(function);
  if (survey.redirections.empty()) return false;
  CopyElider(function, survey).run();
  return true;
}

}  // namespace tuff::ir
