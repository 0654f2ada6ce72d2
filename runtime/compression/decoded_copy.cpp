#include "runtime/compression/decoded_copy.h"

#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "runtime/compression/decoders.h"

namespace tuff {
namespace {

constexpr uint32_t kPatchSize = 1 << DecodedCopy::kPatchBits;
constexpr uint32_t kCacheLine = 64;
constexpr uint64_t kHugePage = 2 << 20;

// Once one patch in this many has been sampled in an epoch, the rest of the level is checked too. Samples then need not
// look for their patches.
constexpr uint32_t kWholeLevelShare = 4;

uint32_t patchesIn(uint32_t texels) { return divideRoundingUp(texels, kPatchSize); }

uint32_t bitsFor(uint32_t texels) { return std::bit_width(patchesIn(texels) - 1); }

// The most blocks that a patch overlaps along one axis.
uint32_t blocksInPatch(uint32_t blockSize, uint32_t blocks) {
  return std::min(kPatchSize % blockSize == 0 ? kPatchSize / blockSize : kPatchSize / blockSize + 2, blocks);
}

// The numbers from `first` up to `end`.
struct Interval {
  uint32_t first;
  uint32_t end;
};

Interval texelsOfPatch(uint32_t patch, uint32_t texels) {
  return {patch * kPatchSize, std::min((patch + 1) * kPatchSize, texels)};
}

Interval blocksOf(const Interval& texels, uint32_t blockSize) {
  return {texels.first / blockSize, divideRoundingUp(texels.end, blockSize)};
}

Interval overlap(const Interval& texels, uint32_t first, uint32_t count) {
  return {std::max(texels.first, first), std::min(texels.end, first + count)};
}

template <class Texel>
void storeTexels(std::byte* destination, const uint64_t* texels, uint32_t count) {
  for (uint32_t index = 0; index < count; ++index)
    std::memcpy(destination + index * sizeof(Texel), &texels[index], sizeof(Texel));
}

// The sRGB curve is applied to decoded texels, except that ASTC also rounds differently for it.
bool decodeAlike(const Format& first, const Format& second) {
  const auto isUnsigned = [](const Format& format) {
    return format.numeric == Numeric::Unorm || format.numeric == Numeric::Srgb;
  };
  return &first == &second || (first.compression == second.compression && first.compression != Compression::Astc &&
                               isUnsigned(first) && isUnsigned(second));
}

}  // namespace

DecodedCopy::DecodedCopy(DecodeBudget& budget, const ImageStorage& image, const Format& format)
    : budget_(budget),
      grid_{image.planeSurface(0, 0).layers, bitsFor(image.extent().height), bitsFor(image.extent().width)},
      format_(format),
      texelBytes_(decodedFormat(format).bytes),
      levels_(image.levels()) {
  const uint64_t tableOffset = layOut(image);
  if (tableOffset > kMaxResourceBytes) return;
  const size_t patchesInLevel = size_t{grid_.slices} << grid_.rowBits << grid_.columnBits;
  const size_t alignment = tableOffset > kHugePage ? kHugePage : 1;
  const size_t bytes = alignment + tableOffset + patchesInLevel * levels_.size() * sizeof(Patch);
  void* mapping = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapping == MAP_FAILED) return;
  // A huge page would bring in levels that nothing has claimed.
  madvise(mapping, bytes, MADV_NOHUGEPAGE);
  mapping_ = {static_cast<std::byte*>(mapping), bytes};
  data_ = reinterpret_cast<std::byte*>(alignUp(reinterpret_cast<uintptr_t>(mapping), alignment));
  patches_ = reinterpret_cast<Patch*>(data_ + tableOffset);
  try {
    Patch* patches = patches_;
    for (Level& level : levels_) {
      level.claim.ranges = {std::span(data_ + level.layout.offset, data_ + level.end),
                            std::as_writable_bytes(std::span(patches, patchesInLevel))};
      budget_.add(level.claim);
      patches += patchesInLevel;
    }
  } catch (...) {
    unmap();
    throw;
  }
}

