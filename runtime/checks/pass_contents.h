#pragma once

#include <vector>

#include "runtime/checks/memory_contents.h"
#include "runtime/graphics/pixel_rect.h"
#include "runtime/graphics/targets.h"

namespace tuff {

// What a render pass instance does to the contents of its attachments. A draw counts as writing all of its scissor.
class PassContents {
 public:
  explicit PassContents(MemoryContents& contents) : contents_(contents) {}

  // The Surfaces must last until end().
  void begin(const RenderTargets& targets);
  void write(const VkRect2D& rect);
  void end();

 private:
  // Calls visit(box) for the pixels in each layer or view of the instance.
  template <class Visit>
  void forEachBox(const Surface& surface, const PixelRect& rect, const Visit& visit) const;

  void define(const Surface& surface, const PixelRect& rect) const;
  void undefine(const Surface& surface) const;

  MemoryContents& contents_;
  std::vector<Attachment> attachments_;
  PixelRect area_;
  PixelRect lastWritten_;
  uint32_t layers_ = 0;
  uint32_t viewMask_ = 0;
};

}  // namespace tuff
