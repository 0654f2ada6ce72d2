#include "icd/pass/render_pass.h"

#include "base/format.h"
#include "base/vulkan_maintenance.h"
#include "icd/core/chain.h"
#include "icd/device/device.h"

namespace tuff::icd {
namespace {

constexpr VkImageAspectFlagBits kColor = VK_IMAGE_ASPECT_COLOR_BIT;
constexpr VkImageAspectFlagBits kDepth = VK_IMAGE_ASPECT_DEPTH_BIT;
constexpr VkImageAspectFlagBits kStencil = VK_IMAGE_ASPECT_STENCIL_BIT;

uint32_t attachmentOf(const VkAttachmentReference2* reference) {
  return reference ? reference->attachment : VK_ATTACHMENT_UNUSED;
}

bool mayAlias(const VkAttachmentDescription2& attachment) {
  return (attachment.flags & VK_ATTACHMENT_DESCRIPTION_MAY_ALIAS_BIT) != 0;
}

VkImageAspectFlags undefinedAspectsOf(const VkAttachmentDescription2& attachment) {
  if (mayAlias(attachment)) return 0;
  const VkImageLayout ofStencil = chainedOr(
      attachment.pNext, &VkAttachmentDescriptionStencilLayout::stencilInitialLayout, attachment.initialLayout);
  const VkImageAspectFlags others = attachment.initialLayout == VK_IMAGE_LAYOUT_UNDEFINED ? kColor | kDepth : 0;
  return ofStencil == VK_IMAGE_LAYOUT_UNDEFINED ? others | kStencil : others;
}

template <class Visit>
void forEachAttachment(const VkSubpassDescription2& subpass, Visit visit) {
  const auto visitAll = [&](const VkAttachmentReference2* references, uint32_t count) {
    for (uint32_t i = 0; references != nullptr && i < count; ++i) {
      if (references[i].attachment != VK_ATTACHMENT_UNUSED) visit(references[i].attachment);
    }
  };
  visitAll(subpass.pInputAttachments, subpass.inputAttachmentCount);
  visitAll(subpass.pColorAttachments, subpass.colorAttachmentCount);
  visitAll(subpass.pResolveAttachments, subpass.colorAttachmentCount);
  visitAll(subpass.pDepthStencilAttachment, 1);
  visitAll(chainedOr(subpass.pNext, &VkSubpassDescriptionDepthStencilResolve::pDepthStencilResolveAttachment, nullptr),
           1);
}

// Gives each attachment's load operation to the first subpass that uses it, view by view, and its store operation to
// the last.
class Lowering {
 public:
  explicit Lowering(const VkRenderPassCreateInfo2& info) : info_(info), attachments_(info.attachmentCount) {
    for (const VkSubpassDescription2& subpass : std::span(info.pSubpasses, info.subpassCount)) {
      forEachAttachment(subpass, [&](uint32_t attachment) { attachments_[attachment].lastUse = &subpass; });
    }
  }

  // Takes the subpasses in order.
  Subpass lower(const VkSubpassDescription2& description) {
    current_ = &description;
    Subpass subpass{.viewMask = description.viewMask};
    for (uint32_t i = 0; i < description.colorAttachmentCount; ++i) subpass.colors.push_back(useColor(i));

    using Resolve = VkSubpassDescriptionDepthStencilResolve;
    const uint32_t target = attachmentOf(description.pDepthStencilAttachment);
    const uint32_t resolve =
        attachmentOf(chainedOr(description.pNext, &Resolve::pDepthStencilResolveAttachment, nullptr));
    subpass.depth = use(target, kDepth, resolve, chainedOr(description.pNext, &Resolve::depthResolveMode, {}));
    subpass.stencil = use(target, kStencil, resolve, chainedOr(description.pNext, &Resolve::stencilResolveMode, {}));

    if (const auto* rates = findInChain<VkFragmentShadingRateAttachmentInfoKHR>(description.pNext)) {
      subpass.shadingRates = attachmentOf(rates->pFragmentShadingRateAttachment);
      subpass.shadingRateTexelSize = rates->shadingRateAttachmentTexelSize;
    }
    subpass.implicitSamples = implicitSamplesIn(description.pNext);

    forEachAttachment(description, [&](uint32_t attachment) {
      for (const VkImageAspectFlagBits aspect : {kColor, kDepth, kStencil}) {
        if (const uint32_t views = load(attachment, aspect)) subpass.clears.push_back(clear(attachment, aspect, views));
      }
    });
    return subpass;
  }

