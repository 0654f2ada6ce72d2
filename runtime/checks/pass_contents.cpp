#include "runtime/checks/pass_contents.h"

#include "base/bits.h"

namespace tuff {

template <class Visit>
void PassContents::forEachBox(const Surface& surface, const PixelRect& rect, const Visit& visit) const {
  const PixelRect pixels = rect.intersect(PixelRect::of({{}, {surface.width, surface.height}}));
  if (pixels.empty()) return;
  const auto visitLayers = [&](uint32_t first, uint32_t count) {
    if (first >= surface.layers) return;
    visit(ByteBox::of(surface.layerRange(first, std::min(count, surface.layers - first)), pixels.toVulkan()));
  };
  if (viewMask_ == 0) visitLayers(0, layers_);
  forEachBit(viewMask_, [&](uint32_t view) { visitLayers(view, 1); });
}

void PassContents::define(const Surface& surface, const PixelRect& rect) const {
  forEachBox(surface, rect, [this](const ByteBox& box) { contents_.define(box); });
}

void PassContents::undefine(const Surface& surface) const {
  forEachBox(surface, area_, [this](const ByteBox& box) { contents_.undefine(box); });
}

void PassContents::begin(const RenderTargets& targets) {
  area_ = PixelRect::of(targets.area);
  lastWritten_ = {};
  layers_ = targets.layers;
  viewMask_ = targets.viewMask;
  attachments_.assign(targets.colors.begin(), targets.colors.end());
  attachments_.insert(attachments_.end(), {targets.depth, targets.stencil});
  std::erase_if(attachments_, [](const Attachment& attachment) { return attachment.surface == nullptr; });
  for (Attachment& attachment : attachments_) {
    if (attachment.startsUndefined) undefine(*attachment.surface);
    // It is resolved into itself, whatever its store operation.
    if (targets.implicitSamples > 1 && attachment.surface->samples == 1) attachment.discard = false;
  }
  for (const Attachment& attachment : attachments_) {
    if (attachment.clear) define(*attachment.surface, area_);
  }
}

void PassContents::write(const VkRect2D& rect) {
  const PixelRect pixels = PixelRect::of(rect).intersect(area_);
  if (pixels.intersect(lastWritten_) == pixels) return;
  lastWritten_ = pixels;
  for (const Attachment& attachment : attachments_) define(*attachment.surface, pixels);
}

void PassContents::end() {
  for (const Attachment& attachment : attachments_) {
    if (attachment.discard) undefine(*attachment.surface);
  }
  for (const Attachment& attachment : attachments_) {
    if (attachment.resolveTo != nullptr) define(*attachment.resolveTo, area_);
  }
  attachments_.clear();
}

}  // namespace tuff
