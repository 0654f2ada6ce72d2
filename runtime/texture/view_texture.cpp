#include "runtime/texture/view_texture.h"

#include <algorithm>

#include "runtime/compression/decoders.h"
#include "runtime/texture/sparse_texture.h"
#include "runtime/texture/texture_kernels.h"
#include "runtime/texture/ycbcr.h"

namespace tuff {
namespace {

constexpr std::array<uint8_t, 4> kIdentity = {0, 1, 2, 3};

TextureShape shapeOf(VkImageViewType type) {
  switch (type) {
    case VK_IMAGE_VIEW_TYPE_1D:
    case VK_IMAGE_VIEW_TYPE_1D_ARRAY: return TextureShape::Line;
    case VK_IMAGE_VIEW_TYPE_CUBE:
    case VK_IMAGE_VIEW_TYPE_CUBE_ARRAY: return TextureShape::Cube;
    case VK_IMAGE_VIEW_TYPE_3D: return TextureShape::Volume;
    default: return TextureShape::Flat;
  }
}

uint8_t sourceOf(VkComponentSwizzle swizzle, uint8_t identity) {
  switch (swizzle) {
    case VK_COMPONENT_SWIZZLE_IDENTITY: return identity;
    case VK_COMPONENT_SWIZZLE_ZERO: return ViewTexture::kZero;
    case VK_COMPONENT_SWIZZLE_ONE: return ViewTexture::kOne;
    default: return swizzle - VK_COMPONENT_SWIZZLE_R;
  }
}

void setSwizzle(ViewTexture& texture, const VkComponentMapping& mapping) {
  texture.swizzle = {sourceOf(mapping.r, 0), sourceOf(mapping.g, 1), sourceOf(mapping.b, 2), sourceOf(mapping.a, 3)};
  texture.swizzled = texture.swizzle != kIdentity;
  texture.alphaIsOne = mapping.a == VK_COMPONENT_SWIZZLE_ONE;
}

void addLevel(ViewTexture& texture, const Surface& surface) {
  const uint32_t level = texture.levelCount++;
  const auto offset = static_cast<uint32_t>(surface.data - texture.data);
  texture.levels[level] = {surface.width,    surface.height,     surface.layers,     offset,
                           surface.rowPitch, surface.layerPitch, surface.samplePitch};
  texture.storedLayout.levelOffsets[level] = offset;
  texture.storedLayout.rowPitches[level] = surface.rowPitch;
  texture.storedLayout.slicePitches[level] = surface.layerPitch;
}

void sampleFromCopy(ViewTexture& texture, const ViewDescription& view) {
  texture.copy = view.copy;
  texture.firstLevel = view.range.baseMipLevel;
  texture.firstSlice = view.type == VK_IMAGE_VIEW_TYPE_3D ? view.firstSlice : view.range.baseArrayLayer;
  texture.sampledLayout.data = view.copy->data();
  for (uint32_t level = 0; level < texture.levelCount; ++level) {
    const DecodedCopy::Layout& layout = view.copy->layoutOf(texture.firstLevel + level);
    texture.sampledLayout.levelOffsets[level] = layout.offset + texture.firstSlice * layout.slicePitch;
    texture.sampledLayout.rowPitches[level] = layout.rowPitch;
    texture.sampledLayout.slicePitches[level] = layout.slicePitch;
  }
}

void chooseSampledTexels(ViewTexture& texture, const ViewDescription& view) {
  constexpr uint64_t kCachedBytes = 512 << 10;
  texture.sampledLayout = texture.storedLayout;
  if (view.copy != nullptr && texture.switches.isOn(RendererOptimization::DecodedCopies)) sampleFromCopy(texture, view);
  texture.placesInside = texture.switches.isOn(RendererOptimization::TextureFilters) &&
                         (texture.copy != nullptr || !texture.stored->isCompressed());
  texture.prefetches =
      uint64_t{texture.levels[0].width} * texture.levels[0].height * texture.unpacked.bytes > kCachedBytes;
}

// A 2D array of one level, without its routines.
ViewTexture textureOf(const Surface& surface, RendererSwitches switches) {
  ViewTexture texture{};
  texture.switches = switches;
  texture.data = surface.data;
  texture.storedLayout.data = surface.data;
  texture.sampleCount = surface.samples;
  texture.format = surface.format->id;
  texture.texelBytes = surface.format->isCompressed() ? 0 : surface.format->bytes;
  texture.stored = surface.format;
  texture.unpacked = surface.format->isCompressed() ? decodedFormat(*surface.format) : *surface.format;
  texture.filtersCodes = isUnorm8(texture.unpacked);
  if (texture.filtersCodes) texture.unpacked.numeric = Numeric::Uscaled;
  texture.swizzle = kIdentity;
  texture.shape = TextureShape::Flat;
  addLevel(texture, surface);
  return texture;
}

// `level` counts from the view's first.
Surface viewSurface(const ImageStorage& image, const ViewDescription& view, VkImageAspectFlags aspect, uint32_t level) {
  Surface surface = image.surface(aspect, view.range.baseMipLevel + level);
  const Format& format = blockFormatOf(view);
  if (format.planeCount() == 1) surface = surface.viewedAs(format);
  if (view.type == VK_IMAGE_VIEW_TYPE_3D) return surface.layerRange(view.firstSlice, view.sliceCount);
  return surface.layerRange(view.range.baseArrayLayer, view.range.layerCount);
}

}  // namespace

const Format& blockFormatOf(const ViewDescription& view) {
  const Format& format = formatOf(view.format);
  return view.decodesToBytes ? decodingToBytes(format) : format;
}

ViewTexture makeImageTexture(Cpu cpu, const ImageStorage& image, const ViewDescription& view,
                             RendererSwitches switches) {
  const VkImageSubresourceRange& range = view.range;
  const uint32_t levels = std::min(range.levelCount, image.levels() - range.baseMipLevel);
  ViewTexture texture = textureOf(viewSurface(image, view, range.aspectMask, 0), switches);
  for (uint32_t level = 1; level < levels; ++level)
    addLevel(texture, viewSurface(image, view, range.aspectMask, level));
  texture.shape = shapeOf(view.type);
  texture.minLod = std::max(0.0F, view.minLod - static_cast<float>(range.baseMipLevel));
  texture.lodSquares = {squareAtLod(std::min<float>(texture.minLod, levels - 1)), squareAtLod(levels - 1)};
  chooseSampledTexels(texture, view);

  const bool convertsYcbcr = view.conversion && range.aspectMask == VK_IMAGE_ASPECT_COLOR_BIT;
  setSwizzle(texture, convertsYcbcr ? view.conversion->components : view.components);
  if (convertsYcbcr) texture.ycbcr = makeYcbcrState(image, view, texture.swizzle);
  kernels<TextureKernels>(cpu).pickRoutines(texture, convertsYcbcr);
  kernels<SparseTextureKernels>(cpu).heedResidency(texture);
  return texture;
}

ViewTexture makeSurfaceTexture(Cpu cpu, const Surface& surface, RendererSwitches switches) {
  ViewTexture texture = textureOf(surface, switches);
  chooseSampledTexels(texture, {});
  kernels<TextureKernels>(cpu).pickRoutines(texture, false);
  return texture;
}

Surface attachmentSurface(const ImageStorage& image, const ViewDescription& view, VkImageAspectFlags aspect) {
  // A view of one plane is a colour attachment.
  return viewSurface(image, view, image.format().isMultiPlanar() ? view.range.aspectMask : aspect, 0);
}

}  // namespace tuff
