#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

#include "base/arithmetic.h"

namespace tuff {

// Saves page faults and TLB misses. It is only advice, so a refusal does not matter.
inline void preferHugePages(std::byte* data, uint64_t size) {
  constexpr uintptr_t kHugePage = 2 << 20;
  const uintptr_t start = alignUp(reinterpret_cast<uintptr_t>(data), kHugePage);
  const uintptr_t end = (reinterpret_cast<uintptr_t>(data) + size) / kHugePage * kHugePage;
  if (start < end) madvise(reinterpret_cast<void*>(start), end - start, MADV_HUGEPAGE);
}

}  // namespace tuff
