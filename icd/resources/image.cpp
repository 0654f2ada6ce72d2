#include "icd/resources/image.h"

#include "base/error.h"
#include "icd/core/chain.h"
#include "icd/core/enumerate.h"
#include "icd/device/device.h"
#include "icd/report/reporter.h"
#include "icd/resources/device_memory.h"
#include "runtime/checks/descriptor_notes.h"
#include "runtime/checks/memory_contents.h"
#include "runtime/image/garbage.h"
#include "runtime/image/sparse_images.h"

namespace tuff::icd {
namespace {

// The planes that the application has laid out, if it has. Throws an Error where it does not offer the linear modifier.
std::span<const VkSubresourceLayout> givenPlanesOf(const VkImageCreateInfo& info) {
  if (info.tiling != VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT) return {};
  const auto* given = findInChain<VkImageDrmFormatModifierExplicitCreateInfoEXT>(info.pNext);
  if (given != nullptr && given->drmFormatModifier == kLinearModifier)
    return {given->pPlaneLayouts, given->drmFormatModifierPlaneCount};
  const auto* list = findInChain<VkImageDrmFormatModifierListCreateInfoEXT>(info.pNext);
  if (list == nullptr || std::count(list->pDrmFormatModifiers, list->pDrmFormatModifiers + list->drmFormatModifierCount,
                                    kLinearModifier) == 0)
    fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "the only DRM format modifier is DRM_FORMAT_MOD_LINEAR");
  return {};
}

// The memory planes of a linear image are its format's planes.
VkImageAspectFlags formatAspectOf(VkImageAspectFlags aspect) {
  switch (aspect) {
    case VK_IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT: return VK_IMAGE_ASPECT_PLANE_0_BIT;
    case VK_IMAGE_ASPECT_MEMORY_PLANE_1_BIT_EXT: return VK_IMAGE_ASPECT_PLANE_1_BIT;
    case VK_IMAGE_ASPECT_MEMORY_PLANE_2_BIT_EXT: return VK_IMAGE_ASPECT_PLANE_2_BIT;
    default: return aspect;
  }
}

void describeSparsePlane(VkSparseImageMemoryRequirements2& out, const VkSparseImageMemoryRequirements& plane) {
  out.memoryRequirements = plane;
}

}  // namespace

Image::Image(const VkImageCreateInfo& info)
    : storage_(info, givenPlanesOf(info)),
      disjoint_((info.flags & VK_IMAGE_CREATE_DISJOINT_BIT) != 0 && storage_.format().isMultiPlanar()),
      transient_((info.usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT) != 0),
      hasSliceLayouts_((info.flags & VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT) != 0),
      isSparse_((info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) != 0),
      hasResidency_((info.flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT) != 0),
      padding_((chainedOr(info.pNext, &VkExternalMemoryImageCreateInfo::handleTypes, 0) & kHostAllocation) != 0
                   ? kMemoryPadding
                   : 0),
      heapViews_(info) {}

Image::Image(Device& device, const VkImageCreateInfo& info) : Image(info) {
  if (!isSparse_) return;
  if (disjoint_) fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "an image cannot be both sparse and disjoint");
  if (!hasResidency_) {
    sparseRange_ = std::make_unique<SparseRange>(memoryBytes({}), Replay{}, false);
    bind(device, {}, sparseRange_->data());
    return;
  }
  if (!hasSparseBlockShape(storage_.format()) || info.imageType == VK_IMAGE_TYPE_1D ||
      info.tiling != VK_IMAGE_TILING_OPTIMAL || padding_ != 0) {
    fail(
        VK_ERROR_FORMAT_NOT_SUPPORTED,
        "sparse residency needs an optimal 2D or 3D image that is not external, with texels of 1, 2, 4, 8 or 16 bytes");
  }
  // Addresses cost nothing, so as many zeros follow. A read that strays without robustness finds them, as on a GPU.
  std::byte* pages = sparsePages_.emplace(2 * storage_.bytes(), Replay{}, AddressChoice::Apart).data();
  sparseImage_ = std::make_unique<SparseImage>(device.sparseImages(), storage_, pages, info);
  bind(device, {}, pages);
}

Image::~Image() = default;

std::vector<VkSparseImageMemoryRequirements> Image::sparseRequirements() const {
  if (!hasResidency_) return {};
  const SparseLayout layout(storage_);
  std::vector<VkSparseImageMemoryRequirements> planes(storage_.format().planeCount());
  for (uint32_t plane = 0; plane < planes.size(); ++plane) planes[plane] = layout.requirements(plane);
  return planes;
}

uint64_t Image::memoryBytes(VkImageAspectFlags plane) const {
  return (disjoint_ ? storage_.planeBytes(storage_.format().planeOf(formatAspectOf(plane))) : storage_.bytes()) +
         2 * padding_;
}

void Image::describeMemory(VkImageAspectFlags plane, VkMemoryRequirements2& requirements) const {
  if (isSparse_) {
    const uint64_t bytes =
        hasResidency_ ? uint64_t{SparseLayout(storage_).blockCount()} * kSparseBlockBytes : memoryBytes(plane);
    return describeRequirements(SparseRange::requirements(bytes), requirements);
  }
  describeRequirements({memoryBytes(plane), kMemoryAlignment, kOrdinaryMemory | (transient_ ? kLazyMemory : 0)},
                       requirements);
}

