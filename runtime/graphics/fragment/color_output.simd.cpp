#include "runtime/graphics/fragment/color_output.h"

#include <algorithm>

#include "runtime/graphics/fragment/blend.h"
#include "runtime/image/texel_codec.h"

namespace tuff {
namespace {

using namespace simd;

// One attachment's part in a run, copied so that the stores to the tile cannot be taken to change it.
template <class Access>
class RunWriter {
 public:
  TUFF_INLINE RunWriter(const TileDraw& draw, const QuadRun& run, const ColorOutput& output, const Format& format)
      : run_(run),
        planes_(draw.tile->planes(output.target).plane(run.firstSample)),
        stride_(draw.plan->fragment.outputStride),
        samples_(std::min(draw.plan->raster.samples.size(), kSamplesPerByte)),
        words_(divideRoundingUp<uint32_t>(format.bytes, sizeof(uint32_t))),
        keepsChannels_(output.keepsChannels),
        written_(output.writtenBits) {}

  // Stores encode(a batch's slots) in the covered samples.
  template <class Encode>
  TUFF_INLINE void replace(const Slot* outputs, Encode encode) const {
    forEachBatch(outputs, [&](const Slot* slots) __attribute__((always_inline)) {
      return [this, words = encode(slots)](const Access& access, uint32_t* planes, Mask lanes)
                 __attribute__((always_inline)) {
                   for (uint32_t word = 0; word < words_; ++word)
                     access.write(planes + word * TilePlanes::kStride, words[word], lanes);
                 };
    });
  }

  // Stores combine(a batch's slots, a sample's texels) in those of the covered samples' channels that may be written.
  template <class Combine>
  TUFF_INLINE void update(const Slot* outputs, Combine combine) const {
    forEachBatch(outputs, [&](const Slot* slots) __attribute__((always_inline)) {
      return [&, slots](const Access& access, uint32_t* planes, Mask lanes) __attribute__((always_inline)) {
        TexelWords stored{};
        for (uint32_t word = 0; word < words_; ++word) stored[word] = access.read(planes + word * TilePlanes::kStride);
        TexelWords words = combine(slots, stored);
        for (uint32_t word = 0; word < words_; ++word) {
          if (keepsChannels_) words[word] = (words[word] & written_[word]) | (stored[word] & ~written_[word]);
          access.update(planes + word * TilePlanes::kStride, stored[word], words[word], lanes);
        }
      };
    });
  }

 private:
  // Calls prepare(slots) for each batch, and what that gives with (access, sample's first plane, lanes) for each
  // sample.
  template <class Prepare>
  TUFF_INLINE void forEachBatch(const Slot* outputs, Prepare prepare) const {
    for (uint32_t batch = 0; batch < run_.batches; ++batch) {
      const Access access(run_.places + batch * kQuadsPerBatch);
      const I32 coverage = loadCoverage(run_.coverage + batch * kQuadsPerBatch);
      const auto write = prepare(outputs + batch * stride_);
      if (samples_ == 1) {
        write(access, planes_, coverage != 0);
        continue;
      }
#pragma nounroll
      for (uint32_t sample = 0; sample < samples_; ++sample)
        write(access, planes_ + sample * words_ * TilePlanes::kStride, (coverage & 1 << sample) != 0);
    }
  }

