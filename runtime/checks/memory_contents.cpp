#include "runtime/checks/memory_contents.h"

#include <algorithm>
#include <cstring>

#include "base/bits.h"
#include "runtime/image/image_storage.h"

namespace tuff {
namespace {

// Padding lies between an image's rows. It is defined with them, so that the pages of a large image need no marks.
constexpr uint64_t kLongRowBytes = 512;
constexpr uint64_t kMostPadding = 127;

uint64_t addressOf(const std::byte* pointer) { return reinterpret_cast<uintptr_t>(pointer); }

uint64_t wordsUpTo(uint64_t address) { return divideRoundingUp<uint64_t>(address, 4); }

}  // namespace

template <class Visit>
bool MemoryContents::forEachPiece(uint64_t firstWord, uint64_t endWord, const Visit& visit) {
  bool isWhole = true;
  for (uint64_t word = firstWord; word < endWord;) {
    Chunk* chunk = chunks_.find(4 * word);
    const uint64_t end = std::min(endWord, alignUp(word + 1, chunk != nullptr ? kPageWords : kChunkWords));
    const auto words = static_cast<uint32_t>(end - word);
    isWhole &= chunk != nullptr;
    if (chunk != nullptr && !visit(Piece{*chunk, pageOf(4 * word), &chunk->isWritten[wordOf(4 * word)], words}))
      return false;
    word = end;
  }
  return isWhole;
}

void MemoryContents::track(const std::byte* start, uint64_t bytes) {
  const std::lock_guard lock(mutex_);
  const uint64_t first = addressOf(start);
  for (uint64_t address = first - first % kChunkBytes; address < first + bytes; address += kChunkBytes) {
    if (chunks_.findOrAdd(address) == nullptr) return;
  }
  allocations_[first] = {first + bytes};
  undefineRun(first, bytes);
}

void MemoryContents::untrack(const std::byte* start) {
  const std::lock_guard lock(mutex_);
  const auto allocation = allocations_.extract(addressOf(start));
  if (allocation) defineRun(allocation.key(), allocation.mapped().end - allocation.key());
}

void MemoryContents::noteMapping(const std::byte* start, uint64_t offset, uint64_t bytes) {
  const std::lock_guard lock(mutex_);
  const auto found = allocations_.find(addressOf(start));
  if (found == allocations_.end()) return;
  Allocation& allocation = found->second;
  const uint64_t first = std::min(found->first + offset, allocation.end);
  const uint64_t end = first + std::min(bytes, allocation.end - first);
  allocation.mappedStart = std::min(allocation.mappedStart, first);
  allocation.mappedEnd = std::max(allocation.mappedEnd, end);
  defineRun(first, end - first);
}

void MemoryContents::defineRun(uint64_t address, uint64_t bytes) {
  forEachPiece(address / 4, wordsUpTo(address + bytes), [](const Piece& piece) {
    bool& isInDoubt = piece.chunk.isInDoubt[piece.page];
    if (isInDoubt && piece.isWholePage()) isInDoubt = false;
    if (!isInDoubt) return true;
    piece.chunk.hasMarks[piece.page] = true;
    std::fill_n(piece.marks, piece.words, true);
    return true;
  });
}

void MemoryContents::undefineRun(uint64_t address, uint64_t bytes) {
  const auto after = allocations_.upper_bound(address);
  if (after == allocations_.begin()) return;
  const Allocation& allocation = std::prev(after)->second;
  const uint64_t end = address + bytes;
  if (end > allocation.end || (address < allocation.mappedEnd && end > allocation.mappedStart)) return;

  forEachPiece(wordsUpTo(address), end / 4, [](const Piece& piece) {
    Chunk& chunk = piece.chunk;
    if (!piece.isWholePage() && !chunk.isInDoubt[piece.page]) {
      std::fill_n(&chunk.isWritten[size_t{piece.page} * kPageWords], kPageWords, true);
      chunk.hasMarks[piece.page] = true;
    }
    if (chunk.hasMarks[piece.page]) std::fill_n(piece.marks, piece.words, false);
    if (piece.isWholePage()) chunk.hasMarks[piece.page] = false;
    // A shader may be reading another part of the page.
    std::atomic_thread_fence(std::memory_order_release);
    chunk.isInDoubt[piece.page] = true;
    return true;
  });
}

void MemoryContents::define(const ByteBox& box) {
  const std::lock_guard lock(mutex_);
  box.forEachRun([this](uint64_t address, uint64_t bytes) { defineRun(address, bytes); },
                 box.rowBytes >= kLongRowBytes ? kMostPadding : 0);
}

void MemoryContents::undefine(const ByteBox& box) {
  const std::lock_guard lock(mutex_);
  box.forEachRun([this](uint64_t address, uint64_t bytes) { undefineRun(address, bytes); });
}

// Padding counts as defined, so that an image whose texels all are is wholly defined, and its reads need no probes.
void MemoryContents::undefine(const Surface& surface) {
  define({surface.data, uint64_t{surface.layers} * surface.layerPitch});
  undefine(ByteBox::of(surface));
}

void MemoryContents::undefine(const ImageStorage& image, const VkImageSubresourceRange& range) {
  const uint64_t endLevel = std::min<uint64_t>(image.levels(), uint64_t{range.baseMipLevel} + range.levelCount);
  forEachBit(range.aspectMask, [&](uint32_t aspect) {
    if (image.format().planeOf(1U << aspect) >= image.format().planeCount()) return;
    for (uint32_t level = range.baseMipLevel; level < endLevel; ++level) {
      const Surface surface = image.surface(1U << aspect, level);
      if (range.baseArrayLayer >= surface.layers) continue;
      undefine(
          surface.layerRange(range.baseArrayLayer, std::min(range.layerCount, surface.layers - range.baseArrayLayer)));
      if (level + 1 == image.levels()) continue;
      const std::byte* padding = surface.at(0, 0, surface.layers);
      define({padding, static_cast<uint64_t>(image.surface(1U << aspect, level + 1).data - padding)});
    }
  });
}

bool MemoryContents::isWhollyUndefined(const ByteBox& box) {
  const auto isUnwritten = [](const Piece& piece) {
    if (!piece.chunk.isInDoubt[piece.page]) return false;
    return !piece.chunk.hasMarks[piece.page] || std::memchr(piece.marks, 1, piece.words) == nullptr;
  };
  const std::lock_guard lock(mutex_);
  bool isUndefined = box.rowBytes != 0;
  box.forEachRun([&](uint64_t address, uint64_t bytes) {
    isUndefined = isUndefined && forEachPiece(address / 4, wordsUpTo(address + bytes), isUnwritten);
  });
  return isUndefined;
}

void MemoryContents::noteTransfer(const ByteBox& from, const ByteBox& to) {
  if (isWhollyUndefined(from)) {
    undefine(to);
  } else {
    define(to);
  }
}

bool MemoryContents::isWhollyDefined(uint64_t address, uint64_t bytes) {
  const std::lock_guard lock(mutex_);
  bool isDefined = true;
  forEachPiece(address / 4, wordsUpTo(address + bytes), [&](const Piece& piece) {
    if (!piece.chunk.isInDoubt[piece.page]) return true;
    isDefined = piece.chunk.hasMarks[piece.page] && std::memchr(piece.marks, 0, piece.words) == nullptr;
    // Its marks need not be read again.
    if (isDefined && piece.isWholePage()) piece.chunk.isInDoubt[piece.page] = false;
    return isDefined;
  });
  return isDefined;
}

}  // namespace tuff
