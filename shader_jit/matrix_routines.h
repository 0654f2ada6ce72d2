// What shaders call for cooperative matrices.
#pragma once

#include <array>
#include <cstdint>

#include "base/lanes.h"

namespace tuff {

// A matrix has as many rows as a batch has lanes. Each lane holds a column.
using MatrixRows = std::array<Slot, kLanes>;

struct MatrixRequest {
  // The operands that hold their columns in place of their rows.
  enum Transposed : uint8_t { kA = 1, kB = 2 };

  MatrixRows a;
  MatrixRows b;
  MatrixRows sums;
};

struct MatrixRoutines {
  // Adds a * b to the sums, in floats. Each sum takes in its products one by one, from the first column of `a` on.
  void (*multiplyAdd)(uint32_t transposed, MatrixRequest& request);

  void (*transpose)(MatrixRows& rows);
};

}  // namespace tuff
