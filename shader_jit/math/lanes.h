// Operations across the 16 lanes of a batch. Each four lanes are a quad: top left, top right, bottom left, bottom
// right.
#pragma once

#include "shader_jit/math/floats.h"

namespace tuff::math {

// An associative and commutative operation, and the value that it ignores.
struct Combiner {
  Value (*combine)(Value, Value);
  Value identity;
};

// Each lane gets the value of lane (its own & keep) ^ flip.
Value permute(Value x, uint32_t keep, uint32_t flip);

// These take in the active lanes only. The size of a cluster is a power of two, up to 16.
Value reduce(Value x, const Combiner& combiner, uint32_t clusterSize);
Value inclusiveScan(Value x, const Combiner& combiner, uint32_t clusterSize);

// Each lane gets the value of the lane that is `distance` before it in its cluster, or else `filler`.
Value shiftUp(Value x, uint32_t distance, Value filler, uint32_t clusterSize);

// Combines `total` with the lanes that each lane names with its own bits, in their order.
Value reduceAmong(Value total, Value x, const Combiner& combiner, Value lanes);

// For each lane, the bits of the lanes whose `others` are all equal to its own `components`.
Value equalLanes(const Values& components, std::span<const Value> others);

// Each is the bit in which a lane differs from its neighbour that way.
enum class Axis : uint8_t { X = 1, Y = 2 };

// A coarse derivative is the same in the whole quad.
Value derivative(Value x, Axis axis, bool isCoarse);

}  // namespace tuff::math
