#pragma once

#include "descriptors/records.h"
#include "icd/core/object.h"

namespace tuff::icd {

class BufferView : public Handled<BufferView, VkBufferView, VK_OBJECT_TYPE_BUFFER_VIEW> {
 public:
  explicit BufferView(const VkBufferViewCreateInfo& info);

  const TexelBufferRecord record;
};

}  // namespace tuff::icd
