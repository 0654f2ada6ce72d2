#pragma once

#include <bitset>
#include <cstddef>
#include <span>
#include <vector>

#include "runtime/graphics/state.h"

namespace tuff::icd {

// Some bytes of a GraphicsState.
struct StateRange {
  uint32_t offset;
  uint32_t bytes;
};

template <class T>
StateRange rangeOf(T GraphicsState::* member) {
  static constexpr GraphicsState kProbe;
  return {static_cast<uint32_t>(reinterpret_cast<uintptr_t>(&(kProbe.*member)) - reinterpret_cast<uintptr_t>(&kProbe)),
          sizeof(T)};
}

// The members of a GraphicsState that a pipeline, or a library, sets when it is bound.
class PartialState {
 public:
  // Gives the member, which is now one of those that are set.
  template <class T>
  T& define(T GraphicsState::* member) {
    mark(rangeOf(member), true);
    return values_.*member;
  }

  // Leaves the members of that state to the command buffer.
  void makeDynamic(VkDynamicState state);

  void merge(const PartialState& other);

  bool discardsPrimitives() const;

  const GraphicsState& values() const { return values_; }
  std::vector<StateRange> definedRanges() const;

 private:
  static constexpr uint32_t kWord = 4;  // No two members share one.

  void mark(StateRange range, bool defined);

  GraphicsState values_;
  std::bitset<sizeof(GraphicsState) / kWord> defined_;
};

}  // namespace tuff::icd
