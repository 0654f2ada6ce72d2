#include "icd/binding/noted_updates.h"

#include "icd/resources/acceleration_structure.h"
#include "icd/resources/buffer.h"
#include "icd/resources/buffer_view.h"
#include "icd/resources/image_view.h"
#include "icd/resources/sampler.h"

namespace tuff::icd {
namespace {

DescriptorClass classOf(VkDescriptorType type) {
  switch (type) {
    case VK_DESCRIPTOR_TYPE_SAMPLER: return DescriptorClass::Sampler;
    case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER: return DescriptorClass::CombinedSampler;
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE: return DescriptorClass::StorageImage;
    case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: return DescriptorClass::InputAttachment;
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER: return DescriptorClass::UniformTexelBuffer;
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: return DescriptorClass::StorageTexelBuffer;
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC: return DescriptorClass::UniformBuffer;
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC: return DescriptorClass::StorageBuffer;
    case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR: return DescriptorClass::AccelerationStructure;
    default: return DescriptorClass::SampledImage;
  }
}

void note(DescriptorNotes& notes, const SetCursor& cursor, VkDescriptorType type, const Object* object,
          const std::byte* data) {
  if (cursor.record() != nullptr) notes.write(cursor.record(), {.kind = classOf(type), .object = object, .data = data});
}

}  // namespace

void noteWrite(DescriptorNotes& notes, const SetCursor& cursor, VkDescriptorType type,
               const VkDescriptorImageInfo& info) {
  DescriptorNotes::Source source{classOf(type)};
  const bool isSampler = source.kind == DescriptorClass::Sampler;
  if (const ImageView* view = isSampler ? nullptr : ImageView::from(info.imageView)) {
    source.object = static_cast<const Object*>(view);
    source.image = &view->image();
    source.data = view->image().planeSurface(0, 0).data;
  }
  if ((isSampler || source.kind == DescriptorClass::CombinedSampler) && !cursor.hasImmutableSampler())
    source.sampler = static_cast<const Object*>(Sampler::from(info.sampler));
  if (cursor.record() != nullptr) notes.write(cursor.record(), source);
}

void noteWrite(DescriptorNotes& notes, const SetCursor& cursor, VkDescriptorType type,
               const VkDescriptorBufferInfo& info) {
  note(notes, cursor, type, Buffer::from(info.buffer), Buffer::rangeOf(info.buffer, 0).address);
}

void noteWrite(DescriptorNotes& notes, const SetCursor& cursor, VkDescriptorType type, VkBufferView view) {
  const BufferView* object = BufferView::from(view);
  note(notes, cursor, type, object, object != nullptr ? object->record.address() : nullptr);
}

void noteWrite(DescriptorNotes& notes, const SetCursor& cursor, VkDescriptorType type,
               VkAccelerationStructureKHR structure) {
  note(notes, cursor, type, AccelerationStructure::from(structure), memoryOf(structure).data());
}

void noteCopy(DescriptorNotes& notes, SetCursor source, SetCursor target, uint32_t count) {
  for (; count != 0 && source.record() != nullptr && target.record() != nullptr; --count) {
    notes.copy(source.record(), target.record(), kRecordBytes, !target.hasImmutableSampler());
    source.skip();
    target.skip();
  }
}

}  // namespace tuff::icd
