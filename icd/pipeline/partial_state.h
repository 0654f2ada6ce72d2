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
    mark(defined_, rangeOf(member), true);
    return values_.*member;
  }

  // For a member whose structure is null. The pipeline's draws get its default, and yet binding the pipeline does not
  // disturb what a command has set.
  template <class T>
  void omit(T GraphicsState::* member) {
    mark(omitted_, rangeOf(member), true);
  }

  // Leaves the members of that state to the command buffer.
  void makeDynamic(VkDynamicState state);

  void merge(const PartialState& other);

  bool discardsPrimitives() const;

  const GraphicsState& values() const { return values_; }
  std::vector<StateRange> definedRanges() const { return rangesOf(defined_); }
  std::vector<StateRange> omittedRanges() const { return rangesOf(omitted_); }

 private:
  static constexpr uint32_t kWord = 4;  // No two members share one.
  using WordSet = std::bitset<sizeof(GraphicsState) / kWord>;

  static void mark(WordSet& words, StateRange range, bool value);
  static std::vector<StateRange> rangesOf(const WordSet& words);

  GraphicsState values_;
  WordSet defined_;
  WordSet omitted_;
};

// Gives `state` with the defaults in `ranges`.
GraphicsState withDefaults(GraphicsState state, std::span<const StateRange> ranges);

}  // namespace tuff::icd
