// Seeded random textures, samplers and instructions.
#include <cmath>
#include <limits>

#include "conformance/support/catch.h"
#include "conformance/unit/runtime/test_image.h"

namespace tuff {
namespace {

class Generator {
 public:
  uint32_t below(uint32_t limit) { return random() % limit; }

  VkSamplerCreateInfo sampler() {
    const auto mode = [this] { return static_cast<VkSamplerAddressMode>(below(5)); };
    VkSamplerCreateInfo info = samplerInfo(static_cast<VkFilter>(below(2)), mode());
    info.addressModeV = mode();
    info.mipmapMode = static_cast<VkSamplerMipmapMode>(below(2));
    info.borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE;
    return info;
  }

  float ordinary() { return std::uniform_real_distribution<float>(-1.5F, 2.5F)(random); }

  float extreme() {
    using Limits = std::numeric_limits<float>;
    const std::array<float, 8> values = {Limits::quiet_NaN(),
                                         Limits::infinity(),
                                         Limits::max(),
                                         Limits::denorm_min(),
                                         0,
                                         1,
                                         ordinary(),
                                         std::bit_cast<float>(static_cast<uint32_t>(random()))};
    return below(2) == 0 ? values[below(8)] : -values[below(8)];
  }

  Instruction instruction(SampleOperation operation, float (Generator::*value)()) {
    Instruction result(operation);
    for (Slot& slot : result.request.arguments) {
      for (uint32_t& lane : slot.lanes) lane = std::bit_cast<uint32_t>((this->*value)());
    }
    result.request.given = 1 << kU | 1 << kV | 1 << kW | 1 << kLod;
    return result;
  }

  std::mt19937 random{7};
};

// NaNs need not agree in their payloads.
bool sameResults(const Instruction& first, const Instruction& second) {
  for (uint32_t index = 0; index < 4 * kLanes; ++index) {
    const float a = first.result(index / 4)[index % 4];
    const float b = second.result(index / 4)[index % 4];
    if (a != b && !(std::isnan(a) && std::isnan(b))) return false;
  }
  return true;
}

std::vector<VkFormat> filterableFormats() {
  std::vector<VkFormat> formats;
  for (const Format& format : allFormats()) {
    if ((imageFeatures(format) & VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_MINMAX_BIT) != 0)
      formats.push_back(format.id);
  }
  return formats;
}

TEST_CASE("no operand makes sampling leave the image") {
  Generator make;
  for (const Cpu cpu : availableCpus()) {
    for (const VkFormat format : filterableFormats()) {
      const auto type = static_cast<VkImageViewType>(make.below(7));
      const bool volume = type == VK_IMAGE_VIEW_TYPE_3D;
      const uint32_t size = 4 + make.below(9);
      const TestImage image(
          format, {.width = size, .height = size, .depth = volume ? 3U : 1U, .layers = volume ? 1U : 6U, .levels = 3});
      image.fillRandomly(make.random);
      const ViewTexture texture = image.texture(type, cpu);
      for (uint32_t round = 0; round < 20; ++round) {
        VkSamplerCreateInfo info = make.sampler();
        info.magFilter = static_cast<VkFilter>(make.below(2));
        info.anisotropyEnable = make.below(2);
        info.maxAnisotropy = 4;
        info.unnormalizedCoordinates = make.below(8) / 7;
        Instruction wild = make.instruction(static_cast<SampleOperation>(make.below(5)), &Generator::extreme);
        wild.request.given |= make.below(1 << kTexel0) & ~(volume ? 1U << kLayer : 0);
        wild.sample(texture, info);
        wild.request.lanes = 0;
        wild.read(texture);
      }
      SUCCEED("A stray access would have met a guard page.");
    }
  }
}

TEST_CASE("the quick ways to sample give the bits of the general one, on every CPU with FMA") {
  Generator make;
  for (const VkFormat format : filterableFormats()) {
    INFO("format " << format);
    const TestImage image(format, {.width = 4 + make.below(30), .height = 1 + make.below(30), .levels = 3});
    image.fillRandomly(make.random);
    const ViewTexture texture = image.texture();
    // A volume's routine takes no short way, and the filter of a format without an instance goes texel by texel.
    ViewTexture general = texture;
    general.sample = image.texture(VK_IMAGE_VIEW_TYPE_3D).sample;
    general.flat = nullptr;
    general.filter = TestImage(VK_FORMAT_R8G8B8_SNORM, {}).texture().filter;
    for (uint32_t round = 0; round < 10; ++round) {
      const VkSamplerCreateInfo info = make.sampler();
      Instruction quick = make.instruction(static_cast<SampleOperation>(make.below(3)), &Generator::ordinary);
      Instruction other = quick;
      quick.sample(texture, info);
      other.sample(general, info);
      REQUIRE(sameResults(quick, other));
      if (!isAvailable(Cpu::Avx2)) continue;
      other.sample(image.texture(VK_IMAGE_VIEW_TYPE_2D, Cpu::Avx2), info);
      REQUIRE(sameResults(quick, other));
    }
  }
}

}  // namespace
}  // namespace tuff
