#include "icd/resources/descriptor_capture.h"

#include <cstring>

#include "base/arithmetic.h"
#include "icd/core/chain.h"
#include "icd/device/heap_samplers.h"
#include "icd/instance/limits.h"
#include "icd/resources/buffer.h"
#include "icd/resources/image.h"
#include "icd/resources/image_view.h"
#include "icd/resources/sampler.h"

namespace tuff::icd {
namespace {

struct Textures {
  ViewTexture sampled;
  ViewTexture storage;
};

static_assert(std::is_trivially_copyable_v<Textures>);
static_assert(sizeof(CaptureData) == kCaptureDataBytes);

uintptr_t nullTextureAddress() { return reinterpret_cast<uintptr_t>(&kNullTexture); }

ReplayableCopy copyTextures(const ImageView& view, CaptureData place) {
  const Textures textures{static_cast<const ViewTexture&>(view.textureFor(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE)),
                          static_cast<const ViewTexture&>(view.textureFor(VK_DESCRIPTOR_TYPE_STORAGE_IMAGE))};
  return {std::as_bytes(std::span(&textures, 1)), nullTextureAddress() + place};
}

VkResult give(CaptureData data, void* out) {
  std::memcpy(out, &data, sizeof data);
  return VK_SUCCESS;
}

}  // namespace

CaptureData replayedData(const void* next) {
  const VkHostAddressRangeConstEXT* range = chainedOr(next, &VkOpaqueCaptureDataCreateInfoEXT::pData, nullptr);
  const void* bytes =
      range != nullptr && range->size >= sizeof(CaptureData)
          ? range->address
          : chainedOr(next, &VkOpaqueCaptureDescriptorDataCreateInfoEXT::opaqueCaptureDescriptorData, nullptr);
  CaptureData data = 0;
  if (bytes != nullptr) std::memcpy(&data, bytes, sizeof data);
  return data;
}

// Linux hands out addresses downwards from just above the libraries, and does not get this far below them. QEMU and
// Valgrind put libraries near the bottom, and there the places lie as far above.
CaptureData ReplayableTextures::placeFor(uint64_t number) {
  constexpr uint64_t kNearest = uint64_t{1} << 43;
  constexpr uint64_t kBytes = alignUp<uint64_t>(sizeof(Textures), kPageBytes);
  constexpr uint64_t kPlaces = kNearest / kBytes;
  const uint64_t distance = kNearest + number % kPlaces * kBytes;
  const bool hasRoomBelow = nullTextureAddress() > 3 * kNearest;
  return (hasRoomBelow ? 0 - distance : distance) - nullTextureAddress() % kPageBytes;
}

ReplayableTextures::ReplayableTextures(const ImageView& view, CaptureData place, bool isReplay)
    : copy_(copyTextures(view, place)) {
  if (isReplay) copy_.requireAt(nullTextureAddress() + place, "an image view");
}

std::unique_ptr<const ReplayableTextures> ReplayableTextures::of(const ImageView& view,
                                                                 const VkImageViewCreateInfo& info) {
  if ((info.flags & VK_IMAGE_VIEW_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT) == 0) return nullptr;
  const CaptureData replayed = replayedData(info.pNext);
  const CaptureData place = replayed != 0 ? replayed : placeFor(nextCaptureNumber());
  return std::make_unique<const ReplayableTextures>(view, place, replayed != 0);
}

const Texture& ReplayableTextures::textureFor(VkDescriptorType type) const {
  const auto& textures = *static_cast<const Textures*>(copy_.data());
  return type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE ? textures.storage : textures.sampled;
}

CaptureData ReplayableTextures::place() const { return copy_.address() - nullTextureAddress(); }

std::shared_ptr<const ReplayableCopy> replayableStateOf(const VkSamplerCreateInfo& info) {
  if ((info.flags & VK_SAMPLER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT) == 0) return nullptr;
  return replayableSampler(samplerBytesOf(info), replayedData(info.pNext));
}

extern "C" {

VkResult vkGetBufferOpaqueCaptureDescriptorDataEXT(VkDevice device, const VkBufferCaptureDescriptorDataInfoEXT* info,
                                                   void* data) {
  const VkBufferDeviceAddressInfo buffer{.buffer = info->buffer};
  return give(vkGetBufferOpaqueCaptureAddress(device, &buffer), data);
}

VkResult vkGetImageOpaqueCaptureDescriptorDataEXT(VkDevice, const VkImageCaptureDescriptorDataInfoEXT* info,
                                                  void* data) {
  return give(Image::from(info->image)->heapViews().captureData(), data);
}

VkResult vkGetImageOpaqueCaptureDataEXT(VkDevice, uint32_t count, const VkImage* images, VkHostAddressRangeEXT* data) {
  for (uint32_t i = 0; i < count; ++i) give(Image::from(images[i])->heapViews().captureData(), data[i].address);
  return VK_SUCCESS;
}

VkResult vkGetImageViewOpaqueCaptureDescriptorDataEXT(VkDevice, const VkImageViewCaptureDescriptorDataInfoEXT* info,
                                                      void* data) {
  const ReplayableTextures* textures = ImageView::from(info->imageView)->replayable();
  return give(textures != nullptr ? textures->place() : 0, data);
}

VkResult vkGetSamplerOpaqueCaptureDescriptorDataEXT(VkDevice, const VkSamplerCaptureDescriptorDataInfoEXT* info,
                                                    void* data) {
  const ReplayableCopy* state = Sampler::from(info->sampler)->replayable();
  return give(state != nullptr ? state->address() : 0, data);
}

// Its descriptor is its address, which follows from that of its buffer's memory. So its data has no bytes.
VkResult vkGetAccelerationStructureOpaqueCaptureDescriptorDataEXT(
    VkDevice, const VkAccelerationStructureCaptureDescriptorDataInfoEXT*, void*) {
  return VK_SUCCESS;
}

}  // extern "C"
}  // namespace tuff::icd
