// Turns each variable whose indices are all constant into SSA values, so that it lives in registers and its lane shape
// can be known. A slot that was never stored to reads as zero, which keeps such programs' results the same everywhere.
#include <algorithm>
#include <unordered_map>

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/passes/passes.h"

namespace tuff::ir {
namespace {

bool isVariableAccess(const Instruction& instruction) {
  return instruction.op == Op::LoadVariable || instruction.op == Op::StoreVariable;
}

// Where a program uses its variables. Positions count instructions in order.
class Usage {
 public:
  // One slot of a variable.
  struct Cell {
    Variable variable;
    Type type;
    uint32_t firstAccess;
    uint32_t lastAccess;
    const Instructions* firstStoredIn;  // The body of the first access, if that is a store.
  };

  explicit Usage(const Function& function)
      : variables_(function.program().variables.size()), starts_(function.idCount()) {
    for (size_t i = 0; i < variables_.size(); ++i) {
      if (function.program().variables[i].isGlobal) variables_[i] = {.isLoaded = true, .staysInMemory = true};
    }
    scan(function.body);
  }

  const std::vector<Cell>& cells() const { return cells_; }
  bool isLoaded(Variable variable) const { return variables_[variable].isLoaded; }
  bool isPromoted(Variable variable) const { return isLoaded(variable) && !variables_[variable].staysInMemory; }
  uint32_t cellOf(const Instruction& access) const { return cellIndices_.at(keyOf(access)); }

  // The cells whose values must be carried out of a Block, or around a Loop.
  std::vector<uint32_t> carriedBy(const Instruction& construct) const {
    const uint32_t start = starts_[construct.id];
    const uint32_t end = ends_.at(&construct.body);
    std::vector<uint32_t> carried;
    for (auto store = std::ranges::lower_bound(stores_, start, {}, &Store::position);
         store != stores_.end() && store->position <= end; ++store) {
      const Cell& cell = cells_[store->cell];
      const bool isTemporary =
          cell.firstAccess > start && cell.firstStoredIn != nullptr && cell.lastAccess <= ends_.at(cell.firstStoredIn);
      if (isPromoted(cell.variable) && !isTemporary) carried.push_back(store->cell);
    }
    std::ranges::sort(carried);
    carried.erase(std::unique(carried.begin(), carried.end()), carried.end());
    return carried;
  }

 private:
  struct VariableUse {
    bool isLoaded = false;
    bool staysInMemory = false;
  };
  struct Store {
    uint32_t position;
    uint32_t cell;
  };

  static uint64_t keyOf(const Instruction& access) { return access.immediate << 32 | access.slot()->immediate; }

  void scan(const Instructions& body) {
    for (const Instruction* instruction : body) {
      starts_[instruction->id] = ++position_;
      if (isVariableAccess(*instruction)) note(*instruction, body);
      if (!instruction->body.empty()) scan(instruction->body);
    }
    ends_[&body] = position_;
  }

  void note(const Instruction& access, const Instructions& body) {
    const bool isStore = access.op == Op::StoreVariable;
    const auto variable = static_cast<Variable>(access.immediate);
    VariableUse& use = variables_[variable];
    use.isLoaded |= !isStore;
    use.staysInMemory |= !access.slot()->isConstant();
    if (use.staysInMemory) return;

    const Type type = isStore ? access.value()->type : access.type;
    const auto [entry, isNew] = cellIndices_.try_emplace(keyOf(access), cells_.size());
    if (isNew) cells_.push_back({variable, type, position_, position_, isStore ? &body : nullptr});
    Cell& cell = cells_[entry->second];
    cell.lastAccess = position_;
    use.staysInMemory |= cell.type != type;
    if (isStore) stores_.push_back({position_, entry->second});
  }

