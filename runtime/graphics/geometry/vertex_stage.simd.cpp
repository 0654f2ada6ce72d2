#include "runtime/graphics/geometry/vertex_stage.h"

#include <cstring>
#include <limits>

#include "base/simd_rows.h"
#include "runtime/image/texel_codec.h"

namespace tuff {
namespace {

using namespace simd;

// Few enough that their inputs are still in the nearest cache when the shader reads them.
constexpr uint32_t kBatchesPerCall = 16;

// What a null buffer holds. Every load takes a whole row, whatever the format's size.
constexpr std::array<std::byte, sizeof(Row)> kZeros{};

// A row's load can pass a buffer's last byte, and memory that the application imports may have nothing after it. Only
// the start of a page can fault.
bool endsNearPageEnd(const BufferRange& buffer) {
  constexpr uintptr_t kSmallestPage = 4096;
  const uintptr_t lastByte = reinterpret_cast<uintptr_t>(buffer.address) + buffer.size - 1;
  return buffer.address != nullptr && lastByte % kSmallestPage > kSmallestPage - sizeof(Row);
}

// As loadColumns() does, but with offsets of 64 bits. If it `isExact`, it touches only `bytes` for each lane.
[[gnu::noinline]] Columns loadCarefully(const std::byte* first, U32 elements, uint64_t stride, uint32_t bytes,
                                        bool isExact) {
  const auto address = [&](uint32_t lane) { return first + elements[lane] * stride; };
  if (!isExact) return loadColumns(address);
  std::array<Row, kLanes> rows{};
  for (uint32_t lane = 0; lane < kLanes; ++lane)
    std::memcpy(&rows[lane], address(lane), std::min<size_t>(bytes, sizeof(Row)));
  return loadColumns([&](uint32_t lane) { return &rows[lane]; });
}

// Some of a segment's vertices.
struct VertexRange {
  const uint32_t* vertexIndices;
  const uint32_t* instanceIndices;
  uint32_t count;
  const ShadedVertices& inputs;

  uint32_t batches() const { return divideRoundingUp(count, kLanes); }
};

class AttributeFetch {
 public:
  AttributeFetch(const QueuedDraw& queued, const Attribute& attribute)
      : queued_(queued),
        format_(*attribute.format),
        location_(attribute.location),
        described_(queued.plan->state.vertexInput.attributes[location_ - (attribute.isSecondHalf ? 1 : 0)]),
        offset_(described_.offset + (attribute.isSecondHalf ? kLocationBytes : 0)),
        bindingIndex_(described_.binding % kMaxVertexBindings),
        binding_(queued.plan->state.vertexInput.bindings[bindingIndex_]),
        buffer_((*queued.vertexBuffers)[bindingIndex_]),
        stride_(queued.plan->state.vertexStrides[bindingIndex_]) {}

  void fetch(const VertexRange& range) const {
    if (buffer_.address == nullptr) return fetch<false>(range, kZeros.data(), 0, 0);
    if (queued_.plan->state.vertexRobustness == RobustnessMode::Disabled && queued_.bindings->monitor == nullptr) {
      return fetch<false>(range, buffer_.address + offset_, stride_, 0);
    }
    const uint64_t firstEnd = uint64_t{offset_} + format_.bytes;
    if (buffer_.size < firstEnd) {
      for (uint32_t batch = 0; batch < range.batches(); ++batch)
        report(range, batch, elementsOf(range, batch), Mask(-1));
      return fetch<false>(range, kZeros.data(), 0, 0);
    }
    constexpr uint64_t kLastIndex = std::numeric_limits<uint32_t>::max();
    const uint64_t lastElement = stride_ != 0 ? (buffer_.size - firstEnd) / stride_ : kLastIndex;
    fetch<true>(range, buffer_.address + offset_, stride_, static_cast<uint32_t>(std::min(lastElement, kLastIndex)));
  }

 private:
  // Whether a vertex past the end of the buffer keeps the first one's attribute, which it has loaded.
  bool readsAstray() const {
    return queued_.bindings->chaos != nullptr && queued_.plan->state.vertexRobustness == RobustnessMode::Robust;
  }

  U32 elementsOf(const VertexRange& range, uint32_t batch) const {
    if (binding_.rate == VK_VERTEX_INPUT_RATE_VERTEX) return load<U32>(range.vertexIndices + batch * kLanes);
    const U32 instances = load<U32>(range.instanceIndices + batch * kLanes);
    const uint32_t first = queued_.draw.firstInstance;
    if (binding_.divisor <= 1) return binding_.divisor == 1 ? instances : U32(first);
    return first + (instances - first) / binding_.divisor;
  }

