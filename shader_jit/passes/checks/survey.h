#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "shader_jit/ir/program.h"

namespace tuff::ir {

// Whether it is a barrier of the shader's own, which orders the accesses of a workgroup or a patch.
inline bool isOrderingBarrier(const Instruction& instruction) {
  return instruction.op == Op::Barrier && instruction.order.executionScope >= Scope::Workgroup;
}

// The Probe::Flags that say what an access does to memory.
uint32_t effectsOf(const Instruction& access);

// The stride of an array, where each invocation of a workgroup accesses only the element of its own LocalIndex. Or, in
// a buffer, that of its own global ID in a dispatch of one dimension. Zero for any other access.
uint32_t ownStrideOf(const Program& program, const Instruction& access);

// What the probes of one access need to know of all the others.
class AccessSurvey {
 public:
  explicit AccessSurvey(const Program& program);

  // Whether the shader writes through the binding of an access, or through any pointer if that is what it has.
  bool isWrittenThrough(const Instruction& access) const;

  // Whether an access to a workgroup's own memory has one that it conflicts with between the same two barriers. Most
  // reads have none, and need no probe.
  bool mayRace(const Instruction& access) const;

  bool hasAtomics = false;
  bool hasBarriers = false;
  bool hasFences = false;
  bool hasCoherentResources = false;

 private:
  // A bit for the start of the shader, and for each barrier. Barriers may share a bit.
  using Barriers = uint64_t;

  // The barriers that the accesses to one variable may follow.
  struct Uses {
    Barriers reads = 0;
    Barriers writes = 0;
    Barriers atomics = 0;
  };

  struct Range {
    Space space;
    uint32_t start;
    uint32_t end;
    uint32_t ownStride;

    auto operator<=>(const Range&) const = default;
  };

  Range rangeOf(const Instruction& access) const;
  void note(const Instruction& instruction);
  void follow(const Instructions& body, const Instruction* loop, Barriers last);
  void widen(const Instruction* instruction, Barriers last);

  const Program& program_;
  std::set<uint64_t> written_;
  std::map<Range, Uses> variables_;
  // What may be the last barrier before an access, before a Loop's head, or before a Block's end.
  std::unordered_map<const Instruction*, Barriers> lastBarriers_;
  uint32_t barrierCount_ = 0;
  bool hasChanged_ = false;
};

}  // namespace tuff::ir
