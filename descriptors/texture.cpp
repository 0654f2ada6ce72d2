#include "descriptors/texture.h"

#include <algorithm>
#include <span>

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

void sampleInTurn(const Texture& texture, const Sampler* sampler, TextureRequest& first) {
  for (TextureRequest& request : std::span(&first, first.seriesLength)) texture.sample(texture, sampler, request);
}

constinit const Texture kNullTexture{.sample = giveZero,
                                     .beginSample = giveZero,
                                     .finishSample = giveZero,
                                     .sampleSeries = sampleInTurn,
                                     .read = giveZero,
                                     .write = giveZero};

}  // namespace tuff