  template <bool Checked>
  void fetch(const VertexRange& range, const std::byte* first, uint32_t stride, uint32_t lastElement) const {
    const bool wholeWords = format_.channels[0].bits == 32;
    const uint32_t one = oneOf(format_);
    const bool mayOverread = endsNearPageEnd(buffer_);
    const bool isHuge = buffer_.size > std::numeric_limits<uint32_t>::max();
    const auto firstShortRow = static_cast<uint32_t>(buffer_.size - std::min(buffer_.size, offset_ + sizeof(Row) - 1));
    for (uint32_t batch = 0; batch < range.batches(); ++batch) {
      const U32 elements = elementsOf(range, batch);
      const Mask inside = Checked ? elements <= lastElement : Mask(-1);
      const U32 offsets = inside ? elements * stride : U32(0);
      Columns words;
      if (isHuge || (mayOverread && any(offsets >= firstShortRow))) [[unlikely]] {
        // An offset that has wrapped only makes a load more careful than it need be.
        const bool isExact = mayOverread && (!isHuge || any(offsets - firstShortRow < uint32_t{sizeof(Row)}));
        words = loadCarefully(first, inside ? elements : U32(0), stride, format_.bytes, isExact);
      } else {
        const auto laneOffsets = as<std::array<uint32_t, kLanes>>(offsets);
        words = loadColumns([&](uint32_t lane) { return first + laneOffsets[lane]; });
      }
      if (Checked && !all(inside)) [[unlikely]] {
        if (!readsAstray()) {
          for (U32& word : words) word &= as<U32>(inside);
        }
        report(range, batch, elements, ~inside);
      }
      Slot* slots = range.inputs.batch(batch) + locationSlot(location_);
      if (!wholeWords) {
        store(slots, decodeAnyFormat(format_, words));
        continue;
      }
      store(slots, words[0]);
      store(slots + 1, format_.bytes > 4 ? words[1] : U32(0));
      store(slots + 2, format_.bytes > 8 ? words[2] : U32(0));
      store(slots + 3, format_.bytes > 12 ? words[3] : U32(one));
    }
  }

  [[gnu::noinline]] void report(const VertexRange& range, uint32_t batch, U32 elements, Mask outside) const {
    const ShaderBindings& bindings = *queued_.bindings;
    const uint32_t lanes = bitsOf(outside) & firstLanes(range.count - batch * kLanes).active;
    if (bindings.monitor == nullptr || lanes == 0) return;
    const auto lane = static_cast<uint32_t>(std::countr_zero(lanes));
    bindings.monitor->report(VertexViolation{.owner = bindings.owner,
                                             .buffer = buffer_.address,
                                             .location = location_,
                                             .binding = bindingIndex_,
                                             .vertices = static_cast<uint32_t>(std::popcount(lanes)),
                                             .offset = uint64_t{elements[lane]} * stride_ + offset_,
                                             .bytes = format_.bytes,
                                             .limit = buffer_.size,
                                             .vertexIndex = range.vertexIndices[batch * kLanes + lane],
                                             .instanceIndex = range.instanceIndices[batch * kLanes + lane]});
  }

  const QueuedDraw& queued_;
  const Format& format_;
  uint32_t location_;
  const VertexAttribute& described_;
  uint32_t offset_;
  uint32_t bindingIndex_;
  const VertexBinding& binding_;
  const BufferRange& buffer_;
  uint32_t stride_;
};

void fillUndescribed(const VertexRange& range, uint32_t location, bool isInteger) {
  const Columns value{0, 0, 0, isInteger ? U32(1) : as<U32>(F32(1))};
  for (uint32_t batch = 0; batch < range.batches(); ++batch)
    store(range.inputs.batch(batch) + locationSlot(location), value);
}

void fetchInputs(const QueuedDraw& queued, const VertexRange& range) {
  for (uint32_t batch = 0; batch < range.batches(); ++batch) {
    store(range.inputs.batch(batch) + kVertexIndexSlot, load<U32>(range.vertexIndices + batch * kLanes));
    store(range.inputs.batch(batch) + kInstanceIndexSlot, load<U32>(range.instanceIndices + batch * kLanes));
  }
  for (const Attribute& attribute : queued.plan->geometry.attributes) {
    if (attribute.format != nullptr) {
      AttributeFetch(queued, attribute).fetch(range);
    } else {
      const ShaderInfo& shader = queued.plan->state.shaders.vertex->info();
      fillUndescribed(range, attribute.location, shader.integerInputs[locationSlot(attribute.location, 3)]);
    }
  }
}

}  // namespace

const ShadedVertices& VertexStage::run(const Segment& segment, const Assembler& assembler) {
  constexpr uint32_t kVerticesPerCall = kBatchesPerCall * kLanes;
  const DrawPlan& plan = *segment.draw->plan;
  const Shader& shader = *plan.state.shaders.vertex;
  inputs_.reset(kVerticesPerCall, plan.geometry.vertexInputStride);
  outputs_.reset(assembler.vertexCount(), plan.geometry.vertexOutputStride);
  outputs_.count = assembler.vertexCount();

  std::array<BatchLanes, kBatchesPerCall> lanes;
  ShaderCall call = callFor(segment);
  call.lanes = lanes.data();
  call.inputs = inputs_.batch(0);
  call.inputStride = inputs_.stride();
  call.outputStride = outputs_.stride();
  for (uint32_t first = 0; first < outputs_.count; first += kVerticesPerCall) {
    const VertexRange range{assembler.vertexIndices() + first, assembler.instanceIndices() + first,
                            std::min(outputs_.count - first, kVerticesPerCall), inputs_};
    fetchInputs(*segment.draw, range);
    call.batchCount = range.batches();
    for (uint32_t batch = 0; batch < call.batchCount; ++batch) lanes[batch] = firstLanes(range.count - batch * kLanes);
    call.outputs = outputs_.batch(first / kLanes);
    shader.run(call, scratch_);
  }
  return outputs_;
}

}  // namespace tuff
