// Tells the check of descriptors what each record is written with.
#pragma once

#include "descriptors/set_view.h"
#include "runtime/checks/descriptor_notes.h"

namespace tuff::icd {

// Each is of the descriptor that the cursor is about to write.
void noteWrite(DescriptorNotes& notes, const SetCursor& cursor, VkDescriptorType type,
               const VkDescriptorImageInfo& info);
void noteWrite(DescriptorNotes& notes, const SetCursor& cursor, VkDescriptorType type,
               const VkDescriptorBufferInfo& info);
void noteWrite(DescriptorNotes& notes, const SetCursor& cursor, VkDescriptorType type, VkBufferView view);
void noteWrite(DescriptorNotes& notes, const SetCursor& cursor, VkDescriptorType type,
               VkAccelerationStructureKHR structure);

void noteCopy(DescriptorNotes& notes, SetCursor source, SetCursor target, uint32_t count);

}  // namespace tuff::icd
