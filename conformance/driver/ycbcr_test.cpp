#include "conformance/support/features.h"

namespace tuff::client {
namespace {

using Bytes = std::vector<uint8_t>;
constexpr VkImageAspectFlags kPlanes[] = {VK_IMAGE_ASPECT_PLANE_0_BIT, VK_IMAGE_ASPECT_PLANE_1_BIT,
                                          VK_IMAGE_ASPECT_PLANE_2_BIT};

// A picture of 4x2 in the last of two layers.
class Video {
 public:
  struct Plane {
    Bytes bytes;
    VkExtent3D extent;
  };

  BareImage upload(VkFormat format, const std::vector<Plane>& planes, VkImageCreateFlags flags = 0) const {
    BareImage image(device, {.flags = flags,
                             .imageType = VK_IMAGE_TYPE_2D,
                             .format = format,
                             .extent = {4, 2, 1},
                             .arrayLayers = 2,
                             .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT});
    for (uint32_t i = 0; i < planes.size(); ++i) {
      const Buffer source(device, planes[i].bytes);
      const VkBufferImageCopy region{
          .imageSubresource = {planes.size() > 1 ? kPlanes[i] : kAllColors.aspectMask, 0, 1, 1},
          .imageExtent = planes[i].extent};
      run(device, [&](Commands& commands) {
        vkCmdCopyBufferToImage(commands, source, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
      });
    }
    return image;
  }

  // The first row, at the centre of each pixel.
  std::vector<Vec4> sample(const BareImage& image, VkSamplerYcbcrConversionCreateInfo info) const {
    info.sType = VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO;
    const Owned<VkSamplerYcbcrConversion> conversion(device, vkCreateSamplerYcbcrConversion,
                                                     vkDestroySamplerYcbcrConversion, info);
    const VkSamplerYcbcrConversionInfo converting{VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO, nullptr, conversion};
    const Sampler sampler = createSampler(
        device,
        {.filter = info.chromaFilter, .addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, .next = &converting});
    const auto view = image.createView({.pNext = &converting, .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
    const Buffer results(device, 4 * sizeof(Vec4));
    const DescriptorSet set = DescriptorSet::unwritten(
        device, {{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER},
                  {.type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, .immutableSamplers = sampler.address()}}});
    set.write(0, storageBuffer(results));
    set.write(1, combinedSampler(view, sampler));
    runComputeWith(device, R"(
      layout(local_size_x = 4) in;
      layout(binding = 0) buffer Results { vec4 results[]; };
      layout(binding = 1) uniform sampler2DArray t;
      void main() {
        uint i = gl_LocalInvocationIndex;
        results[i] = textureLod(t, vec3((i + 0.5) / 4, 0.25, 1), 0);
      })",
                   set);
    return results.read<Vec4>();
  }

  TestDevice device{{.extensions = {"VK_EXT_ycbcr_image_arrays", "VK_EXT_ycbcr_2plane_444_formats"}}};
};

// Each byte twice, which is the same fraction in 16 bits, and nearly so in the top 10 or 12 of them.
Bytes doubled(const Bytes& bytes) {
  return tabulate<uint8_t>(2 * bytes.size(), [&](uint32_t i) { return bytes[i / 2]; });
}

const Video::Plane kLuma{{50, 100, 150, 200, 0, 0, 0, 0}, {4, 2, 1}};
const Video::Plane kChroma420{{90, 170, 130, 110}, {2, 1, 1}};

TEST_CASE_METHOD(Video, "each arrangement of planes gives a pixel its luma and the chroma that it shares") {
  struct Row {
    VkFormat format;
    std::vector<Plane> planes;
    VkImageCreateFlags flags = 0;
  };
  const Row kRows[] = {
      {VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, {kLuma, kChroma420}},
      {VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, {kLuma, kChroma420}, VK_IMAGE_CREATE_DISJOINT_BIT},
      {VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM, {kLuma, {{90, 130}, {2, 1, 1}}, {{170, 110}, {2, 1, 1}}}},
      {VK_FORMAT_G8_B8_R8_3PLANE_422_UNORM, {kLuma, {{90, 130, 0, 0}, {2, 2, 1}}, {{170, 110, 0, 0}, {2, 2, 1}}}},
      {VK_FORMAT_G8_B8R8_2PLANE_444_UNORM, {kLuma, {{90, 170, 90, 170, 130, 110, 130, 110}, {4, 1, 1}}}},
      {VK_FORMAT_G8B8G8R8_422_UNORM, {{{50, 90, 100, 170, 150, 130, 200, 110}, {4, 1, 1}}}},
      {VK_FORMAT_B16G16R16G16_422_UNORM, {{doubled({90, 50, 170, 100, 130, 150, 110, 200}), {4, 1, 1}}}},
      {VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16,
       {{doubled(kLuma.bytes), kLuma.extent}, {doubled(kChroma420.bytes), kChroma420.extent}}},
  };
  for (const Row& row : kRows) {
    CAPTURE(row.format);
    const std::vector<Vec4> pixels = sample(upload(row.format, row.planes, row.flags),
                                            {.format = row.format, .xChromaOffset = VK_CHROMA_LOCATION_MIDPOINT});
    for (uint32_t x = 0; x < 4; ++x)
      checkNear(pixels[x], {(x < 2 ? 170 : 110) / 255.F, 50 * (x + 1) / 255.F, (x < 2 ? 90 : 130) / 255.F, 1}, 1e-3);
  }
}

constexpr VkFormat kNv12 = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM;

TEST_CASE_METHOD(Video, "each model and range converts to RGB by its coefficients, after the swizzle") {
  struct Row {
    VkSamplerYcbcrModelConversion model;
    float red;
    float blue;
  };
  constexpr Row kRows[] = {{VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_IDENTITY, 0, 0},
                           {VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601, 0.299, 0.114},
                           {VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709, 0.2126, 0.0722},
                           {VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_2020, 0.2627, 0.0593}};
  const BareImage image = upload(kNv12, {kLuma, kChroma420});
  for (const Row& row : kRows) {
    for (const auto range : {VK_SAMPLER_YCBCR_RANGE_ITU_FULL, VK_SAMPLER_YCBCR_RANGE_ITU_NARROW}) {
      CAPTURE(row.model, range);
      const bool narrow = range == VK_SAMPLER_YCBCR_RANGE_ITU_NARROW;
      const float y = narrow ? (100 - 16) / 219.F : 100 / 255.F;
      const float cr = (90 - 128) / (narrow ? 224.F : 255.F);
      const float cb = (170 - 128) / (narrow ? 224.F : 255.F);
      const float red = y + 2 * (1 - row.red) * cr;
      const float blue = y + 2 * (1 - row.blue) * cb;
      const float green = (y - row.red * red - row.blue * blue) / (1 - row.red - row.blue);
      const Vec4 pixel = sample(image, {.format = kNv12,
                                        .ycbcrModel = row.model,
                                        .ycbcrRange = range,
                                        .components = {.r = VK_COMPONENT_SWIZZLE_B, .b = VK_COMPONENT_SWIZZLE_R},
                                        .xChromaOffset = VK_CHROMA_LOCATION_MIDPOINT})[1];
      checkNear(pixel, row.red == 0 ? Vec4{cr, y, cb, 1} : Vec4{red, green, blue, 1}, 1e-4);
    }
  }
}

TEST_CASE_METHOD(Video, "a linear chroma filter weighs the samples by where they are sited") {
  const BareImage image = upload(kNv12, {kLuma, kChroma420});
  const auto bluesWith = [&](VkChromaLocation location) {
    const std::vector<Vec4> pixels =
        sample(image, {.format = kNv12, .xChromaOffset = location, .chromaFilter = VK_FILTER_LINEAR});
    return tabulate(4, [&](uint32_t x) { return 255 * pixels[x][2] + 0.5F; });
  };
  CHECK(bluesWith(VK_CHROMA_LOCATION_COSITED_EVEN) == Words{90, 110, 130, 130});
  CHECK(bluesWith(VK_CHROMA_LOCATION_MIDPOINT) == Words{90, 100, 120, 130});
}

TEST_CASE_METHOD(Video, "explicit reconstruction makes each pixel's chroma with the weights that the CTS expects") {
  const auto bluesOf = [&](VkFormat format, const Plane& chroma, VkChromaLocation location, VkFilter filter) {
    const std::vector<Vec4> pixels = sample(
        upload(format, {kLuma, chroma}),
        {.format = format, .xChromaOffset = location, .chromaFilter = filter, .forceExplicitReconstruction = VK_TRUE});
    return tabulate(4, [&](uint32_t x) { return 255 * pixels[x][2] + 0.5F; });
  };
  constexpr VkFormat kNv16 = VK_FORMAT_G8_B8R8_2PLANE_422_UNORM;
  constexpr VkChromaLocation kCosited = VK_CHROMA_LOCATION_COSITED_EVEN;
  constexpr VkChromaLocation kMidpoint = VK_CHROMA_LOCATION_MIDPOINT;
  CHECK(bluesOf(kNv12, kChroma420, kCosited, VK_FILTER_NEAREST) == Words{90, 90, 130, 130});
  CHECK(bluesOf(kNv12, kChroma420, kCosited, VK_FILTER_LINEAR) == Words{90, 110, 130, 130});
  CHECK(bluesOf(kNv16, kChroma420, kMidpoint, VK_FILTER_LINEAR) == Words{90, 100, 120, 130});
  // These two are not the specification's.
  CHECK(bluesOf(kNv12, kChroma420, kMidpoint, VK_FILTER_LINEAR) == Words{90, 120, 100, 130});
  CHECK(bluesOf(kNv16, kChroma420, kCosited, VK_FILTER_LINEAR) == Words{130, 110, 130, 130});
}

TEST_CASE_METHOD(Video, "one plane can be viewed as an image of its own") {
  const BareImage image = upload(kNv12, {kLuma, kChroma420}, VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT);
  const auto view = image.createView(
      {.viewType = VK_IMAGE_VIEW_TYPE_2D, .format = VK_FORMAT_R8G8_UINT, .subresourceRange = {kPlanes[1], 0, 1, 1, 1}});
  CHECK(evaluate(device, 4, "layout(binding = 1) uniform usampler2D t;",
                 "result = texelFetch(t, ivec2(i / 2, 0), 0)[i % 2];",
                 {combinedSampler(view, createSampler(device))}) == Words{90, 170, 130, 110});
}

}  // namespace
}  // namespace tuff::client
