// Builds a tree from the top down. Work is cut up by the number of primitives alone, so that threads change no byte.
#include <vector>

#include "runtime/rays/build_kernels.h"
#include "runtime/rays/splits.h"

namespace tuff::bvh {
namespace {

constexpr uint32_t kChunk = 8192;     // Primitives that one task reads, bins or partitions.
constexpr uint32_t kSubtree = 16384;  // At most this many make a subtree, which is one task.

// Bounds are held to this while the tree is chosen, so that no cost overflows.
constexpr float kFarthest = 0x1p46F;
// Makes an index the bits of a normal float, on which arithmetic is not slow.
constexpr uint32_t kIndexTag = 1U << 30;

uint32_t indexIn(float lane) { return simd::as<uint32_t>(lane) & ~kIndexTag; }

// A run of references. Each split moves them to the same place in the other of two arrays.
struct Range {
  Bounds centres;
  uint32_t first;
  uint32_t count;
  uint32_t array;
  float area;
};

struct Subtree {
  Range range;
  uint32_t levels;
  uint32_t parent;
  uint32_t slot;
  uint32_t firstNode = 0;
  std::vector<Children> nodes;
};

class TreeBuilder {
 public:
  explicit TreeBuilder(const BuildJob& job) : job_(job), kind_(job.header.kind), capacity_(leafCapacity(kind_)) {
    arrays_[0] = reinterpret_cast<Reference*>(alignUp(job.build.info.scratchData.deviceAddress, 64));
    arrays_[1] = arrays_[0] + job.header.primitiveCount;
  }

  uint32_t build() {
    std::vector<Children> top;
    const Range all = readPrimitives();
    addNode(all, kMaxDepth, top, all.count > kSubtree);
    forEach(subtrees_.size(), [&](uint32_t index) {
      Subtree& subtree = subtrees_[index];
      addNode(subtree.range, subtree.levels, subtree.nodes, false);
    });
    uint32_t nodeCount = top.size();
    for (Subtree& subtree : subtrees_) {
      subtree.firstNode = nodeCount;
      top[subtree.parent][subtree.slot] = nodeCount;
      nodeCount += subtree.nodes.size();
    }
    place(top, 0);
    forEach(subtrees_.size(), [&](uint32_t index) { place(subtrees_[index].nodes, subtrees_[index].firstNode); });
    return nodeCount;
  }

 private:
  void forEach(uint32_t items, FunctionRef<void(uint32_t)> task) const {
    if (items == 1) task(0);
    if (items > 1) job_.parallelFor(items, task);
  }

  std::span<const Reference> referencesOf(const Range& range) const {
    return {arrays_[range.array] + range.first, range.count};
  }

  std::span<const Reference> chunkOf(const Range& range, uint32_t chunk) const {
    return referencesOf(range).subspan(chunk * kChunk, std::min(kChunk, range.count - chunk * kChunk));
  }

  Bounds readBounds(const Geometry& geometry, uint32_t primitive) const {
    Triangle triangle;
    if (kind_ == Kind::Triangles) return readTriangle(geometry, primitive, triangle);
    if (kind_ == Kind::Boxes) return readBox(geometry, primitive);
    return boundsOf(readInstance(job_.build, geometry, primitive));
  }

  // Inactive primitives stay in the tree, so that an update may do anything to them.
  Range readPrimitives() const {
    Range all{.centres = kNoBounds, .count = job_.header.primitiveCount};
    std::vector<Range> chunks(divideRoundingUp(all.count, kChunk));
    forEach(chunks.size(), [&](uint32_t chunk) {
      const uint32_t end = std::min(all.count, (chunk + 1) * kChunk);
      auto geometry = std::ranges::upper_bound(job_.geometries, chunk * kChunk, {}, &Geometry::first) - 1;
      for (uint32_t at = chunk * kChunk; at < end; ++at) {
        while (at - geometry->first >= geometry->count) ++geometry;
        const uint32_t primitive = at - geometry->first;
        Reference reference = simd::clamp(readBounds(*geometry, primitive), F8(-kFarthest), F8(kFarthest));
        reference[3] = simd::as<float>((geometry->word & kGeometryIndexMask) | kIndexTag);
        reference[7] = simd::as<float>(primitive | kIndexTag);
        arrays_[0][at] = reference;
      }
      chunks[chunk].centres = centresOf(chunkOf(all, chunk));
    });
    for (const Range& chunk : chunks) all.centres = join(all.centres, chunk.centres);
    return all;
  }

  std::array<Range, 2> halve(const Range& range) const {
    std::array<Range, 2> halves = {range, range};
    halves[0].count = range.count / 2;
    halves[1].first += halves[0].count;
    halves[1].count -= halves[0].count;
    for (Range& half : halves) {
      Bounds bounds = kNoBounds;
      for (const Reference reference : referencesOf(half)) bounds = join(bounds, reference);
      half.area = areaOf(bounds);
      half.centres = centresOf(referencesOf(half));
    }
    return halves;
  }

  // Without their centres.
  static std::array<Range, 2> sidesOf(const Range& range, const Grid& grid, const Bins& bins, Split split) {
    const uint32_t left = bins.countLeftOf(split);
    const uint32_t array = 1 - range.array;
    return {Range{kNoBounds, range.first, left, array, areaOf(bins.boundsOf(split.axis, 0, split.bin))},
            Range{kNoBounds, range.first + left, range.count - left, array,
                  areaOf(bins.boundsOf(split.axis, split.bin, grid.bins))}};
  }

  int32_t blockShift() const { return kind_ == Kind::Triangles ? 2 : 0; }

