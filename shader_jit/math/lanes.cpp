#include "shader_jit/math/lanes.h"

namespace tuff::math {
namespace {

using ir::Op;

template <class Source>
Value permuteBy(Value x, const Source& sourceOf) {
  uint64_t nibbles = 0;
  for (uint32_t lane = 0; lane < kLanes; ++lane) nibbles |= uint64_t{sourceOf(lane) % kLanes} << 4 * lane;
  return x.builder().emit(Op::Permute, x.type(), {x}, {.immediate = nibbles});
}

Value ifActive(Value x, Value identity) { return select(x.builder().emit(Op::Active, ir::Type::Bool), x, identity); }

}  // namespace

Value permute(Value x, uint32_t keep, uint32_t flip) {
  return permuteBy(x, [=](uint32_t lane) { return (lane & keep) ^ flip; });
}

Value reduce(Value x, const Combiner& combiner, uint32_t clusterSize) {
  const Exact exact(x);
  Value total = ifActive(x, combiner.identity);
  for (uint32_t distance = 1; distance < clusterSize; distance *= 2) {
    total = combiner.combine(total, permute(total, ~0u, distance));
  }
  return clusterSize == kLanes ? unary(Op::LaneZero, total) : total;
}

Value inclusiveScan(Value x, const Combiner& combiner, uint32_t clusterSize) {
  const Exact exact(x);
  Value total = ifActive(x, combiner.identity);
  for (uint32_t distance = 1; distance < clusterSize; distance *= 2) {
    total = combiner.combine(shiftUp(total, distance, combiner.identity, clusterSize), total);
  }
  return total;
}

Value shiftUp(Value x, uint32_t distance, Value filler, uint32_t clusterSize) {
  const Value moved = permuteBy(x, [distance](uint32_t lane) { return lane - distance; });
  const Value lane = x.builder().system(ir::SystemValue::LaneIndex);
  return select((clusterSize == kLanes ? lane : lane % clusterSize) < distance, filler, moved);
}

Value reduceAmong(Value total, Value x, const Combiner& combiner, Value lanes) {
  const Exact exact(x);
  for (uint32_t lane = 0; lane < kLanes; ++lane)
    total = select(notEqual(lanes & 1U << lane, 0), combiner.combine(total, permute(x, 0, lane)), total);
  return total;
}

Value equalLanes(const Values& components, std::span<const Value> others) {
  ir::Builder& builder = components[0].builder();
  Value lanes = builder.u32(0);
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    Value isEqual = builder.boolean(true);
    for (size_t i = 0; i < components.size(); ++i)
      isEqual = isEqual & equal(components[i], permute(others[i], 0, lane));
    lanes = select(isEqual, lanes | 1U << lane, lanes);
  }
  return lanes;
}

Value derivative(Value x, Axis axis, bool isCoarse) {
  const auto bit = static_cast<uint32_t>(axis);
  const uint32_t keep = isCoarse ? ~3u : ~bit;
  return permute(x, keep, bit) - permute(x, keep, 0);
}

}  // namespace tuff::math
