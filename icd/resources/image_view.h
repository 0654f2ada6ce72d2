#pragma once

#include <memory>

#include "icd/core/object.h"
#include "icd/resources/descriptor_capture.h"
#include "runtime/texture/view_texture.h"

namespace tuff::icd {

class Device;

class ImageView : public Handled<ImageView, VkImageView, VK_OBJECT_TYPE_IMAGE_VIEW> {
 public:
  ImageView(Device& device, const VkImageViewCreateInfo& info);

  const Texture& textureFor(VkDescriptorType type) const {
    return slices_ && type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE ? *slices_ : texture_;
  }

  const ImageStorage& image() const { return image_; }
  const ReplayableTextures* replayable() const { return replayable_.get(); }

  // An attachment has all of its format's aspects, whichever the view names.
  VkImageAspectFlags attachmentAspects() const { return formatOf(description_.format).aspects; }
  Surface attachment(VkImageAspectFlags aspect) const { return attachmentSurface(image_, description_, aspect); }

 private:
  const ImageStorage& image_;
  ViewDescription description_;
  ViewTexture texture_;
  std::unique_ptr<ViewTexture> slices_;  // Of a sliced view of a 3D image.
  std::unique_ptr<const ReplayableTextures> replayable_;
};

}  // namespace tuff::icd
