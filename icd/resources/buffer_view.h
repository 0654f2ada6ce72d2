#pragma once

#include "icd/core/object.h"
#include "runtime/texture/view_texture.h"

namespace tuff::icd {

class Device;

class BufferView : public Handled<BufferView, VkBufferView, VK_OBJECT_TYPE_BUFFER_VIEW> {
 public:
  BufferView(Device& device, const VkBufferViewCreateInfo& info);

  const Texture& texture() const { return texture_; }

 private:
  ViewTexture texture_;
};

}  // namespace tuff::icd
