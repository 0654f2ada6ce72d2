// What a render pass instance draws into, in dynamic rendering's terms.
#pragma once

#include <array>
#include <cstdint>

#include "base/limits.h"
#include "base/vulkan.h"

namespace tuff {

struct Surface;

// One aspect of an image view. The Surfaces start at the view's first layer, and Renderer::begin() copies them.
struct Attachment {
  const Surface* surface = nullptr;  // Null for an unused attachment.
  bool clear = false;                // Before the first draw.
  bool discard = false;              // The store operation is DONT_CARE, so the memory may never be written.
  VkClearValue clearValue{};
  const Surface* resolveTo = nullptr;  // At the end.
  VkResolveModeFlagBits resolveMode = VK_RESOLVE_MODE_NONE;
};

struct RenderTargets {
  VkRect2D area{};
  uint32_t layers = 1;
  uint32_t viewMask = 0;  // Where it is not zero, it replaces `layers`.
  std::array<Attachment, kMaxColorAttachments> colors;
  Attachment depth;
  Attachment stencil;
};

}  // namespace tuff
