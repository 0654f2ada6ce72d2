#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

constexpr VkFormat kFloat = VK_FORMAT_R32_SFLOAT;

// The value of `expression` for i = 0 to count - 1, where `t` is the texture.
Floats sample(const Device& device, const std::string& type, VkImageView view, const SamplerOptions& options,
              uint32_t count, const std::string& expression) {
  const Sampler sampler = createSampler(device, options);
  return evaluate<float>(device, count, "layout(binding = 1) uniform " + type + " t;", "result = " + expression + ";",
                         {combinedSampler(view, sampler)});
}

// Its texels count from 1, through the rows and then the slices or layers.
Image counting(const Device& device, ImageOptions options) {
  options.format = kFloat;
  Image image(device, options);
  image.write(tabulate<float>(options.width * options.height * options.depth * options.layers,
                              [](uint32_t i) { return i + 1; }));
  return image;
}

// 16 by 16, and every texel of a level holds that level's number.
Image numberedLevels(const Device& device) {
  Image image(device, {.format = kFloat, .width = 16, .height = 16, .levels = 5});
  for (uint32_t level = 0; level < 5; ++level) image.write(Floats(256 >> 2 * level, level), level);
  return image;
}

}  // namespace

TEST_CASE("each address mode maps the coordinates outside a texture") {
  const TestDevice device;
  const Image image = counting(device, {.width = 3});
  const auto [mode, expected] = GENERATE(table<VkSamplerAddressMode, Floats>({
      {VK_SAMPLER_ADDRESS_MODE_REPEAT, {2, 3, 1, 2, 3, 1, 2}},
      {VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT, {2, 1, 1, 2, 3, 3, 2}},
      {VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, {1, 1, 1, 2, 3, 3, 3}},
      {VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER, {0, 0, 1, 2, 3, 0, 0}},
      {VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE, {2, 1, 1, 2, 3, 3, 3}},
  }));
  CHECK(sample(device, "sampler2D", image.view(), {.addressMode = mode}, 7, "texture(t, vec2((i - 1.5) / 3, 0.5)).r") ==
        expected);
}

TEST_CASE("a linear filter weighs the texels around the point, in two dimensions and in three") {
  const TestDevice device;
  const Image flat = counting(device, {.width = 2, .height = 2});
  const Image solid = counting(device, {.width = 2, .height = 2, .depth = 2, .type = VK_IMAGE_VIEW_TYPE_3D});
  CHECK(sample(device, "sampler2D", flat.view(), {VK_FILTER_LINEAR}, 4, "texture(t, vec2(0.25 + i / 8.0, 0.5)).r") ==
        Floats{2, 2.25, 2.5, 2.75});
  CHECK(sample(device, "sampler3D", solid.view(), {VK_FILTER_LINEAR}, 3, "texture(t, vec3(0.5, 0.25, i / 4.0)).r") ==
        Floats{3.5, 1.5, 3.5});
}

TEST_CASE("an explicit level of detail is biased, clamped, and rounded or blended") {
  const TestDevice device;
  const Image image = numberedLevels(device);
  const auto levels = [&](const SamplerOptions& options) {
    return sample(device, "sampler2D", image.view(), options, 5, "textureLod(t, vec2(0.5), i * 1.5 - 1.25).r");
  };
  CHECK(levels({}) == Floats{0, 0, 2, 3, 4});
  CHECK(levels({.mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR}) == Floats{0, 0.25, 1.75, 3.25, 4});
  CHECK(levels({.lodBias = 1, .minLod = 1, .maxLod = 3}) == Floats{1, 1, 3, 3, 3});
}

TEST_CASE("a fragment's level of detail follows the faster of its two derivatives") {
  const TestDevice device;
  const Image image = numberedLevels(device);
  const Sampler sampler = createSampler(device, {.mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR});
  const Image target(device, {.format = kFloat, .width = 4, .height = 4});
  const auto [call, level] = GENERATE(table<std::string, float>({
      {"texture(t, uv / 8)", 0},
      {"texture(t, uv)", 2},
      {"texture(t, uv * vec2(0.5, 2))", 3},
      {"texture(t, uv, -0.5)", 1.5},
      {"textureProj(t, vec3(uv, 2))", 1},
      {"textureGrad(t, uv, vec2(0, 0.5), vec2(0.125, 0))", 3},
      {"textureQueryLod(t, uv * 16).yyyy", 6},
  }));
  CAPTURE(call);
  shade(device, target,
        R"(
    layout(binding = 0) uniform sampler2D t;
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    void main() { color = )" +
            call + "; }",
        {combinedSampler(image.view(), sampler)});
  for (const float value : target.read<float>()) CHECK_THAT(value, within(0.02, level));
}

TEST_CASE("a view's levels start at its base level") {
  const TestDevice device;
  const Image image = numberedLevels(device);
  const Owned<VkImageView> view = image.createView({.baseLevel = 1, .levels = 3});
  CHECK(sample(device, "sampler2D", view, {}, 3,
               "texelFetch(t, ivec2(0), int(i)).r + 10 * textureSize(t, int(i)).x + 100 * textureQueryLevels(t)") ==
        Floats{381, 342, 323});
}

