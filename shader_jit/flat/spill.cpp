#include "shader_jit/flat/spill.h"

#include "base/arithmetic.h"
#include "shader_jit/flat/positions.h"

namespace tuff::ir {
namespace {

class Spiller {
 public:
  Spiller(Function& function, const Cuts& cuts, uint64_t start, Tier tier)
      : function_(function),
        cuts_(cuts),
        tier_(tier),
        positions_(function),
        b_(function, code_),
        values_(function.idCount()),
        locals_(function.localCount),
        end_(start) {}

  uint64_t run() {
    const Instructions& old = function_.body;
    for (uint32_t position = 0; position < old.size(); ++position) survey(*old[position], position);
    // The scalars come first, so that they need no padding.
    for (const bool isScalar : {true, false}) {
      for (Home* home : homes_) {
        if (home->isScalar == isScalar) place(*home);
      }
    }
    code_.reserve(old.size() + 2 * homes_.size());
    for (uint32_t position = 0; position < old.size(); ++position) rewrite(*old[position], position);
    function_.body = std::move(code_);
    return alignUp<uint64_t>(end_, sizeof(Slot));
  }

 private:
  // A value's or a local's place in memory.
  struct Home {
    uint32_t offset = 0;
    Type type = Type::Void;  // Void while it needs none.
    bool isScalar = false;
    uint32_t firstAccess = UINT32_MAX;  // Of a local.
    Instruction* reload = nullptr;      // Of a value: its latest, and the stretch of code that it is in.
    uint32_t reloadedIn = 0;
    Instruction* base = nullptr;  // Of a sum that is made again from this and a constant, and so needs no place.
  };

  bool crosses(const Instruction& value, uint32_t position) const {
    return !value.isFree() && cuts_.separate(positions_.of(value), position);
  }

  void need(Home& home, Type type, const LaneShape& shape) {
    if (home.type != Type::Void) return;
    home.type = type;
    // The interpreter holds every value for each lane.
    home.isScalar = shape.isScalar() && tier_ == Tier::Compiled;
    homes_.push_back(&home);
  }

  // An unrolled loop leaves many offsets that differ by constants. Made again, those cost nothing in an address.
  void keep(const Instruction& value, uint32_t position) {
    if (!crosses(value, position)) return;
    Home& home = values_[value.id];
    const bool isOffset = value.op == Op::Add && value.operands[1]->isConstant();
    if (!isOffset) return need(home, value.type, value.shape);
    home.base = value.operands[0];
    keep(*home.base, position);
  }

  void survey(const Instruction& instruction, uint32_t position) {
    for (const Instruction* operand : instruction.operands) keep(*operand, position);
    if (instruction.op != Op::GetLocal && instruction.op != Op::SetLocal) return;
    Home& home = locals_[instruction.immediate];
    home.firstAccess = std::min(home.firstAccess, position);
    if ((instruction.isPhi && !cuts_.separatePhis) || !cuts_.separate(home.firstAccess, position)) return;
    need(home, instruction.op == Op::GetLocal ? instruction.type : instruction.value()->type, instruction.shape);
  }

  void place(Home& home) {
    const uint64_t bytes = home.isScalar ? sizeof(uint64_t) : kLanes * std::max(byteWidth(home.type), 4U);
    home.offset = alignUp(end_, std::min(bytes, sizeof(Slot)));
    end_ = home.offset + bytes;
  }

  void store(const Home& home, Instruction* value) {
    b_.emit(home.isScalar ? Op::StoreScalar : Op::StoreLanes, Type::Void, {memory(), value}, kVarying,
            {.immediate = home.offset});
  }

  // What stands for the value at that position.
  Instruction* reload(Instruction& value, uint32_t position) {
    if (!crosses(value, position)) return &value;
    Home& home = values_[value.id];
    if (home.base != nullptr)
      return b_.emit(Op::Add, value.type, {reload(*home.base, position), value.operands[1]}, value.shape);
    if (home.reloadedIn == stretch_) return home.reload;
    home.reloadedIn = stretch_;
    home.reload = b_.emit(home.isScalar ? Op::LoadScalar : Op::LoadLanes, value.type, {memory()}, value.shape,
                          {.immediate = home.offset});
    return home.reload;
  }

  Instruction* memory() {
    if (memory_ == nullptr) memory_ = cuts_.memory(b_);
    return memory_;
  }

  void rewrite(Instruction& instruction, uint32_t position) {
    if (instruction.op == Op::Label || instruction.yields()) {
      ++stretch_;
      memory_ = nullptr;
    }
    for (Instruction*& operand : instruction.operands) operand = reload(*operand, position);
    const bool isLocal = instruction.op == Op::GetLocal || instruction.op == Op::SetLocal;
    if (isLocal && locals_[instruction.immediate].type != Type::Void) {
      const Home& home = locals_[instruction.immediate];
      if (instruction.op == Op::SetLocal) return store(home, instruction.value());
      instruction.op = home.isScalar ? Op::LoadScalar : Op::LoadLanes;
      instruction.immediate = home.offset;
      instruction.operands = {memory()};
    }
    b_.append(&instruction);
    storeIfSpilled(instruction);
    for (Instruction* result : instruction.results) storeIfSpilled(*result);
  }

  void storeIfSpilled(Instruction& value) {
    if (values_[value.id].type != Type::Void) store(values_[value.id], &value);
  }

  Function& function_;
  const Cuts& cuts_;
  const Tier tier_;
  const Positions positions_;
  Instructions code_;
  FlatBuilder b_;
  std::vector<Home> values_;  // By id.
  std::vector<Home> locals_;
  std::vector<Home*> homes_;  // Those that are needed.
  uint64_t end_;
  uint32_t stretch_ = 1;  // Counts the stretches that are entered only at their start.
  Instruction* memory_ = nullptr;
};

}  // namespace

uint64_t spillAcross(Function& function, const Cuts& cuts, uint64_t start, Tier tier) {
  return Spiller(function, cuts, start, tier).run();
}

}  // namespace tuff::ir
