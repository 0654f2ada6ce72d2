// The optional kinds of sampler and of image view.
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

constexpr VkFormat kFloat = VK_FORMAT_R32_SFLOAT;

// The first component of `expression` for each `i` below `count`, where `t` is a `type`.
Floats sampled(const Device& device, const std::string& type, VkImageView view, VkSampler sampler, uint32_t count,
               const std::string& expression) {
  return evaluate<float>(device, count, "layout(binding = 1) uniform " + type + " t;",
                         "result = vec4(" + expression + ").x;", {combinedSampler(view, sampler)});
}

// Each level is filled with its number.
Image numberedLevels(const Device& device, uint32_t size, uint32_t levels) {
  Image image(device, {.format = kFloat, .width = size, .height = size, .levels = levels});
  for (uint32_t level = 0; level < levels; ++level) image.write(Floats((size * size) >> 2 * level, level), level);
  return image;
}

TEST_CASE("a custom border colour, with or without a format, goes through the view's swizzle") {
  const TestDevice device({.extensions = {"VK_EXT_custom_border_color", "VK_EXT_border_color_swizzle"}});
  const Image image(device, {.format = VK_FORMAT_R32G32B32A32_SFLOAT});
  const VkComponentMapping swizzle{VK_COMPONENT_SWIZZLE_A, VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_ONE,
                                   VK_COMPONENT_SWIZZLE_G};
  const auto view = image.createView({.swizzle = swizzle});
  const VkSamplerBorderColorComponentMappingCreateInfoEXT mapping{
      VK_STRUCTURE_TYPE_SAMPLER_BORDER_COLOR_COMPONENT_MAPPING_CREATE_INFO_EXT, nullptr, swizzle};
  for (const VkFormat format : {image.options().format, VK_FORMAT_UNDEFINED}) {
    const VkSamplerCustomBorderColorCreateInfoEXT custom{VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT,
                                                         format ? &mapping : nullptr,
                                                         {{2, 3, 4, 5}},
                                                         format};
    const Sampler sampler = createSampler(device, {.addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                                                   .borderColor = VK_BORDER_COLOR_FLOAT_CUSTOM_EXT,
                                                   .next = &custom});
    CHECK(sampled(device, "sampler2D", view, sampler, 4, "textureLod(t, vec2(2), 0)[i]") == Floats{5, 2, 1, 3});
  }
}

TEST_CASE("a swizzle that hides alpha gives the format's own one, however many levels there are") {
  const TestDevice device;
  const Sampler sampler = createSampler(device, {});
  for (const uint32_t levels : {1U, 2U}) {
    for (const bool isInteger : {false, true}) {
      const VkFormat format = isInteger ? VK_FORMAT_R8G8B8A8_UINT : VK_FORMAT_R8G8B8A8_UNORM;
      const Image image(device, {.format = format, .width = 2, .height = 2, .levels = levels});
      image.write(std::vector<uint32_t>(4, 0x0700ff00));
      const auto view = image.createView({.swizzle = {.a = VK_COMPONENT_SWIZZLE_ONE}});
      CHECK(sampled(device, isInteger ? "usampler2D" : "sampler2D", view, sampler, 4,
                    "textureLod(t, vec2(0.25), 0)[i]") == Floats{0, isInteger ? 255.0F : 1.0F, 0, 1});
    }
  }
}

TEST_CASE("a reduction mode takes the least or the greatest of the texels that have weight") {
  const TestDevice device;
  const Image image(device, {.format = kFloat, .width = 2, .height = 2});
  image.write(Floats{4, 7, 2, 9});
  const auto reduced = [&](VkSamplerReductionMode mode) {
    const VkSamplerReductionModeCreateInfo reduction{VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO, nullptr,
                                                     mode};
    return sampled(device, "sampler2D", image.view(),
                   createSampler(device, {.filter = VK_FILTER_LINEAR, .next = &reduction}), 2,
                   "textureLod(t, vec2(0.5, 0.25 + 0.25 * i), 0)");
  };
  CHECK(reduced(VK_SAMPLER_REDUCTION_MODE_MIN) == Floats{4, 2});
  CHECK(reduced(VK_SAMPLER_REDUCTION_MODE_MAX) == Floats{7, 9});
}

TEST_CASE("anisotropy, up to its limit, takes the level that suits the shorter derivative") {
  const TestDevice device;
  const Image image = numberedLevels(device, 32, 6);
  const float limit = device.properties().limits.maxSamplerAnisotropy;
  for (const auto [anisotropy, level] : {std::pair{1.F, 4.F}, {4.F, 2.F}, {limit, 0.F}}) {
    const Sampler sampler = createSampler(device, {.filter = VK_FILTER_LINEAR, .anisotropy = anisotropy});
    CHECK(sampled(device, "sampler2D", image.view(), sampler, 1,
                  "textureGrad(t, vec2(0.5), vec2(16, 0) / 32, vec2(0, 1) / 32)") == Floats{level});
  }
}

