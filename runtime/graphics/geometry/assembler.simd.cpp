#include "runtime/graphics/geometry/assembler.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "base/simd_rows.h"
#include "runtime/graphics/geometry/indices.h"

namespace tuff {
namespace {

// Multiplying by it spreads a run of indices evenly over the cache.
constexpr uint32_t kGoldenRatio = 0x9e3779b9;

// A range may have this many times the indices that a segment takes from it, and still be quicker to mark than to hash.
constexpr uint32_t kSparsestRange = 4;
constexpr uint32_t kFewestIndicesForRange = 32;

// The positions of a primitive's vertices, counted from where the primitive starts.
using Pattern = std::array<int32_t, 6>;

Pattern adjacentStripPattern(uint32_t index, uint32_t primitives, bool provokingLast) {
  const int32_t before = index == 0 ? 1 : -2;
  const int32_t after = index + 1 == primitives ? 5 : 6;
  if (index % 2 == 0) return {0, before, 2, after, 4, 3};
  return provokingLast ? Pattern{2, before, 0, 3, 4, after} : Pattern{0, 3, 4, after, 2, before};
}

Pattern patternOf(const GraphicsState& state, uint32_t index, uint32_t primitives) {
  const bool provokingLast = state.provokingVertex == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
  if (state.topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY) {
    return adjacentStripPattern(index, primitives, provokingLast);
  }
  if (state.topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP && index % 2 != 0) {
    return provokingLast ? Pattern{1, 0, 2} : Pattern{0, 2, 1};
  }
  return {0, 1, 2, 3, 4, 5};
}

Pattern withoutAdjacency(const Pattern& pattern, const Topology& topology) {
  return topology.corners == 2 ? Pattern{pattern[1], pattern[2]} : Pattern{pattern[0], pattern[2], pattern[4]};
}

}  // namespace

void Assembler::assemble(const Segment& segment, std::span<const StripPart> parts) {
  const DrawPlan& plan = *segment.draw->plan;
  const Topology& topology = plan.geometry.topology;
  primitives_.reset(plan.state.shaders.geometry != nullptr ? topology.size : topology.corners);
  firstSerial_ += std::exchange(vertexCount_, 0);
  if (firstSerial_ > std::numeric_limits<int32_t>::max()) {
    cache_.fill(0);
    firstSerial_ = 1;
  }
  usesRange_ = parts.size() == 1 && plan.switches.isOn(RendererOptimization::IndexRanges);
  for (const StripPart& part : parts) {
    addPart(*segment.draw, part);
    const uint32_t firstId = segment.firstPrimitive + primitives_.count();
    const uint32_t continues = topology.step < topology.size ? PrimitiveList::kContinues : 0;
    uint32_t* ids = extend(primitives_.ids, part.count);
    for (uint32_t i = 0, count = part.count; i < count; ++i) ids[i] = (firstId + i) | continues;
    if (part.first == 0) ids[0] &= ~continues;
  }
  repeatInstances(segment.draw->draw.firstInstance + segment.firstInstance, segment.instanceCount);
}

void Assembler::addPart(const QueuedDraw& queued, const StripPart& part) {
  const GraphicsState& state = queued.plan->state;
  const Topology& topology = queued.plan->geometry.topology;
  const uint32_t position = part.start + part.first * topology.step;
  uint32_t* corners = extend(primitives_.corners, size_t{part.count} * primitives_.size);
  if (topology.step == primitives_.size && topology.step == topology.size) {
    return addVertices(queued, position, part.count * topology.size, corners);
  }

  if (state.topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN) {
    uint32_t centre = 0;
    window_.resize(part.count + 1);
    addVertices(queued, part.start, 1, &centre);
    addVertices(queued, position + 1, part.count + 1, window_.data());
    const bool provokingLast = state.provokingVertex == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
    for (uint32_t i = 0; i < part.count; ++i) {
      const uint32_t from = window_[i];
      const uint32_t to = window_[i + 1];
      corners =
          std::ranges::copy(provokingLast ? std::array{centre, from, to} : std::array{from, to, centre}, corners).out;
    }
    return;
  }

  // A strip with adjacency reaches two vertices back and one forward, except at its ends.
  const bool reaches = state.topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY;
  const uint32_t back = reaches && part.first != 0 ? 2 : 0;
  const uint32_t forward = reaches && part.first + part.count != part.primitives ? 1 : 0;
  window_.resize(back + (part.count - 1) * topology.step + topology.size + forward);
  addVertices(queued, position - back, static_cast<uint32_t>(window_.size()), window_.data());
  for (uint32_t i = 0; i < part.count; ++i) {
    Pattern pattern = patternOf(state, part.first + i, part.primitives);
    if (primitives_.size != topology.size) pattern = withoutAdjacency(pattern, topology);
    const uint32_t* start = &window_[back + i * topology.step];
    for (uint32_t corner = 0; corner < primitives_.size; ++corner) *corners++ = start[pattern[corner]];
  }
}

// Gives the vertex for each of `count` positions in the draw.
void Assembler::addVertices(const QueuedDraw& queued, uint32_t position, uint32_t count, uint32_t* vertices) {
  const Draw& draw = queued.draw;
  vertexIndices_.resize(vertexCount_ + count + kLanes);
  if (draw.indexBytes == 0) {
    std::iota(vertices, vertices + count, vertexCount_);
    std::iota(&vertexIndices_[vertexCount_], &vertexIndices_[vertexCount_ + count], draw.first + position);
    vertexCount_ += count;
    return;
  }
  visitIndices(draw, [&](const auto indices) {
    const uint32_t readable = std::min(count, indices.readable() - std::min(position, indices.readable()));
    for (size_t i = 0; i < readable; ++i) vertices[i] = indices[position + i];
    std::fill(vertices + readable, vertices + count, 0);
  });
  const auto offset = static_cast<uint32_t>(draw.vertexOffset);
  if (queued.plan->switches.isOn(RendererOptimization::VertexReuse)) {
    if (!usesRange_ || !shareByRange(offset, count, vertices)) shareVertices(offset, count, vertices);
    return;
  }
  for (uint32_t i = 0; i < count; ++i) {
    vertexIndices_[vertexCount_] = vertices[i] + offset;
    vertices[i] = vertexCount_++;
  }
}

// Replaces indices by vertices. It has no branch, since which indices come again is hard to predict.
void Assembler::shareVertices(uint32_t vertexOffset, uint32_t count, uint32_t* vertices) {
  uint32_t* const known = vertexIndices_.data();
  const uint32_t firstSerial = firstSerial_;
  uint64_t next = vertexCount_;
  for (uint32_t i = 0; i < count; ++i) {
    const uint32_t index = vertices[i] + vertexOffset;
    uint64_t& cached = cache_[index * kGoldenRatio >> (32 - kCacheBits)];
    const uint64_t key = uint64_t{index} << 32 | firstSerial;
    const uint64_t found = cached - key;  // It is below `next` only for this index and this segment.
    const uint64_t vertex = std::min(found, next);
    known[next] = index;
    next += found >= next;
    cached = key + vertex;
    vertices[i] = static_cast<uint32_t>(vertex);
  }
  vertexCount_ = static_cast<uint32_t>(next);
}

// The same where the indices lie close together, as in most meshes, and returns whether they do. It marks those that
// occur, so no index waits for the one before it, and vertices are fetched in the order of their memory.
bool Assembler::shareByRange(uint32_t vertexOffset, uint32_t count, uint32_t* vertices) {
  using namespace simd;
  if (count < kFewestIndicesForRange) return false;
  const std::span indices(vertices, count);
  U32 lows = load<U32>(vertices + count - kLanes);
  U32 highs = lows;
  for (uint32_t i = 0; i + kLanes < count; i += kLanes) {
    lows = min(lows, load<U32>(vertices + i));
    highs = max(highs, load<U32>(vertices + i));
  }
  const uint32_t low = __builtin_reduce_min(lows);
  const uint32_t last = __builtin_reduce_max(highs) - low;
  if (last >= kSparsestRange * count) return false;

  isUsed_.assign(last + kLanes, 0);
  uint8_t* const isUsed = isUsed_.data();
#pragma clang loop vectorize(disable) unroll_count(4)
  for (const uint32_t index : indices) isUsed[index - low] = 1;
  const uint32_t firstVertex = vertexCount_;
  const uint32_t firstIndex = low + vertexOffset;
  uint32_t* const known = vertexIndices_.data();
  uint32_t next = firstVertex;
  for (uint32_t i = 0; i <= last; i += kLanes) {
    const LaneBits used = bitsOf(convert<I32>(load<Vector<uint8_t>>(isUsed + i)) != 0);
    next += storeCompressed(known + next, as<U32>(kLaneIndex) + (firstIndex + i), used);
  }
  vertexCount_ = next;

  if (next - firstVertex == last + 1) {
    for (uint32_t& index : indices) index += firstVertex - low;
    return true;
  }
  vertexOfIndex_.resize(last + 1);
  uint32_t* const vertexOf = vertexOfIndex_.data();
#pragma clang loop vectorize(disable)
  for (uint32_t vertex = firstVertex; vertex < next; ++vertex) vertexOf[known[vertex] - firstIndex] = vertex;
#pragma clang loop vectorize(disable) unroll_count(4)
  for (uint32_t& index : indices) index = vertexOf[index - low];
  return true;
}

void Assembler::repeatInstances(uint32_t firstInstance, uint32_t count) {
  const uint32_t vertices = vertexCount_;
  const size_t corners = primitives_.corners.size();
  const size_t ids = primitives_.ids.size();
  vertexCount_ *= count;
  vertexIndices_.resize(alignUp(vertexCount_, kLanes));
  instanceIndices_.resize(vertexIndices_.size());
  primitives_.corners.resize(corners * count);
  primitives_.ids.resize(ids * count);
  std::fill_n(instanceIndices_.data(), vertices, firstInstance);
  for (uint32_t instance = 1; instance < count; ++instance) {
    const uint32_t first = instance * vertices;
    std::copy_n(vertexIndices_.data(), vertices, &vertexIndices_[first]);
    std::fill_n(&instanceIndices_[first], vertices, firstInstance + instance);
    std::copy_n(primitives_.ids.data(), ids, &primitives_.ids[instance * ids]);
    uint32_t* const all = primitives_.corners.data();
    std::transform(all, all + corners, all + instance * corners, [first](uint32_t vertex) { return vertex + first; });
  }
  for (WordList* list : {&vertexIndices_, &instanceIndices_}) {
    std::fill(list->begin() + vertexCount_, list->end(), (*list)[vertexCount_ - 1]);
  }
}

}  // namespace tuff
