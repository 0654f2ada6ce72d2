#pragma once

#include "runtime/graphics/geometry/assembler.h"

namespace tuff {

// Fetches the attributes of a segment's vertices, and runs the vertex shader on them.
class VertexStage {
 public:
  const ShadedVertices& run(const Segment& segment, const Assembler& assembler);

 private:
  ShadedVertices inputs_;
  ShadedVertices outputs_;
  AlignedBuffer scratch_;
};

}  // namespace tuff
