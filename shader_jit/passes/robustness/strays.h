// Where an access that is out of bounds goes under TUFF_CHAOS, if it has robustBufferAccess and nothing stronger.
#pragma once

#include "shader_jit/passes/robustness/access.h"

namespace tuff::ir {

bool goesAstray(const PendingAccess& access, RobustnessMode mode);

// One of the first few of `count` places, which follows from the seed and from `key`. It is zero if there are none.
Value strayIndex(Value count, Value key);

// An access to a buffer, at a place inside its range. That of a write follows from the offset that it asked for.
class StrayAccess {
 public:
  StrayAccess(const PendingAccess& access, Value offset, uint32_t bytes);

  // Of a read. Where the range has no room for it, these bytes are zeros.
  Value address() const;

  // Makes the access in the lanes that are `outside`, and gives its results there and `results` in the others.
  Values make(Value outside, Values results) const;

 private:
  void write(Value lanes) const;

  const PendingAccess& access_;
  Builder& builder_;
  Value start_;
  Value hasRoom_;
  Value offset_;
};

}  // namespace tuff::ir
