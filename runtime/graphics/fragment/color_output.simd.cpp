#include "runtime/graphics/fragment/color_output.h"

#include <optional>

#include "runtime/graphics/fragment/blend.h"
#include "runtime/image/texel_codec.h"

namespace tuff {
namespace {

using namespace simd;

// A blend factor that is constant + slope × the source's alpha.
struct AlphaFactor {
  float constant;
  float slope;

  TUFF_INLINE F32 at(F32 alpha) const { return fma(alpha, slope, constant); }
};

std::optional<AlphaFactor> asAlphaFactor(VkBlendFactor factor) {
  switch (factor) {
    case VK_BLEND_FACTOR_ZERO: return {{0, 0}};
    case VK_BLEND_FACTOR_ONE: return {{1, 0}};
    case VK_BLEND_FACTOR_SRC_ALPHA: return {{0, 1}};
    case VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA: return {{1, -1}};
    default: return std::nullopt;
  }
}

// Plain, premultiplied and additive blending into a normalized format.
class AlphaBlend {
 public:
  static bool serves(const GraphicsState& state, uint32_t target) {
    const VkColorBlendEquationEXT& equation = state.blendEquations[target];
    return !isAdvanced(state.advancedBlends[target].advancedBlendOp) && equation.colorBlendOp == VK_BLEND_OP_ADD &&
           equation.alphaBlendOp == VK_BLEND_OP_ADD && asAlphaFactor(equation.srcColorBlendFactor) &&
           asAlphaFactor(equation.dstColorBlendFactor) && asAlphaFactor(equation.srcAlphaBlendFactor) &&
           asAlphaFactor(equation.dstAlphaBlendFactor);
  }

  TUFF_INLINE explicit AlphaBlend(const VkColorBlendEquationEXT& equation)
      : source_{*asAlphaFactor(equation.srcColorBlendFactor), *asAlphaFactor(equation.srcAlphaBlendFactor)},
        destination_{*asAlphaFactor(equation.dstColorBlendFactor), *asAlphaFactor(equation.dstAlphaBlendFactor)} {}

  // The destination and the result count in `units`.
  TUFF_INLINE Color operator()(const Color& source, Color destination, float units) const {
    const F32 alpha = saturate(source[3]);
#pragma unroll
    for (uint32_t i = 0; i < 4; ++i) {
      destination[i] =
          fma(saturate(source[i]) * units, source_[i / 3].at(alpha), destination[i] * destination_[i / 3].at(alpha));
    }
    return destination;
  }

  template <VkFormat Id>
  TUFF_INLINE U32 into(const Color& source, U32 stored) const {
    constexpr const Format& kRow = kFormat<Id>;
    if constexpr (!blendsInBytes(kRow)) {
      const Color blended = (*this)(source, as<Color>(decodeTexels<Id>(kRow, {stored})), 1);
      return encodeTexels<Id>(kRow, as<Texels>(blended))[0];
    }
    Color bytes;
    for (uint32_t i = 0; i < 4; ++i) bytes[i] = toFloat(as<I32>(stored >> uint32_t{kRow.channels[i].shift} & 0xff));
    bytes = (*this)(source, bytes, kByteUnits);
    U32 word = 0;
    for (uint32_t i = 0; i < 4; ++i)
      word |= as<U32>(min(roundToInt(bytes[i]), I32(0xff))) << uint32_t{kRow.channels[i].shift};
    return word;
  }

 private:
  std::array<AlphaFactor, 2> source_;  // For colour, and for alpha.
  std::array<AlphaFactor, 2> destination_;
};

// One attachment's part in a run, copied so that the stores to the tile cannot be taken to change it.
template <class Access>
class RunWriter {
 public:
  TUFF_INLINE RunWriter(const TileDraw& draw, const QuadRun& run, uint32_t target, const Slot* outputs)
      : planes_(draw.tile->planes(target)),
        run_(run),
        outputs_(outputs),
        stride_(draw.plan->fragment.outputStride),
        samples_(draw.plan->raster.samples.size()) {}

  // Calls prepare(slots) for each batch, and what that gives with (access, sample's first plane, lanes) for each
  // sample.
  template <class Prepare>
  TUFF_INLINE void forEach(Prepare prepare) const {
    for (uint32_t batch = 0; batch < run_.batches; ++batch) {
      const Access access(run_.places + batch * kQuadsPerBatch);
      const I32 coverage = loadCoverage(run_.coverage + batch * kQuadsPerBatch);
      const auto write = prepare(outputs_ + batch * stride_);
      if (samples_ == 1) {
        write(access, planes_.first, coverage != 0);
        continue;
      }
      for (uint32_t sample = 0; sample < samples_; ++sample)
        write(access, planes_.plane(sample), (coverage & 1 << sample) != 0);
    }
  }

