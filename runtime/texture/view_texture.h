// Makes what a descriptor points to, for an image view or a texel-buffer view.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <span>

#include "base/cpu.h"
#include "base/format.h"
#include "base/renderer_optimizations.h"
#include "descriptors/texture.h"
#include "runtime/compression/decoded_copy.h"
#include "runtime/image/image_storage.h"
#include "runtime/texture/sampler.h"

namespace tuff {

class Residency;

// The fields of VkSamplerYcbcrConversionCreateInfo that shape sampling.
struct YcbcrConversion {
  VkSamplerYcbcrModelConversion model;
  VkSamplerYcbcrRange range;
  VkComponentMapping components;
  VkChromaLocation xChromaOffset;
  VkChromaLocation yChromaOffset;
  VkFilter chromaFilter;
  VkBool32 forceExplicitReconstruction;
};

struct ViewDescription {
  VkImageViewType type;
  VkFormat format;
  VkComponentMapping components{};
  // The counts may be VK_REMAINING_*. For a 2D view of a 3D image, the layers are its slices.
  VkImageSubresourceRange range;
  float minLod = 0;
  std::optional<YcbcrConversion> conversion;
  bool decodesToBytes = false;  // ASTC's decode mode is that of R8G8B8A8_UNORM.
  DecodedCopy* copy = nullptr;  // Of the image, in the format that blockFormatOf() gives.
  // A sliced view of a 3D image. Only storage descriptors heed the slices, so such a view needs two textures.
  uint32_t firstSlice = 0;
  uint32_t sliceCount = ~0U;
};

namespace simd {
struct Footprint;
struct PlacedTap;
struct Tap;
struct Color;
struct TexelSteps;
}  // namespace simd

// One channel of a Y'CbCr image, as if it were an image of its own.
struct YcbcrChannel {
  const std::byte* data;  // Null for an absent alpha.
  Channel channel;
  uint32_t texelPitch;
  uint32_t rowPitch;
  uint32_t layerPitch;
  std::array<bool, 2> halved;  // Across and down.
};

struct YcbcrState {
  std::array<YcbcrChannel, 4> channels;
  std::array<bool, 2> cosited;
  bool linearChroma;
  bool reconstructsExplicitly;
  bool fullResolution;  // One plane of whole texels, which is sampled like any texture and so needs no channels here.
  // Range expansion and model conversion in one. Each row weighs the swizzled red, green and blue, and then a 1.
  std::array<std::array<float, 4>, 3> toRgb;
};

// Where a view's levels lie, in the form from which each lane can pick its own.
struct TexelLayout {
  const std::byte* data;
  std::array<uint32_t, kLanes> levelOffsets;
  std::array<uint32_t, kLanes> rowPitches;
  std::array<uint32_t, kLanes> slicePitches;
};

// It holds no pointer to itself, so it can be copied freely.
struct ViewTexture : Texture {
  // Beside the four channels, a swizzle can pick these.
  static constexpr uint8_t kZero = 4;
  static constexpr uint8_t kOne = 5;

  // The routines that know the format. The filter gives the format's values, not yet swizzled.
  using Fetch = simd::Color(const ViewTexture&, const simd::Tap&, LaneBits);
  using Filter = void(const ViewTexture&, simd::TexelSteps, std::span<const simd::Footprint>, simd::Color& result);
  using FinishTaps = void(const ViewTexture&, const Sampler*, std::span<TextureRequest>, const simd::PlacedTap*);

  Fetch* fetch;
  Filter* filter;
  FinishTaps* finishTaps;  // Only for the routines of a first level.
  const Format* stored;    // The format of the view's aspect.
  Format unpacked;         // How a texel's bits are read, after any decompression.
  // Eight-bit Unorm channels are filtered as whole numbers, which is exact, and divided by 255 once at the end.
  bool filtersCodes;
  bool swizzled;
  bool placesInside;      // A footprint that touches no edge may go the short way.
  bool readsWindows;      // Its filter gains from them.
  bool fetchesEachTexel;  // Its filter gets red from `fetch`, at the places of the image itself.
  bool prefetches;        // It is too large for the cache.
  std::array<uint8_t, 4> swizzle;
  float minLod;         // Counted from the view's first level.
  LodRange lodSquares;  // Of minLod and the last level.

  // Textures of one shape that agree in this get the same footprints, but for their addresses. Zero agrees with none.
  uint64_t placement;

  DecodedCopy* copy;    // Null unless the image is compressed and has one.
  uint32_t firstLevel;  // Where the view starts in it.
  uint32_t firstSlice;
  TexelLayout sampledLayout;  // That of the copy, if there is one.
  TexelLayout storedLayout;
  std::array<std::array<uint32_t, 4>, 3> borderWords;  // Each StandardBorder as a texel.
  YcbcrState ycbcr;
  Residency* sparse;    // Null unless parts of the resource may be unbound.
  Routine* writeBound;  // Then `write` hands the lanes whose texels are bound to this.
  RendererSwitches switches;

  // The commonest swizzle by far: OpenGL's RGB and Direct3D's BGRX are kept with an alpha that must not be seen.
  bool onlyHidesAlpha() const { return std::bit_cast<uint32_t>(swizzle) == (uint32_t{kOne} << 24 | 0x020100); }
};

// How a view of a compressed format decodes its blocks.
const Format& blockFormatOf(const ViewDescription& view);

// The image must have its memory.
ViewTexture makeImageTexture(Cpu cpu, const ImageStorage& image, const ViewDescription& view,
                             RendererSwitches switches = {});

// One level as a 2D array, whether it has layers or slices.
ViewTexture makeSurfaceTexture(Cpu cpu, const Surface& surface, RendererSwitches switches);

// What a view's aspect is as an attachment: its first level, its layers and its format.
Surface attachmentSurface(const ImageStorage& image, const ViewDescription& view, VkImageAspectFlags aspect);

}  // namespace tuff
