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
    info.borderColor = static_cast<VkBorderColor>(2 * below(3));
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

  // Coordinates that change evenly across 4x4 pixels, as a rasterizer makes them.
  Instruction blockOfPixels() {
    Instruction result;
    const float scale = std::exp2(-4.0F - static_cast<float>(below(6)));
    for (const TextureArgument axis : {kU, kV, kW}) {
      const float origin = ordinary();
      const float across = (ordinary() - 0.5F) * scale;
      const float down = (ordinary() - 0.5F) * scale;
      result.with(axis, origin);
      for (uint32_t lane = 0; lane < kLanes; ++lane) {
        const auto x = static_cast<float>((lane & 1) | (lane >> 1 & 2));
        const auto y = static_cast<float>((lane >> 1 & 1) | (lane >> 2 & 2));
        result.request.arguments[axis].lanes[lane] = std::bit_cast<uint32_t>(origin + x * across + y * down);
      }
    }
    if (below(2) == 0) result.with(kLayer, ordinary());
    if (below(6) == 0) result.with(kOffsetU, static_cast<int32_t>(below(5)) - 2, 1, -1);
    if (below(3) == 0) result.request.lanes = random();
    return result;
  }

  std::mt19937 random{7};
};

// In the first one's lanes. NaNs need not agree in their payloads.
bool sameResults(const Instruction& first, const Instruction& second) {
  for (uint32_t index = 0; index < 4 * kLanes; ++index) {
    if ((first.request.lanes >> index / 4 & 1) == 0) continue;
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
  DecodeBudget budget(UINT32_MAX);
  for (const Cpu cpu : availableCpus()) {
    for (const VkFormat format : filterableFormats()) {
      const auto type = static_cast<VkImageViewType>(make.below(7));
      const bool volume = type == VK_IMAGE_VIEW_TYPE_3D;
      const uint32_t size = 4 + make.below(9);
      const TestImage image(
          format, {.width = size, .height = size, .depth = volume ? 3U : 1U, .layers = volume ? 1U : 6U, .levels = 3});
      image.fillRandomly(make.random);
      DecodedCopies copies;
      ViewDescription view = image.view(type);
      if (formatOf(format).isCompressed() && make.below(2) == 0)
        view.copy = copies.find(budget, image.storage(), formatOf(format));
      const ViewTexture texture = makeImageTexture(cpu, image.storage(), view);
      for (uint32_t round = 0; round < 20; ++round) {
        VkSamplerCreateInfo info = make.sampler();
        info.magFilter = std::array{VK_FILTER_NEAREST, VK_FILTER_LINEAR, VK_FILTER_CUBIC_EXT}[make.below(3)];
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

// An image of three levels, for a view of a random type.
struct RandomImage {
  RandomImage(Generator& make, VkFormat format)
      : type(static_cast<VkImageViewType>(make.below(7))), image(format, sizeOf(make)) {
    image.fillRandomly(make.random);
  }

  ImageSize sizeOf(Generator& make) const {
    const uint32_t width = 4 + make.below(70);
    if (type == VK_IMAGE_VIEW_TYPE_3D) return {width, 1 + make.below(40), 2 + make.below(3), 1, 3};
    if (type == VK_IMAGE_VIEW_TYPE_CUBE || type == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY) return {width, width, 1, 6, 3};
    const bool isLine = type == VK_IMAGE_VIEW_TYPE_1D || type == VK_IMAGE_VIEW_TYPE_1D_ARRAY;
    return {width, isLine ? 1 : 1 + make.below(70), 1, 2, 3};
  }

  VkImageViewType type;
  TestImage image;
};

TEST_CASE("the quick ways to sample give the bits of the general one, on every CPU with FMA") {
  Generator make;
  DecodeBudget budget(UINT32_MAX);
  RendererSwitches off;
  off.turnOff(RendererOptimization::TextureFilters);
  off.turnOff(RendererOptimization::DecodedCopies);
  std::vector<VkFormat> formats = filterableFormats();
  formats.insert(formats.end(), 20, VK_FORMAT_R8G8B8A8_UNORM);
  formats.insert(formats.end(), 10, VK_FORMAT_D32_SFLOAT);
  for (const VkFormat format : formats) {
    const RandomImage random(make, format);
    INFO("format " << format << ", view type " << random.type);
    const ImageStorage& storage = random.image.storage();
    DecodedCopies copies;
    ViewDescription view = random.image.view(random.type);
    view.range.baseMipLevel = make.below(4) / 3;
    view.range.baseArrayLayer = storage.layers() == 2 ? make.below(4) / 3 : 0;
    if (formatOf(format).isCompressed()) view.copy = copies.find(budget, storage, formatOf(format));
    const ViewTexture general = makeImageTexture(bestCpu(), storage, view, off);
    for (uint32_t round = 0; round < 24; ++round) {
      VkSamplerCreateInfo info = make.sampler();
      info.anisotropyEnable = make.below(4) / 3;
      info.maxAnisotropy = 4;
      info.compareEnable = formatOf(format).hasDepth();
      info.compareOp = static_cast<VkCompareOp>(make.below(8));
      Instruction expected = round % 4 == 0
                                 ? make.instruction(static_cast<SampleOperation>(make.below(4)), &Generator::ordinary)
                                 : make.blockOfPixels();
      if (info.compareEnable && make.below(2) == 0) expected.with(kReference, 0.5F);
      const Instruction original = expected;
      expected.sample(general, info);
      for (const Cpu cpu : availableCpus()) {
        if ((cpu == Cpu::Baseline) != (bestCpu() == Cpu::Baseline)) continue;
        Instruction quick = original;
        quick.sample(makeImageTexture(cpu, storage, view), info);
        REQUIRE(sameResults(quick, expected));
      }
    }
  }
}

TEST_CASE("a lane's sample does not depend on which other lanes take part") {
  Generator make;
  for (uint32_t round = 0; round < 60; ++round) {
    const RandomImage random(make, VK_FORMAT_R8G8B8A8_UNORM);
    const ViewTexture texture = random.image.texture(random.type);
    VkSamplerCreateInfo info = make.sampler();
    info.anisotropyEnable = make.below(2);
    info.maxAnisotropy = 16;
    Instruction together = make.blockOfPixels();
    together.request.lanes = kAllLanes;
    Instruction alone = together;
    together.sample(texture, info);
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
      alone.request.lanes = 1 << lane;
      alone.sample(texture, info);
      REQUIRE(sameResults(alone, together));
    }
  }
}

}  // namespace
}  // namespace tuff
