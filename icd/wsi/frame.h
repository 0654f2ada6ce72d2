#pragma once

#include "icd/resources/device_memory.h"
#include "runtime/image/image_storage.h"

namespace tuff::icd {

// How an image is fitted to a window of another size.
struct Scaling {
  VkPresentScalingFlagsEXT behavior = 0;  // With none, the image is shown as it is.
  VkPresentGravityFlagsEXT gravityX = 0;
  VkPresentGravityFlagsEXT gravityY = 0;
};

// One image on its way to a window.
struct Picture {
  const ImageStorage& image;
  VkExtent2D extent;  // Of the frame that shows it.
  Scaling scaling;
  bool paced;    // It should wait for the display to refresh, where the window system says when that is.
  bool awaited;  // The application may wait until it is shown, so it must be when show() returns.
};

// The description of a plain colour image.
VkImageCreateInfo colorImageInfo(VkFormat format, VkExtent2D extent, VkImageTiling tiling);

// A window's pixels, in memory that its server can map. Presenting copies an image into a frame, so the image is free
// again at once, and need not have the window's format or size.
class Frame {
 public:
  Frame(Device& device, VkFormat format, VkExtent2D extent);

  bool hasExtent(VkExtent2D extent) const;
  Surface pixels() const { return storage_.planeSurface(0, 0); }

  // A new file descriptor, which the caller owns. The pixels start at DeviceMemory::kFileOffset.
  int exportFile() const { return memory_.exportFile(); }

  void paint(const Picture& picture);

 private:
  Device& device_;
  ImageStorage storage_;
  DeviceMemory memory_;
};

}  // namespace tuff::icd
