#pragma once

#include "base/vulkan.h"
#include "icd/resources/pages.h"

namespace tuff::icd {

// The addresses of a sparse buffer or image. Binding maps the memory's pages there too, so nothing else need know that
// a resource is sparse. A block that is not bound is private memory, which makes a stray access harmless.
class SparseRange {
 public:
  SparseRange(uint64_t bytes, Replay replay);

  static VkMemoryRequirements requirements(uint64_t bytes);

  std::byte* data() const { return data_; }
  uint64_t captureAddress() const { return pages_.address(); }

  // Throws an Error for a bind that does not fit the resource or the memory.
  void bind(const VkSparseMemoryBind& bind) const;

 private:
  uint64_t bytes_;
  Pages pages_;
  std::byte* data_;
};

}  // namespace tuff::icd
