#pragma once

#include <vector>

#include "shader_jit/ir/value.h"

namespace tuff::ir {

// Gathers conditions on uniform values, and tests them all with few instructions.
class Assumptions {
 public:
  void add(Value condition);

  // That `value & bits` is zero.
  void addClear(Value value, uint32_t bits);

  // That base + lowest to base + highest are all below `limit`, taken as unsigned.
  void addBelow(Value base, int64_t lowest, int64_t highest, Value limit);

  Value allHold(Builder& builder) const;

 private:
  struct Clear {
    Value value;
    uint32_t bits;
  };
  struct Range {
    Value base;
    int64_t lowest;
    int64_t highest;
    Value limit;
  };

  Values conditions_;
  std::vector<Clear> clears_;
  std::vector<Range> ranges_;
};

}  // namespace tuff::ir
