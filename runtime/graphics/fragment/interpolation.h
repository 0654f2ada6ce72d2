// A fragment shader's inputs, from its primitives' vertices. For *.simd.cpp files.
#pragma once

#include "runtime/graphics/fragment/quads.h"

namespace tuff {

// Fills the slots that the shader reads, for each batch of the run.
void interpolateInputs(const TileDraw& draw, const QuadRun& run, Slot* inputs);

// An InterpolateAt… instruction.
void interpolateOnRequest(const TileDraw& draw, const QuadRun& run, uint32_t batch, InterpolationRequest& request);

// What the tests after the shader need of a batch.
struct BatchDepth {
  simd::F32 atCentres;
  simd::F32 planes;
  simd::Mask backFacing;
};

BatchDepth depthOf(const TileDraw& draw, const QuadRun& run, uint32_t batch);

// Fills a slot for each batch with the depths at the centres.
void interpolateDepths(const TileDraw& draw, const QuadRun& run, Slot* depths);

// How much of each pixel a smooth line covers.
simd::F32 smoothLineCoverage(const TileDraw& draw, const QuadRun& run, uint32_t batch);

}  // namespace tuff