  uint32_t clearValueCount() const { return clearValueCount_; }

 private:
  struct Tracked {
    const VkSubpassDescription2* lastUse = nullptr;
    std::array<uint32_t, 2> loadedViews{};  // Of colour or depth, and of stencil.
  };

  uint32_t views() const { return std::max(current_->viewMask, 1U); }

  const Format& formatAt(uint32_t attachment) const {
    return formatOf(attachment == VK_ATTACHMENT_UNUSED ? VK_FORMAT_UNDEFINED : info_.pAttachments[attachment].format);
  }

  bool has(uint32_t attachment, VkImageAspectFlagBits aspect) const {
    return (formatAt(attachment).aspects & aspect) != 0;
  }

  uint32_t& loadedViews(uint32_t attachment, VkImageAspectFlagBits aspect) {
    return attachments_[attachment].loadedViews[aspect == kStencil ? 1 : 0];
  }

  // Notes that this subpass's views are loaded, and gives those of them that must be cleared.
  uint32_t load(uint32_t attachment, VkImageAspectFlagBits aspect) {
    if (!has(attachment, aspect)) return 0;
    const VkAttachmentDescription2& description = info_.pAttachments[attachment];
    const uint32_t fresh = views() & ~loadedViews(attachment, aspect);
    loadedViews(attachment, aspect) |= fresh;
    if ((aspect == kStencil ? description.stencilLoadOp : description.loadOp) != VK_ATTACHMENT_LOAD_OP_CLEAR) return 0;
    clearValueCount_ = std::max(clearValueCount_, attachment + 1);
    return fresh;
  }

  AttachmentUse useColor(uint32_t index) {
    const uint32_t attachment = current_->pColorAttachments[index].attachment;
    const uint32_t resolve =
        attachmentOf(current_->pResolveAttachments ? &current_->pResolveAttachments[index] : nullptr);
    return use(attachment, kColor, resolve,
               formatAt(attachment).isInteger() ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : VK_RESOLVE_MODE_AVERAGE_BIT);
  }

  AttachmentUse use(uint32_t attachment, VkImageAspectFlagBits aspect, uint32_t resolve, VkResolveModeFlagBits mode) {
    if (!has(attachment, aspect)) return {};
    AttachmentUse result{.attachment = attachment, .resolveMode = mode};
    const bool firstInAllViews = (loadedViews(attachment, aspect) & views()) == 0;
    if (firstInAllViews && load(attachment, aspect) != 0) result.loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;

    const VkAttachmentDescription2& description = info_.pAttachments[attachment];
    const VkAttachmentLoadOp loadOp = aspect == kStencil ? description.stencilLoadOp : description.loadOp;
    if (firstInAllViews && loadOp == VK_ATTACHMENT_LOAD_OP_DONT_CARE && !mayAlias(description)) result.loadOp = loadOp;
    if (attachments_[attachment].lastUse == current_ && !mayAlias(description)) {
      result.storeOp = aspect == kStencil ? description.stencilStoreOp : description.storeOp;
    }
    if (mode != VK_RESOLVE_MODE_NONE && has(resolve, aspect)) {
      load(resolve, aspect);  // The resolve overwrites whatever a clear would write.
      result.resolveAttachment = resolve;
    }
    // Implicit samples are resolved into their own attachment.
    const uint32_t destination = has(resolve, aspect) ? resolve : attachment;
    result.skipsTransferFunction =
        (info_.pAttachments[destination].flags & VK_ATTACHMENT_DESCRIPTION_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR) != 0;
    return result;
  }

