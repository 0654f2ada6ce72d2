#include "runtime/graphics/raster/tile.h"

#include <algorithm>
#include <utility>

#include "base/bits.h"
#include "runtime/graphics/fragment/quads.h"
#include "runtime/graphics/raster/tile_resolve.h"
#include "runtime/image/texel_codec.h"
#include "runtime/image/writable_rects.h"

namespace tuff {
namespace {

using namespace simd;

using HalfBlock = Vector<uint32_t, 8>;
using RowPair = std::array<U32, 2>;

constexpr int32_t kSpan = kLanes;

// Sixteen pixels of two rows are the upper or the lower halves of four blocks.
TUFF_INLINE uint32_t pairStart(int32_t x, int32_t y) { return blockStart(x, y & -kBlockSize) + (y & 2) * kBlockSize; }

TUFF_INLINE void writePair(uint32_t* halves, U32 upper, U32 lower) {
  const U32 left = __builtin_shufflevector(upper, lower, 0, 1, 16, 17, 2, 3, 18, 19, 4, 5, 20, 21, 6, 7, 22, 23);
  const U32 right = __builtin_shufflevector(upper, lower, 8, 9, 24, 25, 10, 11, 26, 27, 12, 13, 28, 29, 14, 15, 30, 31);
  store(halves, left.lo);
  store(halves + kLanes, left.hi);
  store(halves + 2 * kLanes, right.lo);
  store(halves + 3 * kLanes, right.hi);
}

TUFF_INLINE RowPair readPair(const uint32_t* halves) {
  const U32 left = joinHalves(load<HalfBlock>(halves), load<HalfBlock>(halves + kLanes));
  const U32 right = joinHalves(load<HalfBlock>(halves + 2 * kLanes), load<HalfBlock>(halves + 3 * kLanes));
  return {__builtin_shufflevector(left, right, 0, 1, 4, 5, 8, 9, 12, 13, 16, 17, 20, 21, 24, 25, 28, 29),
          __builtin_shufflevector(left, right, 2, 3, 6, 7, 10, 11, 14, 15, 18, 19, 22, 23, 26, 27, 30, 31)};
}

// A rectangle of one sample of a surface, and the planes that it is copied to or from.
struct TileCopy {
  std::byte* corner;  // Of the tile, in the surface.
  size_t pitch;
  uint32_t bytes;
  uint32_t* planes;
  PixelRect rect;  // Within the tile.

  bool isWholePairs() const { return ((rect.left | rect.right) % kSpan | (rect.top | rect.bottom) % 2) == 0; }
  std::byte* at(int32_t x, int32_t y) const { return corner + y * pitch + size_t{bytes} * x; }

  template <class Visit>
  TUFF_INLINE void forEachPair(Visit visit) const {
    constexpr int32_t kRowsAhead = 16;
    const auto prefetchFrom = [this](int32_t y, int32_t rows) {
      if (y < rect.bottom)
        prefetchRows(at(rect.left, y), pitch, size_t{bytes} * (rect.right - rect.left),
                     std::min(rows, rect.bottom - y));
    };
    if (rect.empty()) return;
    prefetchFrom(rect.top, kRowsAhead);
    for (int32_t y = rect.top & -2; y < rect.bottom; y += 2) {
      prefetchFrom(y + kRowsAhead, 2);
      for (int32_t x = rect.left & -kSpan; x < rect.right; x += kSpan) visit(x, y, planes + pairStart(x, y));
    }
  }

  // Calls copy(texels, offset into the span, bytes) for the part of a span that is in the rectangle.
  template <class Copy>
  TUFF_INLINE void clipSpan(int32_t x, int32_t y, Copy copy) const {
    const int32_t left = std::max(x, rect.left);
    const int32_t right = std::min(x + kSpan, rect.right);
    if (y >= rect.top && y < rect.bottom) copy(at(left, y), (left - x) * bytes, (right - left) * bytes);
  }

  bool hasSpan(int32_t x, int32_t y) const {
    return x >= rect.left && x + kSpan <= rect.right && y >= rect.top && y < rect.bottom;
  }

  TUFF_INLINE TexelWords loadSpan(int32_t x, int32_t y) const {
    if (hasSpan(x, y)) return loadRun(bytes, at(x, y));
    std::array<std::byte, sizeof(TexelWords)> span{};
    clipSpan(x, y,
             [&](const std::byte* texels, size_t offset, size_t size) { std::memcpy(&span[offset], texels, size); });
    return loadRun(bytes, span.data());
  }