  std::array<Range, 2> splitAlone(const Range& range) const {
    if (range.count == 2) return halve(range);
    const Grid grid(range.centres, range.count);
    Bins bins;
    bins.fill(grid, referencesOf(range));
    const std::optional<Split> split = bins.cheapestSplit(blockShift());
    if (!split) return halve(range);
    std::array<Range, 2> sides = sidesOf(range, grid, bins, *split);
    Reference* target = arrays_[sides[0].array];
    const auto centres = partition(referencesOf(range), grid, *split, target + sides[0].first, target + sides[1].first);
    sides[0].centres = centres[0];
    sides[1].centres = centres[1];
    return sides;
  }

  std::array<Range, 2> splitInParallel(const Range& range) const {
    struct Chunk {
      Bins bins;
      std::array<Bounds, 2> centres;
      uint32_t leftBefore;
    };
    const Grid grid(range.centres, range.count);
    std::vector<Chunk> chunks(divideRoundingUp(range.count, kChunk));
    forEach(chunks.size(), [&](uint32_t index) { chunks[index].bins.fill(grid, chunkOf(range, index)); });
    Bins bins;
    bins.fill(grid, {});
    for (const Chunk& chunk : chunks) bins.add(chunk.bins);
    const std::optional<Split> split = bins.cheapestSplit(blockShift());
    if (!split) return halve(range);

    uint32_t left = 0;
    for (Chunk& chunk : chunks) {
      chunk.leftBefore = left;
      left += chunk.bins.countLeftOf(*split);
    }
    std::array<Range, 2> sides = sidesOf(range, grid, bins, *split);
    Reference* target = arrays_[sides[0].array];
    forEach(chunks.size(), [&](uint32_t index) {
      Chunk& chunk = chunks[index];
      const uint32_t rightBefore = index * kChunk - chunk.leftBefore;
      chunk.centres = partition(chunkOf(range, index), grid, *split, target + sides[0].first + chunk.leftBefore,
                                target + sides[1].first + rightBefore);
    });
    for (const Chunk& chunk : chunks) {
      sides[0].centres = join(sides[0].centres, chunk.centres[0]);
      sides[1].centres = join(sides[1].centres, chunk.centres[1]);
    }
    return sides;
  }

  // The child to split next: the largest of those that are too many for a leaf. Null when there is none.
  Range* nextToSplit(std::span<Range> children, bool byCount) const {
    Range* best = nullptr;
    for (Range& child : children) {
      if (child.count <= capacity_) continue;
      const bool countDecides = best != nullptr && (byCount || child.area == best->area);
      if (best == nullptr || (countDecides ? child.count > best->count : child.area > best->area)) best = &child;
    }
    return best;
  }

  // `levels` of nodes may lie below the parent. Only the top of the tree, on the calling thread, shares its work.
  uint32_t addNode(const Range& range, uint32_t levels, std::vector<Children>& nodes, bool isTop) {
    // Where an uneven split could leave a child too many primitives for its levels, the splits are even.
    const bool mustBalance = range.count > uint64_t{capacity_} << 3 * (levels - 1);
    std::array<Range, kWidth> ranges;
    ranges[0] = range;
    uint32_t count = 1;
    for (; count < kWidth; ++count) {
      Range* next = nextToSplit({ranges.data(), count}, mustBalance);
      if (next == nullptr) break;
      const auto sides = mustBalance ? halve(*next) : isTop ? splitInParallel(*next) : splitAlone(*next);
      *next = sides[0];
      ranges[count] = sides[1];
    }

    const uint32_t index = nodes.size();
    nodes.emplace_back();
    Children children;
    children.fill(kNoChild);
    for (uint32_t slot = 0; slot < count; ++slot) {
      const Range& child = ranges[slot];
      if (child.count <= capacity_) {
        children[slot] = addLeaf(child);
      } else if (isTop && child.count <= kSubtree) {
        subtrees_.push_back({child, levels - 1, index, slot});
      } else {
        children[slot] = addNode(child, levels - 1, nodes, isTop);
      }
    }
    nodes[index] = children;
    return index;
  }

  uint32_t addLeaf(const Range& range) const {
    Header& header = job_.header;
    const std::span<const Reference> references = referencesOf(range);
    if (kind_ == Kind::Triangles) {
      uint32_t* rows = header.at<uint32_t>(header.leavesOffset) + uint64_t{range.first} * kTriangleWords;
      for (uint32_t lane = 0; lane < range.count; ++lane) {
        rows[kGeometryRow * range.count + lane] = indexIn(references[lane][3]);
        rows[kPrimitiveRow * range.count + lane] = indexIn(references[lane][7]);
      }
    } else if (kind_ == Kind::Boxes) {
      header.at<Box>(header.leavesOffset)[range.first] = {indexIn(references[0][3]), indexIn(references[0][7])};
    } else {
      header.at<Instance>(header.leavesOffset)[range.first].shaderView.index = indexIn(references[0][7]);
    }
    return leafChild(range.first, range.count);
  }

  void place(std::span<const Children> nodes, uint32_t firstNode) const {
    Node* node = job_.header.at<Node>(job_.header.nodesOffset) + firstNode;
    for (const Children& children : nodes) {
      std::ranges::transform(children, node->children.begin(),
                             [&](uint32_t child) { return isLeaf(child) ? child : child + firstNode; });
      ++node;
    }
  }

  const BuildJob& job_;
  const Kind kind_;
  const uint32_t capacity_;
  std::array<Reference*, 2> arrays_;
  std::vector<Subtree> subtrees_;
};

constexpr TreeKernel kKernel = {[](const BuildJob& job) { return TreeBuilder(job).build(); }};

}  // namespace
}  // namespace tuff::bvh

namespace tuff {

template <>
const bvh::TreeKernel& kernelsFor<bvh::TreeKernel, kThisCpu>() {
  return bvh::kKernel;
}

}  // namespace tuff
