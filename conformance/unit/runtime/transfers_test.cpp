#include "runtime/transfer/transfers.h"

#include <algorithm>
#include <numeric>

#include "conformance/support/catch.h"
#include "conformance/unit/runtime/test_image.h"
#include "runtime/transfer/rectangles.h"

namespace tuff {
namespace {

constexpr VkImageSubresourceLayers kColor = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, VK_REMAINING_ARRAY_LAYERS};

VkOffset3D cornerOf(const TestImage& image) {
  const VkExtent3D extent = image.storage().extent();
  return {static_cast<int32_t>(extent.width), static_cast<int32_t>(extent.height), static_cast<int32_t>(extent.depth)};
}

struct Fixture {
  void blit(const TestImage& from, const TestImage& to, VkFilter filter, bool mirrored = false) const {
    VkImageBlit2 region{.srcSubresource = kColor,
                        .srcOffsets = {{}, cornerOf(from)},
                        .dstSubresource = kColor,
                        .dstOffsets = {{}, cornerOf(to)}};
    if (mirrored) std::swap(region.dstOffsets[0].x, region.dstOffsets[1].x);
    transfers.blit(from.storage(), to.storage(), region, filter);
  }

  Cpu cpu = GENERATE(from_range(availableCpus()));
  Workers workers{3};
  Transfers transfers{cpu, workers};
  std::mt19937 random{3};
};

TEST_CASE_METHOD(Fixture, "a large fill writes whole words and nothing else") {
  std::vector<uint32_t> words(200'002);
  transfers.fillBuffer(reinterpret_cast<std::byte*>(&words[1]), 800'003, 0x12345678);
  CHECK(std::ranges::count(words, 0x12345678U) == 200'000);
  CHECK((words.front() | words.back()) == 0);
}

TEST_CASE_METHOD(Fixture, "a buffer copy follows the row length and the image's offset") {
  const TestImage image(VK_FORMAT_R8_UINT, {.width = 3, .height = 2, .layers = 2});
  std::array<uint8_t, 16> buffer{};
  std::iota(buffer.begin(), buffer.end(), 0);
  transfers.copyToImage(reinterpret_cast<std::byte*>(buffer.data()), image.storage(),
                        {.bufferOffset = 1,
                         .bufferRowLength = 4,
                         .bufferImageHeight = 2,
                         .imageSubresource = kColor,
                         .imageOffset = {1, 1, 0},
                         .imageExtent = {2, 1, 1}});
  CHECK(image.get<uint8_t>() == std::vector<uint8_t>{0, 0, 0, 0, 1, 2, 0, 0, 0, 0, 9, 10});
}

TEST_CASE_METHOD(Fixture, "a copy turns blocks into texels and layers into slices") {
  const TestImage blocks(VK_FORMAT_BC1_RGB_UNORM_BLOCK, {.width = 6, .height = 3, .layers = 2});
  const TestImage volume(VK_FORMAT_R32G32_UINT, {.width = 2, .depth = 2});
  blocks.set<uint64_t>({1, 2, 3, 4});
  transfers.copyImage(blocks.storage(), volume.storage(),
                      {.srcSubresource = kColor, .dstSubresource = kColor, .extent = {6, 3, 2}});
  CHECK(volume.get<uint64_t>() == std::vector<uint64_t>{1, 2, 3, 4});
}

TEST_CASE_METHOD(Fixture, "clearing one aspect keeps the other") {
  const TestImage image(VK_FORMAT_D16_UNORM_S8_UINT, {2});
  transfers.clear(image.storage(), {.depthStencil = {1, 0x107}}, {VK_IMAGE_ASPECT_STENCIL_BIT, 0, 1, 0, 1});
  CHECK(image.get<uint16_t>() == std::vector<uint16_t>{0, 0});
  CHECK(image.get<uint8_t>(0, 1) == std::vector<uint8_t>{7, 7});
}

TEST_CASE_METHOD(Fixture, "a cleared rectangle has the texel in every place, whatever its size") {
  const PackedTexel texel = {0x04030201, 0x08070605, 0x0c0b0a09, 0x100f0e0d};
  for (const VkFormat format : {VK_FORMAT_R8_UINT, VK_FORMAT_R16_UINT, VK_FORMAT_R8G8B8_UINT, VK_FORMAT_R32_UINT,
                                VK_FORMAT_R32G32_UINT, VK_FORMAT_R32G32B32_UINT, VK_FORMAT_R32G32B32A32_UINT}) {
    for (const uint32_t width : {1, 5, 67}) {
      const TestImage image(format, {70, 4});
      const uint32_t bytes = formatOf(format).bytes;
      clearRectangle(cpu, image.surface(), {{1, 1}, {width, 2}}, 0, texel);
      CHECK(image.memory().size() - std::ranges::count(image.memory(), std::byte{}) == 2 * width * bytes);
      for (uint32_t x = 1; x <= width; ++x) REQUIRE(std::memcmp(image.surface().at(x, 2), texel.data(), bytes) == 0);
    }
  }
}

TEST_CASE_METHOD(Fixture, "a blit scales, mirrors and converts") {
  const TestImage from(VK_FORMAT_R8_UNORM, {2});
  const TestImage to(VK_FORMAT_R32_SFLOAT, {4});
  from.set<uint8_t>({0, 255});
  blit(from, to, VK_FILTER_LINEAR);
  CHECK(to.get<float>() == std::vector<float>{0, 0.25F, 0.75F, 1});
  blit(from, to, VK_FILTER_NEAREST, true);
  CHECK(to.get<float>() == std::vector<float>{1, 1, 0, 0});
}

TEST_CASE_METHOD(Fixture, "a blit of bytes is within about half a code of the same blit into floats") {
  const TestImage from(VK_FORMAT_R8G8B8A8_UNORM, {74, 10});
  from.fillRandomly(random);
  for (const ImageSize size : {ImageSize{37, 5}, ImageSize{1100, 13}, ImageSize{50, 7}, ImageSize{9, 3}}) {
    const TestImage bytes(VK_FORMAT_R8G8B8A8_UNORM, size);
    const TestImage floats(VK_FORMAT_R32G32B32A32_SFLOAT, size);
    blit(from, bytes, VK_FILTER_LINEAR);
    blit(from, floats, VK_FILTER_LINEAR);
    const auto codes = bytes.get<std::array<uint8_t, 4>>();
    const auto values = floats.get<Rgba>();
    float worst = 0;
    for (size_t index = 0; index < 4 * codes.size(); ++index)
      worst = std::max(worst, std::abs(codes[index / 4][index % 4] - 255 * values[index / 4][index % 4]));
    CHECK(worst <= 0.55F);
  }
}

TEST_CASE_METHOD(Fixture, "each resolve mode reduces the samples in its own way") {
  const auto resolve = [&]<class T>(VkFormat format, std::array<T, 4> samples, VkResolveModeFlagBits mode) {
    const TestImage from(format, {.width = 19, .samples = 4});
    const TestImage to(format, {19});
    for (uint32_t sample = 0; sample < 4; ++sample)
      std::fill_n(reinterpret_cast<T*>(from.surface().at(0, 0, 0, sample)), 19, samples[sample]);
    resolveRectangle(cpu, from.surface(), to.surface(), {{}, {19, 1}}, 0, mode);
    const std::vector<T> texels = to.get<T>();
    CHECK(texels.front() == texels.back());
    return texels.front();
  };
  const std::array depths = {0.5F, 0.25F, 1.0F, 0.75F};
  CHECK(resolve(VK_FORMAT_D32_SFLOAT, depths, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT) == 0.5F);
  CHECK(resolve(VK_FORMAT_D32_SFLOAT, depths, VK_RESOLVE_MODE_AVERAGE_BIT) == 0.625F);
  CHECK(resolve(VK_FORMAT_D32_SFLOAT, depths, VK_RESOLVE_MODE_MIN_BIT) == 0.25F);
  CHECK(resolve(VK_FORMAT_S8_UINT, std::array<uint8_t, 4>{3, 200, 1, 9}, VK_RESOLVE_MODE_MAX_BIT) == 200);
  CHECK(resolve(VK_FORMAT_R32_UINT, std::array{3U, 200U, 1U, 9U}, VK_RESOLVE_MODE_AVERAGE_BIT) == 3);
  CHECK(resolve(VK_FORMAT_R8G8B8A8_UNORM, std::array{0xff0008ffU, 0xff000000U, 0xff000000U, 0xff000000U},
                VK_RESOLVE_MODE_AVERAGE_BIT) == 0xff000240);
  CHECK(resolve(VK_FORMAT_R8_UNORM, std::array<uint8_t, 4>{1, 1, 0, 0}, VK_RESOLVE_MODE_AVERAGE_BIT) == 1);
  CHECK(resolve(VK_FORMAT_R8G8B8A8_SNORM, std::array{0x80U, 0x80U, 0x80U, 0x80U}, VK_RESOLVE_MODE_AVERAGE_BIT) == 0x80);
  CHECK(resolve(VK_FORMAT_R8G8B8A8_SRGB, std::array{0xffU, 0xffU, 0U, 0U}, VK_RESOLVE_MODE_AVERAGE_BIT) == 188);
}

}  // namespace
}  // namespace tuff
