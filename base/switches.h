#pragma once

#include <cstddef>
#include <cstdint>

namespace tuff {

// Says which of an enumeration's optimizations are on. At first, all are.
template <class Optimization>
class Switches {
 public:
  bool isOn(Optimization optimization) const { return (off_ & bitOf(optimization)) == 0; }
  void turnOff(Optimization optimization) { off_ |= bitOf(optimization); }

  // One bit for each that is off, for a cache's key.
  uint64_t offBits() const { return off_; }

 private:
  static uint64_t bitOf(Optimization optimization) { return uint64_t{1} << static_cast<size_t>(optimization); }

  uint64_t off_ = 0;
};

// An optimization and its name in TUFF_DISABLE.
template <class Optimization>
struct NamedOptimization {
  Optimization optimization;
  const char* name;
};

}  // namespace tuff
