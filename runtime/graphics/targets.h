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
  bool startsUndefined = false;      // The load operation is DONT_CARE.
  bool discard = false;              // The store operation is DONT_CARE, so the memory may never be written.
  VkClearValue clearValue{};
  const Surface* resolveTo = nullptr;  // At the end.
  VkResolveModeFlagBits resolveMode = VK_RESOLVE_MODE_NONE;
  bool skipsTransferFunction = false;  // The resolve averages sRGB codes as they are.
};

struct ShadingRateAttachment {
  const Surface* surface = nullptr;
  VkExtent2D texelSize{};  // In pixels.
};

struct RenderTargets {
  VkRect2D area{};
  uint32_t layers = 1;
  uint32_t viewMask = 0;  // Where it is not zero, it replaces `layers`.
  std::array<Attachment, kMaxColorAttachments> colors;
  Attachment depth;
  Attachment stencil;
  ShadingRateAttachment shadingRates;
  // An attachment with one sample is drawn with this many, and is resolved into itself by its mode.
  uint32_t implicitSamples = 1;
  bool unrestrictedDepth = true;  // Or else even a float depth is clamped to [0, 1].
};

}  // namespace tuff
