#pragma once

#include <span>
#include <vector>

#include "icd/core/object.h"

namespace tuff::icd {

// One aspect of an attachment, as VkRenderingAttachmentInfo would describe it.
struct AttachmentUse {
  uint32_t attachment = VK_ATTACHMENT_UNUSED;
  VkAttachmentLoadOp loadOp = VK_ATTACHMENT_LOAD_OP_LOAD;
  VkAttachmentStoreOp storeOp = VK_ATTACHMENT_STORE_OP_STORE;
  uint32_t resolveAttachment = VK_ATTACHMENT_UNUSED;
  VkResolveModeFlagBits resolveMode = VK_RESOLVE_MODE_NONE;
  bool skipsTransferFunction = false;

  bool isUsed() const { return attachment != VK_ATTACHMENT_UNUSED; }
};

// One instance of dynamic rendering.
struct Subpass {
  uint32_t viewMask = 0;
  std::vector<AttachmentUse> colors;
  AttachmentUse depth;
  AttachmentUse stencil;
  uint32_t shadingRates = VK_ATTACHMENT_UNUSED;
  VkExtent2D shadingRateTexelSize{};
  uint32_t implicitSamples = 1;
  // Those that come first and draw nothing. They clear what this one loads but does not draw to, in all its views.
  std::vector<Subpass> clears;
};

// How many samples the single-sampled attachments are drawn with, by the chain of a subpass or of dynamic rendering.
uint32_t implicitSamplesIn(const void* next);

// A render pass, lowered onto dynamic rendering. Each subpass ends before the next begins, which meets every
// dependency.
class RenderPass : public Handled<RenderPass, VkRenderPass, VK_OBJECT_TYPE_RENDER_PASS> {
 public:
  explicit RenderPass(const VkRenderPassCreateInfo2& info);

  std::span<const Subpass> subpasses() const { return subpasses_; }

  // One more than the last attachment that is cleared. The application's array may end there.
  uint32_t clearValueCount() const { return clearValueCount_; }

  // For each attachment, those whose initial layout is undefined.
  std::span<const VkImageAspectFlags> undefinedAspects() const { return undefinedAspects_; }

 private:
  std::vector<Subpass> subpasses_;
  uint32_t clearValueCount_ = 0;
  std::vector<VkImageAspectFlags> undefinedAspects_;
};

}  // namespace tuff::icd
