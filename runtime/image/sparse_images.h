// The texels of images with sparse residency.
//
// A sparse block is a box of texels, and pages are stretches of rows, so no mapping can put the one in the other. Tiled
// addresses would slow every routine that finds a texel. Instead such an image has the ordinary layout, in zeroed pages
// of its own, and a block of memory is only a name for contents. Those lie in the image where the block is bound, and
// are copied when the block is unbound or has aliases. The memory's own pages are never touched.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <map>
#include <mutex>
#include <set>
#include <vector>

#include "base/function_ref.h"
#include "base/residency.h"
#include "runtime/image/sparse_layout.h"

namespace tuff {

class SparseImage;

// The contents of the memory that is bound, or was, to the images of one device. Any thread may use it.
class SparseImageMemory {
 public:
  // Runs work that may write images, and then settle().
  void whileWriting(FunctionRef<void()> work);

  // Carries each write to the aliases of its block. Call it within whileWriting(), at each dependency.
  void settle() {
    if (aliasedBlocks_ != 0) settleAliases();
  }

  // Drops the contents of memory that is freed.
  void forget(const std::byte* memory, uint64_t bytes);

 private:
  friend class SparseImage;

  // Where a block of memory is bound.
  struct Site {
    SparseImage* image;
    uint32_t block;

    bool operator==(const Site&) const = default;
  };

  struct Block {
    const std::byte* memory;
    std::vector<Site> sites;
    // What the sites held when they last agreed, and zero where it is empty. A lone site may be newer.
    std::vector<std::byte> contents;
  };

  void settleAliases();
  void attach(const Site& site, const std::byte* memory);
  void detach(const Site& site, bool keepsContents);
  static void publish(const Site& site, Block& block);

  std::mutex mutex_;  // For these two, and the images' bindings.
  std::map<const std::byte*, Block> blocks_;
  std::set<SparseImage*> images_;
  std::atomic<uint32_t> aliasedBlocks_ = 0;
  std::atomic<uint32_t> writers_ = 0;
};

class SparseImage {
 public:
  // `pages` are zero and private, and hold the image. The contents of an image that may alias outlive it.
  SparseImage(SparseImageMemory& memory, const ImageStorage& storage, std::byte* pages, const VkImageCreateInfo& info);
  ~SparseImage();
  SparseImage(const SparseImage&) = delete;
  SparseImage& operator=(const SparseImage&) = delete;

  const SparseLayout& layout() const { return layout_; }

  // `memory` names the block of memory, and null unbinds.
  void bind(uint32_t block, const std::byte* memory);

 private:
  friend class SparseImageMemory;

  struct Binding {
    SparseImageMemory::Block* contents = nullptr;  // Null also once the memory is freed.
    bool isBound = false;
  };

  bool mayHaveContents() const { return hadContents_ || residency_.isWritten(); }
  void setBound(uint32_t block, bool isBound);
  void zero(uint32_t block);

  SparseImageMemory& memory_;
  SparseLayout layout_;
  std::byte* pages_;
  Residency residency_;
  bool mayAlias_;
  bool hadContents_ = false;
  std::vector<Binding> bindings_;
  uint32_t boundBlocks_ = 0;
};

}  // namespace tuff
