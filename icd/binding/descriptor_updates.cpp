#include "icd/binding/descriptor_updates.h"

#include <cstring>

#include "icd/binding/descriptor_pool.h"
#include "icd/binding/noted_updates.h"
#include "icd/core/chain.h"
#include "icd/device/device.h"
#include "icd/report/reporter.h"
#include "icd/resources/acceleration_structure.h"
#include "icd/resources/buffer.h"
#include "icd/resources/buffer_view.h"
#include "icd/resources/image_view.h"
#include "icd/resources/sampler.h"

namespace tuff::icd {
namespace {

// What the application describes a descriptor with.
enum class Source : uint8_t { Image, Buffer, TexelBuffer, Structure, Bytes };

Source sourceOf(VkDescriptorType type) {
  switch (type) {
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC: return Source::Buffer;
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: return Source::TexelBuffer;
    case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR: return Source::Structure;
    case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK: return Source::Bytes;
    default: return Source::Image;
  }
}

// A handle that the type does not use may be anything.
void writeOne(SetCursor& cursor, VkDescriptorType type, const VkDescriptorImageInfo& info) {
  const bool hasView = type != VK_DESCRIPTOR_TYPE_SAMPLER && info.imageView != VK_NULL_HANDLE;
  const bool hasSampler = (type == VK_DESCRIPTOR_TYPE_SAMPLER || type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER) &&
                          !cursor.hasImmutableSampler();
  cursor.writeImage(hasView ? &ImageView::from(info.imageView)->textureFor(type) : nullptr,
                    hasSampler ? Sampler::stateOf(info.sampler) : nullptr);
}

void writeOne(SetCursor& cursor, VkDescriptorType, const VkDescriptorBufferInfo& info) {
  const BufferRange range = Buffer::rangeOf(info.buffer, info.offset, info.range);
  cursor.writeBuffer(range.address, range.size);
}

void writeOne(SetCursor& cursor, VkDescriptorType, VkBufferView view) {
  cursor.writeTexelBuffer(view ? BufferView::from(view)->record : TexelBufferRecord{});
}

void writeOne(SetCursor& cursor, VkDescriptorType, VkAccelerationStructureKHR structure) {
  cursor.writeStructure(memoryOf(structure).data());
}

template <class Info>
void writeEach(SetCursor& cursor, const VkDescriptorUpdateTemplateEntry& entry, const std::byte* data,
               DescriptorNotes* notes) {
  for (uint32_t i = 0; i < entry.descriptorCount; ++i) {
    Info info;
    std::memcpy(&info, data + i * entry.stride, sizeof(Info));
    if (notes != nullptr) noteWrite(*notes, cursor, entry.descriptorType, info);
    writeOne(cursor, entry.descriptorType, info);
  }
}

void applyEntry(const SetView& set, const VkDescriptorUpdateTemplateEntry& entry, const void* data,
                DescriptorNotes* notes) {
  SetCursor cursor = set.at(entry.dstBinding, entry.dstArrayElement);
  const std::byte* first = static_cast<const std::byte*>(data) + entry.offset;
  switch (sourceOf(entry.descriptorType)) {
    case Source::Image: return writeEach<VkDescriptorImageInfo>(cursor, entry, first, notes);
    case Source::Buffer: return writeEach<VkDescriptorBufferInfo>(cursor, entry, first, notes);
    case Source::TexelBuffer: return writeEach<VkBufferView>(cursor, entry, first, notes);
    case Source::Structure: return writeEach<VkAccelerationStructureKHR>(cursor, entry, first, notes);
    case Source::Bytes: return cursor.writeBytes({first, entry.descriptorCount});
  }
}

}  // namespace

void applyWrite(const SetView& set, const VkWriteDescriptorSet& write, DescriptorNotes* notes) {
  const auto apply = [&](const void* data, size_t stride) {
    applyEntry(set, {write.dstBinding, write.dstArrayElement, write.descriptorCount, write.descriptorType, 0, stride},
               data, notes);
  };
  switch (sourceOf(write.descriptorType)) {
    case Source::Image: return apply(write.pImageInfo, sizeof(VkDescriptorImageInfo));
    case Source::Buffer: return apply(write.pBufferInfo, sizeof(VkDescriptorBufferInfo));
    case Source::TexelBuffer: return apply(write.pTexelBufferView, sizeof(VkBufferView));
    case Source::Structure:
      return apply(findInChain<VkWriteDescriptorSetAccelerationStructureKHR>(write.pNext)->pAccelerationStructures,
                   sizeof(VkAccelerationStructureKHR));
    case Source::Bytes: return apply(findInChain<VkWriteDescriptorSetInlineUniformBlock>(write.pNext)->pData, 1);
  }
}

DescriptorUpdateTemplate::DescriptorUpdateTemplate(const VkDescriptorUpdateTemplateCreateInfo& info)
    : entries_(info.pDescriptorUpdateEntries, info.pDescriptorUpdateEntries + info.descriptorUpdateEntryCount),
      bindPoint_(info.pipelineBindPoint) {}

void DescriptorUpdateTemplate::apply(const SetView& set, const void* data, DescriptorNotes* notes) const {
  for (const VkDescriptorUpdateTemplateEntry& entry : entries_) applyEntry(set, entry, data, notes);
}

extern "C" {

void vkUpdateDescriptorSets(VkDevice device, uint32_t writeCount, const VkWriteDescriptorSet* writes,
                            uint32_t copyCount, const VkCopyDescriptorSet* copies) {
  DescriptorNotes* notes = descriptorNotesOf(*Device::from(device));
  for (const VkWriteDescriptorSet& write : std::span(writes, writeCount)) {
    applyWrite(DescriptorSet::from(write.dstSet)->view(), write, notes);
  }
  for (const VkCopyDescriptorSet& copy : std::span(copies, copyCount)) {
    const SetCursor source = DescriptorSet::from(copy.srcSet)->view().at(copy.srcBinding, copy.srcArrayElement);
    SetCursor target = DescriptorSet::from(copy.dstSet)->view().at(copy.dstBinding, copy.dstArrayElement);
    if (notes != nullptr) noteCopy(*notes, source, target, copy.descriptorCount);
    target.copy(source, copy.descriptorCount);
  }
}

VkResult vkCreateDescriptorUpdateTemplate(VkDevice device, const VkDescriptorUpdateTemplateCreateInfo* info,
                                          const VkAllocationCallbacks* allocator, VkDescriptorUpdateTemplate* out) {
  return create<DescriptorUpdateTemplate>(device, allocator, out, *info);
}

void vkDestroyDescriptorUpdateTemplate(VkDevice device, VkDescriptorUpdateTemplate updateTemplate,
                                       const VkAllocationCallbacks* allocator) {
  destroy<DescriptorUpdateTemplate>(device, updateTemplate, allocator);
}

void vkUpdateDescriptorSetWithTemplate(VkDevice device, VkDescriptorSet set, VkDescriptorUpdateTemplate updateTemplate,
                                       const void* data) {
  DescriptorUpdateTemplate::from(updateTemplate)
      ->apply(DescriptorSet::from(set)->view(), data, descriptorNotesOf(*Device::from(device)));
}

}  // extern "C"
}  // namespace tuff::icd
