// Fills a tree's leaves from the geometries, and sets its bounds from the bottom up.
#include <algorithm>
#include <vector>

#include "runtime/rays/build_kernels.h"
#include "runtime/rays/primitives.h"

namespace tuff::bvh {
namespace {

constexpr uint32_t kPrimitivesPerTask = 4096;

class Refitter {
 public:
  explicit Refitter(const BuildJob& job)
      : job_(job), header_(job.header), nodes_(header_.at<Node>(header_.nodesOffset)) {}

  // Opens the tree level by level until there are enough subtrees to share, and finishes the opened nodes last.
  void run() const {
    if (header_.primitiveCount <= kPrimitivesPerTask) {
      refit(0, true);
      return;
    }
    std::vector<uint32_t> order = {0};
    size_t opened = 0;
    while (opened < order.size() && order.size() - opened < header_.primitiveCount / kPrimitivesPerTask) {
      for (const uint32_t child : nodes_[order[opened]].children) {
        if (!isLeaf(child)) order.push_back(child);
      }
      ++opened;
    }
    if (opened < order.size()) {
      job_.parallelFor(order.size() - opened, [&](uint32_t item) { refit(order[opened + item], true); });
    }
    while (opened > 0) refit(order[--opened], false);
  }

 private:
  void refit(uint32_t index, bool descends) const {
    Node& node = nodes_[index];
    for (const uint32_t child : node.children) {
      if (!isLeaf(child)) __builtin_prefetch(&nodes_[child].children);
      if (isLeaf(child) && child != kNoChild) prefetchSources(child);
    }
    for (uint32_t slot = 0; slot < kWidth; ++slot) {
      const uint32_t child = node.children[slot];
      Bounds bounds = kNoBounds;
      if (!isLeaf(child)) {
        if (descends) refit(child, true);
        bounds = boundsOfNode(nodes_[child]);
      } else if (child != kNoChild) {
        bounds = fillLeaf(child);
      }
#pragma unroll
      for (uint32_t axis = 0; axis < 3; ++axis) {
        node.planes[2 * axis][slot] = bounds[axis];
        node.planes[2 * axis + 1][slot] = -bounds[4 + axis];
      }
    }
  }

  static Bounds boundsOfNode(const Node& node) {
    Bounds bounds = kNoBounds;
    const auto& planes = node.planes;
    for (uint32_t slot = 0; slot < kWidth; ++slot) {
      bounds = join(bounds, boundsBetween(F4{planes[0][slot], planes[2][slot], planes[4][slot], 0},
                                          F4{planes[1][slot], planes[3][slot], planes[5][slot], 0}));
    }
    return bounds;
  }

  // Null when an update was given other geometries than the build.
  const Geometry* geometryWith(uint32_t word, uint32_t primitive) const {
    const uint32_t index = word & kGeometryIndexMask;
    return index < job_.geometries.size() && primitive < job_.geometries[index].count ? &job_.geometries[index]
                                                                                      : nullptr;
  }

  // Asks for all of a node's primitives before any is read, so that the waits for memory overlap.
  TUFF_INLINE void prefetchSources(uint32_t leaf) const {
    const uint64_t first = firstOf(leaf);
    if (header_.kind == Kind::Instances) {
      const Instance& instance = header_.at<Instance>(header_.leavesOffset)[first];
      const Geometry& geometry = job_.geometries[0];
      __builtin_prefetch(&instance);
      const std::byte* source = geometry.data + instance.shaderView.index * geometry.stride;
      __builtin_prefetch(source);
      __builtin_prefetch(source + geometry.stride - 1);
    } else if (header_.kind == Kind::Triangles) {
      const uint32_t count = countOf(leaf);
      const uint32_t* rows = header_.at<uint32_t>(header_.leavesOffset) + first * kTriangleWords;
      for (uint32_t line = 0; line < 5; ++line) __builtin_prefetch(rows + 16 * line);
      for (const uint32_t lane : {0U, count / 2, count - 1}) {
        const uint64_t primitive = rows[kPrimitiveRow * count + lane];
        const Geometry* geometry = geometryWith(rows[kGeometryRow * count + lane], primitive);
        if (geometry == nullptr) continue;
        __builtin_prefetch(geometry->indexBytes != 0 ? geometry->indices + 3 * primitive * geometry->indexBytes
                                                     : geometry->data + 3 * primitive * geometry->stride);
      }
    }
  }

  Bounds fillLeaf(uint32_t leaf) const {
    const uint64_t first = firstOf(leaf);
    if (header_.kind == Kind::Triangles) {
      return fillTriangles(header_.at<uint32_t>(header_.leavesOffset) + first * kTriangleWords, countOf(leaf));
    }
    if (header_.kind == Kind::Boxes) return fillBox(header_.at<Box>(header_.leavesOffset)[first]);
    return fillInstance(header_.at<Instance>(header_.leavesOffset)[first]);
  }

  Bounds fillTriangles(uint32_t* rows, uint32_t count) const {
    Bounds bounds = kNoBounds;
    for (uint32_t* column = rows; column < rows + count; ++column) {
      Triangle triangle = kInactiveTriangle;
      const uint32_t primitive = column[kPrimitiveRow * count];
      if (const Geometry* geometry = geometryWith(column[kGeometryRow * count], primitive)) {
        bounds = join(bounds, readTriangle(*geometry, primitive, triangle));
        column[kGeometryRow * count] = geometry->word;
      }
#pragma unroll
      for (uint32_t row = 0; row < 9; ++row) column[row * count] = simd::as<uint32_t>(triangle[row / 3][row % 3]);
    }
    if (bounds[0] == kInfinity) return kNoBounds;
    // The triangle test moves a vertex by a few roundings of the triangle's size, and the box must still hold it.
    const F4 extent = extentOf(bounds);
    const float size = std::max({extent[0], extent[1], extent[2]});
    return bounds - (size * 0x1p-20F + magnitude(bounds) * 0x1p-23F);
  }

  Bounds fillBox(Box& box) const {
    const Geometry* geometry = geometryWith(box.geometry, box.primitive);
    if (geometry == nullptr) return kNoBounds;
    box.geometry = geometry->word;
    return readBox(*geometry, box.primitive);
  }

  Bounds fillInstance(Instance& instance) const {
    instance = readInstance(job_.build, job_.geometries[0], instance.shaderView.index);
    instance.shaderView.worldToObject = inverseOf(instance.shaderView.objectToWorld);
    return boundsOf(instance);
  }

  const BuildJob& job_;
  Header& header_;
  Node* nodes_;
};

constexpr RefitKernel kKernel = {[](const BuildJob& job) { Refitter(job).run(); }};

}  // namespace
}  // namespace tuff::bvh

namespace tuff {

template <>
const bvh::RefitKernel& kernelsFor<bvh::RefitKernel, kThisCpu>() {
  return bvh::kKernel;
}

}  // namespace tuff
