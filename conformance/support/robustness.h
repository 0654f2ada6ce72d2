// What the tests of robustness share.
#pragma once

#include "conformance/support/driver.h"
#include "tools/client/robustness.h"

namespace tuff::client {

// How a shader's index varies across its invocations, which decides the check that it gets.
enum class IndexShape { Uniform, Affine, Varying };

// Runs `body` in 37 invocations, and returns what it leaves in `result` for each of `indices` as `int index`. An affine
// index is `indices[0] + i`, so the indices must be consecutive. A uniform one takes a dispatch for each index.
Words evaluateAt(const Device& device, IndexShape shape, const std::vector<int32_t>& indices,
                 const std::string& declarations, const std::string& body, const std::vector<Descriptor>& descriptors,
                 const Words& dynamicOffsets = {});

inline std::vector<int32_t> consecutive(int32_t first, uint32_t count) {
  return tabulate<int32_t>(count, [=](uint32_t i) { return first + i; });
}

// Indices that are negative, or whose product with an element's size wraps to a small offset in 32 bits.
inline const std::vector<int32_t> kWildIndices{-1,      -2,      INT32_MIN,     INT32_MIN + 1, INT32_MAX,  1 << 30,
                                               1 << 29, 1 << 28, (1 << 30) + 1, (1 << 28) + 1, -(1 << 30), 1 << 16};

}  // namespace tuff::client