TEST_CASE("an array layer is rounded and clamped to the view") {
  const TestDevice device;
  const Image image = counting(device, {.layers = 5, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  const Owned<VkImageView> view = image.createView({.baseLayer = 1, .layers = 3});
  CHECK(sample(device, "sampler2DArray", view, {}, 5, "texture(t, vec3(0, 0, i * 1.3 - 2)).r") ==
        Floats{2, 2, 3, 4, 4});
}

TEST_CASE("a direction picks a cube's face, and filtering crosses the edge") {
  const TestDevice device;
  const Image cube = counting(device, {.layers = 6, .type = VK_IMAGE_VIEW_TYPE_CUBE});
  CHECK(sample(device, "samplerCube", cube.view(), {}, 6, "texture(t, mat3(i % 2 == 0 ? 1 : -1)[i / 2] + 0.1).r") ==
        Floats{1, 2, 3, 4, 5, 6});
  CHECK_THAT(sample(device, "samplerCube", cube.view(), {VK_FILTER_LINEAR}, 1, "texture(t, vec3(1, 0, 0.5)).r")[0],
             within(0.02, 0.75 * 1 + 0.25 * 5));
}

TEST_CASE("offsets move by whole texels, and a gather returns the four around the point") {
  const TestDevice device;
  const Image image = counting(device, {.width = 4, .height = 4});
  CHECK(sample(device, "sampler2D", image.view(), {}, 1, "textureOffset(t, vec2(0.1), ivec2(-1, 2)).r") == Floats{12});
  CHECK(sample(device, "sampler2D", image.view(), {}, 4, "textureGather(t, vec2(0.5, 0.25))[i]") == Floats{6, 7, 3, 2});
}

TEST_CASE("a depth texture is compared before it is filtered") {
  const TestDevice device;
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .width = 2});
  depth.write(Floats{0.25, 0.75});
  CHECK(sample(device, "sampler2DShadow", depth.view(), {.filter = VK_FILTER_LINEAR, .compare = VK_COMPARE_OP_LESS}, 3,
               "texture(t, vec3(0.5, 0.5, i * 0.5))") == Floats{1, 0.5, 0});
}

TEST_CASE("a texel is decoded from its format, filled and then swizzled") {
  const TestDevice device;
  const auto [format, bits, expected] = GENERATE(table<VkFormat, uint32_t, Floats>({
      {VK_FORMAT_B8G8R8A8_UNORM, 0x33ff0066, {0.2, 0.4, 0, 1}},
      {VK_FORMAT_R8G8B8A8_SRGB, 0x3300bcff, {0.2, 0, 0.503, 1}},
      {VK_FORMAT_R8G8B8A8_SNORM, 0x7f808100, {1, -1, -1, 0}},
      {VK_FORMAT_R16G16_SFLOAT, 0xc0003800, {1, 0, -2, 0.5}},
      {VK_FORMAT_B10G11R11_UFLOAT_PACK32, 0x801c03c0, {1, 2, 0.5, 1}},
      {VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, 0x80010100, {1, 0, 0.5, 1}},
  }));
  CAPTURE(format);
  const Image image(device, {.format = format, .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT});
  image.write(Words{bits});
  const Owned<VkImageView> reversed = image.createView(
      {.swizzle = {VK_COMPONENT_SWIZZLE_A, VK_COMPONENT_SWIZZLE_B, VK_COMPONENT_SWIZZLE_G, VK_COMPONENT_SWIZZLE_R}});
  const Floats texel = sample(device, "sampler2D", reversed, {}, 4, "texture(t, vec2(0.5))[i]");
  for (uint32_t i = 0; i < 4; ++i) CHECK_THAT(texel[i], within(0.004, expected[i]));
}

TEST_CASE("a lone invocation's store of a 16-bit texel keeps the next texel") {
  const TestDevice device;
  const Image image(device, {.format = VK_FORMAT_R16_UINT, .width = 2});
  image.write(std::vector<uint16_t>{1, 2});
  runCompute(device, R"(
    layout(binding = 0, r16ui) uniform uimage2D image;
    void main() {
      ivec2 place = ivec2(gl_GlobalInvocationID.xy);
      imageStore(image, place, imageLoad(image, place) + 6);
    })",
             {storageImage(image.view())});
  CHECK(image.read<uint16_t>() == std::vector<uint16_t>{7, 2});
}

// The specification leaves this undefined, but FFmpeg's filters declare rgba8 for every plane of a picture.
TEST_CASE("a store goes by the view's format where the shader declares another") {
  const TestDevice device;
  const Image plane(device, {.format = VK_FORMAT_R8_UNORM, .width = 4});
  evaluate(device, 4, "layout(binding = 1, rgba8) uniform writeonly image2D plane;",
           "imageStore(plane, ivec2(i, 0), vec4(i + 1, 9, 9, 9) / 255);", {storageImage(plane.view())});
  CHECK(plane.read<uint8_t>() == std::vector<uint8_t>{1, 2, 3, 4});
}

}  // namespace tuff::client
