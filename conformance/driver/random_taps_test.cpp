// Random textures, samplers and mappings under shaders that sample many times, with the shortcuts on and with all off.
#include <cmath>
#include <deque>
#include <random>

#include "conformance/support/canvas.h"
#include "conformance/support/driver.h"
#include "tools/client/robustness.h"

namespace tuff::client {
namespace {

const std::string kShader = R"(
  layout(location = 0) out uvec4 color;
  layout(binding = 0) readonly buffer Mapping { vec4 turn; vec4 start; };
  layout(binding = 1) uniform SAMPLER first;
  layout(binding = 2) uniform SAMPLER second;
  layout(binding = 3) uniform SAMPLER third;
  void add(vec4 texel) { color = color * 31 + floatBitsToUint(texel); }
  void main() {
    vec2 pixel = gl_FragCoord.xy;
    vec3 step = 1.0 / textureSize(first, 0);
    vec3 at = (vec3(mat2(turn) * pixel, start.w * pixel.x) + start.xyz) * vec3(step.xy, DEPTH_STEP);
    color = uvec4(0);
    // A material, and then two series that are longer than the requests hold.
    add(texture(first, at) + 2 * texture(second, at) + 4 * texture(third, at));
    for (int tap = 0; tap < 9; ++tap) {
      add(texture(first, at + vec3(tap % 3, tap / 3, 0) * step));
      add(textureLodOffset(second, at + tap * step * 0.3, 0, OFFSET));
    }
    add(texelFetch(third, ivec3(mat2(turn) * pixel + start.xy, 1), 0));
    // A chain whose lanes leave at different times.
    float value = pixel.x * 0.1 + start.x;
    for (int round = 0; round < int(pixel.y) % 5; ++round) value = exp(sin(value) + textureLod(third, at + value, 0).g);
    add(vec4(value));
    if (color.x % 7 == 0) discard;
  })";

// One long chain, for pairs of batches.
const char* const kChain = R"(
  layout(location = 0) out uvec4 color;
  layout(binding = 0) readonly buffer Mapping { vec4 turn; vec4 start; };
  layout(binding = 1) uniform sampler2DArray first;
  void main() {
    vec2 pixel = gl_FragCoord.xy;
    float values[5] = float[](1, 2, 3, 4, 5);
    float value = dot(pixel, turn.xy) + start.x;
    for (int round = 0; round < int(pixel.y + pixel.x / 9) % 6; ++round) {
      values[int(abs(value)) % 5] += value;
      value = exp(sin(value + values[round % 5]));
      if (value > 2) value = cos(textureLod(first, vec3(value * pixel / 50, 0), 0).r);
      if (value < 0.4) discard;
    }
    color = floatBitsToUint(vec4(value, values[0], values[2], values[4]));
  })";

struct TexelFormat {
  VkFormat format;
  uint32_t bytes;
  uint8_t highestByte = 0xff;  // Keeps floats finite.
};

constexpr TexelFormat kFormats[] = {
    {VK_FORMAT_R8G8B8A8_UNORM, 4},
    {VK_FORMAT_R8G8B8A8_SRGB, 4},
    {VK_FORMAT_R8_UNORM, 1},
    {VK_FORMAT_R8G8_SNORM, 2},
    {VK_FORMAT_R32_SFLOAT, 4, 0x3f},
    {VK_FORMAT_R16G16B16A16_SFLOAT, 8, 0x3f},
    {VK_FORMAT_R4G4B4A4_UNORM_PACK16, 2},
    {VK_FORMAT_R32G32B32A32_SFLOAT, 16, 0x3f},
};

class Picture {
 public:
  Picture(const Device& device, uint32_t seed, VkImageViewType type) : device_(device), random_(seed), type_(type) {}

  Words drawnBy(const Shader& shader) {
    const float scale = pick({0.4F, 1.0F, 1.0F, 1.3F, 3.0F});
    const float angle = pick({0.0F, 0.0F, 0.5F, 3.0F});
    const float cosine = scale * std::cos(angle);
    const float sine = scale * std::sin(angle);
    const Buffer mapping(device_, Floats{cosine, sine, -sine, cosine, pick({2.0F, 2.25F, -6.0F, 30.0F}), 3,
                                         pick({1.0F, 2.3F}), pick({0.0F, 0.0F, 0.1F})});
    std::vector descriptors{storageBuffer(mapping)};
    ImageOptions image;
    SamplerOptions sampler;
    for (uint32_t index = 0; index < 3; ++index) {
      if (index == 0 || random_() % 4 == 0) image = randomSize();
      if (index == 0 || random_() % 4 == 0) sampler = randomSampler();
      descriptors.push_back(
          combinedSampler(randomView(image), samplers_.emplace_back(createSampler(device_, sampler))));
    }
    const Image target(device_, {.format = VK_FORMAT_R32G32B32A32_UINT, .width = 27, .height = 21});
    shade(device_, target, shader, descriptors);
    Words words;
    for (const auto& texel : target.read<std::array<uint32_t, 4>>())
      words.insert(words.end(), texel.begin(), texel.end());
    return words;
  }

