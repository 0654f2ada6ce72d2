// LLVM's time grows with the square of a function's size, so a large function is cut into parts of a bounded one. A
// part is a stretch of the code that is entered only at its start, and values get in and out of it through scratch
// memory.

#include <unordered_map>
#include <unordered_set>

#include "shader_jit/flat/flat.h"
#include "shader_jit/flat/positions.h"
#include "shader_jit/flat/spill.h"

namespace tuff::ir {
namespace {

// In about as much as one arithmetic instruction takes to compile.
constexpr uint64_t kLargestWhole = 5000;
constexpr uint64_t kLargestPart = 1200;
constexpr uint64_t kLargestLoop = 3000;  // A cut inside a loop is paid for in every trip.
constexpr uint64_t kSmallestPart = 200;

uint64_t weightOf(const Instruction& instruction) {
  if (instruction.isA(kGuarded)) return 4 * (instruction.operands.size() + instruction.results.size());
  if (instruction.op == Op::ReadPattern || instruction.op == Op::WritePattern) return 8;
  if (instruction.op == Op::CallRuntime || instruction.op == Op::Call) return 8;
  return instruction.op == Op::Label || instruction.op == Op::StoreLanes || instruction.op == Op::LoadLanes ? 3 : 1;
}

// The positions from `first` up to `end`.
struct Stretch {
  uint32_t first;
  uint32_t end;
};

class Planner {
 public:
  explicit Planner(const Function& function) : code_(function.body), sources_(code_.size(), {UINT32_MAX, 0}) {
    const Positions positions(function);
    for (uint32_t position = 0; position < code_.size(); ++position) {
      forEachTarget(function, *code_[position], [&](const Instruction* label) {
        Stretch& sources = sources_[positions.of(*label)];
        sources = {std::min(sources.first, position), position + 1};
      });
    }
  }

  std::vector<Stretch> plan() const {
    std::vector<Stretch> parts;
    for (uint32_t first = 0; first < code_.size();) {
      const auto [end, weight] = longestFrom(first);
      if (weight >= kSmallestPart) parts.push_back({first, end});
      first = std::max(end, first + 1);
    }
    return parts;
  }

 private:
  // The end and the weight of the longest part that can start there.
  std::pair<uint32_t, uint64_t> longestFrom(uint32_t first) const {
    std::pair<uint32_t, uint64_t> longest{first, 0};
    uint64_t weight = 0;
    uint32_t mustReach = first;
    for (uint32_t position = first; position < code_.size(); ++position) {
      weight += weightOf(*code_[position]);
      const uint64_t limit = position < sources_[first].end ? kLargestLoop : kLargestPart;
      if (weight > limit || sources_[position].first < first || code_[position]->op == Op::Exit) break;
      mustReach = std::max(mustReach, sources_[position].end);
      if (mustReach <= position + 1) longest = {position + 1, weight};
    }
    return longest;
  }

  const Instructions& code_;
  std::vector<Stretch> sources_;  // By position: where the jumps to it lie.
};

// Puts a Label at each end of each part, and returns those.
std::vector<std::pair<Instruction*, Instruction*>> markParts(Function& function,
                                                             const std::vector<Stretch>& stretches) {
  std::vector<std::pair<Instruction*, Instruction*>> marks;
  const Instructions old = std::exchange(function.body, {});
  FlatBuilder b(function, function.body);
  uint32_t position = 0;
  const auto copyUpTo = [&](size_t end) {
    for (; position < end; ++position) b.append(old[position]);
    return b.placeNewLabel();
  };
  for (const Stretch& stretch : stretches) {
    Instruction* start = copyUpTo(stretch.first);
    marks.emplace_back(start, copyUpTo(stretch.end));
  }
  function.body.insert(function.body.end(), old.begin() + position, old.end());
  return marks;
}

// Moves `code` into a new part, and emits its call. Each jump out of it becomes an Exit with a number of its own.
void extract(FlatBuilder& caller, std::span<Instruction* const> code) {
  Function& function = caller.function();
  Instructions part(code.begin(), code.end());
  FlatBuilder b(function, part);
  b.exit(0);
  const std::unordered_set<const Instruction*> inside(code.begin(), code.end());
  std::unordered_map<Instruction*, Instruction*> standIns;
  JumpTable exits;
  for (Instruction* instruction : code) {
    forEachTarget(function, *instruction, [&](Instruction*& label) {
      if (inside.contains(label)) return;
      Instruction*& standIn = standIns[label];
      if (standIn == nullptr) {
        exits.push_back({exits.size() + 1, label});
        standIn = b.placeNewLabel();
        b.exit(exits.size());
      }
      label = standIn;
    });
  }
  Instruction* exit = caller.emit(Op::CallPart, Type::I32, {}, kUniform, {.immediate = function.parts.size()});
  function.parts.push_back(std::move(part));
  if (exits.empty()) return;
  Instruction* after = caller.newLabel();
  caller.jumpByTable(exit, std::move(exits), after);
  caller.append(after);
}

}  // namespace

void splitIntoParts(Function& function) {
  uint64_t weight = 0;
  for (const Instruction* instruction : function.body) weight += weightOf(*instruction);
  if (weight <= kLargestWhole) return;
  const auto marks = markParts(function, Planner(function).plan());

  std::vector<uint32_t> partOf(function.body.size());  // By position, counted from 1.
  const Positions marked(function);
  for (uint32_t i = 0; i < marks.size(); ++i)
    std::fill(partOf.begin() + marked.of(*marks[i].first), partOf.begin() + marked.of(*marks[i].second), i + 1);
  const auto separate = [&](uint32_t made, uint32_t used) { return partOf[made] != partOf[used]; };
  const auto scratch = [](FlatBuilder& b) { return b.callField(Type::I64, offsetof(ShaderCall, scratch)); };
  uint64_t& scratchBytes = function.program().scratchBytes;
  scratchBytes = spillAcross(function, {separate, true, scratch}, scratchBytes, Tier::Compiled);

  const Positions spilled(function);
  const Instructions old = std::exchange(function.body, {});
  FlatBuilder b(function, function.body);
  uint32_t position = 0;
  for (const auto& [start, end] : marks) {
    for (; position < spilled.of(*start); ++position) b.append(old[position]);
    extract(b, std::span(old).subspan(position, spilled.of(*end) - position));
    position = spilled.of(*end);
  }
  function.body.insert(function.body.end(), old.begin() + position, old.end());
}

}  // namespace tuff::ir
