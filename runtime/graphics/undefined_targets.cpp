#include "runtime/graphics/undefined_targets.h"

#include "base/garbage.h"
#include "runtime/image/garbage.h"
#include "runtime/image/surface.h"

namespace tuff {
namespace {

template <class Visit>
void forEachAttachment(RenderTargets& targets, const Visit& visit) {
  for (Attachment& color : targets.colors) visit(color, VK_IMAGE_ASPECT_COLOR_BIT);
  visit(targets.depth, VK_IMAGE_ASPECT_DEPTH_BIT);
  visit(targets.stencil, VK_IMAGE_ASPECT_STENCIL_BIT);
}

}  // namespace

void spoilUndefinedLoads(RenderTargets& targets, uint64_t seed) {
  forEachAttachment(targets, [seed](Attachment& attachment, VkImageAspectFlags aspect) {
    if (!attachment.startsUndefined) return;
    attachment.clear = true;
    attachment.clearValue = garbageClearValue(aspect, seed);
  });
}

std::optional<RenderTargets> spoilingOfDiscards(const RenderTargets& targets, uint64_t seed) {
  RenderTargets spoiling = targets;
  spoiling.shadingRates = {};
  spoiling.implicitSamples = 1;
  bool discardsAny = false;
  forEachAttachment(spoiling, [&](Attachment& attachment, VkImageAspectFlags aspect) {
    // Of an attachment with implicit samples, it is those that are discarded.
    const bool discards = attachment.discard && attachment.surface->samples >= targets.implicitSamples;
    attachment = {.surface = discards ? attachment.surface : nullptr,
                  .clear = true,
                  .clearValue = garbageClearValue(aspect, scramble(seed, 0))};
    discardsAny |= discards;
  });
  return discardsAny ? std::optional(spoiling) : std::nullopt;
}

}  // namespace tuff
