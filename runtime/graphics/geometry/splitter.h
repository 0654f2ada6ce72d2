#pragma once

#include <cstdint>
#include <vector>

#include "runtime/graphics/work.h"

namespace tuff {

// Cuts one instance of a draw into strips at its restarts, and those into segments.
class Splitter {
 public:
  Splitter(const Draw& draw, const DrawPlan& plan);

  // The most primitives that a segment gets.
  uint32_t segmentSize() const { return segmentSize_; }
  bool done() const { return strip_.first == strip_.primitives && nextStrip_ >= draw_.count; }

  // Appends the parts of the next segment, and gives the number of their primitives.
  uint32_t takeSegment(std::vector<StripPart>& parts);

  // Those of the strips so far, which leaves out the restarts.
  uint32_t vertices() const { return vertices_; }

 private:
  void openStrip();

  const Draw& draw_;
  Topology topology_;
  bool restarts_;
  uint32_t segmentSize_;
  StripPart strip_{};
  uint64_t nextStrip_ = 0;
  uint32_t vertices_ = 0;
};

// Tells the monitor if the draw reads past the end of its index buffer.
void reportIndexOverrun(const Draw& draw, const ShaderBindings& bindings);

}  // namespace tuff
