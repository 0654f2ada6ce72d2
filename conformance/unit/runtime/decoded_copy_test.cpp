#include "runtime/compression/decoded_copy.h"

#include "conformance/support/catch.h"
#include "conformance/unit/runtime/test_image.h"

namespace tuff {
namespace {

constexpr VkFormat kBc1 = VK_FORMAT_BC1_RGB_UNORM_BLOCK;
constexpr uint64_t kRedBlock = 0xf800;
constexpr uint64_t kGreenBlock = 0x07e0;
constexpr uint64_t kPlenty = UINT32_MAX;

struct CopiedImage : TestImage {
  CopiedImage(DecodeBudget& budget, VkFormat format, const ImageSize& size)
      : TestImage(format, size), copy(budget, storage(), formatOf(format)) {}

  ViewTexture copied() {
    ViewDescription description = view();
    description.copy = &copy;
    return makeImageTexture(bestCpu(), storage(), description);
  }

  void fill(uint64_t block) const {
    std::fill_n(reinterpret_cast<uint64_t*>(memory().data()), memory().size() / sizeof block, block);
  }

  DecodedCopy copy;
};

Rgba sampleAt(const ViewTexture& texture, float u, float v) {
  return Instruction().with(kU, u, v).sample(texture, samplerInfo(VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT));
}

// Has a submission sample the image, and returns whether the copy served it.
bool isServed(DecodeBudget& budget, CopiedImage& image) {
  const DecodeBudget::Submission submission(budget);
  image.fill(kRedBlock);
  CHECK(sampleAt(image.copied(), 0.3F, 0.3F) == Rgba{1, 0, 0, 1});
  // Only a copy can miss a write within the epoch.
  image.fill(kGreenBlock);
  return sampleAt(image.copied(), 0.3F, 0.3F) == Rgba{1, 0, 0, 1};
}

TEST_CASE("a decoded copy follows any change of its blocks by the next epoch") {
  std::mt19937 random(3);
  std::uniform_real_distribution<float> place;
  DecodeBudget budget(kPlenty);
  for (const VkFormat format : {kBc1, VK_FORMAT_BC4_UNORM_BLOCK, VK_FORMAT_ASTC_10x6_UNORM_BLOCK}) {
    CopiedImage image(budget, format, {200, 130});
    const ViewTexture copied = image.copied();
    const ViewTexture direct = image.texture();
    // A few samples check single patches, and many the whole level.
    for (const uint32_t samples : {1, 1, 100, 2, 100, 1}) {
      image.fillRandomly(random);
      if (formatOf(format).compression == Compression::Astc) {
        auto* words = reinterpret_cast<uint64_t*>(image.memory().data());
        for (size_t word = 0; word < image.memory().size() / 8; word += 2) words[word] = 0xffff'ffff'ffff'fdfc;
      }
      budget.nextEpoch();
      for (uint32_t index = 0; index < samples; ++index) {
        const float u = index == 0 ? 32.0F / 200 : place(random);
        const float v = index == 0 ? 64.0F / 130 : place(random);
        REQUIRE(sampleAt(copied, u, v) == sampleAt(direct, u, v));
      }
    }
  }
}

TEST_CASE("a level that the budget has no room for is sampled from its blocks, until an idle one is evicted") {
  DecodeBudget budget(400 << 10);
  CopiedImage first(budget, kBc1, {256, 256});
  CopiedImage second(budget, kBc1, {256, 256});
  CHECK(isServed(budget, first));
  for (uint32_t index = 0; index < DecodeBudget::kIdleSubmissions; ++index) REQUIRE_FALSE(isServed(budget, second));
  CHECK(isServed(budget, second));
  CHECK_FALSE(isServed(budget, first));
  for (uint32_t index = 0; index < DecodeBudget::kIdleSubmissions; ++index) isServed(budget, first);
  CHECK(isServed(budget, first));
}

TEST_CASE("nothing is evicted while a submission runs") {
  DecodeBudget budget(400 << 10);
  CopiedImage first(budget, kBc1, {256, 256});
  CopiedImage second(budget, kBc1, {256, 256});
  CHECK(isServed(budget, first));
  const DecodeBudget::Submission running(budget);
  for (uint32_t index = 0; index < 2 * DecodeBudget::kIdleSubmissions; ++index) REQUIRE_FALSE(isServed(budget, second));
}

TEST_CASE("a copy that is destroyed gives its share of the budget back") {
  DecodeBudget budget(400 << 10);
  for (uint32_t round = 0; round < 2; ++round) {
    CopiedImage image(budget, kBc1, {256, 256});
    CHECK(isServed(budget, image));
  }
}

TEST_CASE("views that decode alike share a copy") {
  DecodeBudget budget(kPlenty);
  const TestImage image(VK_FORMAT_BC7_UNORM_BLOCK, {8, 8});
  DecodedCopies copies;
  const auto find = [&](VkFormat format) { return copies.find(budget, image.storage(), formatOf(format)); };
  CHECK(find(VK_FORMAT_BC7_UNORM_BLOCK) == find(VK_FORMAT_BC7_SRGB_BLOCK));
  CHECK(find(VK_FORMAT_BC5_UNORM_BLOCK) != find(VK_FORMAT_BC5_SNORM_BLOCK));
  CHECK(find(VK_FORMAT_ASTC_4x4_UNORM_BLOCK) != find(VK_FORMAT_ASTC_4x4_SRGB_BLOCK));
}

}  // namespace
}  // namespace tuff
