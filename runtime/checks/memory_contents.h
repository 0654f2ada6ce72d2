#pragma once

#include <map>
#include <mutex>

#include "runtime/checks/shadow.h"
#include "runtime/transfer/byte_box.h"

namespace tuff {

class ImageStorage;

// Which words of a device's memory are undefined. A write to any byte of a word defines all of it, and memory that
// this does not know of is defined. Any thread may use it.
class MemoryContents final : public TransferObserver {
 public:
  // Of an allocation that only this device writes. It starts undefined.
  void track(const std::byte* start, uint64_t bytes);
  // The allocation is freed, or can now be written at other addresses.
  void untrack(const std::byte* start);
  // The host may write this part of the allocation at any time from now on.
  void noteMapping(const std::byte* start, uint64_t offset, uint64_t bytes);

  void define(const ByteBox& box);
  void undefine(const ByteBox& box);
  void undefine(const Surface& surface);
  void undefine(const ImageStorage& image, const VkImageSubresourceRange& range);

  // What is made of nothing but undefined words is undefined.
  void noteTransfer(const ByteBox& from, const ByteBox& to) override;

  bool isWhollyDefined(uint64_t address, uint64_t bytes);

  // These take no lock, and are for shaders.
  bool isUndefined(uint64_t address) const {
    const Chunk* chunk = chunks_.find(address);
    return chunk != nullptr && chunk->isInDoubt[pageOf(address)] && !chunk->isWritten[wordOf(address)];
  }

  void defineWord(uint64_t address) {
    Chunk* chunk = chunks_.find(address);
    if (chunk == nullptr || !chunk->isInDoubt[pageOf(address)] || chunk->isWritten[wordOf(address)]) return;
    if (!chunk->hasMarks[pageOf(address)]) chunk->hasMarks[pageOf(address)] = true;
    chunk->isWritten[wordOf(address)] = true;
  }

 private:
  static constexpr uint32_t kPageWords = 1024;
  static constexpr uint32_t kPages = kChunkWords / kPageWords;

  // A page that is wholly defined or wholly undefined needs none of its words' marks.
  struct Chunk {
    std::array<bool, kChunkWords> isWritten;  // It counts only in a page that is in doubt.
    std::array<bool, kPages> isInDoubt;
    std::array<bool, kPages> hasMarks;  // Some of its words' may be set.
  };

  // The words of a range that lie in one page.
  struct Piece {
    Chunk& chunk;
    uint32_t page;
    bool* marks;
    uint32_t words;

    bool isWholePage() const { return words == kPageWords; }
  };

  struct Allocation {
    uint64_t end;
    uint64_t mappedStart = UINT64_MAX;
    uint64_t mappedEnd = 0;
  };

  static uint32_t wordOf(uint64_t address) { return address / 4 % kChunkWords; }
  static uint32_t pageOf(uint64_t address) { return wordOf(address) / kPageWords; }

  // Returns whether every word has a chunk, and `visit` gave true for each piece. It stops at the first false.
  template <class Visit>
  bool forEachPiece(uint64_t firstWord, uint64_t endWord, const Visit& visit);

  void defineRun(uint64_t address, uint64_t bytes);
  void undefineRun(uint64_t address, uint64_t bytes);
  bool isWhollyUndefined(const ByteBox& box);

  std::mutex mutex_;
  std::map<uint64_t, Allocation> allocations_;  // By start.
  AddressTable<Chunk> chunks_;
};

}  // namespace tuff
