// For *.simd.cpp files.
#pragma once

#include <array>

#include "runtime/graphics/fragment/color_output.h"
#include "runtime/graphics/fragment/quads.h"

namespace tuff {

// Takes queued quads through interpolation, the shader, the late tests and the colour outputs, a run at a time.
class FragmentStage : private StageHost {
 public:
  FragmentStage(const TileDraw& draw, DrawCounters& counters);

  // Forgets what a failure left queued.
  void reset() { quads_.count = 0; }
  // For the draw that the TileDraw now describes.
  void begin(const Segment& segment);

  // Where the scanner puts blocks, with their empty quads too. Then it says how many quads there are:
  QuadQueue& found() { return found_; }
  // of any primitives,
  void takeQuads(uint32_t count);
  // or of one large primitive, whose whole blocks may be worth keeping whole.
  void takeBlocks(uint32_t count);

  // Between calls, too few quads to fill a run may be waiting.
  bool isIdle() const { return quads_.count == 0; }
  void shadeAll() {
    if (!isIdle()) shadeFirstQuads(quads_.count);
  }

 private:
  static constexpr uint32_t kQuadsPerRun = QuadRun::kMaxBatches * kQuadsPerBatch;
  using RunColumn = std::array<uint32_t, kQuadsPerRun>;

  // The batches of a run that cover one sample.
  struct alignas(64) SampleQuads {
    RunColumn places;
    RunColumn primitives;
    RunColumn coverage;
    RunColumn rasterized;
  };

  void shadeWholeRuns();
  void shadeFirstQuads(uint32_t count);
  void shadeApart(uint32_t first, uint32_t count);
  void shade(const QuadQueue& queue, uint32_t first, uint32_t count, bool wholeBlocks);
  void shadeSample(const QuadRun& run, uint32_t sample);
  void invoke(const QuadRun& run);

  void adjustOutputs(QuadRun& run);
  simd::I32 adjustCoverage(const QuadRun& run, uint32_t batch, const Slot* outputs) const;
  simd::I32 testLate(const QuadRun& run, uint32_t batch, const Slot* outputs, simd::I32 coverage) const;

  const TileDraw& draw_;
  DrawCounters& counters_;
  const Shader* shader_ = nullptr;
  ShaderCall call_{};
  bool adjusts_ = false;  // Something comes between the shader and the colour outputs.
  std::array<ColorWriter, kMaxColorAttachments> writers_{};
  const QuadRun* running_ = nullptr;

  QuadQueue found_;
  QuadQueue quads_;
  QuadQueue blocks_;
  QuadQueue apart_;
  std::array<BatchLanes, QuadRun::kMaxBatches> lanes_{};
  SampleQuads ofSample_{};
  RunColumn finalCoverage_{};
  AlignedBuffer scratch_;
  AlignedBuffer inputs_;
  AlignedBuffer outputs_;
};

}  // namespace tuff
