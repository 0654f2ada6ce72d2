#include "runtime/graphics/geometry/feedback.h"

#include <algorithm>
#include <cstring>

#include "base/bits.h"

namespace tuff {

uint32_t captureFeedback(const FeedbackInfo& info, uint32_t stream, const ShadedVertices& vertices,
                         const PrimitiveList& primitives, FeedbackTargets& targets) {
  uint32_t buffers = 0;
  for (const FeedbackOutput& output : info.outputs) {
    const bool fitsStride = uint64_t{output.offset} + sizeof(uint32_t) <= info.strides[output.buffer];
    if (info.streams[output.buffer] == stream && fitsStride) buffers |= 1U << output.buffer;
  }
  uint64_t count = primitives.count();
  forEachBit(buffers, [&](uint32_t buffer) {
    const uint64_t size = targets.buffers[buffer].address != nullptr ? targets.buffers[buffer].size : 0;
    const uint64_t room = size - std::min(size, targets.offsets[buffer]);
    count = std::min(count, room / (uint64_t{info.strides[buffer]} * primitives.size));
  });

  const std::span corners(primitives.corners.data(), count * primitives.size);
  for (const FeedbackOutput& output : info.outputs) {
    const uint32_t stride = info.strides[output.buffer];
    if ((buffers >> output.buffer & 1) == 0 || output.offset + sizeof(uint32_t) > stride) continue;
    if (output.slot >= vertices.stride()) continue;  // The shader never writes it.
    uint64_t offset = targets.offsets[output.buffer] + output.offset;
    for (const uint32_t vertex : corners) {
      std::memcpy(targets.buffers[output.buffer].address + offset, &vertices.at(vertex, output.slot), sizeof(uint32_t));
      offset += stride;
    }
  }
  forEachBit(buffers, [&](uint32_t buffer) { targets.offsets[buffer] += corners.size() * info.strides[buffer]; });
  return static_cast<uint32_t>(count);
}

}  // namespace tuff
