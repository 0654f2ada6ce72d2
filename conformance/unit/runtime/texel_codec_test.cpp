#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "conformance/support/catch.h"
#include "conformance/support/float_mode.h"
#include "conformance/unit/runtime/test_image.h"
#include "descriptors/records.h"
#include "runtime/texture/texel_buffer.h"
#include "runtime/transfer/rectangles.h"

namespace tuff {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr float kNan = std::numeric_limits<float>::quiet_NaN();

Rgba decode(Cpu cpu, VkFormat format, PackedTexel texel) {
  const auto record = TexelBufferRecord::of(format, reinterpret_cast<std::byte*>(texel.data()), sizeof texel);
  TexelBufferRequest request{.lanes = kAllLanes};
  texelBufferRoutines(cpu, {}).read(record.addressAndFormat, record.texels, request);
  Rgba color;
  std::ranges::transform(request.texel, color.begin(),
                         [](const Slot& slot) { return std::bit_cast<float>(slot.lanes[0]); });
  return color;
}

PackedTexel encode(Cpu cpu, VkFormat format, const Rgba& color) {
  return packClearValue(cpu, formatOf(format), {{{color[0], color[1], color[2], color[3]}}});
}

TEST_CASE("a Unorm channel decodes to the nearest float") {
  const Cpu cpu = GENERATE(from_range(availableCpus()));
  for (uint32_t code = 0; code < 256; ++code) REQUIRE(decode(cpu, VK_FORMAT_R8_UNORM, {code})[0] == code / 255.0F);
  for (uint32_t code = 0; code < 65536; code += 15)
    REQUIRE(decode(cpu, VK_FORMAT_R16_UNORM, {code})[0] == code / 65535.0F);
}

TEST_CASE("the denormals of small floats decode the same for a shader that flushes its own") {
  const Cpu cpu = GENERATE(from_range(availableCpus()));
  const ScopedFloatMode flushing(ScopedFloatMode::kFlushes);
  CHECK(decode(cpu, VK_FORMAT_R16_SFLOAT, {0x8003})[0] == -0x3p-24F);
  CHECK(decode(cpu, VK_FORMAT_B10G11R11_UFLOAT_PACK32, {1})[0] == 0x1p-20F);
  CHECK(encode(cpu, VK_FORMAT_R16_SFLOAT, {0x3p-24F})[0] == 3);
}

TEST_CASE("sRGB codes decode to the curve and encode back to themselves") {
  const Cpu cpu = GENERATE(from_range(availableCpus()));
  for (uint32_t code = 0; code < 256; ++code) {
    const double value = code / 255.0;
    const double linear = value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
    const Rgba color = decode(cpu, VK_FORMAT_R8_SRGB, {code});
    REQUIRE_THAT(color[0], within(linear * 3e-6, linear));
    REQUIRE(encode(cpu, VK_FORMAT_R8_SRGB, color)[0] == code);
  }
  if (cpu != Cpu::Baseline) CHECK(decode(cpu, VK_FORMAT_R8_SRGB, {255})[0] == 1);
}

TEST_CASE("every writable format keeps a value that it can hold") {
  const Cpu cpu = GENERATE(from_range(availableCpus()));
  std::mt19937 random(1);
  for (const Format& format : allFormats()) {
    if (!format.isColor() || (imageFeatures(format) & VK_FORMAT_FEATURE_2_BLIT_DST_BIT) == 0) continue;
    INFO("format " << format.id);
    for (int round = 0; round < 50; ++round) {
      const auto word = [&random] { return static_cast<uint32_t>(random()); };
      const Rgba color = decode(cpu, format.id, {word(), word(), word(), word()});
      const Rgba again = decode(cpu, format.id, encode(cpu, format.id, color));
      for (uint32_t channel = 0; channel < 4; ++channel) {
        if (format.isFloat() && std::isnan(color[channel])) {
          REQUIRE(std::isnan(again[channel]));
        } else {
          REQUIRE(std::bit_cast<uint32_t>(again[channel]) == std::bit_cast<uint32_t>(color[channel]));
        }
      }
    }
  }
}

TEST_CASE("a value that a channel cannot hold becomes the nearest that it can") {
  const Cpu cpu = GENERATE(from_range(availableCpus()));
  CHECK(encode(cpu, VK_FORMAT_R8G8B8A8_UNORM, {-1, 2, kNan, 0.5F})[0] == 0x8000ff00);
  CHECK(encode(cpu, VK_FORMAT_R8G8B8A8_SNORM, {-2, kInfinity, kNan, 0})[0] == 0x00007f81);
  CHECK(encode(cpu, VK_FORMAT_R16G16_SFLOAT, {1e9F, -0x1p-24F})[0] == 0x80017c00);
  CHECK(decode(cpu, VK_FORMAT_B10G11R11_UFLOAT_PACK32,
               encode(cpu, VK_FORMAT_B10G11R11_UFLOAT_PACK32, {-1, 1e9F, kInfinity})) == Rgba{0, 65024, kInfinity, 1});
  CHECK(decode(cpu, VK_FORMAT_E5B9G9R9_UFLOAT_PACK32,
               encode(cpu, VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, {0.9999F, 0.25F, -1})) == Rgba{1, 0.25F, 0, 1});
}

TEST_CASE("absent channels read as zero, and an absent alpha as one") {
  CHECK(decode(bestCpu(), VK_FORMAT_R5G6B5_UNORM_PACK16, {0xf800}) == Rgba{1, 0, 0, 1});
  CHECK(decode(bestCpu(), VK_FORMAT_A8_UNORM, {0xff}) == Rgba{0, 0, 0, 1});
  CHECK(std::bit_cast<int32_t>(decode(bestCpu(), VK_FORMAT_R8_SINT, {0xff})[0]) == -1);
  CHECK(std::bit_cast<int32_t>(decode(bestCpu(), VK_FORMAT_R8_SINT, {0xff})[3]) == 1);
}

}  // namespace
}  // namespace tuff
