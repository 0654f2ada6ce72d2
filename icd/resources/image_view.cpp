#include "icd/resources/image_view.h"

#include "icd/core/chain.h"
#include "icd/device/device.h"
#include "icd/report/reporter.h"
#include "icd/resources/image.h"
#include "icd/resources/sampler.h"

namespace tuff::icd {
namespace {

ViewDescription describe(Device& device, const VkImageViewCreateInfo& info) {
  ViewDescription view{.type = info.viewType,
                       .format = info.format,
                       .components = info.components,
                       .range = info.subresourceRange,
                       .minLod = chainedOr(info.pNext, &VkImageViewMinLodCreateInfoEXT::minLod, 0)};
  const auto conversion = chainedOr(info.pNext, &VkSamplerYcbcrConversionInfo::conversion, VK_NULL_HANDLE);
  if (conversion != VK_NULL_HANDLE) view.conversion = SamplerYcbcrConversion::from(conversion)->state;
  const VkFormat decodeMode = chainedOr(info.pNext, &VkImageViewASTCDecodeModeEXT::decodeMode, VK_FORMAT_UNDEFINED);
  view.decodesToBytes = decodeMode == VK_FORMAT_R8G8B8A8_UNORM;
  if (const Format& format = blockFormatOf(view); format.isCompressed())
    view.copy = Image::decodedCopiesOf(info.image).find(device.decodeBudget(), Image::storageOf(info.image), format);
  return view;
}

}  // namespace

ImageView::ImageView(Device& device, const VkImageViewCreateInfo& info)
    : image_(Image::storageOf(info.image)),
      description_(describe(device, info)),
      texture_(makeImageTexture(device.settings().cpu, image_, description_, device.settings().rendererSwitches)) {
  if (const auto* slices = findInChain<VkImageViewSlicedCreateInfoEXT>(info.pNext)) {
    ViewDescription sliced = description_;
    sliced.firstSlice = slices->sliceOffset;
    sliced.sliceCount = slices->sliceCount;
    slices_ = std::make_unique<ViewTexture>(
        makeImageTexture(device.settings().cpu, image_, sliced, device.settings().rendererSwitches));
  }
  replayable_ = ReplayableTextures::of(*this, info);
}

extern "C" {

VkResult vkCreateImageView(VkDevice device, const VkImageViewCreateInfo* info, const VkAllocationCallbacks* allocator,
                           VkImageView* out) {
  return create<ImageView>(device, allocator, out, *info);
}

void vkDestroyImageView(VkDevice device, VkImageView view, const VkAllocationCallbacks* allocator) {
  noteDestruction(device, ImageView::from(view));
  destroy<ImageView>(device, view, allocator);
}

}  // extern "C"
}  // namespace tuff::icd
