#include "runtime/graphics/raster/tile_resolve.h"

#include "runtime/transfer/runs.h"
#include "runtime/transfer/sample_merging.h"

namespace tuff {
namespace {

using namespace simd;

void averageBytes(const TilePlanes from, uint32_t samples, uint32_t* to) {
  for (uint32_t block = 0; block < kTilePixels; block += kLanes) {
    ByteAverage average;
    for (uint32_t sample = 0; sample < samples; ++sample) average.add(load<U32>(from.plane(sample) + block));
    store(to + block, average.over(samples));
  }
}

TUFF_INLINE bool samplesAgree(const TilePlanes& planes, uint32_t samples, uint32_t block) {
  U32 differences = 0;
  for (uint32_t word = 0; word < planes.words; ++word) {
    for (uint32_t sample = 1; sample < samples; ++sample)
      differences |= load<U32>(planes.plane(0, word) + block) ^ load<U32>(planes.plane(sample, word) + block);
  }
  return !any(differences != 0);
}

void mergeBlock(const Target& target, const TilePlanes& from, const TilePlanes& to, uint32_t block) {
  std::array<TexelWords, kMaxSamples> samples;
  for (uint32_t sample = 0; sample < target.samples; ++sample) {
    for (uint32_t word = 0; word < samples[sample].size(); ++word)
      samples[sample][word] = word < from.words ? load<U32>(from.plane(sample, word) + block) : U32(0);
  }
  const TexelWords merged =
      mergeSamples(*target.resolveFormat, target.resolveMode, std::span(samples).first(target.samples));
  for (uint32_t word = 0; word < from.words; ++word) store(to.plane(0, word) + block, merged[word]);
}

}  // namespace

TilePlanes resolvePlanes(const Target& target, const TilePlanes& samples, const TilePlanes& room,
                         RendererSwitches switches) {
  const Format& format = *target.resolveFormat;
  const VkResolveModeFlagBits mode = target.resolveMode;
  const bool averagesIntegers = mode == VK_RESOLVE_MODE_AVERAGE_BIT && format.isInteger();
  if (mode <= VK_RESOLVE_MODE_SAMPLE_ZERO_BIT || averagesIntegers || target.samples == 1) return samples;
  if (isUnorm8(format)) {
    averageBytes(samples, target.samples, room.first);
    return room;
  }
  // Most blocks lie inside a triangle, so that all their samples are the same and need no arithmetic.
  const bool copiesEqualBlocks = format.bytes >= 4 && switches.isOn(RendererOptimization::FastResolves);
  for (uint32_t block = 0; block < kTilePixels; block += kLanes) {
    if (!copiesEqualBlocks || !samplesAgree(samples, target.samples, block)) {
      mergeBlock(target, samples, room, block);
      continue;
    }
    for (uint32_t word = 0; word < samples.words; ++word)
      store(room.plane(0, word) + block, load<U32>(samples.plane(0, word) + block));
  }
  return room;
}

}  // namespace tuff
