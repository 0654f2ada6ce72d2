#pragma once

#include <memory>
#include <optional>

#include "icd/core/object.h"
#include "icd/device/resource_map.h"
#include "icd/resources/heap_views.h"
#include "icd/resources/sparse.h"
#include "runtime/compression/decoded_copy.h"
#include "runtime/image/image_storage.h"

namespace tuff {
class SparseImage;
}

namespace tuff::icd {

class Device;

class Image : public Handled<Image, VkImage, VK_OBJECT_TYPE_IMAGE> {
 public:
  // Only the second gives a sparse image its addresses.
  explicit Image(const VkImageCreateInfo& info);
  Image(Device& device, const VkImageCreateInfo& info);
  ~Image();

  static const ImageStorage& storageOf(VkImage image) { return from(image)->storage_; }
  static DecodedCopies& decodedCopiesOf(VkImage image) { return from(image)->decodedCopies_; }

  // `plane` counts only in a disjoint image.
  uint64_t memoryBytes(VkImageAspectFlags plane) const;
  void describeMemory(VkImageAspectFlags plane, VkMemoryRequirements2& requirements) const;
  void bind(Device& device, VkImageAspectFlags plane, std::byte* memory);

  // A sparse image has the second if it has sparse residency, and otherwise the first.
  SparseRange* sparseRange() const { return sparseRange_.get(); }
  SparseImage* sparseImage() const { return sparseImage_.get(); }
  std::vector<VkSparseImageMemoryRequirements> sparseRequirements() const;

  void describeLayout(const VkImageSubresource& subresource, VkSubresourceLayout2& layout) const;

  // What a transition from VK_IMAGE_LAYOUT_UNDEFINED does under TUFF_CHAOS and TUFF_CHECK.
  void spoil(Device& device, VkImageSubresourceRange range) const;

  HeapViews& heapViews() { return heapViews_; }

 private:
  ImageStorage storage_;
  DecodedCopies decodedCopies_;
  bool disjoint_;
  bool transient_;
  bool hasSliceLayouts_;  // A barrier may name some slices of this 3D image as if they were layers.
  bool isSparse_;
  bool hasResidency_;
  uint32_t padding_;  // Its own, on both sides, where its memory may be the application's and have none.
  std::unique_ptr<SparseRange> sparseRange_;
  std::optional<SparsePages> sparsePages_;
  std::unique_ptr<SparseImage> sparseImage_;
  std::array<ResourceMap::Entry, kMaxPlanes> mapEntries_;
  HeapViews heapViews_;
};

}  // namespace tuff::icd
