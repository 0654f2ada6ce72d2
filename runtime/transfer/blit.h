#pragma once

#include "runtime/transfer/transfer_kernels.h"

namespace tuff::simd {

// TransferKernels::blit.
void blitRows(const Blit& blit, uint32_t slice, const VkRect2D& part);

// Writes `width` texels. The x and y of `start` count from the start of the region, and z is the source's layer.
void blitCubicRow(const Blit& blit, VkOffset3D start, uint32_t width, std::byte* destination);

}  // namespace tuff::simd
