#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/vulkan.h"
#include "icd/resources/pages.h"

namespace tuff {
class Residency;
}

namespace tuff::icd {

class SparseRange;

// Zeroed private addresses that start on a sparse block, with padding on both sides.
class SparsePages {
 public:
  SparsePages(uint64_t bytes, Replay replay, AddressChoice choice);

  std::byte* data() const { return data_; }
  uint64_t captureAddress() const { return pages_.address(); }

 private:
  Pages pages_;
  std::byte* data_;
};

struct RangeBind {
  SparseRange* range;
  VkSparseMemoryBind bind;
};

// The addresses of a sparse buffer, or of a sparse image that must be wholly bound. Binding maps the memory's pages
// there too. A block that is not bound is private memory, which reads as zero and makes a stray write harmless.
class SparseRange {
 public:
  SparseRange(uint64_t bytes, Replay replay, bool hasResidency);
  ~SparseRange();

  static VkMemoryRequirements requirements(uint64_t bytes);

  std::byte* data() const { return pages_.data(); }
  uint64_t bytes() const { return bytes_; }
  uint64_t captureAddress() const { return pages_.captureAddress(); }

  // Counts the mappings that these binds will need. Throws an Error, and counts none, where the system has too few.
  static void reserveMappings(std::span<const RangeBind> binds);

  // The bind has passed checkSparseBind().
  void bind(const VkSparseMemoryBind& bind);

 private:
  // Returns how many more mappings that takes.
  int64_t plan(size_t block, uintptr_t distance);

  uint64_t bytes_;
  SparsePages pages_;
  std::unique_ptr<Residency> residency_;
  // From each block to its memory, or zero, once the binds that were submitted have run. Neighbours with one distance
  // share a mapping.
  std::vector<uintptr_t> distances_;
  int64_t mappings_ = 0;
};

// Throws an Error for a bind that does not fit its resource or its memory.
void checkSparseBind(const VkSparseMemoryBind& bind, uint64_t resourceBytes);

}  // namespace tuff::icd
