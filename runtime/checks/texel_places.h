// Where the texels lie that an image instruction touches.
#pragma once

#include <optional>

#include "descriptors/texture.h"
#include "shader_jit/probe_info.h"
#include "shader_jit/probes.h"

namespace tuff {

// Finds a texture's texel blocks.
class TexelPlaces {
 public:
  explicit TexelPlaces(const Texture& texture);

  // Zero where the checks cannot follow its texels.
  uint32_t blockBytes() const { return blockBytes_; }

  // Zero outside the texture.
  uint64_t addressOf(uint32_t x, uint32_t y, uint32_t z, uint32_t level, uint32_t sample = 0) const {
    if (level >= texture_.levelCount || sample >= texture_.sampleCount) return 0;
    const TextureLevel& layout = texture_.levels[level];
    if (x >= layout.width || y >= layout.height || z >= layout.depth) return 0;
    if (blockWidth_ != 1) {
      x /= blockWidth_;
      y /= blockHeight_;
    }
    return reinterpret_cast<uintptr_t>(texture_.data) + layout.offset + uint64_t{x} * blockBytes_ +
           uint64_t{y} * layout.rowPitch + uint64_t{z} * layout.slicePitch + uint64_t{sample} * layout.samplePitch;
  }

 private:
  const Texture& texture_;
  uint32_t blockBytes_;
  uint32_t blockWidth_ = 1;
  uint32_t blockHeight_ = 1;
};

// For each level that a sample may take, the texel that it would weigh the most there.
struct SampledTexels {
  std::array<uint64_t, kMaxImageLevels> addresses;
  uint32_t count = 0;  // Zero where they are not certain.
};

SampledTexels sampledTexels(const Probe& probe, const ProbeRequest& request, uint32_t lane);

}  // namespace tuff
