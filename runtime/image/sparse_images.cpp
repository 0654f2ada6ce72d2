#include "runtime/image/sparse_images.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <new>

namespace tuff {
namespace {

using Piece = SparseLayout::Piece;

// The contents of a block that has none. It is never written, so it takes no memory.
std::array<std::byte, kSparseBlockBytes> zeros;

bool isZero(const std::byte* first, size_t bytes) { return std::memcmp(first, zeros.data(), bytes) == 0; }

bool shadersMayWrite(const VkImageCreateInfo& info) { return (info.usage & VK_IMAGE_USAGE_STORAGE_BIT) != 0; }

// Gives whole pages back to the system, with one call for those that follow each other.
class PageReleaser {
 public:
  void add(std::byte* page, size_t bytes) {
    if (page >= first_ && page < end_) return;
    if (page != end_) {
      flush();
      first_ = page;
    }
    end_ = page + bytes;
  }

  // Pages that are locked in memory cannot be given back.
  void flush() {
    if (first_ != end_ && madvise(first_, end_ - first_, MADV_DONTNEED) != 0) std::memset(first_, 0, end_ - first_);
    first_ = end_;
  }

 private:
  std::byte* first_ = nullptr;
  std::byte* end_ = nullptr;
};

}  // namespace

void SparseImageMemory::whileWriting(FunctionRef<void()> work) {
  ++writers_;
  try {
    work();
    settle();
  } catch (...) {
    --writers_;
    throw;
  }
  --writers_;
}

void SparseImageMemory::settleAliases() {
  const std::lock_guard lock(mutex_);
  for (SparseImage* image : images_) {
    if (!image->residency_.takeWrite()) continue;
    image->hadContents_ = true;
    // Another writer may have noted a write that it has yet to make.
    if (writers_ > 1) image->residency_.noteWrite();
    for (uint32_t index = 0; index < image->bindings_.size(); ++index) {
      Block* block = image->bindings_[index].contents;
      if (block != nullptr && block->sites.size() > 1) publish({image, index}, *block);
    }
  }
}

void SparseImageMemory::forget(const std::byte* memory, uint64_t bytes) {
  const std::lock_guard lock(mutex_);
  auto entry = blocks_.lower_bound(memory);
  while (entry != blocks_.end() && entry->first < memory + bytes) {
    for (const Site& site : entry->second.sites) site.image->bindings_[site.block].contents = nullptr;
    if (entry->second.sites.size() > 1) --aliasedBlocks_;
    entry = blocks_.erase(entry);
  }
}

// The site's texels are zero.
void SparseImageMemory::attach(const Site& site, const std::byte* memory) {
  Block& block = blocks_.try_emplace(memory, Block{.memory = memory}).first->second;
  if (block.sites.size() == 1) publish(block.sites[0], block);
  block.sites.push_back(site);
  if (block.sites.size() == 2) ++aliasedBlocks_;
  SparseImage& image = *site.image;
  image.bindings_[site.block].contents = &block;
  if (block.contents.empty()) return;

  image.hadContents_ = true;
  uint32_t loaded = 0;
  image.layout_.forEachPiece(site.block, [&](const Piece& piece) {
    std::memcpy(image.pages_ + piece.imageOffset, &block.contents[piece.blockOffset], piece.bytes);
    loaded += piece.bytes;
  });
  if (block.sites.size() == 1 && loaded == kSparseBlockBytes) block.contents = std::vector<std::byte>();
}

void SparseImageMemory::detach(const Site& site, bool keepsContents) {
  Block*& block = site.image->bindings_[site.block].contents;
  if (block == nullptr) return;
  if (keepsContents) publish(site, *block);
  std::erase(block->sites, site);
  if (block->sites.size() == 1) --aliasedBlocks_;
  if (block->sites.empty() && block->contents.empty()) blocks_.erase(blocks_.find(block->memory));
  block = nullptr;
}

// Only the bytes that have changed go to the other sites, which may have writes of their own to other bytes.
void SparseImageMemory::publish(const Site& site, Block& block) {
  const SparseImage& image = *site.image;
  if (!image.mayHaveContents()) return;
  const std::byte* before = block.contents.empty() ? zeros.data() : block.contents.data();
  std::vector<std::byte> after;
  image.layout_.forEachPiece(site.block, [&](const Piece& piece) {
    const std::byte* texels = image.pages_ + piece.imageOffset;
    if (std::memcmp(texels, before + piece.blockOffset, piece.bytes) == 0) return;
    if (after.empty()) after.assign(before, before + kSparseBlockBytes);
    std::memcpy(&after[piece.blockOffset], texels, piece.bytes);
  });
  if (after.empty()) return;

  for (const Site& other : block.sites) {
    if (other == site) continue;
    other.image->hadContents_ = true;
    other.image->layout_.forEachPiece(other.block, [&](const Piece& piece) {
      const std::byte* old = before + piece.blockOffset;
      const std::byte* now = &after[piece.blockOffset];
      if (std::memcmp(old, now, piece.bytes) == 0) return;
      std::byte* texels = other.image->pages_ + piece.imageOffset;
      for (uint32_t i = 0; i < piece.bytes; ++i) {
        if (old[i] != now[i]) texels[i] = now[i];
      }
    });
  }
  block.contents = std::move(after);
}

SparseImage::SparseImage(SparseImageMemory& memory, const ImageStorage& storage, std::byte* pages,
                         const VkImageCreateInfo& info)
    : memory_(memory),
      layout_(storage),
      pages_(pages),
      residency_(pages, alignUp(storage.bytes(), kSparseBlockBytes), ImageStorage::kAlignment, shadersMayWrite(info)),
      mayAlias_((info.flags & (VK_IMAGE_CREATE_SPARSE_ALIASED_BIT | VK_IMAGE_CREATE_ALIAS_BIT)) != 0),
      bindings_(layout_.blockCount()) {
  madvise(pages_, residency_.bytes(), MADV_NOHUGEPAGE);
  const std::lock_guard lock(memory_.mutex_);
  memory_.images_.insert(this);
}

SparseImage::~SparseImage() {
  const std::lock_guard lock(memory_.mutex_);
  memory_.images_.erase(this);
  for (uint32_t block = 0; block < bindings_.size(); ++block) {
    try {
      memory_.detach({this, block}, mayAlias_);
    } catch (const std::bad_alloc&) {
      memory_.detach({this, block}, false);  // Destruction cannot fail, so the contents are lost.
    }
  }
}

void SparseImage::bind(uint32_t block, const std::byte* memory) {
  const std::lock_guard lock(memory_.mutex_);
  const Binding& binding = bindings_[block];
  if (binding.contents != nullptr && binding.contents->memory == memory) return;
  if (binding.isBound) {
    memory_.detach({this, block}, true);
    setBound(block, false);
    if (mayHaveContents()) zero(block);
  }
  if (memory == nullptr) return;
  memory_.attach({this, block}, memory);
  setBound(block, true);
}

void SparseImage::setBound(uint32_t block, bool isBound) {
  bindings_[block].isBound = isBound;
  boundBlocks_ += isBound ? 1 : -1;
  layout_.forEachPiece(
      block, [&](const Piece& piece) { residency_.setBound(pages_ + piece.imageOffset, piece.bytes, isBound); });

  // Huge pages make sampling as quick as in ordinary memory, but would fill the holes of an image that has any.
  const bool isComplete = boundBlocks_ == bindings_.size();
  if (isComplete == residency_.isComplete()) return;
  residency_.setComplete(isComplete);
  madvise(pages_, residency_.bytes(), isComplete ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
}

// A page goes back to the system with the last of its blocks.
void SparseImage::zero(uint32_t block) {
  const auto pageBytes = static_cast<uint64_t>(sysconf(_SC_PAGESIZE));
  PageReleaser releaser;
  layout_.forEachPiece(block, [&](const Piece& piece) {
    const uint64_t end = piece.imageOffset + piece.bytes;
    for (uint64_t offset = piece.imageOffset; offset < end;) {
      const uint64_t pageStart = offset / pageBytes * pageBytes;
      const uint64_t bytes = std::min(end, pageStart + pageBytes) - offset;
      if (!residency_.isBound(pages_ + pageStart) && residency_.runFrom(pages_ + pageStart, pageBytes) == pageBytes) {
        releaser.add(pages_ + pageStart, pageBytes);
      } else if (!isZero(pages_ + offset, bytes)) {
        std::memset(pages_ + offset, 0, bytes);
      }
      offset += bytes;
    }
  });
  releaser.flush();
}

}  // namespace tuff