  TUFF_INLINE void storeSpan(int32_t x, int32_t y, const TexelWords& words) const {
    std::array<std::byte, sizeof(TexelWords)> span;
    storeRun(bytes, hasSpan(x, y) ? at(x, y) : span.data(), words);
    if (hasSpan(x, y)) return;
    clipSpan(x, y, [&](std::byte* texels, size_t offset, size_t size) { std::memcpy(texels, &span[offset], size); });
  }
};

template <uint32_t Bytes>
void copyPairsToTile(const TileCopy copy, uint32_t usedBits) {
  copy.forEachPair([&](int32_t x, int32_t y, uint32_t* halves) {
    const TexelWords upper = loadRun(Bytes, copy.at(x, y));
    const TexelWords lower = loadRun(Bytes, copy.at(x, y + 1));
    for (uint32_t word = 0; word * sizeof(uint32_t) < Bytes; ++word)
      writePair(halves + word * TilePlanes::kStride, upper[word] & usedBits, lower[word] & usedBits);
  });
}

TUFF_INLINE std::array<TexelWords, 2> readSpans(uint32_t bytes, const uint32_t* halves) {
  std::array<TexelWords, 2> spans;
  for (uint32_t word = 0; word * sizeof(uint32_t) < bytes; ++word) {
    const RowPair rows = readPair(halves + word * TilePlanes::kStride);
    spans[0][word] = rows[0];
    spans[1][word] = rows[1];
  }
  return spans;
}

template <uint32_t Bytes>
void copyPairsFromTile(const TileCopy copy) {
  copy.forEachPair([&](int32_t x, int32_t y, const uint32_t* halves) {
    const std::array<TexelWords, 2> spans = readSpans(Bytes, halves);
    storeRun(Bytes, copy.at(x, y), spans[0]);
    storeRun(Bytes, copy.at(x, y + 1), spans[1]);
  });
}

// `usedBits` leaves out the padding of a 24-bit depth.
void copyToTile(const TileCopy copy, uint32_t usedBits) {
  static constexpr std::array kBySize{copyPairsToTile<1>, copyPairsToTile<2>, copyPairsToTile<4>, copyPairsToTile<8>,
                                      copyPairsToTile<16>};
  if (copy.isWholePairs()) return kBySize[std::countr_zero(copy.bytes)](copy, usedBits);
  copy.forEachPair([&](int32_t x, int32_t y, uint32_t* halves) {
    const TexelWords upper = copy.loadSpan(x, y);
    const TexelWords lower = copy.loadSpan(x, y + 1);
    for (uint32_t word = 0; word * sizeof(uint32_t) < copy.bytes; ++word) {
      writePair(halves + word * TilePlanes::kStride, upper[word] & usedBits, lower[word] & usedBits);
    }
  });
}

void copyFromTile(const TileCopy copy) {
  static constexpr std::array kBySize{copyPairsFromTile<1>, copyPairsFromTile<2>, copyPairsFromTile<4>,
                                      copyPairsFromTile<8>, copyPairsFromTile<16>};
  if (copy.isWholePairs()) return kBySize[std::countr_zero(copy.bytes)](copy);
  copy.forEachPair([&](int32_t x, int32_t y, const uint32_t* halves) {
    const std::array<TexelWords, 2> spans = readSpans(copy.bytes, halves);
    copy.storeSpan(x, y, spans[0]);
    copy.storeSpan(x, y + 1, spans[1]);
  });
}

TilePlanes planesIn(AlignedBuffer& memory, uint32_t words, uint32_t samples) {
  const size_t bytes = size_t{words} * samples * TilePlanes::kStride * sizeof(uint32_t);
  return {reinterpret_cast<uint32_t*>(memory.reserve(bytes)), words};
}

uint32_t usedBitsOf(const Format& format) { return format.isColor() ? ~0U : lowBits(format.channels[0].bits); }

}  // namespace

void Tile::open(const TileJob& job, uint32_t layer, uint32_t index) {
  last_ = job.last;
  layer_ = layer;
  index_ = index;
  square_ = framebuffer_.tileRect(index);
  area_ = square_.intersect(framebuffer_.area);
  awaitingClear_ = job.first ? framebuffer_.cleared : 0;
  present_ = written_ = 0;
  dirty_ = {};
}

KeptSamples& Tile::keptSamples(uint32_t target) const {
  return framebuffer_.targets[target].kept[size_t{layer_} * framebuffer_.tileCount() + index_];
}

// Implicit samples outlast a draining of the bins, because when that comes depends on the threads.
void Tile::allocate(uint32_t target) {
  const bool isKept = isImplicit(target) && (!last_ || keptSamples(target).isFilled);
  const auto words = divideRoundingUp<uint32_t>(format(target).bytes, sizeof(uint32_t));
  planes_[target] =
      planesIn(isKept ? keptSamples(target).planes : memory_[target], words, framebuffer_.targets[target].samples);
  if (isKept) keptSamples(target).isFilled = true;
  present_ |= 1U << target;
}

void Tile::bringIn(uint32_t target) {
  const bool wasKept = isImplicit(target) && keptSamples(target).isFilled;
  allocate(target);
  if (wasKept) return;
  const Target& from = framebuffer_.targets[target];
  if ((awaitingClear_ >> target & 1) != 0) return fill(target, from.clearTexel, area_);
  const Surface& surface = from.surface;
  for (uint32_t sample = 0; sample < surface.samples; ++sample) {
    copyToTile({surface.at(square_.left, square_.top, layer_, sample), surface.rowPitch, surface.format->bytes,
                planes_[target].plane(sample), area_.moved(-square_.left, -square_.top)},
               usedBitsOf(*surface.format));
  }
  const TilePlanes& planes = planes_[target];
  for (uint32_t sample = surface.samples; sample < from.samples; ++sample)
    std::copy(planes.plane(0), planes.plane(1), planes.plane(sample));
}

void Tile::clear(const QueuedClear& clear) {
  const PixelRect rect = clear.rect.intersect(area_);
  if (rect == area_) {
    allocate(clear.target);
  } else {
    require(1U << clear.target);
  }
  fill(clear.target, clear.texel, rect);
}

void Tile::fill(uint32_t target, const PackedTexel& texel, const PixelRect& rect) {
  awaitingClear_ &= ~(1U << target);
  noteWritten(1U << target, rect);
  const TilePlanes planes = planes_[target];
  const PixelRect local = rect.moved(-square_.left, -square_.top);
  for (uint32_t index = 0; index < framebuffer_.targets[target].samples * planes.words; ++index) {
    uint32_t* plane = planes.plane(0, index);
    const U32 value = texel[index % planes.words] & usedBitsOf(format(target));
    if (rect == area_) {
      for (uint32_t block = 0; block < kTilePixels; block += kLanes) store(plane + block, value);
      continue;
    }
    for (int32_t y = local.top & -kBlockSize; y < local.bottom; y += kBlockSize) {
      for (int32_t x = local.left & -kBlockSize; x < local.right; x += kBlockSize) {
        storeWhere(plane + blockStart(x, y), value, isInside(local, kLaneX + x, kLaneY + y));
      }
    }
  }
}

void Tile::copyOut(const TilePlanes& planes, const Surface& surface, const PixelRect& rect) const {
  const PixelRect inside = rect.intersect(area_);
  if (inside.empty()) return;
  for (uint32_t sample = 0; sample < surface.samples; ++sample) {
    forEachWritableRect(surface, inside.toVulkan(), layer_, sample, [&](const VkRect2D& part) {
      copyFromTile({surface.at(square_.left, square_.top, layer_, sample), surface.rowPitch, surface.format->bytes,
                    planes.plane(sample), PixelRect::of(part).moved(-square_.left, -square_.top)});
    });
  }
}

void Tile::storeWritten(uint32_t target) {
  if (isImplicit(target)) return resolveHere(target);
  copyOut(planes_[target], framebuffer_.targets[target].surface, dirty_);
}

void Tile::publish() {
  require(awaitingClear_);
  forEachBit(std::exchange(written_, 0), [this](uint32_t target) { storeWritten(target); });
  dirty_ = {};
}

void Tile::close() {
  forEachBit(awaitingClear_ | written_ | (last_ ? framebuffer_.resolved : 0),
             [this](uint32_t target) { closeTarget(target); });
}

void Tile::closeTarget(uint32_t index) {
  const Target& target = framebuffer_.targets[index];
  const auto isIn = [index](TargetSet targets) { return (targets >> index & 1) != 0; };
  const bool resolves = last_ && isIn(framebuffer_.resolved);
  const bool hasOneFormat = target.resolveTo.format == target.surface.format;
  // The tile also holds the samples of a sparse image that are unbound, and those must resolve as zeros.
  const bool isSparse = resolves && target.surface.samples > 1 && Residency::at(target.surface.data) != nullptr;
  const bool resolvesInMemory =
      resolves && !(hasOneFormat && !isSparse && switches_.isOn(RendererOptimization::TileResolves));
  if (!last_ || !isIn(framebuffer_.discarded) || resolvesInMemory) {
    if (isIn(awaitingClear_)) clearRectangle(kThisCpu, target.surface, area_.toVulkan(), layer_, target.clearTexel);
    if (isIn(written_)) storeWritten(index);
  }
  if (resolvesInMemory) {
    resolveRectangle(kThisCpu, target.surface.viewedAs(*target.resolveFormat), target.resolveTo, area_.toVulkan(),
                     layer_, target.resolveMode, switches_);
  } else if (resolves && isIn(awaitingClear_)) {
    clearRectangle(kThisCpu, target.resolveTo, area_.toVulkan(), layer_, target.clearTexel);
  } else if (resolves) {
    resolveHere(index);
  }
}

void Tile::resolveHere(uint32_t index) {
  const Target& target = framebuffer_.targets[index];
  require(1U << index);
  const TilePlanes& samples = planes_[index];
  copyOut(resolvePlanes(target, samples, planesIn(resolved_, samples.words, 1), switches_), target.resolveTo, area_);
}

}  // namespace tuff
