// A compressed image's texels, decoded once so that they are sampled like any others.
//
// The copy is filled as it is sampled, a patch of 32x32 texels at a time, and keeps the blocks that it decoded. When a
// patch is first sampled in an epoch, those are compared with the image's. So nothing that writes an image, be it a
// command, a shader, an alias or the host, has to tell the copy.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "runtime/compression/decode_budget.h"
#include "runtime/image/image_storage.h"

namespace tuff {

class DecodedCopy {
 public:
  static constexpr uint32_t kPatchBits = 5;

  // Numbers the patches of all levels, for one lane or for a vector of them.
  struct Grid {
    uint32_t slices;
    uint32_t rowBits;
    uint32_t columnBits;

    template <class T>
    T patchAt(T level, T slice, T column, T row) const {
      return ((level * slices + slice) << rowBits | row) << columnBits | column;
    }
  };

  // It only reserves addresses. `format` is that of a view, and the image must have its memory.
  DecodedCopy(DecodeBudget& budget, const ImageStorage& image, const Format& format);
  ~DecodedCopy();
  DecodedCopy(const DecodedCopy&) = delete;
  DecodedCopy& operator=(const DecodedCopy&) = delete;

  // An image that is too large has no copy.
  bool exists() const { return !mapping_.empty(); }
  const Format& format() const { return format_; }
  const Grid& grid() const { return grid_; }
  uint64_t epoch() const { return budget_.epoch(); }

  // Nothing writes the first bytes here, so a lane that takes no part can read them.
  const std::byte* data() const { return data_; }

  // Where a level's texels lie, counted from data().
  struct Layout {
    uint32_t offset;
    uint32_t rowPitch;
    uint32_t slicePitch;
  };
  const Layout& layoutOf(uint32_t level) const { return levels_[level].layout; }

  // A bit for each level that is up to date throughout.
  uint32_t wholeLevels(uint64_t epoch) const {
    const uint64_t state = wholeLevels_.load(std::memory_order_acquire);
    return state >> kMaxImageLevels == epoch ? state % (1U << kMaxImageLevels) : 0;
  }

  // Brings a patch up to date, with those to its right and below it. Returns false if the budget has no room.
  bool require(uint32_t patch, uint64_t epoch) {
    return std::atomic_ref(patches_[patch].requiredIn).load(std::memory_order_acquire) >= epoch ||
           prepare(patch, epoch);
  }

 private:
  // Both are epochs, or zero for never.
  struct Patch {
    uint64_t checkedIn;
    uint64_t requiredIn;
  };

  struct Place {
    uint32_t level;
    uint32_t slice;
    uint32_t column;
    uint32_t row;
  };

  struct Level {
    Surface source;
    Layout layout;
    uint32_t columns;
    uint32_t rows;
    uint64_t keptOffset;  // Of the blocks that were decoded, patch after patch.
    VkExtent2D keptBlocks;
    uint64_t end;
    DecodeBudget::Claim claim;
    std::atomic<uint64_t> refusedIn = 0;
    std::atomic<uint64_t> countedIn = 0;
    std::atomic<uint32_t> checks = 0;  // In the epoch `countedIn`.

    uint32_t patchCount() const { return columns * rows * source.layers; }
  };

  uint64_t layOut(const ImageStorage& image);
  void unmap();
  bool prepare(uint32_t patch, uint64_t epoch);
  bool admit(Level& level, uint64_t epoch);
  void checkLevel(uint32_t index, uint64_t epoch);
  bool check(const Place& place, uint64_t epoch);
  void update(const Place& place, bool isNew);
  void decodeBlock(const Place& place, const std::byte* block, uint32_t left, uint32_t top);

  DecodeBudget& budget_;
  std::atomic<uint64_t> wholeLevels_ = 0;  // An epoch, above a bit for each level.
  Grid grid_;
  Patch* patches_ = nullptr;
  const Format& format_;
  uint32_t texelBytes_;
  std::span<std::byte> mapping_;
  std::byte* data_ = nullptr;
  std::vector<Level> levels_;
};

// The copies of one image: one for each way in which its views decode it.
class DecodedCopies {
 public:
  // Null where there can be none. Threads may call it at once.
  DecodedCopy* find(DecodeBudget& budget, const ImageStorage& image, const Format& format);

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<DecodedCopy>> copies_;
};

}  // namespace tuff
