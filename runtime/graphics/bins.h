// What the geometry stages leave for the tiles: vertices, and for each tile a list of the primitives that touch it.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "base/aligned_buffer.h"
#include "runtime/graphics/framebuffer.h"

namespace tuff {

using VertexRow = std::array<uint32_t, 4>;

// The first row of a binned vertex.
struct ScreenPosition {
  int32_t x;  // In subpixels.
  int32_t y;
  float z;
  float inverseW;
};

// Every outline but the triangle is the parallelogram that has the first vertex between the other two.
enum class OutlineKind : uint8_t {
  Triangle,
  Rectangle,
  BresenhamLine,  // It covers all of a pixel's samples or none.
  SmoothLine,     // The same, and it has half a pixel more on each side, over which it fades.
};

// A primitive, or a clear, which has no vertices.
struct BinEntry {
  // Set in the key of a point or a line that has only two vertices, and then its reach. See widen().
  static constexpr uint32_t kHasReach = 1 << 3;

  static constexpr uint32_t keyOf(uint32_t segment, uint32_t viewport, OutlineKind outlineKind, bool backFacing) {
    return segment << 8 | viewport << 4 | static_cast<uint32_t>(outlineKind) << 1 | static_cast<uint32_t>(backFacing);
  }

  uint32_t segment() const { return key >> 8; }
  uint32_t viewport() const { return key >> 4 & 15; }
  OutlineKind outlineKind() const { return static_cast<OutlineKind>(key >> 1 & 3); }
  bool hasReach() const { return (key & kHasReach) != 0; }
  bool backFacing() const { return (key & 1) != 0; }
  // Primitives of one draw that agree in this are set up together.
  uint32_t viewportAndKind() const { return key & 0xfe; }
  bool differsOnlyInFacing(const BinEntry& other) const { return (key ^ other.key) <= 1; }

  // Each one's first row. They run clockwise on the screen, and the first has the flat values.
  std::array<uint32_t, 3> vertices;
  uint32_t key;
};

// Makes the corners of a parallelogram from the two ends that come first in `x` and `y`. Its corners have the values of
// the first end, of the second, and of the first again. A line reaches to each side by the signed halves of `reach`,
// with x in the low one. A point's ends are the same, and its reach is half its size.
template <class Int>
[[gnu::always_inline]] inline void widen(std::array<Int, 3>& x, std::array<Int, 3>& y, Int reach) {
  const auto isPoint = x[0] == x[1] && y[0] == y[1];
  const Int reachX = isPoint ? reach : reach << 16 >> 16;
  const Int reachY = isPoint ? reach : reach >> 16;
  const Int size = isPoint ? reach * 2 : Int(0);
  x = {x[0] - reachX, x[1] - reachX + size, x[0] + reachX - size};
  y = {y[0] - reachY, y[1] - reachY, y[0] + reachY};
}

// One worker's. It takes segments in order, so each of its lists is in primitive order.
class Bins {
 private:
  struct alignas(64) Page {
    std::array<BinEntry, 31> entries;
    Page* next;
  };

  struct Bin {
    BinEntry* next = nullptr;
    BinEntry* pageEnd = nullptr;
    Page* first = nullptr;
  };

 public:
  // A tile's vertices lie all over memory that no cache holds, so it prefetches them some entries ahead.
  class Reader {
   public:
    Reader() = default;
    Reader(const Bin& bin, const VertexRow* rows) : at_(bin.first), ahead_(bin.first), end_(bin.next), rows_(rows) {
      for (uint32_t i = 0; i < kLookahead && ahead_.entry != end_; ++i) prefetch();
    }

    bool done() const { return at_.entry == end_; }
    const BinEntry& entry() const { return *at_.entry; }
    const VertexRow* rows() const { return rows_; }

    [[gnu::always_inline]] void advance() {
      at_.advance(end_);
      if (ahead_.entry != end_) prefetch();
    }

   private:
    static constexpr uint32_t kLookahead = 24;

    struct Place {
      Place() = default;
      explicit Place(const Page* first) : page(first), entry(first != nullptr ? first->entries.data() : nullptr) {}

      // Returns whether it went on to another page.
      [[gnu::always_inline]] bool advance(const BinEntry* end) {
        ++entry;
        if (entry != page->entries.data() + page->entries.size() || entry == end) return false;
        *this = Place(page->next);
        return true;
      }

      const Page* page = nullptr;
      const BinEntry* entry = nullptr;
    };

    [[gnu::always_inline]] void prefetch() {
      const BinEntry& entry = *ahead_.entry;
      __builtin_prefetch(rows_ + entry.vertices[0]);
      __builtin_prefetch(rows_ + entry.vertices[1]);
      __builtin_prefetch(rows_ + entry.vertices[entry.hasReach() ? 0 : 2]);
      if (!ahead_.advance(end_) || ahead_.page->next == nullptr) return;
      for (size_t line = 0; line < sizeof(Page); line += alignof(Page))
        __builtin_prefetch(reinterpret_cast<const std::byte*>(ahead_.page->next) + line);
    }

    Place at_;
    Place ahead_;
    const BinEntry* end_ = nullptr;
    const VertexRow* rows_ = nullptr;
  };

  // Empties the bins, and keeps their memory.
  void reset(const Framebuffer& framebuffer);

  // Makes room for `count` more rows, and gives the first one's index. It may move rows().
  uint32_t addRows(uint32_t count) {
    if (rowCount_ + count > rowCapacity_) growRows(rowCount_ + count);
    return static_cast<uint32_t>((rowCount_ += count) - count);
  }
  void dropRowsFrom(uint32_t first) { rowCount_ = first; }
  VertexRow* rows() { return rows_; }

  void add(uint32_t layer, uint32_t tile, const BinEntry& entry) {
    if (layers_[layer] == nullptr) openLayer(layer);
    Bin& bin = layers_[layer][tile];
    if (bin.next == bin.pageEnd) addPage(bin);
    *bin.next++ = entry;
    ++entryCount_;
  }

  // To each tile that `pixels` touches.
  void add(uint32_t layer, const PixelRect& pixels, const BinEntry& entry);
  // The same for a primitive, leaving out the tiles that lie outside one of its edges.
  void addPrimitive(uint32_t layer, const PixelRect& pixels, const BinEntry& entry);

  bool hasLayer(uint32_t layer) const { return layers_[layer] != nullptr; }
  Reader read(uint32_t layer, uint32_t tile) const {
    return hasLayer(layer) ? Reader(layers_[layer][tile], rows_) : Reader();
  }

  uint64_t entryCount() const { return entryCount_; }
  uint64_t bytesAdded() const { return rowCount_ * sizeof(VertexRow) + entryCount_ * sizeof(BinEntry); }
  uint64_t bytesInUse() const;  // With the tables, and the room that is left in pages.

 private:
  using Slab = std::array<Page, 128>;

  void growRows(uint64_t count);
  void openLayer(uint32_t layer);
  void addPage(Bin& bin);

  const Framebuffer* framebuffer_ = nullptr;

  AlignedBuffer rowMemory_;
  VertexRow* rows_ = nullptr;
  uint64_t rowCount_ = 0;
  uint64_t rowCapacity_ = 0;

  std::vector<Bin*> layers_;  // Each one's bins by tile, or null while it has no entry.
  std::vector<std::vector<Bin>> tables_;
  size_t tablesInUse_ = 0;
  std::vector<std::unique_ptr<Slab>> slabs_;
  size_t pagesInUse_ = 0;
  uint64_t entryCount_ = 0;
};

}  // namespace tuff