  std::vector<VariableUse> variables_;
  std::vector<Cell> cells_;
  std::unordered_map<uint64_t, uint32_t> cellIndices_;
  std::vector<Store> stores_;
  std::vector<uint32_t> starts_;
  std::unordered_map<const Instructions*, uint32_t> ends_;
  uint32_t position_ = 0;
};

class Promoter final : public Rewriter {
 public:
  Promoter(Function& function, const Usage& usage) : Rewriter(function), usage_(usage) {
    for (const Usage::Cell& cell : usage.cells()) current_.push_back(unwritten(cell));
  }

 private:
  using Cells = std::vector<uint32_t>;

  void rewrite(const Instruction& old) override {
    switch (old.op) {
      case Op::LoadVariable: return usage_.isPromoted(old.immediate) ? bind(old, read(old)) : copy(old);
      case Op::StoreVariable:
        if (usage_.isPromoted(old.immediate)) return assign(usage_.cellOf(old), valueOf(old.value()));
        if (usage_.isLoaded(old.immediate)) copy(old);
        return;
      case Op::Block: return rewriteBlock(old);
      case Op::Loop: return rewriteLoop(old);
      case Op::If: return undoingAssignments([&] { copy(old); });
      case Op::Break:
        return builder().leave(valueOf(old.target).get(), withCells(operandsOf(old), carried_[old.target]));
      default: return copy(old);
    }
  }

  Value unwritten(const Usage::Cell& cell) {
    const Value zero = builder().constant(cell.type, 0);
    if (!program().variables[cell.variable].mayBeUnwritten) return zero;
    return builder().emit(Op::MaybeUndefined, cell.type, {zero, builder().u32(kUnwritten)});
  }

  // Any other value stays bare, so that a check does not change which products are fused.
  Value read(const Instruction& load) {
    const Value value = current_[usage_.cellOf(load)];
    if (!program().variables[load.immediate].mayBeUnwritten) return value;
    const bool isMerged = value->op == Op::Result && value->target->effect() == Effect::Control;
    if (!isMerged && value->op != Op::MaybeUndefined) return value;
    return builder().emit(Op::ReadOfVariable, value.type(), {value}, {.immediate = load.location});
  }

  void rewriteBlock(const Instruction& old) {
    const Cells& cells = carried_[&old] = usage_.carriedBy(old);
    Values results;
    undoingAssignments([&] {
      results = builder().block([&](Label label) {
        bind(old, builder().wrap(label));
        rewriteBody(old.body);
      });
    });
    if (builder().isReachable()) receive(old, cells, results);
    carried_.erase(&old);
  }

  void rewriteLoop(const Instruction& old) {
    const Cells cells = usage_.carriedBy(old);
    builder().loop(withCells(operandsOf(old), cells), [&](const Values& values) {
      receive(old, cells, values);
      return withCells(rewriteBody(old.body), cells);
    });
  }

  Values withCells(Values values, const Cells& cells) const {
    for (const uint32_t cell : cells) values.push_back(current_[cell]);
    return values;
  }

  void receive(const Instruction& old, const Cells& cells, const Values& values) {
    bindResults(old, values);
    for (size_t i = 0; i < cells.size(); ++i) assign(cells[i], values[old.results.size() + i]);
  }

  void assign(uint32_t cell, Value value) { history_.emplace_back(cell, std::exchange(current_[cell], value)); }

  // What a body assigns is not seen after it, except through the results of the Block that it leaves.
  template <class Build>
  void undoingAssignments(const Build& build) {
    const size_t mark = history_.size();
    build();
    for (; history_.size() > mark; history_.pop_back()) current_[history_.back().first] = history_.back().second;
  }

  const Usage& usage_;
  Values current_;  // By cell.
  std::vector<std::pair<uint32_t, Value>> history_;
  std::unordered_map<const Instruction*, Cells> carried_;  // By open Block.
};

}  // namespace

void promoteVariables(Function& function) {
  const Usage usage(function);
  Promoter(function, usage).run();
}

}  // namespace tuff::ir
