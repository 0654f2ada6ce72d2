#include "base/flush_to_zero.h"

#include "base/float_state.h"

namespace tuff {

FlushToZeroScope::FlushToZeroScope() : saved_(float_state::get()) {
  float_state::set(saved_ | float_state::kFlushToZero);
}

FlushToZeroScope::~FlushToZeroScope() { float_state::set(saved_); }

}  // namespace tuff
