// Every blend equation, on sixteen colours. For *.simd.cpp files.
#pragma once

#include <array>

#include "base/format.h"
#include "base/simd.h"
#include "runtime/graphics/state.h"

namespace tuff {

using Color = std::array<simd::F32, 4>;

struct BlendInputs {
  Color source;
  Color secondSource;
  Color destination;
};

// The commonest formats blend their bytes as they are, which saves converting them to fractions and back.
constexpr bool blendsInBytes(const Format& format) {
  return format.numeric == Numeric::Unorm && format.channels[0].bits == 8;
}
inline constexpr float kByteUnits = 255;

// By the state of one attachment.
Color blend(const GraphicsState& state, uint32_t target, const Format& format, BlendInputs inputs);

Color blendAdvanced(const VkColorBlendAdvancedEXT& how, const Format& format, const Color& source,
                    const Color& destination);

}  // namespace tuff
