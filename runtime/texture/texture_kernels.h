#pragma once

#include "runtime/texture/view_texture.h"

namespace tuff {

struct TextureKernels {
  // Sets the routines of a texture whose other fields are filled in.
  void (*pickRoutines)(ViewTexture& texture, bool convertsYcbcr);
};

}  // namespace tuff
