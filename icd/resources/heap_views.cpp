#include "icd/resources/heap_views.h"

#include <bit>
#include <cstring>
#include <optional>

#include "icd/core/chain.h"
#include "icd/resources/descriptor_capture.h"
#include "icd/resources/image_view.h"
#include "icd/resources/sampler.h"

namespace tuff::icd {

struct HeapViews::View {
  View(Device& device, const VkImageViewCreateInfo& info) : view(device, info) {}

  ImageView view;
  std::optional<ReplayableTextures> replayable;
};

// Descriptor buffers ask for capture and replay with the same bit.
HeapViews::HeapViews(const VkImageCreateInfo& info) {
  if ((info.flags & VK_IMAGE_CREATE_DESCRIPTOR_HEAP_CAPTURE_REPLAY_BIT_EXT) == 0) return;
  const CaptureData replayed = replayedData(info.pNext);
  isReplay_ = replayed != 0;
  captureData_ = isReplay_ ? replayed : nextCaptureNumber();
}

// All that shapes a view's textures, with no handle or address in it.
HeapViews::Key HeapViews::keyOf(const VkImageViewCreateInfo& info) const {
  const VkSamplerYcbcrConversion conversion =
      chainedOr(info.pNext, &VkSamplerYcbcrConversionInfo::conversion, VK_NULL_HANDLE);
  Key key{};
  const auto pack = [&](const auto&... parts) {
    static_assert((sizeof parts + ...) <= sizeof(Key));
    static_assert((std::has_unique_object_representations_v<std::remove_cvref_t<decltype(parts)>> && ...));
    auto* next = reinterpret_cast<std::byte*>(key.data());
    ((next = static_cast<std::byte*>(std::memcpy(next, &parts, sizeof parts)) + sizeof parts), ...);
  };
  pack(captureData_, info.viewType, info.format, info.components, info.subresourceRange,
       std::bit_cast<uint32_t>(chainedOr(info.pNext, &VkImageViewMinLodCreateInfoEXT::minLod, 0)),
       chainedOr(info.pNext, &VkImageViewSlicedCreateInfoEXT::sliceOffset, 0),
       chainedOr(info.pNext, &VkImageViewSlicedCreateInfoEXT::sliceCount, 0),
       chainedOr(info.pNext, &VkImageViewASTCDecodeModeEXT::decodeMode, VK_FORMAT_UNDEFINED),
       uint32_t{conversion != VK_NULL_HANDLE},
       conversion != VK_NULL_HANDLE ? SamplerYcbcrConversion::from(conversion)->state : YcbcrConversion{});
  return key;
}

const Texture& HeapViews::intern(Device& device, const VkImageViewCreateInfo& info, VkDescriptorType type) {
  const Key key = keyOf(info);
  const std::lock_guard lock(mutex_);
  std::shared_ptr<const View>& known = views_[key];
  if (known == nullptr) {
    const auto made = std::make_shared<View>(device, info);
    if (captureData_ != 0) {
      const CaptureData place = ReplayableTextures::placeFor(stableHash(std::as_bytes(std::span(key))));
      made->replayable.emplace(made->view, place, isReplay_);
    }
    known = made;
  }
  return known->replayable ? known->replayable->textureFor(type) : known->view.textureFor(type);
}

}  // namespace tuff::icd
