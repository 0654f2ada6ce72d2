#include "icd/wsi/frame.h"

#include <algorithm>

#include "icd/device/device.h"
#include "runtime/transfer/transfers.h"

namespace tuff::icd {
namespace {

constexpr VkExportMemoryAllocateInfo kShareable{.sType = VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO,
                                                .handleTypes = kOpaqueFd};
constexpr VkImageSubresourceLayers kColor{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

struct Interval {
  int32_t start;
  int32_t length;
};

// Which part of the image goes where in the frame, along one axis.
struct Placement {
  Interval from;
  Interval to;

  bool isScaled() const { return from.length != to.length; }
};

VkExtent2D scaledExtent(const Picture& picture) {
  const uint32_t width = picture.image.extent().width;
  const uint32_t height = picture.image.extent().height;
  const VkExtent2D frame = picture.extent;
  if (picture.scaling.behavior == VK_PRESENT_SCALING_STRETCH_BIT_EXT) return frame;
  if (picture.scaling.behavior != VK_PRESENT_SCALING_ASPECT_RATIO_STRETCH_BIT_EXT) return {width, height};
  return {std::clamp(width * frame.height / height, 1U, frame.width),
          std::clamp(height * frame.width / width, 1U, frame.height)};
}

// Only an image that is not scaled can be larger than the frame, and then it is cropped.
Placement place(int32_t image, int32_t scaled, int32_t frame, VkPresentGravityFlagsEXT gravity) {
  const int32_t spare = frame - scaled;
  const int32_t offset = gravity == VK_PRESENT_GRAVITY_MAX_BIT_EXT        ? spare
                         : gravity == VK_PRESENT_GRAVITY_CENTERED_BIT_EXT ? spare / 2
                                                                          : 0;
  if (spare < 0) return {{-offset, frame}, {0, frame}};
  return {{0, image}, {offset, scaled}};
}

VkOffset3D startOf(Interval x, Interval y) { return {x.start, y.start, 0}; }
VkOffset3D endOf(Interval x, Interval y) { return {x.start + x.length, y.start + y.length, 1}; }

}  // namespace

VkImageCreateInfo colorImageInfo(VkFormat format, VkExtent2D extent, VkImageTiling tiling) {
  return {.imageType = VK_IMAGE_TYPE_2D,
          .format = format,
          .extent = {extent.width, extent.height, 1},
          .mipLevels = 1,
          .arrayLayers = 1,
          .samples = VK_SAMPLE_COUNT_1_BIT,
          .tiling = tiling};
}

Frame::Frame(Device& device, VkFormat format, VkExtent2D extent)
    : device_(device),
      storage_(colorImageInfo(format, extent, VK_IMAGE_TILING_LINEAR)),
      memory_({.pNext = &kShareable, .allocationSize = storage_.bytes()}) {
  storage_.bind(memory_.data());
}

bool Frame::hasExtent(VkExtent2D extent) const {
  return storage_.extent().width == extent.width && storage_.extent().height == extent.height;
}

// A swapchain covers the same part of a frame every time, so the rest stays as black as new memory is.
void Frame::paint(const Picture& picture) {
  const ImageStorage& image = picture.image;
  const VkExtent2D scaled = scaledExtent(picture);
  const Placement x = place(image.extent().width, scaled.width, picture.extent.width, picture.scaling.gravityX);
  const Placement y = place(image.extent().height, scaled.height, picture.extent.height, picture.scaling.gravityY);
  const bool isScaled = x.isScaled() || y.isScaled();

  const Transfers transfers(device_.settings().cpu, device_.workers());
  if (!isScaled && &image.format() == &storage_.format()) {
    transfers.copyImage(image, storage_,
                        {.srcSubresource = kColor,
                         .srcOffset = startOf(x.from, y.from),
                         .dstSubresource = kColor,
                         .dstOffset = startOf(x.to, y.to),
                         .extent = {static_cast<uint32_t>(x.to.length), static_cast<uint32_t>(y.to.length), 1}});
  } else {
    transfers.blit(image, storage_,
                   {.srcSubresource = kColor,
                    .srcOffsets = {startOf(x.from, y.from), endOf(x.from, y.from)},
                    .dstSubresource = kColor,
                    .dstOffsets = {startOf(x.to, y.to), endOf(x.to, y.to)}},
                   isScaled ? VK_FILTER_LINEAR : VK_FILTER_NEAREST);
  }
}

}  // namespace tuff::icd
