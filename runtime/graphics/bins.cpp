#include "runtime/graphics/bins.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>
#include <new>

#include "base/huge_pages.h"
#include "runtime/graphics/plan.h"

namespace tuff {
namespace {

constexpr uint64_t kFirstRowCapacity = 1 << 16;

PixelRect tilesOf(const PixelRect& pixels) {
  return {pixels.left >> kTileShift, pixels.top >> kTileShift, ((pixels.right - 1) >> kTileShift) + 1,
          ((pixels.bottom - 1) >> kTileShift) + 1};
}

// The inner side of an edge, in units of tiles.
class HalfPlane {
 public:
  HalfPlane() = default;
  HalfPlane(const ScreenPosition& from, const ScreenPosition& to) {
    constexpr int64_t kTileSubpixels = int64_t{kTileSize} * kSubpixels;
    const int64_t a = from.y - to.y;
    const int64_t b = to.x - from.x;
    perColumn_ = a * kTileSubpixels;
    perRow_ = b * kTileSubpixels;
    // At the corner of a tile that is furthest inside.
    first_ = std::max<int64_t>(perColumn_, 0) + std::max<int64_t>(perRow_, 0) - a * from.x - b * from.y;
  }

  bool touches(int32_t column, int32_t row) const { return first_ + column * perColumn_ + row * perRow_ >= 0; }

 private:
  int64_t first_ = 0;
  int64_t perColumn_ = 0;
  int64_t perRow_ = 0;
};

std::array<ScreenPosition, 3> cornersOf(const BinEntry& entry, const VertexRow* rows) {
  const auto vertex = [&](uint32_t corner) { return std::bit_cast<ScreenPosition>(rows[entry.vertices[corner]]); };
  if (!entry.hasReach()) return {vertex(0), vertex(1), vertex(2)};
  std::array<int32_t, 3> x{vertex(0).x, vertex(1).x};
  std::array<int32_t, 3> y{vertex(0).y, vertex(1).y};
  widen(x, y, static_cast<int32_t>(entry.vertices[2]));
  return {{{x[0], y[0]}, {x[1], y[1]}, {x[2], y[2]}}};
}

std::array<HalfPlane, 4> edgesOf(const BinEntry& entry, const VertexRow* rows) {
  const auto [a, b, c] = cornersOf(entry, rows);
  if (entry.outlineKind() == OutlineKind::Triangle) return {{{a, b}, {b, c}, {c, a}, {}}};
  const ScreenPosition opposite{b.x + c.x - a.x, b.y + c.y - a.y};
  return {{{a, b}, {b, opposite}, {opposite, c}, {c, a}}};
}

}  // namespace

void Bins::reset(const Framebuffer& framebuffer) {
  framebuffer_ = &framebuffer;
  layers_.assign(framebuffer.layers, nullptr);
  rowCount_ = tablesInUse_ = pagesInUse_ = entryCount_ = 0;
}

void Bins::add(uint32_t layer, const PixelRect& pixels, const BinEntry& entry) {
  const PixelRect tiles = tilesOf(pixels);
  for (int32_t row = tiles.top; row < tiles.bottom; ++row) {
    for (int32_t column = tiles.left; column < tiles.right; ++column)
      add(layer, framebuffer_->tileAt(column, row), entry);
  }
}

void Bins::addPrimitive(uint32_t layer, const PixelRect& pixels, const BinEntry& entry) {
  const PixelRect tiles = tilesOf(pixels);
  if (tiles.right - tiles.left == 1 || tiles.bottom - tiles.top == 1) return add(layer, pixels, entry);
  const std::array<HalfPlane, 4> edges = edgesOf(entry, rows_);
  for (int32_t row = tiles.top; row < tiles.bottom; ++row) {
    for (int32_t column = tiles.left; column < tiles.right; ++column) {
      if (std::ranges::all_of(edges, [&](const HalfPlane& edge) { return edge.touches(column, row); })) {
        add(layer, framebuffer_->tileAt(column, row), entry);
      }
    }
  }
}

uint64_t Bins::bytesInUse() const {
  return rowCount_ * sizeof(VertexRow) + pagesInUse_ * sizeof(Page) +
         tablesInUse_ * framebuffer_->tileCount() * sizeof(Bin);
}

void Bins::growRows(uint64_t count) {
  if (count > std::numeric_limits<uint32_t>::max()) throw std::bad_alloc();
  const uint64_t capacity = std::max(std::bit_ceil(count), kFirstRowCapacity);
  AlignedBuffer memory;
  auto* rows = reinterpret_cast<VertexRow*>(memory.reserve(capacity * sizeof(VertexRow)));
  preferHugePages(reinterpret_cast<std::byte*>(rows), capacity * sizeof(VertexRow));
  std::copy_n(rows_, rowCount_, rows);
  rowMemory_ = std::move(memory);
  rows_ = rows;
  rowCapacity_ = capacity;
}

void Bins::openLayer(uint32_t layer) {
  if (tablesInUse_ == tables_.size()) tables_.emplace_back();
  std::vector<Bin>& table = tables_[tablesInUse_];
  table.assign(framebuffer_->tileCount(), {});
  layers_[layer] = table.data();
  ++tablesInUse_;
}

void Bins::addPage(Bin& bin) {
  constexpr size_t kPagesPerSlab = std::tuple_size_v<Slab>;
  if (pagesInUse_ == slabs_.size() * kPagesPerSlab) slabs_.push_back(std::make_unique_for_overwrite<Slab>());
  Page* page = &(*slabs_[pagesInUse_ / kPagesPerSlab])[pagesInUse_ % kPagesPerSlab];
  ++pagesInUse_;
  page->next = nullptr;
  if (bin.first == nullptr) {
    bin.first = page;
  } else {
    reinterpret_cast<Page*>(bin.pageEnd - page->entries.size())->next = page;
  }
  bin.next = page->entries.data();
  bin.pageEnd = bin.next + page->entries.size();
}

}  // namespace tuff