DecodedCopy::~DecodedCopy() {
  if (exists()) unmap();
}

void DecodedCopy::unmap() {
  for (Level& level : levels_) budget_.remove(level.claim);
  munmap(mapping_.data(), mapping_.size());
}

// Returns where the last level ends.
uint64_t DecodedCopy::layOut(const ImageStorage& image) {
  uint64_t end = kCacheLine;
  for (uint32_t index = 0; index < levels_.size(); ++index) {
    Level& level = levels_[index];
    const Surface& source = level.source = image.planeSurface(0, index);
    // A filter may load up to a cache line past a row's end. The gap also keeps a column from crowding into a few cache
    // sets.
    const uint32_t rowPitch = alignUp(source.width * texelBytes_, kCacheLine) + kCacheLine;
    const uint64_t slicePitch = uint64_t{rowPitch} * source.height;
    level.layout = {static_cast<uint32_t>(end), rowPitch, static_cast<uint32_t>(slicePitch)};
    level.columns = patchesIn(source.width);
    level.rows = patchesIn(source.height);
    level.keptOffset = alignUp(end + slicePitch * source.layers, kCacheLine);
    level.keptBlocks = {blocksInPatch(format_.blockWidth, source.widthInBlocks()),
                        blocksInPatch(format_.blockHeight, source.heightInBlocks())};
    const uint64_t keptBytes = uint64_t{level.keptBlocks.width} * level.keptBlocks.height * format_.bytes;
    end = level.end = alignUp(level.keptOffset + keptBytes * level.patchCount(), kCacheLine);
  }
  return end;
}

bool DecodedCopy::prepare(uint32_t patch, uint64_t epoch) {
  const uint32_t plane = patch >> grid_.columnBits >> grid_.rowBits;
  const Place place{plane / grid_.slices, plane % grid_.slices, patch % (1U << grid_.columnBits),
                    (patch >> grid_.columnBits) % (1U << grid_.rowBits)};
  Level& level = levels_[place.level];
  if (!admit(level, epoch)) return false;
  uint32_t checks = 0;
  for (uint32_t row = place.row; row < std::min(place.row + 2, level.rows); ++row) {
    for (uint32_t column = place.column; column < std::min(place.column + 2, level.columns); ++column)
      checks += check({place.level, place.slice, column, row}, epoch) ? 1 : 0;
  }
  std::atomic_ref(patches_[patch].requiredIn).store(epoch, std::memory_order_release);

  // Threads that race here only make the count a little short.
  if (level.countedIn.exchange(epoch) != epoch) level.checks = 0;
  const uint32_t enough = divideRoundingUp(level.patchCount(), kWholeLevelShare);
  const uint32_t before = level.checks.fetch_add(checks);
  if (before < enough && before + checks >= enough) checkLevel(place.level, epoch);
  return true;
}

bool DecodedCopy::admit(Level& level, uint64_t epoch) {
  if (level.refusedIn.load(std::memory_order_relaxed) == epoch) return false;
  const bool wasGranted = level.claim.granted;
  if (!budget_.use(level.claim)) {
    level.refusedIn = epoch;
    return false;
  }
  if (!wasGranted && level.end - level.layout.offset > kHugePage) {
    // The first level shares its first page with nothing that counts.
    const uint64_t first = alignUp<uint64_t>(level.layout.offset - kCacheLine, kHugePage);
    madvise(data_ + first, level.end / kHugePage * kHugePage - first, MADV_HUGEPAGE);
  }
  return true;
}

void DecodedCopy::checkLevel(uint32_t index, uint64_t epoch) {
  const Level& level = levels_[index];
  for (uint32_t slice = 0; slice < level.source.layers; ++slice) {
    for (uint32_t row = 0; row < level.rows; ++row) {
      for (uint32_t column = 0; column < level.columns; ++column) check({index, slice, column, row}, epoch);
    }
  }
  const uint64_t none = epoch << kMaxImageLevels;
  uint64_t state = wholeLevels_;
  while (state >> kMaxImageLevels <= epoch) {
    if (wholeLevels_.compare_exchange_weak(state, std::max(state, none) | 1U << index)) return;
  }
}

