// A long range is one of more than kMaxResourceBytes, which a shader's 32-bit offsets do not reach. While the process
// may have a descriptor of one, shaders run with 64-bit offsets.
#pragma once

#include <cstdint>

namespace tuff {

// From the first descriptor of a long range until the last buffer that is long enough for one is gone.
bool longRangesExist();

void noteLongRange();

// Each buffer holds one.
class BufferExtent {
 public:
  explicit BufferExtent(uint64_t bytes);
  ~BufferExtent();
  BufferExtent(const BufferExtent&) = delete;
  BufferExtent& operator=(const BufferExtent&) = delete;

  uint64_t bytes() const { return bytes_; }

 private:
  uint64_t bytes_;
};

}  // namespace tuff
