#pragma once

#include <vector>

#include "icd/core/object.h"

namespace tuff::icd {

class Framebuffer : public Handled<Framebuffer, VkFramebuffer, VK_OBJECT_TYPE_FRAMEBUFFER> {
 public:
  explicit Framebuffer(const VkFramebufferCreateInfo& info);

  const std::vector<VkImageView> views;  // Empty when it is imageless.
  const uint32_t layers;
};

}  // namespace tuff::icd