 private:
  TilePlanes planes_;
  QuadRun run_;
  const Slot* outputs_;
  size_t stride_;
  uint32_t samples_;
};

template <class Access>
TUFF_INLINE void writeWords(const Access& access, uint32_t bytes, uint32_t* planes, const TexelWords& words,
                            Mask lanes) {
  for (uint32_t word = 0; word * sizeof(uint32_t) < bytes; ++word)
    access.write(planes + word * TilePlanes::kStride, words[word], lanes);
}

template <VkFormat Id, class Access>
void replace(const TileDraw& draw, const ColorOutput& output, const QuadRun& run, const Slot* outputs) {
  const Format& format = rowOf<Id>(draw.tile->format(output.target));
  RunWriter<Access>(draw, run, output.target, outputs + output.slot)
      .forEach([&](const Slot* color) __attribute__((always_inline)) {
        return [words = encodeTexels<Id>(format, load<Texels>(color)), bytes = format.bytes](
                   const Access& access, uint32_t* planes, Mask lanes) {
          writeWords(access, bytes, planes, words, lanes);
        };
      });
}

template <VkFormat Id, class Access>
void blendByAlpha(const TileDraw& draw, const ColorOutput& output, const QuadRun& run, const Slot* outputs) {
  const AlphaBlend blend(draw.plan->state.blendEquations[output.target]);
  RunWriter<Access>(draw, run, output.target, outputs + output.slot).forEach([&](const Slot* color) {
    return
        [&blend, source = load<Color>(color)](const Access& access, uint32_t* plane, Mask lanes)
            __attribute__((always_inline)) { access.write(plane, blend.into<Id>(source, access.read(plane)), lanes); };
  });
}

// A VkLogicOp's bits are its truth table.
TUFF_INLINE U32 applyLogicOp(VkLogicOp op, U32 source, U32 destination) {
  const auto where = [op](uint32_t bit, U32 bits) { return (op >> bit & 1) != 0 ? bits : U32(0); };
  return where(0, source & destination) | where(1, source & ~destination) | where(2, ~source & destination) |
         where(3, ~source & ~destination);
}

void writeAny(const TileDraw& draw, const ColorOutput& output, const QuadRun& run, const Slot* outputs) {
  const GraphicsState& state = draw.plan->state;
  const Format& format = draw.tile->format(output.target);
  const uint32_t wordCount = draw.tile->planes(output.target).words;
  const std::array<uint32_t, 4> written = channelBits(format, output.writeMask);
  RunWriter<QuadAccess>(draw, run, output.target, outputs).forEach([&](const Slot* slots) {
    return [&, slots](const QuadAccess& access, uint32_t* planes, Mask lanes) {
      if (!any(lanes)) return;
      TexelWords stored{};
      for (uint32_t word = 0; word < wordCount; ++word) stored[word] = access.read(planes + word * TilePlanes::kStride);
      auto texels = load<Texels>(slots + output.slot);
      if (output.blends) {
        texels = as<Texels>(blend(state, output.target, format,
                                  {as<Color>(texels), load<Color>(slots + locationSlot(kSecondSourceLocation)),
                                   as<Color>(decodeAnyFormat(format, stored))}));
      }
      TexelWords words = encodeAnyFormat(format, texels);
      for (uint32_t word = 0; word < wordCount; ++word) {
        if (output.logicOp) words[word] = applyLogicOp(state.logicOp, words[word], stored[word]);
        if (output.keepsChannels) words[word] = (words[word] & written[word]) | (stored[word] & ~written[word]);
      }
      writeWords(access, format.bytes, planes, words, lanes);
    };
  });
}

struct Instances {
  VkFormat format;
  ColorWriter replace;
  ColorWriter blendByAlpha;
};

template <VkFormat Id>
constexpr Instances instancesFor() {
  Instances instances{Id, {replace<Id, QuadAccess>, replace<Id, BlockAccess>}, {writeAny, writeAny}};
  if constexpr (Id != kAnyFormat && !kFormat<Id>.isFloat())
    instances.blendByAlpha = {blendByAlpha<Id, QuadAccess>, blendByAlpha<Id, BlockAccess>};
  return instances;
}

constexpr Instances kInstances[] = {
    instancesFor<VK_FORMAT_R8G8B8A8_UNORM>(),      instancesFor<VK_FORMAT_B8G8R8A8_UNORM>(),
    instancesFor<VK_FORMAT_R8G8B8A8_SRGB>(),       instancesFor<VK_FORMAT_B8G8R8A8_SRGB>(),
    instancesFor<VK_FORMAT_R16G16B16A16_SFLOAT>(), instancesFor<kAnyFormat>(),
};

}  // namespace

ColorWriter colorWriterFor(const TileDraw& draw, const ColorOutput& output) {
  const Instances* instances = kInstances;
  while (instances->format != kAnyFormat && instances->format != draw.tile->format(output.target).id) ++instances;
  if (output.logicOp || output.keepsChannels || !draw.plan->switches.isOn(RendererOptimization::ColorWriters))
    return {writeAny, writeAny};
  if (!output.blends) return instances->replace;
  return AlphaBlend::serves(draw.plan->state, output.target) ? instances->blendByAlpha
                                                             : ColorWriter{writeAny, writeAny};
}

}  // namespace tuff
