#include "descriptors/texture.h"

#include <algorithm>

namespace tuff {
namespace {

void giveZero(const Texture&, const Sampler*, TextureRequest& request) {
  std::fill_n(&request.arguments[kTexel0], 4, Slot{});
}

}  // namespace

constinit const Texture kNullTexture{.sample = giveZero, .read = giveZero, .write = giveZero};

}  // namespace tuff
