#pragma once

#include "runtime/rays/layout.h"

namespace tuff::bvh {

// Whether traversals, updates and copies of this structure or micromap stay within its `size` bytes, and end.
bool isWellFormed(const Header& header, uint64_t size);

}  // namespace tuff::bvh
