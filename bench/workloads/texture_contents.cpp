#include "bench/workloads/texture_contents.h"

#include <algorithm>
#include <bit>
#include <random>

namespace tuff::bench {
namespace {

// Red, green and blue, from 40 to 215.
using Color = std::array<uint32_t, 3>;

// The bits of a texel or of a block, from the lowest up.
class Bits {
 public:
  Bits& add(uint64_t value, uint32_t count) {
    bits_ |= static_cast<unsigned __int128>(value & ~uint64_t{0} >> (64 - count)) << count_;
    count_ += count;
    return *this;
  }

  void appendTo(std::vector<uint8_t>& bytes) const {
    for (uint32_t shift = 0; shift < count_; shift += 8) bytes.push_back(static_cast<uint8_t>(bits_ >> shift));
  }

 private:
  unsigned __int128 bits_ = 0;
  uint32_t count_ = 0;
};

// A block's endpoints lie this far on each side of its colour, and its texels anywhere between them.
constexpr uint32_t kSpread = 4;

uint32_t floatBits(uint32_t byte) { return std::bit_cast<uint32_t>(static_cast<float>(byte) / 255); }

uint32_t halfBits(uint32_t byte) { return (floatBits(byte) >> 13) - ((127 - 15) << 10); }

Bits& addBc1(Bits& bits, const Color& color, uint64_t noise) {
  for (const uint32_t change : {kSpread, -kSpread})
    bits.add((color[2] + change) >> 3, 5).add((color[1] + change) >> 2, 6).add((color[0] + change) >> 3, 5);
  return bits.add(noise, 32);
}

Bits& addBc4(Bits& bits, uint32_t value, uint64_t noise) {
  return bits.add(value + kSpread, 8).add(value - kSpread, 8).add(noise, 48);
}

// Mode 6, with one subset, or mode 3, with two.
Bits& addBc7(Bits& bits, const Color& color, uint64_t noise) {
  const bool twoSubsets = noise >> 63 != 0;
  if (twoSubsets) {
    bits.add(1 << 3, 4).add(noise >> 40, 6);
  } else {
    bits.add(1 << 6, 7);
  }
  for (const uint32_t value : color) {
    for (uint32_t subset = 0; subset < (twoSubsets ? 2U : 1U); ++subset)
      bits.add((value - kSpread) >> 1, 7).add((value + kSpread) >> 1, 7);
  }
  return twoSubsets ? bits.add(noise, 34) : bits.add(0xffff, 16).add(noise, 63);
}

// Differential, with no difference between the halves and the smallest modifiers.
Bits& addEtc2(Bits& bits, const Color& color, uint64_t noise) {
  for (const uint32_t value : color) bits.add(value & 0xf8, 8);
  return bits.add(2, 8).add(noise, 32);
}

// One partition with RGB endpoints, and a 4x4 grid of two-bit weights.
Bits& addAstc(Bits& bits, const Color& color, uint64_t noise) {
  bits.add(0x042, 13).add(8, 4);
  for (const uint32_t value : color) bits.add(value - kSpread, 8).add(value + kSpread, 8);
  return bits.add(0, 31).add(noise, 32);
}

Bits encode(VkFormat format, const Color& color, uint64_t noise) {
  const auto [red, green, blue] = color;
  Bits bits;
  switch (format) {
    case VK_FORMAT_R8_UNORM: return bits.add(red, 8);
    case VK_FORMAT_R8G8_UNORM: return bits.add(red, 8).add(green, 8);
    case VK_FORMAT_R8G8B8A8_UNORM:
    case VK_FORMAT_R8G8B8A8_SRGB: return bits.add(red, 8).add(green, 8).add(blue, 8).add(255, 8);
    case VK_FORMAT_A2B10G10R10_UNORM_PACK32:
      return bits.add(4 * red, 10).add(4 * green, 10).add(4 * blue, 10).add(3, 2);
    case VK_FORMAT_R16G16B16A16_SFLOAT:
      return bits.add(halfBits(red), 16).add(halfBits(green), 16).add(halfBits(blue), 16).add(halfBits(255), 16);
    case VK_FORMAT_D32_SFLOAT: return bits.add(floatBits(green), 32);
    case VK_FORMAT_BC1_RGB_UNORM_BLOCK:
    case VK_FORMAT_BC1_RGB_SRGB_BLOCK: return addBc1(bits, color, noise);
    case VK_FORMAT_BC3_UNORM_BLOCK: return addBc1(addBc4(bits, 255 - kSpread, noise >> 16), color, noise);
    case VK_FORMAT_BC4_UNORM_BLOCK: return addBc4(bits, red, noise);
    case VK_FORMAT_BC5_UNORM_BLOCK: return addBc4(addBc4(bits, red, noise), green, noise >> 16);
    case VK_FORMAT_BC7_UNORM_BLOCK: return addBc7(bits, color, noise);
    case VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK: return addEtc2(bits, color, noise);
    case VK_FORMAT_ASTC_4x4_UNORM_BLOCK: return addAstc(bits, color, noise);
    default: throw std::runtime_error("No pattern is encoded in VkFormat " + std::to_string(format));
  }
}

// It repeats, and is smooth enough for drivers to agree although their levels of detail differ a little.
Color patternAt(float u, float v, float phase) {
  const auto wave = [](float turns) {
    const float triangle = std::abs(2 * (turns - static_cast<float>(static_cast<int>(turns))) - 1);
    return static_cast<uint32_t>(40 + 175 * triangle * triangle * (3 - 2 * triangle));
  };
  return {wave(u + phase), wave(u + v + 2 * phase), wave(2 * v + 3 * phase)};
}

std::vector<uint8_t> levelBytes(const Image& image, uint32_t level, uint32_t seed) {
  const VkFormat format = image.options().format;
  const uint32_t step = format >= VK_FORMAT_BC1_RGB_UNORM_BLOCK ? 4 : 1;
  const VkExtent3D size = image.extent(level);
  const uint32_t slices = size.depth * image.options().layers;
  const auto centre = [step](uint32_t texel, uint32_t texels) { return (texel + 0.5F * step) / texels; };
  std::mt19937_64 random(seed);
  std::vector<uint8_t> bytes;
  for (uint32_t slice = 0; slice < slices; ++slice) {
    const float phase = 0.37F * seed + static_cast<float>(slice) / slices;
    for (uint32_t y = 0; y < size.height; y += step) {
      for (uint32_t x = 0; x < size.width; x += step) {
        const Color color = patternAt(centre(x, size.width), centre(y, size.height), phase);
        encode(format, color, step == 1 ? 0 : random()).appendTo(bytes);
      }
    }
  }
  return bytes;
}

}  // namespace

const Image& filledTexture(Job& job, ImageOptions options, uint32_t seed) {
  VkFormatProperties properties;
  vkGetPhysicalDeviceFormatProperties(job.device().physicalDevice(), options.format, &properties);
  require((properties.optimalTilingFeatures & VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT) != 0, "the format");
  options.usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
  const Image& image = job.image(options);
  for (uint32_t level = 0; level < options.levels; ++level) image.write(levelBytes(image, level, seed), level);
  return image;
}

}  // namespace tuff::bench
