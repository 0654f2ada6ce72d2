#include "runtime/graphics/geometry/splitter.h"

#include "runtime/graphics/geometry/indices.h"

namespace tuff {
namespace {

// Without indices no vertex is shared, so this keeps a segment's vertices about as many.
constexpr uint32_t kUnsharedVerticesPerSegment = 768;

// The position of the next restart, or the draw's count if there is none.
template <class Index>
uint32_t findRestart(const IndexArray<Index>& indices, size_t position, const Draw& draw) {
  const auto restart = static_cast<Index>(draw.restartIndex);
  constexpr size_t kAtOnce = 32;
  for (; position + kAtOnce <= indices.readable(); position += kAtOnce) {
    Index found = 0;
    for (size_t i = 0; i < kAtOnce; ++i) found |= indices[position + i] == restart;
    if (found != 0) break;
  }
  for (; position < indices.readable(); ++position) {
    if (indices[position] == restart) return static_cast<uint32_t>(position);
  }
  return draw.count;
}

}  // namespace

Splitter::Splitter(const Draw& draw, const DrawPlan& plan)
    : draw_(draw),
      topology_(plan.geometry.topology),
      restarts_(draw.indexBytes != 0 && plan.state.primitiveRestart),
      segmentSize_(plan.geometry.primitivesPerSegment) {
  if (draw.indexBytes == 0) segmentSize_ = std::min(segmentSize_, kUnsharedVerticesPerSegment / topology_.step);
}

uint32_t Splitter::takeSegment(std::vector<StripPart>& parts) {
  uint32_t taken = 0;
  while (taken < segmentSize_ && !done()) {
    if (strip_.first == strip_.primitives) openStrip();
    strip_.count = std::min(strip_.primitives - strip_.first, segmentSize_ - taken);
    if (strip_.count != 0) parts.push_back(strip_);
    strip_.first += strip_.count;
    taken += strip_.count;
  }
  return taken;
}

void Splitter::openStrip() {
  const auto start = static_cast<uint32_t>(nextStrip_);
  const auto findEnd = [&](const auto& indices) { return findRestart(indices, start, draw_); };
  const uint32_t end = restarts_ ? visitIndices(draw_, findEnd) : draw_.count;
  const uint32_t length = end - start;
  strip_ = {.start = start, .primitives = length < topology_.size ? 0 : (length - topology_.size) / topology_.step + 1};
  nextStrip_ = uint64_t{end} + 1;
  vertices_ += length;
}

void reportIndexOverrun(const Draw& draw, const ShaderBindings& bindings) {
  if (draw.indexBytes == 0 || draw.indices.address == nullptr || readableIndices(draw) == draw.count) return;
  bindings.monitor->report(IndexViolation{.owner = bindings.owner,
                                          .buffer = draw.indices.address,
                                          .firstIndex = draw.first,
                                          .indexCount = draw.count,
                                          .limit = draw.indices.size / draw.indexBytes});
}

}  // namespace tuff
