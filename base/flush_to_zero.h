#pragma once

#include <cstdint>

namespace tuff {

// For the life of the object, this thread's arithmetic takes denormal operands as zero, and gives zero for denormal
// results.
class FlushToZeroScope {
 public:
  FlushToZeroScope();
  ~FlushToZeroScope();
  FlushToZeroScope(const FlushToZeroScope&) = delete;
  FlushToZeroScope& operator=(const FlushToZeroScope&) = delete;

 private:
  uint64_t saved_;
};

}  // namespace tuff