void Image::bind(Device& device, VkImageAspectFlags plane, std::byte* memory) {
  const uint32_t index = disjoint_ ? storage_.format().planeOf(formatAspectOf(plane)) : 0;
  if (disjoint_) {
    storage_.bindPlane(index, memory + padding_);
  } else {
    storage_.bind(memory + padding_);
  }
  if (Reporter* reporter = device.reporter())
    mapEntries_[index] = reporter->images().add(*this, memory, memoryBytes(plane));
}

void Image::spoil(Device& device, VkImageSubresourceRange range) const {
  if (isSparse_) return;
  if (storage_.type() == VK_IMAGE_TYPE_3D && !hasSliceLayouts_) range.layerCount = VK_REMAINING_ARRAY_LAYERS;
  if (const auto seed = device.settings().chaosSeed) fillWithGarbage(device.workers(), storage_, range, *seed);
  if (MemoryContents* contents = contentsOf(device)) contents->undefine(storage_, range);
}

void Image::describeLayout(const VkImageSubresource& subresource, VkSubresourceLayout2& layout) const {
  layout.subresourceLayout =
      storage_.layoutOf({formatAspectOf(subresource.aspectMask), subresource.mipLevel, subresource.arrayLayer});
  layout.subresourceLayout.offset += padding_;
  fillInChain<VkSubresourceHostMemcpySize>(layout.pNext, {.size = layout.subresourceLayout.size});
}

extern "C" {

VkResult vkCreateImage(VkDevice device, const VkImageCreateInfo* info, const VkAllocationCallbacks* allocator,
                       VkImage* out) {
  if (imageFeatures(formatOf(info->format)) == 0) {
    fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "an image cannot have VkFormat ", info->format);
  }
  if (const uint64_t bytes = ImageStorage(*info, givenPlanesOf(*info)).bytes(); bytes > kMaxResourceBytes) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "an image of ", bytes, " bytes is over the limit of ", kMaxResourceBytes);
  }
  return create<Image>(device, allocator, out, *info);
}

void vkDestroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks* allocator) {
  DescriptorNotes* notes = descriptorNotesOf(*Device::from(device));
  if (notes != nullptr && image != VK_NULL_HANDLE) {
    const ImageStorage& storage = Image::storageOf(image);
    notes->noteFreed(storage.planeSurface(0, 0).data, storage.bytes(), &storage);
  }
  destroy<Image>(device, image, allocator);
}

void vkGetDeviceImageMemoryRequirements(VkDevice, const VkDeviceImageMemoryRequirements* info,
                                        VkMemoryRequirements2* requirements) {
  Image(*info->pCreateInfo).describeMemory(info->planeAspect, *requirements);
}

void vkGetImageMemoryRequirements2(VkDevice, const VkImageMemoryRequirementsInfo2* info,
                                   VkMemoryRequirements2* requirements) {
  const VkImageAspectFlags plane = chainedOr(info->pNext, &VkImagePlaneMemoryRequirementsInfo::planeAspect, {});
  Image::from(info->image)->describeMemory(plane, *requirements);
}

void vkGetImageMemoryRequirements(VkDevice device, VkImage image, VkMemoryRequirements* requirements) {
  const VkImageMemoryRequirementsInfo2 info{.image = image};
  VkMemoryRequirements2 result{};
  vkGetImageMemoryRequirements2(device, &info, &result);
  *requirements = result.memoryRequirements;
}

void vkGetDeviceImageSparseMemoryRequirements(VkDevice, const VkDeviceImageMemoryRequirements* info, uint32_t* count,
                                              VkSparseImageMemoryRequirements2* requirements) {
  enumerate(Image(*info->pCreateInfo).sparseRequirements(), count, requirements, describeSparsePlane);
}

void vkGetImageSparseMemoryRequirements2(VkDevice, const VkImageSparseMemoryRequirementsInfo2* info, uint32_t* count,
                                         VkSparseImageMemoryRequirements2* requirements) {
  enumerate(Image::from(info->image)->sparseRequirements(), count, requirements, describeSparsePlane);
}

void vkGetImageSparseMemoryRequirements(VkDevice, VkImage image, uint32_t* count,
                                        VkSparseImageMemoryRequirements* requirements) {
  enumerate(Image::from(image)->sparseRequirements(), count, requirements);
}

VkResult vkGetImageDrmFormatModifierPropertiesEXT(VkDevice, VkImage,
                                                  VkImageDrmFormatModifierPropertiesEXT* properties) {
  properties->drmFormatModifier = kLinearModifier;
  return VK_SUCCESS;
}

void vkGetDeviceImageSubresourceLayout(VkDevice, const VkDeviceImageSubresourceInfo* info,
                                       VkSubresourceLayout2* layout) {
  Image(*info->pCreateInfo).describeLayout(info->pSubresource->imageSubresource, *layout);
}

void vkGetImageSubresourceLayout2(VkDevice, VkImage image, const VkImageSubresource2* subresource,
                                  VkSubresourceLayout2* layout) {
  Image::from(image)->describeLayout(subresource->imageSubresource, *layout);
}

void vkGetImageSubresourceLayout(VkDevice device, VkImage image, const VkImageSubresource* subresource,
                                 VkSubresourceLayout* layout) {
  const VkImageSubresource2 wanted{.imageSubresource = *subresource};
  VkSubresourceLayout2 result{};
  vkGetImageSubresourceLayout2(device, image, &wanted, &result);
  *layout = result.subresourceLayout;
}

}  // extern "C"
}  // namespace tuff::icd
