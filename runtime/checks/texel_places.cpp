#include "runtime/checks/texel_places.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "descriptors/records.h"
#include "runtime/texture/sampler.h"
#include "runtime/texture/view_texture.h"

namespace tuff {
namespace {

// Nearer than this to the next texel or level, a sample may take that one.
constexpr float kMargin = 1.0F / 32;

float floatAt(const Slot& slot, uint32_t lane) { return std::bit_cast<float>(slot.lanes[lane]); }

const Sampler* samplerOf(uint64_t record) {
  if ((record & kBareRecord) != 0) return reinterpret_cast<const Sampler*>(record & ImageRecord::kAddressMask);
  const auto& image = *reinterpret_cast<const ImageRecord*>(record);
  const bool isOther = image.bufferSize != 0 || reinterpret_cast<const TexelBufferRecord*>(record)->isTexelBuffer();
  return isOther ? nullptr : image.sampler();
}

float implicitLod(const Texture& texture, const ProbeRequest& request, uint32_t lane) {
  const uint32_t origin = lane & ~3U;
  const auto squareTo = [&](uint32_t neighbour) {
    const float x =
        (floatAt(request.values[kU], neighbour) - floatAt(request.values[kU], origin)) * texture.levels[0].width;
    const float y =
        (floatAt(request.values[kV], neighbour) - floatAt(request.values[kV], origin)) * texture.levels[0].height;
    return x * x + y * y;
  };
  return std::log2(std::max(squareTo(origin + 1), squareTo(origin + 2))) / 2;
}

// The first and the last that a sample may take.
std::pair<uint32_t, uint32_t> levelsOf(const Probe& probe, const Texture& texture, const Sampler& sampler,
                                       const ProbeRequest& request, uint32_t lane) {
  const uint32_t last = texture.levelCount - 1;
  if (last == 0 || !probe.has(Probe::kHasImplicitLod | Probe::kHasExplicitLod)) return {0, last};
  const float given = floatAt(request.values[ProbeRequest::kLevel], lane) + sampler.lodBias;
  float lowest = given;
  float highest = given;
  if (probe.has(Probe::kHasImplicitLod)) {
    const float lod = implicitLod(texture, request, lane) + std::clamp(given, -kMaxSamplerLodBias, kMaxSamplerLodBias);
    lowest = lod - std::log2(sampler.maxAnisotropy) - kMargin;
    highest = lod + kMargin;
  }
  if (std::isnan(lowest)) return {0, last};
  const auto clamped = [&](float lod) {
    lod = std::min(std::max(lod, sampler.minLod), sampler.maxLod);
    return std::min(std::max(lod, static_cast<const ViewTexture&>(texture).minLod), static_cast<float>(last));
  };
  return {static_cast<uint32_t>(clamped(lowest)), static_cast<uint32_t>(std::ceil(clamped(highest)))};
}

std::optional<uint32_t> nearestTexel(float coordinate, uint32_t size, const Sampler& sampler, uint32_t axis) {
  if (sampler.addressModes[axis] == VK_SAMPLER_ADDRESS_MODE_REPEAT) coordinate -= std::floor(coordinate);
  const float place = sampler.unnormalized ? coordinate : coordinate * size;
  const bool isInside = place >= 0 && place < size;
  if (!isInside || place - std::floor(place) > 1 - kMargin) return std::nullopt;
  return static_cast<uint32_t>(place);
}

}  // namespace

TexelPlaces::TexelPlaces(const Texture& texture) : texture_(texture), blockBytes_(texture.texelBytes) {
  const Format& format = formatOf(texture.format);
  if (format.isCompressed()) {
    blockBytes_ = format.bytes;
    blockWidth_ = format.blockWidth;
    blockHeight_ = format.blockHeight;
  }
  if (format.isYcbcr() || !std::has_single_bit(blockBytes_) || blockBytes_ > 4 * ProbeRequest::kMaxElements)
    blockBytes_ = 0;
}

SampledTexels sampledTexels(const Probe& probe, const ProbeRequest& request, uint32_t lane) {
  const Texture& texture = reinterpret_cast<const ImageRecord*>(request.bases[lane])->texture();
  const Sampler* sampler = samplerOf(request.sampler);
  const TexelPlaces places(texture);
  if (sampler == nullptr || places.blockBytes() == 0 || static_cast<uint8_t>(texture.shape) != probe.shape) return {};

  SampledTexels texels;
  const auto [first, last] = levelsOf(probe, texture, *sampler, request, lane);
  for (uint32_t level = first; level <= last; ++level) {
    const TextureLevel& size = texture.levels[level];
    const auto along = [&](uint32_t axis, uint32_t count) {
      return nearestTexel(floatAt(request.values[axis], lane), count, *sampler, axis);
    };
    const float layer = std::fmin(std::fmax(std::nearbyint(floatAt(request.offsets, lane)), 0.0F), size.depth - 1.0F);
    const std::optional<uint32_t> x = along(kU, size.width);
    const std::optional<uint32_t> y = along(kV, size.height);
    const std::optional<uint32_t> z =
        texture.shape == TextureShape::Volume ? along(kW, size.depth) : static_cast<uint32_t>(layer);
    if (!x || !y || !z) return {};
    texels.addresses[texels.count++] = places.addressOf(*x, *y, *z, level);
  }
  return texels;
}

}  // namespace tuff