TEST_CASE("a view's or an instruction's least level of detail holds") {
  const TestDevice device({.extensions = {"VK_EXT_image_view_min_lod"}});
  const Image image = numberedLevels(device, 8, 4);
  const VkImageViewMinLodCreateInfoEXT least{VK_STRUCTURE_TYPE_IMAGE_VIEW_MIN_LOD_CREATE_INFO_EXT, nullptr, 2};
  const Owned<VkImageView> view(
      device, vkCreateImageView, vkDestroyImageView,
      VkImageViewCreateInfo{
          VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, &least, 0, image, VK_IMAGE_VIEW_TYPE_2D, kFloat, {}, kAllColors});
  const Sampler sampler = createSampler(device);
  CHECK(sampled(device, "sampler2D", view, sampler, 4, "textureLod(t, vec2(0.5), i)") == Floats{2, 2, 2, 3});
  CHECK(evaluate<float>(device, 3,
                        "#extension GL_ARB_sparse_texture_clamp : require\nlayout(binding = 1) uniform sampler2D t;",
                        "result = textureGradClampARB(t, vec2(0.5), vec2(0.25, 0), vec2(0), i).x;",
                        {combinedSampler(image.view(), sampler)}) == Floats{1, 1, 2});
}

TEST_CASE("a cube array picks its cube, and a sampler that is not seamless stays on one face") {
  const TestDevice device({.extensions = {"VK_EXT_non_seamless_cube_map"}});
  const Image cubes(device, {.format = kFloat, .layers = 12, .type = VK_IMAGE_VIEW_TYPE_CUBE_ARRAY});
  cubes.write(tabulate<float>(12, [](uint32_t layer) { return layer; }));
  const auto nearEdge = [&](VkSamplerCreateFlags flags) {
    const Sampler sampler(
        device, vkCreateSampler, vkDestroySampler,
        VkSamplerCreateInfo{VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO, nullptr, flags, VK_FILTER_LINEAR, VK_FILTER_LINEAR});
    return sampled(device, "samplerCubeArray", cubes.view(), sampler, 2, "textureLod(t, vec4(1, 0, 0.5, i), 0)");
  };
  CHECK(nearEdge(0) == Floats{1, 7});  // A quarter of the way from +X to +Z.
  CHECK(nearEdge(VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT) == Floats{0, 6});
}

TEST_CASE("unnormalized coordinates count texels") {
  const TestDevice device;
  const Image image(device, {.format = kFloat, .width = 3});
  image.write(Floats{2, 4, 8});
  constexpr auto kClamp = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
  const Sampler sampler(device, vkCreateSampler, vkDestroySampler,
                        VkSamplerCreateInfo{.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                            .magFilter = VK_FILTER_LINEAR,
                                            .minFilter = VK_FILTER_LINEAR,
                                            .addressModeU = kClamp,
                                            .addressModeV = kClamp,
                                            .unnormalizedCoordinates = VK_TRUE});
  CHECK(sampled(device, "sampler2D", image.view(), sampler, 4, "textureLod(t, vec2(i, 0.5), 0)") == Floats{2, 3, 6, 8});
}

TEST_CASE("a volume's slices can be viewed as a 2D image, as layers to draw to, or as a thinner volume") {
  const Device14 device({.extensions = {"VK_EXT_image_2d_view_of_3d", "VK_EXT_image_sliced_view_of_3d"}});
  const Image volume(device,
                     {.format = kFloat,
                      .depth = 4,
                      .type = VK_IMAGE_VIEW_TYPE_3D,
                      .flags = VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT | VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT});
  volume.write(Floats{10, 11, 12, 13});
  const auto slice = volume.createView({.type = VK_IMAGE_VIEW_TYPE_2D, .baseLayer = 2, .layers = 1});
  CHECK(sampled(device, "sampler2D", slice, createSampler(device), 1, "textureLod(t, vec2(0.5), 0)") == Floats{12});

  const VkImageViewSlicedCreateInfoEXT middle{VK_STRUCTURE_TYPE_IMAGE_VIEW_SLICED_CREATE_INFO_EXT, nullptr, 1, 2};
  const Owned<VkImageView> thinner(
      device, vkCreateImageView, vkDestroyImageView,
      VkImageViewCreateInfo{
          VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, &middle, 0, volume, VK_IMAGE_VIEW_TYPE_3D, kFloat, {}, kAllColors});
  runCompute(device, R"(
    layout(binding = 0, r32f) uniform image2D slice;
    layout(binding = 1, r32f) uniform image3D thinner;
    void main() { imageStore(thinner, ivec3(0), imageLoad(slice, ivec2(0)) * imageSize(thinner).z); })",
             {storageImage(slice), storageImage(thinner)});

  const VkRenderingAttachmentInfo cleared{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                          .imageView = slice,
                                          .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                          .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
  const VkRenderingInfo rendering{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {1, 1}}, 1, 0, 1, &cleared};
  run(device, [&](Commands& commands) {
    vkCmdBeginRendering(commands, &rendering);
    commands.endRendering();
  });
  CHECK(volume.read<float>() == Floats{10, 24, 0, 13});
}

