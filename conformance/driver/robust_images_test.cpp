#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

// Five by three, with four layers of two levels. The texels of each level count from 1.
Image countingImage(const Device& device, VkFormat format = VK_FORMAT_R32_UINT) {
  Image image(
      device,
      {.format = format, .width = 5, .height = 3, .levels = 2, .layers = 4, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  image.write(tabulate(60, [](uint32_t i) { return i + 1; }));
  image.write(tabulate(8, [](uint32_t i) { return i + 1; }), 1);
  return image;
}

// The middle two layers, so that the image has texels on both sides of the view. Its first texel holds 16.
constexpr ViewOptions kMiddle{.levels = 1, .baseLayer = 1, .layers = 2};

constexpr const char* kStorage = "layout(binding = 0, r32ui) uniform uimage2DArray image;";
constexpr const char* kSampled =
    "#extension GL_EXT_samplerless_texture_functions : require\nlayout(binding = 0) uniform utexture2DArray image;";

}  // namespace

TEST_CASE("an image read is zero past either end of each coordinate of the view") {
  const Mode mode = GENERATE(Mode::Robust, Mode::Robust2);
  const IndexShape shape = GENERATE(IndexShape::Uniform, IndexShape::Affine, IndexShape::Varying);
  const TestDevice device(deviceWith(mode));
  const Image image = countingImage(device);
  const Owned<VkImageView> view = image.createView(kMiddle);
  const std::pair<std::string, Words> axes[] = {{"ivec3(index, 1, 0)", {0, 21, 22, 23, 24, 25, 0}},
                                                {"ivec3(0, index, 0)", {0, 16, 21, 26, 0, 0, 0}},
                                                {"ivec3(0, 0, index)", {0, 16, 31, 0, 0, 0, 0}}};
  for (auto [place, expected] : axes) {
    CAPTURE(mode, shape, place);
    std::vector<int32_t> indices = consecutive(-1, 7);
    if (shape != IndexShape::Affine) indices.insert(indices.end(), kWildIndices.begin(), kWildIndices.end());
    expected.resize(indices.size());
    CHECK(evaluateAt(device, shape, indices, kStorage, "result = imageLoad(image, " + place + ").r;",
                     {storageImage(view)}) == expected);
    CHECK(evaluateAt(device, shape, indices, kSampled, "result = texelFetch(image, " + place + ", 0).r;",
                     {sampledImage(view)}) == expected);
  }
}

TEST_CASE("a fetch is checked against the view's levels, and against the size of its level") {
  const TestDevice device(deviceWith(GENERATE(Mode::Robust, Mode::Robust2)));
  const IndexShape shape = GENERATE(IndexShape::Uniform, IndexShape::Varying);
  const Image image = countingImage(device);
  CHECK(evaluateAt(device, shape, {-1, 0, 1, 2, 32, INT32_MIN}, kSampled,
                   "result = texelFetch(image, ivec3(0, 0, 1), index).r;",
                   {sampledImage(image.view())}) == Words{0, 16, 3, 0, 0, 0});
  CHECK(evaluateAt(device, shape, {1, 2}, kSampled, "result = texelFetch(image, ivec3(index, 0, 0), 1).r;",
                   {sampledImage(image.view())}) == Words{2, 0});
}

TEST_CASE("a fetch's offset is added before its coordinates are checked") {
  const TestDevice device(deviceWith(Mode::Robust2));
  const Image image = countingImage(device);
  CHECK(evaluateAt(device, IndexShape::Affine, consecutive(-3, 7), kSampled,
                   "result = texelFetchOffset(image, ivec3(index, 0, 0), 0, ivec2(2, 1)).r;",
                   {sampledImage(image.view())}) == Words{0, 6, 7, 8, 9, 10, 0});
}

TEST_CASE("outside an image, alpha is 1 only if the format has none, and the swizzle still applies") {
  const TestDevice device(deviceWith(GENERATE(Mode::Robust, Mode::Robust2)));
  const auto [format, alpha] =
      GENERATE(table<VkFormat, uint32_t>({{VK_FORMAT_R32_UINT, 1}, {VK_FORMAT_R8G8B8A8_UINT, 0}}));
  const Image image = countingImage(device, format);
  const Owned<VkImageView> swizzled =
      image.createView({.swizzle = {.r = VK_COMPONENT_SWIZZLE_A, .g = VK_COMPONENT_SWIZZLE_ONE}});
  CHECK(evaluateAt(device, IndexShape::Varying, {0, 1, 2, 3}, kSampled,
                   "result = texelFetch(image, ivec3(5, 0, 0), 0)[index];",
                   {sampledImage(swizzled)}) == Words{alpha, 1, 0, alpha});
}

TEST_CASE("image writes and atomics outside the view are dropped, and the atomics return zero") {
  const TestDevice device(deviceWith(GENERATE(Mode::Robust, Mode::Robust2)));
  const IndexShape shape = GENERATE(IndexShape::Uniform, IndexShape::Affine, IndexShape::Varying);
  const Image image = countingImage(device);
  const Owned<VkImageView> view = image.createView(kMiddle);
  Words expected = image.read();
  CHECK(
      evaluateAt(
          device, shape, consecutive(-1, 7), kStorage,
          "imageStore(image, ivec3(index, 1, 0), uvec4(99)); result = imageAtomicAdd(image, ivec3(0, 0, index), 100);",
          {storageImage(view)}) == Words{0, 16, 31, 0, 0, 0, 0});
  std::fill_n(&expected[20], 5, 99);
  expected[15] += 100;
  expected[30] += 100;
  CHECK(image.read() == expected);
}

TEST_CASE("an image write or atomic outside the view is dropped with robustness disabled too") {
  const TestDevice device;
  const Image image = countingImage(device);
  const Owned<VkImageView> view = image.createView(kMiddle);
  const Words before = image.read();
  evaluateAt(device, IndexShape::Varying, {-1, 2, 1 << 20}, kStorage,
             "imageStore(image, ivec3(0, 0, index), uvec4(99)); imageAtomicAdd(image, ivec3(1, 0, index), 7);",
             {storageImage(view)});
  CHECK(image.read() == before);
}

TEST_CASE("a sample index is checked like a coordinate") {
  const TestDevice device(deviceWith(GENERATE(Mode::Robust, Mode::Robust2)));
  const Image image(
      device, {.format = VK_FORMAT_R32_UINT, .samples = VK_SAMPLE_COUNT_4_BIT, .usage = VK_IMAGE_USAGE_STORAGE_BIT});
  const std::string declaration = "layout(binding = 0, r32ui) uniform uimage2DMS image;";
  evaluateAt(device, IndexShape::Affine, consecutive(-1, 7), declaration,
             "imageStore(image, ivec2(0), index, uvec4(10 + index));", {storageImage(image.view())});
  CHECK(evaluateAt(device, IndexShape::Affine, consecutive(-1, 7), declaration,
                   "result = imageLoad(image, ivec2(0), index).r;",
                   {storageImage(image.view())}) == Words{0, 10, 11, 12, 13, 0, 0});
}

}  // namespace tuff::client
