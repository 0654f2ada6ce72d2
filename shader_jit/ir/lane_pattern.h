#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/limits.h"

namespace tuff::ir {

// The addresses of a batch, each a constant distance past one of a few uniform bases. Each base is some lane's address.
struct LanePattern {
  struct Place {
    uint32_t base;
    uint32_t offset;  // In bytes.

    auto operator<=>(const Place&) const = default;
  };

  std::array<Place, kLanes> lanes{};
  uint32_t baseCount = 0;
};

// Stretches of one size that hold all that the lanes access. None reaches past the last such byte of its base, so they
// are as safe to read as the lanes' own addresses.
struct Windows {
  // Each lane accesses `count` consecutive elements, at a multiple of their size past its base.
  Windows(const LanePattern& pattern, uint32_t elementBytes, uint32_t count);

  // Where an element lies when the windows are laid end to end, in bytes.
  uint32_t positionOf(LanePattern::Place element) const;

  uint32_t bytes = 0;  // Of each: a power of two, up to that of a vector.
  std::vector<LanePattern::Place> starts;
};

}  // namespace tuff::ir
