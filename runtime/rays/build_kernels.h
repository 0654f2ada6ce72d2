// The two steps of a build. An update takes only the second.
#pragma once

#include <span>

#include "runtime/rays/geometry.h"

namespace tuff::bvh {

struct BuildJob {
  const StructureBuild& build;
  std::span<const Geometry> geometries;
  Header& header;  // In the destination.
  ParallelFor parallelFor;
};

// Two arrays of bounding boxes, and room to align them.
constexpr uint64_t scratchBytes(uint64_t primitives) { return 64 * (primitives + 1); }

struct TreeKernel {
  // Writes each node's children, and which primitives each leaf has. Returns the number of nodes.
  uint32_t (*buildTree)(const BuildJob& job);
};

struct RefitKernel {
  // Reads the primitives into the leaves, and sets all bounds.
  void (*refit)(const BuildJob& job);
};

}  // namespace tuff::bvh
