#pragma once

#include <vector>

#include "icd/resources/sparse.h"

namespace tuff {
class SparseImage;
}

namespace tuff::icd {

// The binds of one batch of vkQueueBindSparse.
class SparseBinds {
 public:
  // Throws an Error for a bind that does not fit its resource or its memory.
  explicit SparseBinds(const VkBindSparseInfo& info);

  const std::vector<RangeBind>& ranges() const { return ranges_; }
  void run() const;

 private:
  struct BlockBind {
    SparseImage* image;
    uint32_t block;
    const std::byte* memory;
  };

  void add(SparseRange* range, std::span<const VkSparseMemoryBind> binds);
  void add(SparseImage& image, const VkSparseMemoryBind& bind);
  void add(SparseImage& image, const VkSparseImageMemoryBind& bind);

  std::vector<RangeBind> ranges_;
  std::vector<BlockBind> blocks_;
};

}  // namespace tuff::icd
