// Dynamic rendering, and render passes on top of it.
#include "base/vulkan_maintenance.h"
#include "icd/commands/garbage_commands.h"
#include "icd/core/chain.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/command_executor.h"
#include "icd/execution/queue_checks.h"
#include "icd/pass/framebuffer.h"
#include "icd/pass/render_pass.h"
#include "icd/resources/image_view.h"

namespace tuff::icd {
namespace {

using RenderPassInstance = RecordingState::RenderPassInstance;

VkRect2D renderAreaOf(const auto& info) {
  const auto* group = findInChain<VkDeviceGroupRenderPassBeginInfo>(info.pNext);
  return group && group->deviceRenderAreaCount != 0 ? group->pDeviceRenderAreas[0] : info.renderArea;
}

// Null where the view is null or lacks the aspect.
const Surface* keepSurface(VkCommandBuffer commands, VkImageView handle, VkImageAspectFlagBits aspect) {
  const ImageView* view = ImageView::from(handle);
  if (view == nullptr || (view->attachmentAspects() & aspect) == 0) return nullptr;
  const Surface surface = view->attachment(aspect);
  return keep(commands, &surface, 1).data();
}

// A suspended instance is stored whole, and the one that resumes it loads it.
Attachment attachmentOf(VkCommandBuffer commands, const VkRenderingAttachmentInfo* info, VkImageAspectFlagBits aspect,
                        VkRenderingFlags flags) {
  const Surface* surface = info ? keepSurface(commands, info->imageView, aspect) : nullptr;
  if (surface == nullptr) return {};
  const bool starts = (flags & VK_RENDERING_RESUMING_BIT) == 0;
  const bool ends = (flags & VK_RENDERING_SUSPENDING_BIT) == 0;
  const Surface* resolveTo = ends && info->resolveMode != VK_RESOLVE_MODE_NONE
                                 ? keepSurface(commands, info->resolveImageView, aspect)
                                 : nullptr;
  return {.surface = surface,
          .clear = starts && info->loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR,
          .startsUndefined = starts && info->loadOp == VK_ATTACHMENT_LOAD_OP_DONT_CARE,
          .discard = ends && info->storeOp == VK_ATTACHMENT_STORE_OP_DONT_CARE,
          .clearValue = info->clearValue,
          .resolveTo = resolveTo,
          .resolveMode = info->resolveMode,
          .skipsTransferFunction = (chainedOr(info->pNext, &VkRenderingAttachmentFlagsInfoKHR::flags, 0) &
                                    VK_RENDERING_ATTACHMENT_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR) != 0};
}

Attachment attachmentOf(VkCommandBuffer commands, const RenderPassInstance& instance, const AttachmentUse& use,
                        VkImageAspectFlagBits aspect) {
  if (!use.isUsed()) return {};
  const VkRenderingAttachmentInfo info{
      .imageView = instance.views[use.attachment],
      .resolveMode = use.resolveMode,
      .resolveImageView =
          use.resolveAttachment != VK_ATTACHMENT_UNUSED ? instance.views[use.resolveAttachment] : VK_NULL_HANDLE,
      .loadOp = use.loadOp,
      .storeOp = use.storeOp,
      .clearValue = use.loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR ? instance.clearValues[use.attachment] : VkClearValue{}};
  Attachment attachment = attachmentOf(commands, &info, aspect, 0);
  attachment.skipsTransferFunction = use.skipsTransferFunction;
  return attachment;
}

void appendBegin(VkCommandBuffer commands, const RenderTargets& targets) {
  append(commands, [=](CommandExecutor& executor) { executor.beginRendering(targets); });
}

// The race check takes a render pass to have every dependency, with what surrounds it too.
void appendDependency(VkCommandBuffer commands) {
  if (CommandBuffer::from(commands)->device().settings().checks.races)
    append(commands, [](CommandExecutor& executor) { executor.noteBarrier(); });
}

void beginSubpass(VkCommandBuffer commands, const RenderPassInstance& instance, const Subpass& subpass) {
  appendDependency(commands);
  for (const Subpass& clear : subpass.clears) {
    beginSubpass(commands, instance, clear);
    vkCmdEndRendering(commands);
  }
  RenderTargets targets{.area = instance.area,
                        .layers = instance.layers,
                        .viewMask = subpass.viewMask,
                        .depth = attachmentOf(commands, instance, subpass.depth, VK_IMAGE_ASPECT_DEPTH_BIT),
                        .stencil = attachmentOf(commands, instance, subpass.stencil, VK_IMAGE_ASPECT_STENCIL_BIT),
                        .implicitSamples = subpass.implicitSamples};
  for (size_t i = 0; i < subpass.colors.size(); ++i)
    targets.colors.at(i) = attachmentOf(commands, instance, subpass.colors[i], VK_IMAGE_ASPECT_COLOR_BIT);
  if (subpass.shadingRates != VK_ATTACHMENT_UNUSED) {
    targets.shadingRates = {keepSurface(commands, instance.views[subpass.shadingRates], VK_IMAGE_ASPECT_COLOR_BIT),
                            subpass.shadingRateTexelSize};
  }
  appendBegin(commands, targets);
}

}  // namespace

extern "C" {

void vkCmdBeginRendering(VkCommandBuffer commands, const VkRenderingInfo* info) {
  RenderTargets targets{
      .area = renderAreaOf(*info),
      .layers = info->layerCount,
      .viewMask = info->viewMask,
      .depth = attachmentOf(commands, info->pDepthAttachment, VK_IMAGE_ASPECT_DEPTH_BIT, info->flags),
      .stencil = attachmentOf(commands, info->pStencilAttachment, VK_IMAGE_ASPECT_STENCIL_BIT, info->flags),
      .implicitSamples = implicitSamplesIn(info->pNext)};
  for (uint32_t i = 0; i < info->colorAttachmentCount; ++i) {
    targets.colors.at(i) = attachmentOf(commands, &info->pColorAttachments[i], VK_IMAGE_ASPECT_COLOR_BIT, info->flags);
  }
  if (const auto* rates = findInChain<VkRenderingFragmentShadingRateAttachmentInfoKHR>(info->pNext)) {
    targets.shadingRates = {keepSurface(commands, rates->imageView, VK_IMAGE_ASPECT_COLOR_BIT),
                            rates->shadingRateAttachmentTexelSize};
  }
  appendBegin(commands, targets);
}

void vkCmdEndRendering2KHR(VkCommandBuffer commands, const VkRenderingEndInfoKHR*) { vkCmdEndRendering(commands); }

void vkCmdEndRendering(VkCommandBuffer commands) {
  append(commands, [](CommandExecutor& executor) { executor.endRendering(); });
}

void vkCmdClearAttachments(VkCommandBuffer commands, uint32_t attachmentCount, const VkClearAttachment* attachments,
                           uint32_t rectCount, const VkClearRect* rects) {
  append(commands, [keptAttachments = keep(commands, attachments, attachmentCount),
                    keptRects = keep(commands, rects, rectCount)](CommandExecutor& executor) {
    if (executor.skipping) return;
    if (QueueChecks* checks = executor.checks()) {
      for (const VkClearRect& rect : keptRects) checks->noteAttachmentWrite(rect.rect);
    }
    for (const VkClearAttachment& attachment : keptAttachments) {
      for (const VkClearRect& rect : keptRects) executor.renderer().clearAttachment(attachment, rect);
    }
  });
}

void vkCmdBeginRenderPass2(VkCommandBuffer commands, const VkRenderPassBeginInfo* info, const VkSubpassBeginInfo*) {
  const Framebuffer& framebuffer = *Framebuffer::from(info->framebuffer);
  const auto* imageless = findInChain<VkRenderPassAttachmentBeginInfo>(info->pNext);
  RenderPassInstance& instance = CommandBuffer::from(commands)->recording().renderPass;
  const RenderPass& pass = *RenderPass::from(info->renderPass);
  instance = {.subpass = pass.subpasses().data(),
              .views = framebuffer.views,
              .clearValues = keep(commands, info->pClearValues, pass.clearValueCount()),
              .area = renderAreaOf(*info),
              .layers = framebuffer.layers};
  if (imageless != nullptr && imageless->attachmentCount != 0) {
    instance.views = keep(commands, imageless->pAttachments, imageless->attachmentCount);
  }
  spoilUndefinedAttachments(commands, pass);
  beginSubpass(commands, instance, *instance.subpass);
}

void vkCmdNextSubpass2(VkCommandBuffer handle, const VkSubpassBeginInfo*, const VkSubpassEndInfo*) {
  CommandBuffer& commands = *CommandBuffer::from(handle);
  if (commands.result() != VK_SUCCESS) return;  // The render pass may never have begun.
  RenderPassInstance& instance = commands.recording().renderPass;
  vkCmdEndRendering(handle);
  beginSubpass(handle, instance, *++instance.subpass);
}

void vkCmdEndRenderPass2(VkCommandBuffer commands, const VkSubpassEndInfo*) {
  vkCmdEndRendering(commands);
  appendDependency(commands);
}

void vkCmdBeginRenderPass(VkCommandBuffer commands, const VkRenderPassBeginInfo* info, VkSubpassContents) {
  vkCmdBeginRenderPass2(commands, info, nullptr);
}

void vkCmdNextSubpass(VkCommandBuffer commands, VkSubpassContents) { vkCmdNextSubpass2(commands, nullptr, nullptr); }

void vkCmdEndRenderPass(VkCommandBuffer commands) { vkCmdEndRenderPass2(commands, nullptr); }

}  // extern "C"
}  // namespace tuff::icd
