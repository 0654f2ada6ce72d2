// Clears and resolves of one rectangle of one layer, on the calling thread: the work of a render pass's tile.
#pragma once

#include <array>
#include <cstdint>

#include "base/cpu.h"
#include "base/renderer_optimizations.h"
#include "base/vulkan.h"
#include "runtime/image/surface.h"

namespace tuff {

// A texel's bytes, as they lie in memory.
using PackedTexel = std::array<uint32_t, 4>;

// Takes the colour, the depth or the stencil value, whichever `format` holds. It has one aspect, as a surface's has.
PackedTexel packClearValue(Cpu cpu, const Format& format, const VkClearValue& value);

// Sets every sample. The rectangle lies inside the surface.
void clearRectangle(Cpu cpu, const Surface& surface, const VkRect2D& rectangle, uint32_t layer,
                    const PackedTexel& texel);

// The UNORM format with an sRGB one's bits. Any other format gives itself.
const Format& withoutTransferFunction(const Format& format);

// The surfaces have one format, and the rectangle lies inside both.
void resolveRectangle(Cpu cpu, const Surface& source, const Surface& destination, const VkRect2D& rectangle,
                      uint32_t layer, VkResolveModeFlagBits mode, RendererSwitches switches = {});

}  // namespace tuff
