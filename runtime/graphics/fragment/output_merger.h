// All that follows the fragment shader: coverage, the late tests and the colour outputs. For *.simd.cpp files.
#pragma once

#include <array>

#include "runtime/graphics/fragment/color_output.h"
#include "runtime/graphics/fragment/quads.h"

namespace tuff {

class OutputMerger {
 public:
  explicit OutputMerger(const TileDraw& draw) : draw_(draw) {}

  // For the draw that the TileDraw now describes.
  void begin();

  // Takes the outputs and the lanes as the shader left them. Gives the samples that are left to count as passed.
  const uint32_t* merge(const QuadRun& run, Slot* outputs, const BatchLanes* lanes);

 private:
  using RunCoverage = std::array<simd::I32, QuadRun::kMaxBatches>;

  void fillOutputs(const QuadRun& run, Slot* outputs) const;
  void findCoverage(const QuadRun& run, const Slot* outputs, const BatchLanes* lanes, RunCoverage& coverage) const;
  void setAlphaToOne(const QuadRun& run, Slot* outputs) const;
  void testLate(const QuadRun& run, const Slot* outputs, RunCoverage& coverage) const;
  template <class Access>
  void testLateDepth(const QuadRun& run, const Slot* outputs, RunCoverage& coverage) const;

  const TileDraw& draw_;
  std::array<ColorWriter, kMaxColorAttachments> writers_{};
  bool testsOnlyDepth_ = false;  // After the shader, and at one sample.
  alignas(64) std::array<uint32_t, size_t{QuadRun::kMaxBatches} * kQuadsPerBatch> finalCoverage_{};
};

}  // namespace tuff