 private:
  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[random_() % choices.size()];
  }

  ImageOptions randomSize() {
    const bool isVolume = type_ == VK_IMAGE_VIEW_TYPE_3D;
    return {.width = pick({37U, 64U}),
            .height = pick({32U, 45U}),
            .depth = isVolume ? 6U : 1U,
            .levels = pick({1U, 3U}),
            .layers = isVolume ? 1U : 4U,
            .type = type_};
  }

  SamplerOptions randomSampler() {
    return {.filter = pick({VK_FILTER_NEAREST, VK_FILTER_LINEAR, VK_FILTER_LINEAR}),
            .mipmapMode = pick({VK_SAMPLER_MIPMAP_MODE_NEAREST, VK_SAMPLER_MIPMAP_MODE_LINEAR}),
            .addressMode = static_cast<VkSamplerAddressMode>(random_() % 4),
            .lodBias = pick({0.0F, 0.0F, 0.6F}),
            .anisotropy = pick({1.0F, 1.0F, 1.0F, 4.0F})};
  }

  VkImageView randomView(ImageOptions options) {
    const TexelFormat& texel = kFormats[random_() % std::size(kFormats)];
    options.format = texel.format;
    options.usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    const Image& image = images_.emplace_back(device_, options);
    for (uint32_t level = 0; level < options.levels; ++level) {
      const VkExtent3D size = image.extent(level);
      image.write(tabulate<uint8_t>(size.width * size.height * size.depth * options.layers * texel.bytes,
                                    [&](uint32_t) { return random_() & texel.highestByte; }),
                  level);
    }
    return views_.emplace_back(
        image.createView({.swizzle = {pick({VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_A}),
                                      {},
                                      {},
                                      pick({VK_COMPONENT_SWIZZLE_A, VK_COMPONENT_SWIZZLE_ONE})}}));
  }

  const Device& device_;
  std::mt19937 random_;
  const VkImageViewType type_;
  std::deque<Image> images_;
  std::vector<Owned<VkImageView>> views_;
  std::vector<Sampler> samplers_;
};

TEST_CASE("series, shared placements, first levels and pairs of batches change no bit") {
  const auto [type, source] = GENERATE(table<VkImageViewType, std::string>({
      {VK_IMAGE_VIEW_TYPE_2D_ARRAY,
       "#define SAMPLER sampler2DArray\n#define DEPTH_STEP 1\n#define OFFSET ivec2(1, -2)\n" + kShader},
      {VK_IMAGE_VIEW_TYPE_3D,
       "#define SAMPLER sampler3D\n#define DEPTH_STEP step.z\n#define OFFSET ivec3(1, -2, 1)\n" + kShader},
      {VK_IMAGE_VIEW_TYPE_2D_ARRAY, kChain},
  }));
  const Shader shader = compileGlsl(VK_SHADER_STAGE_FRAGMENT_BIT, source);
  const auto picturesWith = [&](const char* compile, const char* disabled) {
    const ScopedVariable tier("TUFF_COMPILE", compile);
    const ScopedVariable disable("TUFF_DISABLE", disabled);
    const TestDevice device(deviceWith(Mode::Robust2));
    return tabulate<Words>(30, [&](uint32_t seed) { return Picture(device, seed, type).drawnBy(shader); });
  };
  const std::vector<Words> quick = picturesWith("eager", "");
  const std::vector<Words> plain = picturesWith("never", "all");
  for (size_t seed = 0; seed < plain.size(); ++seed) {
    CAPTURE(type, seed);
    CHECK(std::ranges::count(plain[seed], 0U) < std::ssize(plain[seed]));
    CHECK(std::ranges::mismatch(quick[seed], plain[seed]).in1 - quick[seed].begin() == std::ssize(plain[seed]));
  }
}

}  // namespace
}  // namespace tuff::client
