#pragma once

#include "runtime/image/image_storage.h"
#include "runtime/texture/view_texture.h"

namespace tuff {

// `swizzle` is the conversion's own, as ViewTexture holds it.
YcbcrState makeYcbcrState(const ImageStorage& image, const ViewDescription& view,
                          const std::array<uint8_t, 4>& swizzle);

}  // namespace tuff
