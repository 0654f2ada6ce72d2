#include <limits>

#include "conformance/support/catch.h"
#include "conformance/unit/runtime/test_image.h"

namespace tuff {
namespace {

const VkSamplerCreateInfo kNearest = samplerInfo(VK_FILTER_NEAREST);
const VkSamplerCreateInfo kLinear = samplerInfo(VK_FILTER_LINEAR);

Instruction at(float u, float v = 0.5F) { return Instruction().with(kU, u, v); }

Instruction atLod(float lod) { return Instruction(SampleOperation::ExplicitLod).with(kU, 0.5F, 0.5F).with(kLod, lod); }

// 1 and 2 above 4 and 8.
struct Square : TestImage {
  explicit Square(VkFormat format = VK_FORMAT_R32_SFLOAT) : TestImage(format, {2, 2}) { set({1.0F, 2.0F, 4.0F, 8.0F}); }
};

// Each of its four levels holds ten times its number.
struct Pyramid : TestImage {
  Pyramid() : TestImage(VK_FORMAT_R32_SFLOAT, {.width = 8, .height = 8, .levels = 4}) {
    for (uint32_t level = 0; level < 4; ++level) {
      const Surface all = surface(level);
      for (uint32_t y = 0; y < all.height; ++y)
        std::fill_n(reinterpret_cast<float*>(all.at(0, y)), all.width, 10.0F * level);
    }
  }
};

TEST_CASE("a linear filter weighs the four texels around a point") {
  const Square image;
  CHECK(at(0.5F, 0.5F).sample(image.texture(), kLinear) == Rgba{3.75F, 0, 0, 1});
  CHECK(at(0.375F, 0.75F).sample(image.texture(), kLinear)[0] == 5);
  CHECK(at(0.49F, 0.5F).sample(image.texture(), kNearest)[0] == 4);
}

TEST_CASE("a texel of no weight does not spoil its neighbour") {
  const TestImage image(VK_FORMAT_R32_SFLOAT, {2});
  image.set({3.0F, std::numeric_limits<float>::infinity()});
  CHECK(at(0.25F).sample(image.texture(), kLinear)[0] == 3);
}

TEST_CASE("each address mode wraps as the specification says") {
  const TestImage image(VK_FORMAT_R32_SFLOAT, {3});
  image.set({1.0F, 2.0F, 3.0F});
  const auto row = [&](VkSamplerAddressMode mode) {
    std::vector<float> texels;
    for (int32_t x = -4; x < 5; ++x) {
      texels.push_back(at((x + 0.5F) / 3).sample(image.texture(), samplerInfo(VK_FILTER_NEAREST, mode))[0]);
      CHECK(at(0.5F / 3).with(kOffsetU, x, 0).sample(image.texture(), samplerInfo(VK_FILTER_LINEAR, mode))[0] ==
            texels.back());
    }
    return texels;
  };
  CHECK(row(VK_SAMPLER_ADDRESS_MODE_REPEAT) == std::vector<float>{3, 1, 2, 3, 1, 2, 3, 1, 2});
  CHECK(row(VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT) == std::vector<float>{3, 3, 2, 1, 1, 2, 3, 3, 2});
  CHECK(row(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE) == std::vector<float>{1, 1, 1, 1, 1, 2, 3, 3, 3});
  CHECK(row(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) == std::vector<float>{0, 0, 0, 0, 1, 2, 3, 0, 0});
  CHECK(row(VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE) == std::vector<float>{3, 3, 2, 1, 1, 2, 3, 3, 3});
  CHECK(at(0).sample(image.texture(), samplerInfo(VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT))[0] == 2);
}

TEST_CASE("a custom border replaces only the format's channels, and is swizzled") {
  const TestImage image(VK_FORMAT_R8G8_UNORM, {});
  const VkSamplerCustomBorderColorCreateInfoEXT custom{
      VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT, nullptr, {{0.25F, 0.5F, 0.75F, 0.125F}}};
  VkSamplerCreateInfo info = samplerInfo(VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER);
  info.borderColor = VK_BORDER_COLOR_FLOAT_CUSTOM_EXT;
  info.pNext = &custom;
  ViewDescription view = image.view();
  view.components = {VK_COMPONENT_SWIZZLE_A, VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_IDENTITY,
                     VK_COMPONENT_SWIZZLE_G};
  CHECK(at(-2).sample(makeImageTexture(bestCpu(), image.storage(), view), info) == Rgba{1, 0.25F, 0, 0.5F});
}

TEST_CASE("the level of detail follows the quad's differences, the biases and the clamps") {
  const Pyramid image;
  Instruction quad = at(0, 0);
  for (uint32_t lane = 1; lane < kLanes; lane += 2)
    quad.request.arguments[kU].lanes[lane] = std::bit_cast<uint32_t>(0.25F);
  VkSamplerCreateInfo info = kLinear;
  CHECK(quad.sample(image.texture(), info)[0] == 10);
  info.mipLodBias = 0.5F;
  CHECK(quad.with(kLod, 1.0F).sample(image.texture(), info)[0] == 25);
  info.maxLod = 2;
  CHECK(quad.sample(image.texture(), info)[0] == 20);
  quad.request.operation = SampleOperation::QueryLod;
  quad.request.given &= ~(1U << kLod);
  info.maxLod = 1;
  CHECK(quad.sample(image.texture(), info) == Rgba{1, 1.5F});
}

TEST_CASE("a sampler with one linear filter can be anisotropic") {
  VkSamplerCreateInfo info = kNearest;
  info.anisotropyEnable = VK_TRUE;
  info.maxAnisotropy = 4;
  CHECK(Sampler(info).maxAnisotropy == 1);
  info.magFilter = VK_FILTER_LINEAR;
  CHECK(Sampler(info).maxAnisotropy == 4);
}

TEST_CASE("a lane's levels do not depend on whether another lane touches the border") {
  const TestImage image(VK_FORMAT_R32_SFLOAT, {.width = 64, .height = 64, .levels = 3});
  for (uint32_t level = 0; level < 3; ++level) {
    const Surface surface = image.surface(level);
    for (uint32_t y = 0; y < surface.height; ++y)
      std::fill_n(reinterpret_cast<float*>(surface.at(0, y)), surface.width, level);
  }
  VkSamplerCreateInfo info = samplerInfo(VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER);
  info.mipLodBias = 0.3F;
  for (uint32_t step = 0; step < 200; ++step) {
    Instruction inside(SampleOperation::Gradient);
    inside.with(kU, 0.5F, 0.5F).with(kDuDx, (1 + step / 100.0F) / 64, 0.0F).with(kDuDy, 0.0F, 0.0F);
    Instruction touching = inside;
    touching.request.arguments[kU].lanes.back() = 0;
    REQUIRE(inside.sample(image.texture(), info) == touching.sample(image.texture(), info));
  }
}

TEST_CASE("the nearest level rounds a half up") {
  const Pyramid image;
  CHECK(atLod(1.499F).sample(image.texture(), kNearest)[0] == 10);
  CHECK(atLod(1.5F).sample(image.texture(), kNearest)[0] == 20);
  CHECK(atLod(9).sample(image.texture(), kLinear)[0] == 30);
}

TEST_CASE("a view's minLod holds back sampling, and hides the levels below it from fetches") {
  const Pyramid image;
  ViewDescription view = image.view();
  view.range.baseMipLevel = 1;
  view.minLod = 2.5F;
  const ViewTexture texture = makeImageTexture(bestCpu(), image.storage(), view);
  CHECK(atLod(0).sample(texture, kLinear)[0] == 25);
  CHECK(texelAt(0).with(kLod, 0).read(texture)[0] == 0);
  CHECK(texelAt(0).with(kLod, 1).read(texture)[0] == 20);
}

TEST_CASE("anisotropy keeps the level of a footprint's narrow side") {
  const Pyramid image;
  Instruction slanted =
      Instruction(SampleOperation::Gradient).with(kU, 0.5F, 0.5F).with(kDuDx, 1.0F, 0.0F).with(kDuDy, 0.0F, 0.25F);
  VkSamplerCreateInfo info = kLinear;
  CHECK(slanted.sample(image.texture(), info)[0] == 30);
  info.anisotropyEnable = VK_TRUE;
  info.maxAnisotropy = 16;
  CHECK(slanted.sample(image.texture(), info)[0] == 10);
}

TEST_CASE("depths are compared before they are filtered") {
  const Square image(VK_FORMAT_D32_SFLOAT);
  VkSamplerCreateInfo info = kLinear;
  info.compareEnable = VK_TRUE;
  const std::array<float, 8> shares = {0, 0.5F, 0.25F, 0.75F, 0.25F, 0.75F, 0.5F, 1};
  for (uint32_t op = 0; op < shares.size(); ++op) {
    info.compareOp = static_cast<VkCompareOp>(op);
    CHECK(at(0.5F).with(kReference, 2.0F).sample(image.texture(), info)[0] == shares[op]);
  }
}

TEST_CASE("a reduction takes the extreme of the texels that have weight") {
  const Square image;
  VkSamplerReductionModeCreateInfo reduction{VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO, nullptr,
                                             VK_SAMPLER_REDUCTION_MODE_MAX};
  VkSamplerCreateInfo info = kLinear;
  info.pNext = &reduction;
  CHECK(at(0.3F, 0.3F).sample(image.texture(), info)[0] == 8);
  CHECK(at(0.3F, 0.25F).sample(image.texture(), info)[0] == 2);
  reduction.reductionMode = VK_SAMPLER_REDUCTION_MODE_MIN;
  CHECK(at(0.7F, 0.7F).sample(image.texture(), info)[0] == 1);
}

TEST_CASE("a gather goes anticlockwise from the bottom left") {
  const Square image;
  CHECK(Instruction(SampleOperation::Gather).with(kU, 0.5F, 0.5F).sample(image.texture(), kNearest) ==
        Rgba{4, 8, 2, 1});
}

TEST_CASE("unnormalized coordinates count texels") {
  const Square image;
  VkSamplerCreateInfo info = kLinear;
  info.unnormalizedCoordinates = VK_TRUE;
  CHECK(atLod(0).with(kU, 1.5F, 1.0F).sample(image.texture(), info)[0] == 5);
}

TEST_CASE("slices are filtered, and layers are picked") {
  const TestImage volume(VK_FORMAT_R32_SFLOAT, {.depth = 2});
  const TestImage array(VK_FORMAT_R32_SFLOAT, {.layers = 2});
  volume.set({2.0F, 6.0F});
  array.set({2.0F, 6.0F});
  CHECK(at(0).with(kW, 0.375F).sample(volume.texture(VK_IMAGE_VIEW_TYPE_3D), kLinear)[0] == 3);
  CHECK(at(0).with(kLayer, 0.5F).sample(array.texture(VK_IMAGE_VIEW_TYPE_2D_ARRAY), kLinear)[0] == 2);
  CHECK(at(0).with(kLayer, 7.0F).sample(array.texture(VK_IMAGE_VIEW_TYPE_1D_ARRAY), kLinear)[0] == 6);
}

TEST_CASE("a seamless cube blends the faces that meet at an edge or a corner") {
  const TestImage image(VK_FORMAT_R32_SFLOAT, {.layers = 6});
  image.set({3.0F, 6.0F, 12.0F, 24.0F, 48.0F, 96.0F});
  const ViewTexture cube = image.texture(VK_IMAGE_VIEW_TYPE_CUBE);
  VkSamplerCreateInfo info = kLinear;
  const auto toward = [&](float x, float y, float z) { return Instruction().with(kU, x, y, z).sample(cube, info)[0]; };
  CHECK(toward(0, -2, 0) == 24);
  CHECK_THAT(toward(1, 0, -1), within(1e-4, 49.5));
  CHECK_THAT(toward(-1, 1, 0), within(1e-4, 9));
  CHECK_THAT(toward(1, 1, 1), within(1e-4, 21));
  info.flags = VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT;
  CHECK(toward(1, 1, 1) == 48);
}

TEST_CASE("a Y'CbCr conversion expands the range and converts the model") {
  const TestImage image(VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, {2, 2});
  image.set<uint8_t>({81, 81, 81, 81});
  image.set<uint16_t>({90 | 240 << 8}, 0, 1);
  ViewDescription view = image.view();
  view.conversion = {.model = VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601, .range = VK_SAMPLER_YCBCR_RANGE_ITU_NARROW};
  const Rgba color = at(0.5F).sample(makeImageTexture(bestCpu(), image.storage(), view), kLinear);
  const Rgba red = {1, 0, 0, 1};
  for (uint32_t channel = 0; channel < 4; ++channel) CHECK_THAT(color[channel], within(0.005, red[channel]));
}

TEST_CASE("a cubic filter has the weights of Catmull-Rom along each axis") {
  const VkSamplerCreateInfo cubic = samplerInfo(VK_FILTER_CUBIC_EXT);
  for (const TextureArgument axis : {kU, kV, kW}) {
    const TestImage image(VK_FORMAT_R32_SFLOAT, {axis == kU ? 4U : 1U, axis == kV ? 4U : 1U, axis == kW ? 4U : 1U});
    image.set({128.0F, 256.0F, 1024.0F, 0.0F});
    const ViewTexture texture = image.texture(axis == kW ? VK_IMAGE_VIEW_TYPE_3D : VK_IMAGE_VIEW_TYPE_2D);
    CHECK(at(0.5F).with(axis, 0.4375F).sample(texture, cubic)[0] == -9 + 2 * 111 + 8 * 29);
    CHECK(at(0.5F).with(axis, 0.375F).sample(texture, cubic)[0] == 256);
  }
}

TEST_CASE("a cubic reduction takes the extreme of the texels that have weight, and only where the filter is cubic") {
  const TestImage image(VK_FORMAT_R32_SFLOAT, {4});
  image.set({9.0F, 2.0F, 3.0F, 1.0F});
  const VkSamplerReductionModeCreateInfo reduction{VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO, nullptr,
                                                   VK_SAMPLER_REDUCTION_MODE_MAX};
  VkSamplerCreateInfo info = kLinear;
  info.magFilter = VK_FILTER_CUBIC_EXT;
  info.pNext = &reduction;
  CHECK(atLod(0).with(kU, 0.375F).sample(image.texture(), info)[0] == 2);
  Instruction mixed = atLod(0);
  mixed.request.arguments[kLod].lanes[1] = std::bit_cast<uint32_t>(1.0F);
  CHECK(mixed.sample(image.texture(), info)[0] == 9);
  CHECK(mixed.result(1)[0] == 3);
}

TEST_CASE("a lane that takes no part reads a filled zero and writes nothing") {
  const Square image;
  const ViewTexture texture = image.texture();
  Instruction access = texelAt(INT32_MIN).with(kTexel0, 7.0F);
  access.request.lanes = 2;
  access.request.arguments[kU].lanes[1] = 1;
  access.write(texture);
  CHECK(image.get<float>() == std::vector<float>{1, 7, 4, 8});
  CHECK(access.read(texture) == Rgba{0, 0, 0, 1});
  CHECK(access.result(1) == Rgba{7, 0, 0, 1});
}

}  // namespace
}  // namespace tuff
