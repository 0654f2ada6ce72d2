#pragma once

#include "runtime/texture/view_texture.h"

namespace tuff {

struct SparseTextureKernels {
  // Where parts of a finished texture may be unbound, makes it give residency codes and drop the writes to those parts.
  void (*heedResidency)(ViewTexture& texture);
};

}  // namespace tuff
