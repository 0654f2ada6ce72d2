#include "base/garbage.h"

#include <cstring>

namespace tuff {

// An arithmetic sequence costs a vector one addition, so this is about as quick as memset().
void fillWithGarbage(std::span<std::byte> memory, uint64_t seed) {
  const uint64_t step = scramble(seed, 1) | 1;
  uint64_t term = scramble(seed, 0);
  const size_t words = memory.size() / sizeof term;
  for (size_t i = 0; i < words; ++i) {
    const uint64_t word = term | kGarbageBits;
    std::memcpy(memory.data() + i * sizeof word, &word, sizeof word);
    term += step;
  }
  const uint64_t last = term | kGarbageBits;
  std::memcpy(memory.data() + words * sizeof last, &last, memory.size() % sizeof last);
}

}  // namespace tuff
