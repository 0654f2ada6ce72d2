#include "base/flush_to_zero.h"

#include <pmmintrin.h>

namespace tuff {

FlushToZeroScope::FlushToZeroScope() : saved_(_mm_getcsr()) {
  _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
}

FlushToZeroScope::~FlushToZeroScope() { _mm_setcsr(saved_); }

}  // namespace tuff
