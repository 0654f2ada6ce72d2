#include "shader_jit/ir/lane_pattern.h"

#include <algorithm>

#include "base/arithmetic.h"
#include "base/lanes.h"

namespace tuff::ir {
namespace {

using Places = std::vector<LanePattern::Place>;

// `elements` are in order, and `ends` has the end of the last one of each base.
Places cover(const Places& elements, const std::vector<uint32_t>& ends, uint32_t bytes) {
  Places starts;
  for (const auto& [base, offset] : elements) {
    if (starts.empty() || starts.back().base != base || offset >= starts.back().offset + bytes)
      starts.push_back({base, std::min(offset, ends[base] - bytes)});
  }
  return starts;
}

// A load for each window, and a shuffle for each vector that they fill.
size_t costOf(size_t windows, uint32_t bytes) { return windows + divideRoundingUp(windows * bytes, sizeof(Slot)); }

}  // namespace

Windows::Windows(const LanePattern& pattern, uint32_t elementBytes, uint32_t count) {
  Places elements;
  std::vector<uint32_t> ends(pattern.baseCount);
  for (const auto& [base, offset] : pattern.lanes) {
    for (uint32_t i = 0; i < count; ++i) elements.push_back({base, offset + i * elementBytes});
    ends[base] = std::max(ends[base], offset + count * elementBytes);
  }
  std::ranges::sort(elements);
  const uint32_t longest = std::min<uint32_t>(std::ranges::min(ends), sizeof(Slot));
  for (uint32_t size = elementBytes; size <= longest; size *= 2) {
    Places candidate = cover(elements, ends, size);
    if (!starts.empty() && costOf(candidate.size(), size) >= costOf(starts.size(), bytes)) continue;
    starts = std::move(candidate);
    bytes = size;
  }
}

uint32_t Windows::positionOf(LanePattern::Place element) const {
  const auto window = std::ranges::find_if(starts, [&](const LanePattern::Place& start) {
    return start.base == element.base && element.offset - start.offset < bytes;
  });
  return (window - starts.begin()) * bytes + element.offset - window->offset;
}

}  // namespace tuff::ir
