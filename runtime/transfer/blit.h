#pragma once

#include "runtime/transfer/transfer_kernels.h"

namespace tuff::simd {

// TransferKernels::blit.
void blitRows(const Blit& blit, uint32_t slice, const VkRect2D& part);

}  // namespace tuff::simd
