// Writes records to the application's memory, for descriptor buffers and heaps.
#include <algorithm>
#include <bit>
#include <cstring>

#include "base/error.h"
#include "base/vulkan_descriptors.h"
#include "descriptors/set_layout.h"
#include "icd/device/device.h"
#include "icd/device/heap_samplers.h"
#include "icd/resources/image.h"
#include "icd/resources/image_view.h"
#include "icd/resources/sampler.h"

namespace tuff::icd {
namespace {

using RecordBytes = std::array<std::byte, kRecordBytes>;

template <class Record>
RecordBytes bytesOf(const Record& record) {
  return std::bit_cast<RecordBytes>(record);
}

std::byte* hostAddress(VkDeviceAddress address) { return reinterpret_cast<std::byte*>(address); }

const tuff::Sampler* stateOf(VkSampler sampler) {
  const ReplayableCopy* replayable = sampler != VK_NULL_HANDLE ? Sampler::from(sampler)->replayable() : nullptr;
  return replayable != nullptr ? static_cast<const tuff::Sampler*>(replayable->data()) : Sampler::stateOf(sampler);
}

const Texture* textureOf(const VkDescriptorImageInfo* info, VkDescriptorType type) {
  if (info == nullptr || info->imageView == VK_NULL_HANDLE) return nullptr;
  const ImageView& view = *ImageView::from(info->imageView);
  return view.replayable() != nullptr ? &view.replayable()->textureFor(type) : &view.textureFor(type);
}

[[noreturn]] void refuseType(VkDescriptorType type, const char* place) {
  fail(VK_ERROR_UNKNOWN, "a descriptor of VkDescriptorType ", type, " cannot be written to a ", place);
}

// The members of the union that point to one structure are interchangeable.
RecordBytes recordOf(const VkDescriptorGetInfoEXT& info) {
  const VkDescriptorDataEXT& data = info.data;
  switch (info.type) {
    case VK_DESCRIPTOR_TYPE_SAMPLER:
      return bytesOf(ImageRecord::of(nullptr, data.pSampler ? stateOf(*data.pSampler) : nullptr));
    case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
      if (data.pCombinedImageSampler == nullptr) return {};
      return bytesOf(ImageRecord::of(textureOf(data.pCombinedImageSampler, info.type),
                                     stateOf(data.pCombinedImageSampler->sampler)));
    case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
    case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT:
      return bytesOf(ImageRecord::of(textureOf(data.pSampledImage, info.type), nullptr));
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: {
      const VkDescriptorAddressInfoEXT* texels = data.pUniformTexelBuffer;
      if (texels == nullptr) return {};
      return bytesOf(TexelBufferRecord::of(texels->format, hostAddress(texels->address), texels->range));
    }
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
      if (data.pUniformBuffer == nullptr) return {};
      return bytesOf(BufferRecord(hostAddress(data.pUniformBuffer->address), data.pUniformBuffer->range));
    case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR:
      return bytesOf(accelerationStructureRecord(hostAddress(data.accelerationStructure)));
    default: refuseType(info.type, "descriptor buffer");
  }
}

RecordBytes recordOf(Device& device, const VkResourceDescriptorInfoEXT& info) {
  const VkResourceDescriptorDataEXT& data = info.data;
  if (data.pImage == nullptr) return {};
  switch (info.type) {
    case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
    case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: {
      const VkImageViewCreateInfo& view = *data.pImage->pView;
      return bytesOf(ImageRecord::of(&Image::from(view.image)->heapViews().intern(device, view, info.type), nullptr));
    }
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: {
      const VkDeviceAddressRangeEXT& range = data.pTexelBuffer->addressRange;
      return bytesOf(TexelBufferRecord::of(data.pTexelBuffer->format, hostAddress(range.address), range.size));
    }
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
      return bytesOf(BufferRecord(hostAddress(data.pAddressRange->address), data.pAddressRange->size));
    case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR:
      return bytesOf(accelerationStructureRecord(hostAddress(data.pAddressRange->address)));
    default: refuseType(info.type, "resource heap");
  }
}

void write(const RecordBytes& record, void* target, size_t room) {
  if (room < record.size())
    fail(VK_ERROR_UNKNOWN, "a descriptor of ", record.size(), " bytes does not fit in ", room, " bytes");
  std::memcpy(target, record.data(), record.size());
}

}  // namespace

extern "C" {

void vkGetDescriptorEXT(VkDevice, const VkDescriptorGetInfoEXT* info, size_t bytes, void* descriptor) {
  write(recordOf(*info), descriptor, bytes);
  const size_t nullBytes = std::min<size_t>(bytes, bytesInDescriptorBuffer(info->type)) - kRecordBytes;
  std::memset(static_cast<std::byte*>(descriptor) + kRecordBytes, 0, nullBytes);
}

VkResult vkWriteResourceDescriptorsEXT(VkDevice device, uint32_t count, const VkResourceDescriptorInfoEXT* resources,
                                       const VkHostAddressRangeEXT* descriptors) {
  for (uint32_t i = 0; i < count; ++i)
    write(recordOf(*Device::from(device), resources[i]), descriptors[i].address, descriptors[i].size);
  return VK_SUCCESS;
}

VkResult vkWriteSamplerDescriptorsEXT(VkDevice device, uint32_t count, const VkSamplerCreateInfo* samplers,
                                      const VkHostAddressRangeEXT* descriptors) {
  for (uint32_t i = 0; i < count; ++i) {
    const tuff::Sampler* state = Device::from(device)->heapSamplers().intern(samplers[i]);
    write(bytesOf(ImageRecord::of(nullptr, state)), descriptors[i].address, descriptors[i].size);
  }
  return VK_SUCCESS;
}

VkDeviceSize vkGetPhysicalDeviceDescriptorSizeEXT(VkPhysicalDevice, VkDescriptorType) { return kRecordBytes; }

VkResult vkRegisterCustomBorderColorEXT(VkDevice device, const VkSamplerCustomBorderColorCreateInfoEXT*,
                                        VkBool32 isRequested, uint32_t* index) {
  HeapSamplers& samplers = Device::from(device)->heapSamplers();
  if (isRequested != VK_FALSE) {
    samplers.takeBorderColorIndex(*index);
  } else {
    *index = samplers.takeBorderColorIndex();
  }
  return VK_SUCCESS;
}

void vkUnregisterCustomBorderColorEXT(VkDevice device, uint32_t index) {
  Device::from(device)->heapSamplers().releaseBorderColorIndex(index);
}

}  // extern "C"
}  // namespace tuff::icd
