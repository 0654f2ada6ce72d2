// The opaque data with which descriptors are captured and replayed, and the textures that it places.
#pragma once

#include <cstdint>
#include <memory>

#include "descriptors/texture.h"
#include "icd/device/replayable_copy.h"

namespace tuff::icd {

class ImageView;

// Of a sparse buffer or a sampler, its address. Of an image, a number that the places of its views follow from. Of a
// view, the distance of its textures from kNullTexture. It is zero where there is nothing to replay.
using CaptureData = uint64_t;

// What a create info's chain gives to replay, or zero.
CaptureData replayedData(const void* next);

// A view's textures again, where a later run can put them too.
class ReplayableTextures {
 public:
  // One of many places, for any number.
  static CaptureData placeFor(uint64_t number);

  // Throws an Error if it `isReplay` and the place is taken.
  ReplayableTextures(const ImageView& view, CaptureData place, bool isReplay);

  // Null unless the view is created for capture and replay.
  static std::unique_ptr<const ReplayableTextures> of(const ImageView& view, const VkImageViewCreateInfo& info);

  const Texture& textureFor(VkDescriptorType type) const;
  CaptureData place() const;

 private:
  ReplayableCopy copy_;
};

// What a sampler's descriptor points to, or null unless it is created for capture and replay.
std::shared_ptr<const ReplayableCopy> replayableStateOf(const VkSamplerCreateInfo& info);

}  // namespace tuff::icd