  QuadRun run_;
  uint32_t* planes_;
  size_t stride_;
  uint32_t samples_;
  uint32_t words_;
  bool keepsChannels_;
  std::array<uint32_t, 4> written_;
};

template <VkFormat Id>
TUFF_INLINE TexelWords encodeColor(const Format& format, const Slot* color) {
  if constexpr (Id != kAnyFormat && blendsInBytes(kFormat<Id>)) {
    // Packing takes away what is negative, and so NaN too, which this keeps.
    auto channels = load<Color>(color);
    for (F32& channel : channels) channel = min(F32(kByteUnits), channel * kByteUnits);
    return {roundToBytes(kFormat<Id>, channels)};
  }
  return encodeTexels<Id>(format, load<Texels>(color));
}

template <VkFormat Id, class Access>
void replace(const TileDraw& draw, const ColorOutput& output, const QuadRun& run, const Slot* outputs) {
  const Format& format = rowOf<Id>(draw.tile->format(output.target));
  const RunWriter<Access> writer(draw, run, output, format);
  const auto encode = [&](const Slot* color, auto&&...)
                          __attribute__((always_inline)) { return encodeColor<Id>(format, color); };
  if (output.keepsChannels) return writer.update(outputs + output.slot, encode);
  writer.replace(outputs + output.slot, encode);
}

template <VkFormat Id, class Access>
void writeByAlpha(const TileDraw& draw, const ColorOutput& output, const QuadRun& run, const Slot* outputs) {
  const BlendPlan plan = output.blend;
  RunWriter<Access>(draw, run, output, kFormat<Id>)
      .update(outputs + output.slot, [&](const Slot* color, const TexelWords& stored) __attribute__((always_inline)) {
        return blendByAlpha<Id>(plan, loadBlendSource(kFormat<Id>, color), stored);
      });
}

template <VkFormat Id, class Access>
void writeBlended(const TileDraw& draw, const ColorOutput& output, const QuadRun& run, const Slot* outputs) {
  const Format& format = rowOf<Id>(draw.tile->format(output.target));
  RunWriter<Access>(draw, run, output, format)
      .update(outputs, [&](const Slot* slots, const TexelWords& stored) __attribute__((always_inline)) {
        return blend<Id>(output.blend, format, loadBlendSource(format, slots + output.slot),
                         slots + locationSlot(kSecondSourceLocation), stored);
      });
}

void writeAdvanced(const TileDraw& draw, const ColorOutput& output, const QuadRun& run, const Slot* outputs) {
  const Format& format = draw.tile->format(output.target);
  RunWriter<QuadAccess>(draw, run, output, format)
      .update(outputs + output.slot, [&](const Slot* color, const TexelWords& stored) {
        const Color blended = blendAdvanced(draw.plan->state.advancedBlends[output.target], format,
                                            loadBlendSource(format, color), as<Color>(decodeAnyFormat(format, stored)));
        return encodeAnyFormat(format, as<Texels>(blended));
      });
}

// A VkLogicOp's bits are its truth table.
TUFF_INLINE U32 applyLogicOp(VkLogicOp op, U32 source, U32 destination) {
  const auto where = [op](uint32_t bit, U32 bits) { return (op >> bit & 1) != 0 ? bits : U32(0); };
  return where(0, source & destination) | where(1, source & ~destination) | where(2, ~source & destination) |
         where(3, ~source & ~destination);
}

void writeLogicOp(const TileDraw& draw, const ColorOutput& output, const QuadRun& run, const Slot* outputs) {
  const Format& format = draw.tile->format(output.target);
  RunWriter<QuadAccess>(draw, run, output, format)
      .update(outputs + output.slot, [&](const Slot* color, const TexelWords& stored) {
        TexelWords words = encodeAnyFormat(format, load<Texels>(color));
        for (uint32_t word = 0; word < words.size(); ++word)
          words[word] = applyLogicOp(draw.plan->state.logicOp, words[word], stored[word]);
        return words;
      });
}

struct Instances {
  VkFormat format;
  ColorWriter replace;
  ColorWriter blend;
  ColorWriter blendByAlpha;
};

template <VkFormat Id>
constexpr Instances instancesFor() {
  Instances instances{Id, {replace<Id, QuadAccess>, replace<Id, BlockAccess>}};
  if constexpr (!kFormat<Id>.isInteger()) {
    instances.blend = {writeBlended<Id, QuadAccess>, writeBlended<Id, BlockAccess>};
    instances.blendByAlpha = instances.blend;
  }
  // A float alpha may be infinite, and a slope of zero would then not ignore it.
  if constexpr (Id != kAnyFormat && kFormat<Id>.channels[3].bits == 8 && !kFormat<Id>.isInteger())
    instances.blendByAlpha = {writeByAlpha<Id, QuadAccess>, writeByAlpha<Id, BlockAccess>};
  return instances;
}

constexpr Instances kInstances[] = {
    instancesFor<VK_FORMAT_R8G8B8A8_UNORM>(),
    instancesFor<VK_FORMAT_B8G8R8A8_UNORM>(),
    instancesFor<VK_FORMAT_R8G8B8A8_SRGB>(),
    instancesFor<VK_FORMAT_B8G8R8A8_SRGB>(),
    instancesFor<VK_FORMAT_R16G16B16A16_SFLOAT>(),
    instancesFor<VK_FORMAT_B10G11R11_UFLOAT_PACK32>(),
    instancesFor<VK_FORMAT_A2B10G10R10_UNORM_PACK32>(),
    instancesFor<VK_FORMAT_A2R10G10B10_UNORM_PACK32>(),
    instancesFor<VK_FORMAT_R16G16_SFLOAT>(),
    instancesFor<VK_FORMAT_R16_SFLOAT>(),
    instancesFor<VK_FORMAT_R32_SFLOAT>(),
    instancesFor<VK_FORMAT_R32G32_SFLOAT>(),
    instancesFor<VK_FORMAT_R32G32B32A32_SFLOAT>(),
    instancesFor<VK_FORMAT_R8_UNORM>(),
    instancesFor<VK_FORMAT_R8G8_UNORM>(),
    instancesFor<VK_FORMAT_R16G16_UNORM>(),
    instancesFor<VK_FORMAT_R32_UINT>(),
    instancesFor<kAnyFormat>(),
};

}  // namespace

ColorWriter colorWriterFor(const TileDraw& draw, const ColorOutput& output) {
  if (output.logicOp) return {writeLogicOp, writeLogicOp};
  if (output.blends && isAdvanced(draw.plan->state.advancedBlends[output.target].advancedBlendOp))
    return {writeAdvanced, writeAdvanced};
  const bool hasInstances = draw.plan->switches.isOn(RendererOptimization::ColorWriters);
  const VkFormat format = hasInstances ? draw.tile->format(output.target).id : kAnyFormat;
  const Instances* instances = kInstances;
  while (instances->format != kAnyFormat && instances->format != format) ++instances;
  if (!output.blends) return instances->replace;
  return output.blend.isByAlpha ? instances->blendByAlpha : instances->blend;
}

}  // namespace tuff
