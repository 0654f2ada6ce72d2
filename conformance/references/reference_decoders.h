// Other people's decoders of compressed images.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace tuff::references {

// In rows. sRGB colours stay encoded.
using Texels = std::vector<std::array<float, 4>>;

struct Size {
  uint32_t width;
  uint32_t height;
};

enum class AstcProfile : uint8_t { Linear, Srgb, Hdr };

// An illegal block gives NaN.
Texels decodeWithAstcenc(std::span<const uint8_t> blocks, Size footprint, Size image, AstcProfile profile);

// With Mesa's software OpenGL.
Texels decodeWithMesa(std::span<const uint8_t> blocks, uint32_t glFormat, Size image);

}  // namespace tuff::references
