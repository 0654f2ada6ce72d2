#include "runtime/graphics/geometry/feedback.h"

#include <algorithm>
#include <cstring>

#include "base/bits.h"

namespace tuff {
namespace {

constexpr uint32_t kWordBytes = sizeof(uint32_t);

// So that the lines of a buffer stay in the nearest cache from one run to the next.
constexpr size_t kCornersAtOnce = 128;

bool isCaptured(const FeedbackInfo& info, uint32_t stream, const FeedbackOutput& output) {
  return info.streams[output.buffer] == stream && uint64_t{output.offset} + kWordBytes <= info.strides[output.buffer];
}

template <size_t Words>
void copyRun(std::span<const uint32_t> corners, const std::byte* from, size_t vertexBytes, std::byte* to,
             size_t stride) {
  for (const uint32_t vertex : corners) {
    std::memcpy(to, from + vertex * vertexBytes, Words * kWordBytes);
    to += stride;
  }
}

}  // namespace

uint32_t reserveFeedback(const FeedbackInfo& info, uint32_t stream, uint32_t corners, uint32_t count,
                         FeedbackTargets& targets) {
  uint32_t buffers = 0;
  for (const FeedbackOutput& output : info.outputs) {
    if (isCaptured(info, stream, output)) buffers |= 1U << output.buffer;
  }
  uint64_t fitting = count;
  forEachBit(buffers, [&](uint32_t buffer) {
    const uint64_t size = targets.buffers[buffer].address != nullptr ? targets.buffers[buffer].size : 0;
    const uint64_t room = size - std::min(size, targets.offsets[buffer]);
    fitting = std::min(fitting, room / (uint64_t{info.strides[buffer]} * corners));
  });
  forEachBit(buffers, [&](uint32_t buffer) { targets.offsets[buffer] += fitting * corners * info.strides[buffer]; });
  return static_cast<uint32_t>(fitting);
}

void CapturedList::describe(uint32_t segment, const FeedbackInfo& info, uint32_t stream, const ShadedVertices& vertices,
                            const PrimitiveList& primitives) {
  segment_ = segment;
  info_ = &info;
  stream_ = stream;
  cornersOfEach_ = primitives.size;
  corners_.resize(primitives.corners.size());
  std::ranges::copy(primitives.corners, corners_.begin());
  runs_.clear();
  rowSlots_.clear();
  for (const FeedbackOutput& output : info.outputs) {
    const bool isWritten = output.slot < vertices.stride();
    if (!isCaptured(info, stream, output) || !isWritten) continue;
    const auto slot = static_cast<uint8_t>(output.slot);
    const bool follows = !runs_.empty() && runs_.back().words < 4 && runs_.back().buffer == output.buffer &&
                         runs_.back().offset + runs_.back().words * kWordBytes == output.offset;
    if (!follows) {
      runs_.push_back({output.buffer, output.offset, 0});
      rowSlots_.push_back({slot, slot, slot, slot});
    }
    rowSlots_.back()[runs_.back().words++] = slot;
  }
  bytes_ = sizeof *this + corners_.size() * kWordBytes + vertices.count * runs_.size() * PackedVertices::kRowBytes;
}

void CapturedList::place(FeedbackTargets& targets, DrawCounters& counters) {
  place_ = targets;
  const auto count = static_cast<uint32_t>(corners_.size() / cornersOfEach_);
  const uint32_t fitting = reserveFeedback(*info_, stream_, cornersOfEach_, count, targets);
  corners_.resize(size_t{fitting} * cornersOfEach_);
  counters.primitivesNeeded[stream_] += count;
  counters.primitivesWritten[stream_] += fitting;
}

void CapturedList::write() const {
  static constexpr std::array kCopies{copyRun<1>, copyRun<2>, copyRun<3>, copyRun<4>};
  for (size_t first = 0; first < corners_.size(); first += kCornersAtOnce) {
    const auto corners = std::span(corners_).subspan(first, std::min(kCornersAtOnce, corners_.size() - first));
    for (uint32_t row = 0; row < runs_.size(); ++row) {
      const auto [buffer, offset, words] = runs_[row];
      const size_t stride = info_->strides[buffer];
      std::byte* to = place_.buffers[buffer].address + place_.offsets[buffer] + first * stride + offset;
      kCopies[words - 1](corners, vertices_.row(row), vertices_.vertexBytes(), to, stride);
    }
  }
}

}  // namespace tuff
