#include "icd/commands/garbage_commands.h"

#include <algorithm>
#include <vector>

#include "base/bits.h"
#include "icd/device/device.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/command_executor.h"
#include "icd/pass/render_pass.h"
#include "icd/report/reporter.h"
#include "icd/resources/image.h"
#include "icd/resources/image_view.h"
#include "runtime/checks/memory_contents.h"
#include "runtime/image/garbage.h"

namespace tuff::icd {
namespace {

bool hasChaos(VkCommandBuffer commands) {
  return CommandBuffer::from(commands)->device().settings().chaosSeed.has_value();
}

bool heedsUndefinedLayouts(VkCommandBuffer commands) {
  return hasChaos(commands) || CommandBuffer::from(commands)->device().settings().checks.undefined;
}

// Programs take over images from other processes and other APIs with such a barrier, and GPUs keep their contents.
bool comesFromOutside(uint32_t family) {
  return family == VK_QUEUE_FAMILY_EXTERNAL || family == VK_QUEUE_FAMILY_FOREIGN_EXT;
}

template <class Barrier>
void spoilEach(VkCommandBuffer commands, std::span<const Barrier> barriers) {
  for (const Barrier& barrier : barriers) {
    if (barrier.oldLayout != VK_IMAGE_LAYOUT_UNDEFINED || barrier.newLayout == barrier.oldLayout) continue;
    if (comesFromOutside(barrier.srcQueueFamilyIndex)) continue;
    append(commands, [image = barrier.image, range = barrier.subresourceRange](CommandExecutor& executor) {
      Image::from(image)->spoil(executor.device(), range);
      executor.noteWrites();
    });
  }
}

// A render pass's transitions reach the views that any of its subpasses has, or else the framebuffer's layers.
std::vector<Surface> transitionedParts(const Surface& attachment, const RenderPass& pass, uint32_t layers) {
  uint32_t views = 0;
  for (const Subpass& subpass : pass.subpasses()) views |= subpass.viewMask;
  if (views == 0) return {attachment.layerRange(0, std::min(layers, attachment.layers))};
  std::vector<Surface> parts;
  forEachBit(views, [&](uint32_t view) {
    if (view < attachment.layers) parts.push_back(attachment.layerRange(view, 1));
  });
  return parts;
}

void spoilAttachment(VkCommandBuffer commands, const Surface& surface, VkExtent2D area) {
  if (MemoryContents* contents = contentsOf(CommandBuffer::from(commands)->device()))
    append(commands, [=](CommandExecutor&) { contents->undefine(surface); });
  if (!hasChaos(commands)) return;
  // Within the render area, the load operation decides.
  if (area.width >= surface.width && area.height >= surface.height) return;
  append(commands, [surface](CommandExecutor& executor) {
    fillWithGarbage(executor.device().workers(), surface, *executor.device().settings().chaosSeed);
  });
}

}  // namespace

void spoilUndefinedImages(VkCommandBuffer commands, std::span<const VkImageMemoryBarrier> barriers) {
  if (heedsUndefinedLayouts(commands)) spoilEach(commands, barriers);
}

void spoilUndefinedImages(VkCommandBuffer commands, std::span<const VkDependencyInfo> dependencies) {
  if (!heedsUndefinedLayouts(commands)) return;
  for (const VkDependencyInfo& dependency : dependencies)
    spoilEach(commands, std::span(dependency.pImageMemoryBarriers, dependency.imageMemoryBarrierCount));
}

void spoilUndefinedAttachments(VkCommandBuffer commands, const RenderPass& pass) {
  if (!heedsUndefinedLayouts(commands)) return;
  const RecordingState::RenderPassInstance& instance = CommandBuffer::from(commands)->recording().renderPass;
  for (size_t i = 0; i < std::min(instance.views.size(), pass.undefinedAspects().size()); ++i) {
    const ImageView* view = ImageView::from(instance.views[i]);
    if (view == nullptr) continue;
    forEachBit(pass.undefinedAspects()[i] & view->attachmentAspects(), [&](uint32_t bit) {
      for (const Surface& part : transitionedParts(view->attachment(1U << bit), pass, instance.layers))
        spoilAttachment(commands, part, instance.area.extent);
    });
  }
}

}  // namespace tuff::icd
