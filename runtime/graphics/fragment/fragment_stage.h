// For *.simd.cpp files.
#pragma once

#include <array>

#include "runtime/graphics/fragment/output_merger.h"
#include "runtime/graphics/fragment/quads.h"
#include "runtime/graphics/fragment/wide_fragments.h"

namespace tuff {

// Takes queued quads through interpolation, the shader and the OutputMerger, a run at a time.
class FragmentStage : private StageHost {
 public:
  FragmentStage(const TileDraw& draw, DrawCounters& counters);

  // Forgets what a failure left queued.
  void reset() {
    quads_.count = 0;
    wide_.clear();
  }
  // For the draw that the TileDraw now describes.
  void begin(const Segment& segment);

  // Where the scanner puts blocks, with their empty quads too. Then it, or the backlog, hands on a range of the quads:
  FoundQuads& found() { return found_; }
  // of any primitives,
  void takeQuads(uint32_t first, uint32_t end);
  // or of one large primitive, whose whole blocks may be worth keeping whole.
  void takeBlocks(uint32_t first, uint32_t end);

  // Between calls, too few quads to fill a run may be waiting.
  bool isIdle() const { return quads_.count == 0 && wide_.blockCount() == 0; }
  void shadeAll() {
    if (quads_.count != 0) shadeFirstQuads(quads_.count);
    if (wide_.blockCount() != 0) shadeWide(0);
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
  template <class Quads>
  void shade(const Quads& queue, uint32_t first, uint32_t count, bool wholeBlocks);
  void shadeSample(const QuadRun& run, uint32_t sample);
  void invoke(const QuadRun& run);

  void takeWide(uint32_t first, uint32_t end);
  void gatherWide(uint32_t first, uint32_t end, uint32_t samples);
  void shadeWide(uint32_t sample);

  void runShader(const QuadRun& run, simd::U32 liveLanes);

  const TileDraw& draw_;
  DrawCounters& counters_;
  const Shader* shader_ = nullptr;
  ShaderCall call_{};
  const QuadRun* running_ = nullptr;

  OutputMerger merger_;
  WideFragments wide_;

  FoundQuads found_;
  QuadQueue quads_;
  QuadQueue blocks_;
  QuadQueue apart_;
  std::array<BatchLanes, QuadRun::kMaxBatches> lanes_{};
  SampleQuads ofSample_{};
  AlignedBuffer scratch_;
  AlignedBuffer inputs_;
  AlignedBuffer outputs_;
};

}  // namespace tuff
