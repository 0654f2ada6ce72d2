// ASTC's endpoint modes, each of which makes two colours of up to eight bytes.
#pragma once

#include <array>
#include <cstdint>

#include "runtime/compression/block_decoding.h"

namespace tuff::astc {

using EndpointValues = std::array<int32_t, 8>;

// An LDR channel is a byte, and an HDR channel a logarithm in twelve bits.
struct Endpoints {
  std::array<Rgba, 2> colors;
  bool hasHdrColor;
  bool hasHdrAlpha;
};

constexpr int32_t valueCountOf(int32_t endpointMode) { return 2 * (endpointMode / 4 + 1); }

Endpoints endpointsOf(int32_t mode, const EndpointValues& values);

}  // namespace tuff::astc
