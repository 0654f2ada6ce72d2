#include "descriptors/texture.h"

#include <algorithm>

namespace tuff {
namespace {

void giveZero(const Texture&, const Sampler*, TextureRequest& request) {
  std::fill_n(&request.arguments[kTexel0], 4, Slot{});
}

}  // namespace

void reportResident(const Texture&, const Sampler*, TextureRequest& request) {
  request.arguments[kTexel0] = {};
  request.arguments[kTexel3] = {};
}

constinit const Texture kNullTexture{
    .sample = giveZero, .beginSample = giveZero, .finishSample = giveZero, .read = giveZero, .write = giveZero};

}  // namespace tuff