// Returns whether it had to look at the patch's blocks.
bool DecodedCopy::check(const Place& place, uint64_t epoch) {
  const uint32_t patch = grid_.patchAt(place.level, place.slice, place.column, place.row);
  const std::atomic_ref checkedIn(patches_[patch].checkedIn);
  if (checkedIn.load(std::memory_order_acquire) >= epoch) return false;
  const std::lock_guard lock(budget_.lockOf(patch));
  const uint64_t last = checkedIn.load(std::memory_order_acquire);
  if (last >= epoch) return false;
  update(place, last == 0);
  checkedIn.store(epoch, std::memory_order_release);
  return true;
}

// Only the texels of blocks that have changed are written, since another queue may be sampling the others.
void DecodedCopy::update(const Place& place, bool isNew) {
  const Level& level = levels_[place.level];
  const Interval across = blocksOf(texelsOfPatch(place.column, level.source.width), format_.blockWidth);
  const Interval down = blocksOf(texelsOfPatch(place.row, level.source.height), format_.blockHeight);
  const size_t bytes = format_.bytes;
  const size_t keptPitch = level.keptBlocks.width * bytes;
  const size_t ordinal = (size_t{place.slice} * level.rows + place.row) * level.columns + place.column;
  std::byte* kept = data_ + level.keptOffset + ordinal * keptPitch * level.keptBlocks.height;
  for (uint32_t y = down.first; y < down.end; ++y, kept += keptPitch) {
    const std::byte* source = level.source.at(across.first, y, place.slice);
    if (!isNew && std::memcmp(kept, source, (across.end - across.first) * bytes) == 0) continue;
    for (uint32_t x = across.first; x < across.end; ++x) {
      const size_t at = (x - across.first) * bytes;
      if (!isNew && std::memcmp(kept + at, source + at, bytes) == 0) continue;
      std::memcpy(kept + at, source + at, bytes);
      decodeBlock(place, kept + at, x * format_.blockWidth, y * format_.blockHeight);
    }
  }
}

// Writes the part of a block that lies in the patch. Its first texel is at (left, top) of the level.
void DecodedCopy::decodeBlock(const Place& place, const std::byte* block, uint32_t left, uint32_t top) {
  const Level& level = levels_[place.level];
  const Interval across = overlap(texelsOfPatch(place.column, level.source.width), left, format_.blockWidth);
  const Interval down = overlap(texelsOfPatch(place.row, level.source.height), top, format_.blockHeight);
  BlockBits bits = 0;
  std::memcpy(&bits, block, format_.bytes);
  BlockTexels texels;
  decodeWholeBlock(format_, bits, texels);
  const auto store = texelBytes_ == 2   ? storeTexels<uint16_t>
                     : texelBytes_ == 4 ? storeTexels<uint32_t>
                                        : storeTexels<uint64_t>;
  std::byte* slice = data_ + level.layout.offset + size_t{place.slice} * level.layout.slicePitch;
  for (uint32_t y = down.first; y < down.end; ++y) {
    store(slice + size_t{y} * level.layout.rowPitch + size_t{across.first} * texelBytes_,
          &texels[(y - top) * format_.blockWidth + across.first - left], across.end - across.first);
  }
}

DecodedCopy* DecodedCopies::find(DecodeBudget& budget, const ImageStorage& image, const Format& format) {
  if (budget.limit() == 0) return nullptr;
  const std::lock_guard lock(mutex_);
  const auto found =
      std::ranges::find_if(copies_, [&](const auto& copy) { return decodeAlike(copy->format(), format); });
  DecodedCopy& copy =
      found != copies_.end() ? **found : *copies_.emplace_back(std::make_unique<DecodedCopy>(budget, image, format));
  return copy.exists() ? &copy : nullptr;
}

}  // namespace tuff
