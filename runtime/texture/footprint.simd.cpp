// Footprints that touch an edge, or whose texels are not at hand.
#include "runtime/texture/footprint.h"

#include "runtime/texture/cube.h"

namespace tuff::simd {
namespace {

// A texel of a level.
struct TexelPlace {
  I32 slice;
  I32 x;
  I32 y;
};

using Corners = std::array<TexelPlace, 4>;

void crossCubeEdges(Footprint& footprint, Corners& corners, LaneBits lanes, I32 size, I32 x, I32 y) {
  const I32 face = modulo(corners[0].slice, I32(kCubeFaces));
  const I32 firstFace = corners[0].slice - face;
#pragma unroll
  for (int32_t corner = 0; corner < 4; ++corner) {
    const CubeTexel wanted{face, x + corner % 2, y + corner / 2};
    const CubeTexel found = overTheEdge(wanted, size);
    corners[corner] = {firstFace + found.face, found.x, found.y};
    footprint.cubeCorner[corner] = bitsOf(isOutside(wanted.x, size) & isOutside(wanted.y, size)) & lanes;
  }
}

// A texel that is taken twice is one texel, even when it is infinite.
TUFF_INLINE F32 weightOfSecond(VkSamplerAddressMode mode, const Axis& axis) {
  if (mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) return axis.weight;
  return axis.texels[0] == axis.texels[1] ? F32(0) : axis.weight;
}

TUFF_INLINE bool readsBlocks(const ViewTexture& texture, LaneBits lanes, I32 level, const Corners& corners) {
  if (texture.copy == nullptr) return texture.stored->isCompressed() || texture.fetchesEachTexel;
  return !std::ranges::all_of(corners, [&](const TexelPlace& texel) {
    return requireDecoded(texture, lanes, level, texel.slice, texel.x, texel.y);
  });
}

TUFF_INLINE void setTaps(Footprint& footprint, const Format& format, const TexelLayout& layout, const Level& level,
                         const Corners& corners, LaneBits lanes) {
#pragma unroll
  for (uint32_t corner = 0; corner < 4; ++corner) {
    const TexelPlace& texel = corners[corner];
    const Tap tap = tapAt(format, sliceOf(layout, level, texel.slice), texel.x, texel.y);
    footprint.setTap(corner, {tap.offset & maskOf(lanes), tap.inTile});
  }
}

}  // namespace

void placeAnywhere(const ViewTexture& texture, const Sampler& sampler, FootprintLanes lanes, Footprint& footprint,
                   I32 level, I32 slice, I32 x, I32 y) {
  const I32 width = sizeAt(texture.levels[0].width, level);
  const I32 height = sizeAt(texture.levels[0].height, level);
  const VkSamplerAddressMode modeAcross = addressModeOf(texture.shape, sampler, 0);
  const VkSamplerAddressMode modeDown = addressModeOf(texture.shape, sampler, 1);
  const Axis across = wrapSpan(modeAcross, {x, footprint.rightWeight}, width, lanes.displaced);
  const Axis down = wrapSpan(modeDown, {y, footprint.bottomWeight}, height, lanes.displaced);
  Corners corners;
#pragma unroll
  for (uint32_t corner = 0; corner < 4; ++corner) {
    corners[corner] = {slice, across.texels[corner % 2], down.texels[corner / 2]};
    footprint.border[corner] = (across.border[corner % 2] | down.border[corner / 2] | lanes.border) & lanes.all;
  }
  footprint.touchesEdge = true;
  footprint.standardBorder = sampler.standardBorder;
  footprint.cubeCorner = {};
  if (texture.shape != TextureShape::Cube || !sampler.seamlessCubes) {
    footprint.rightWeight = weightOfSecond(modeAcross, across);
    footprint.bottomWeight = weightOfSecond(modeDown, down);
  } else if ((bitsOf(isOutside(x, width - 1) | isOutside(y, width - 1)) & lanes.linear & lanes.all) != 0) {
    crossCubeEdges(footprint, corners, lanes.all, width, x, y);
  }

  footprint.inBlocks = readsBlocks(texture, lanes.all, level, corners);
  const bool isOneTexel = lanes.linear == 0 && footprint.border[0] == 0 && !footprint.inBlocks;
  footprint.kind = isOneTexel ? Footprint::Kind::One : Footprint::Kind::Apart;
  if (footprint.inBlocks) {
    const TexelLayout& layout = texture.storedLayout;
    return setTaps(footprint, *texture.stored, layout, levelOf(texture, layout, level), corners, lanes.all);
  }
  const TexelLayout& layout = texture.sampledLayout;
  setTaps(footprint, {.bytes = texture.unpacked.bytes}, layout, levelOf(texture, layout, level), corners, lanes.all);
}

bool requirePatches(const ViewTexture& texture, uint64_t epoch, LaneBits lanes, I32 level, I32 slice, I32 x, I32 y) {
  DecodedCopy& copy = *texture.copy;
  const U32 patches = copy.grid().patchAt(as<U32>(level) + texture.firstLevel, as<U32>(slice) + texture.firstSlice,
                                          as<U32>(x) >> DecodedCopy::kPatchBits, as<U32>(y) >> DecodedCopy::kPatchBits);
  while (lanes != 0) {
    const uint32_t patch = patches[std::countr_zero(lanes)];
    if (!copy.require(patch, epoch)) return false;
    lanes &= bitsOf(patches != patch);
  }
  return true;
}

}  // namespace tuff::simd