  Subpass clear(uint32_t attachment, VkImageAspectFlagBits aspect, uint32_t clearedViews) const {
    Subpass subpass{.viewMask = current_->viewMask != 0 ? clearedViews : 0};
    AttachmentUse& cleared = aspect == kColor   ? subpass.colors.emplace_back()
                             : aspect == kDepth ? subpass.depth
                                                : subpass.stencil;
    cleared = {.attachment = attachment, .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
    return subpass;
  }

  const VkRenderPassCreateInfo2& info_;
  std::vector<Tracked> attachments_;
  const VkSubpassDescription2* current_ = nullptr;
  uint32_t clearValueCount_ = 0;
};

// A VkRenderPassCreateInfo in the newer form, as far as the lowering reads it.
class UpgradedInfo {
 public:
  explicit UpgradedInfo(const VkRenderPassCreateInfo& info) {
    for (const VkAttachmentDescription& old : std::span(info.pAttachments, info.attachmentCount)) {
      attachments_.push_back({.flags = old.flags,
                              .format = old.format,
                              .loadOp = old.loadOp,
                              .storeOp = old.storeOp,
                              .stencilLoadOp = old.stencilLoadOp,
                              .stencilStoreOp = old.stencilStoreOp,
                              .initialLayout = old.initialLayout});
    }
    const auto* multiview = findInChain<VkRenderPassMultiviewCreateInfo>(info.pNext);
    for (uint32_t i = 0; i < info.subpassCount; ++i) {
      const VkSubpassDescription& old = info.pSubpasses[i];
      subpasses_.push_back({.viewMask = multiview && i < multiview->subpassCount ? multiview->pViewMasks[i] : 0,
                            .inputAttachmentCount = old.inputAttachmentCount,
                            .pInputAttachments = upgrade(old.pInputAttachments, old.inputAttachmentCount),
                            .colorAttachmentCount = old.colorAttachmentCount,
                            .pColorAttachments = upgrade(old.pColorAttachments, old.colorAttachmentCount),
                            .pResolveAttachments = upgrade(old.pResolveAttachments, old.colorAttachmentCount),
                            .pDepthStencilAttachment = upgrade(old.pDepthStencilAttachment, 1)});
    }
  }

  VkRenderPassCreateInfo2 get() const {
    return {.attachmentCount = static_cast<uint32_t>(attachments_.size()),
            .pAttachments = attachments_.data(),
            .subpassCount = static_cast<uint32_t>(subpasses_.size()),
            .pSubpasses = subpasses_.data()};
  }

 private:
  const VkAttachmentReference2* upgrade(const VkAttachmentReference* old, uint32_t count) {
    if (old == nullptr) return nullptr;
    std::vector<VkAttachmentReference2>& references = references_.emplace_back(count);
    for (uint32_t i = 0; i < count; ++i) references[i].attachment = old[i].attachment;
    return references.data();
  }

  std::vector<VkAttachmentDescription2> attachments_;
  std::vector<VkSubpassDescription2> subpasses_;
  std::vector<std::vector<VkAttachmentReference2>> references_;
};

}  // namespace

uint32_t implicitSamplesIn(const void* next) {
  const auto* implicit = findInChain<VkMultisampledRenderToSingleSampledInfoEXT>(next);
  return implicit && implicit->multisampledRenderToSingleSampledEnable ? implicit->rasterizationSamples : 1;
}

RenderPass::RenderPass(const VkRenderPassCreateInfo2& info) {
  Lowering lowering(info);
  for (const VkSubpassDescription2& subpass : std::span(info.pSubpasses, info.subpassCount)) {
    subpasses_.push_back(lowering.lower(subpass));
  }
  clearValueCount_ = lowering.clearValueCount();
  for (const VkAttachmentDescription2& attachment : std::span(info.pAttachments, info.attachmentCount))
    undefinedAspects_.push_back(undefinedAspectsOf(attachment));
}

extern "C" {

VkResult vkCreateRenderPass2(VkDevice device, const VkRenderPassCreateInfo2* info,
                             const VkAllocationCallbacks* allocator, VkRenderPass* out) {
  return create<RenderPass>(device, allocator, out, *info);
}

VkResult vkCreateRenderPass(VkDevice device, const VkRenderPassCreateInfo* info, const VkAllocationCallbacks* allocator,
                            VkRenderPass* out) {
  return create<RenderPass>(device, allocator, out, UpgradedInfo(*info).get());
}

void vkDestroyRenderPass(VkDevice device, VkRenderPass renderPass, const VkAllocationCallbacks* allocator) {
  destroy<RenderPass>(device, renderPass, allocator);
}

void vkGetRenderAreaGranularity(VkDevice, VkRenderPass, VkExtent2D* granularity) { *granularity = {1, 1}; }

void vkGetRenderingAreaGranularity(VkDevice, const VkRenderingAreaInfo*, VkExtent2D* granularity) {
  *granularity = {1, 1};
}

}  // extern "C"
}  // namespace tuff::icd
