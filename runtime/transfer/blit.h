#pragma once

#include "runtime/transfer/transfer_kernels.h"

namespace tuff::simd {

// TransferKernels::blit.
void blitRows(const Blit& blit, uint32_t slice, uint32_t firstRow, uint32_t rows);

}  // namespace tuff::simd