TEST_CASE("a compressed image's blocks can be written through a view of plain texels, in every layer") {
  const Device14 device;
  const BareImage image(device, {.flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT |
                                          VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT,
                                 .imageType = VK_IMAGE_TYPE_2D,
                                 .format = VK_FORMAT_BC4_UNORM_BLOCK,
                                 .extent = {8, 4, 1},
                                 .arrayLayers = 2,
                                 .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT});
  const VkImageViewUsageCreateInfo onlySampled{VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO, nullptr,
                                               VK_IMAGE_USAGE_SAMPLED_BIT};
  const auto blocks = image.createView({.viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY, .format = VK_FORMAT_R32G32_UINT});
  const auto texels = image.createView({.pNext = &onlySampled, .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  runCompute(device, R"(
    layout(binding = 0) writeonly uniform uimage2DArray blocks;
    void main() { imageStore(blocks, ivec3(gl_WorkGroupID), uvec4(gl_WorkGroupID.x != gl_WorkGroupID.z ? 255 : 0, 0, 0, 0)); })",
             {storageImage(blocks)}, {2, 1, 2});
  CHECK(sampled(device, "sampler2DArray", texels, createSampler(device), 4,
                "texelFetch(t, ivec3(i % 2 * 7, 3, i / 2), 0)") == Floats{0, 1, 1, 0});
}

TEST_CASE("a gather takes four offsets or one that varies, and a projection divides") {
  const TestDevice device;
  const Image image(device, {.format = kFloat, .width = 4, .height = 4});
  image.write(tabulate<float>(16, [](uint32_t i) { return i; }));
  const Sampler sampler = createSampler(device);
  const auto four = [&](const char* expression) {
    return sampled(device, "sampler2D", image.view(), sampler, 4, expression);
  };
  CHECK(four("textureGatherOffsets(t, vec2(0.25), ivec2[](ivec2(1, 0), ivec2(0, 2), ivec2(-1), ivec2(2)))[i]") ==
        Floats{1, 8, 15, 10});
  CHECK(four("textureGatherOffset(t, vec2(0.25), ivec2(i, 1)).w") == Floats{4, 5, 6, 7});
  CHECK(four("textureProjLod(t, vec3(i + 0.5, 3.5, 4), 0)") == Floats{12, 13, 14, 15});
}

TEST_CASE("a fragment can ask for its level of detail, and for a texture's levels and size") {
  const TestDevice device;
  const Image image = numberedLevels(device, 16, 2);
  const Image target(device, {.format = VK_FORMAT_R32G32B32A32_SFLOAT, .width = 2, .height = 2});
  shade(device, target,
        fragmentShader("color = vec4(textureQueryLod(t, uv), textureQueryLevels(t), textureSize(t, 1).x);",
                       "layout(location = 0) in vec2 uv; layout(binding = 0) uniform sampler2D t;"),
        {combinedSampler(image.view(), createSampler(device))});
  checkNear(target.read<Vec4>()[0], {1, 3, 2, 8}, 1e-3);
}

TEST_CASE("a texel buffer's view needs only the alignment of one texel") {
  const TestDevice device({.extensions = {"VK_EXT_texel_buffer_alignment"}});
  const Buffer bytes(device, std::vector<uint8_t>{0, 1, 2, 3, 4, 5, 6, 7});
  runCompute(device, R"(
    #extension GL_EXT_shader_image_load_formatted : require
    layout(binding = 0) uniform usamplerBuffer source;
    layout(binding = 1) uniform uimageBuffer target;
    void main() { imageStore(target, 1, texelFetch(source, 2) + imageLoad(target, 0)); })",
             {uniformTexelBuffer(bytes.createView(VK_FORMAT_R8_UINT, 1)),
              storageTexelBuffer(bytes.createView(VK_FORMAT_R8_UINT, 5))});
  CHECK(bytes.read<uint8_t>() == std::vector<uint8_t>{0, 1, 2, 3, 4, 5, 8, 7});
}

}  // namespace
}  // namespace tuff::client
