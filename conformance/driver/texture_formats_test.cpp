// Compressed textures under every kind of write, and the formats and filters that extensions add.
#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

constexpr VkFormat kBc1 = VK_FORMAT_BC1_RGB_UNORM_BLOCK;
constexpr uint64_t kRedBlock = 0xf800;
constexpr uint64_t kGreenBlock = 0x07e0;

// Each channel of the texel in the middle.
Floats centreOf(const Device& device, VkImageView view) {
  const Sampler sampler = createSampler(device);
  return evaluate<float>(device, 4, "layout(binding = 1) uniform sampler2D t;", "result = texture(t, vec2(0.5))[i];",
                         {combinedSampler(view, sampler)});
}

// The colours of a red block before `write`, and after it, within one command buffer.
Words colorsAround(const Device& device, VkImageView view, const std::function<void(Commands&)>& write) {
  const Sampler sampler = createSampler(device);
  const Buffer colors(device, 8);
  const DescriptorSet set(device, {storageBuffer(colors), combinedSampler(view, sampler)});
  const Pipeline pipeline = Pipeline::compute(device, {.shader = R"(
    layout(binding = 0) buffer Colors { uint colors[]; };
    layout(binding = 1) uniform sampler2D t;
    layout(push_constant) uniform Turn { uint turn; };
    void main() { colors[turn] = packUnorm4x8(texture(t, vec2(0.5))); })",
                                                       .sets = {set.layout()}});
  run(device, [&](Commands& commands) {
    for (const uint32_t turn : {0U, 1U}) {
      commands.bind(pipeline, {set});
      commands.push(turn);
      commands.dispatch(1);
      commands.barrier();
      if (turn == 0) write(commands);
      commands.barrier();
    }
  });
  return colors.read();
}

Owned<VkImageView> viewOf(const Device& device, VkImage image, VkFormat format, const void* next = nullptr) {
  return {device, vkCreateImageView, vkDestroyImageView,
          VkImageViewCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                .pNext = next,
                                .image = image,
                                .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                .format = format,
                                .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}}};
}

}  // namespace

TEST_CASE("a compressed texture that a copy overwrites is not sampled stale, with or without memory to decode into") {
  const ScopedVariable budget("TUFF_DECODE", GENERATE("", "0"));
  const TestDevice device;
  const Image image(device, {.format = kBc1, .width = 4, .height = 4});
  image.write(std::vector{kRedBlock});
  const Buffer green(device, std::vector{kGreenBlock});
  CHECK(colorsAround(device, image.view(), [&](Commands& commands) {
          const VkBufferImageCopy region{.imageSubresource = image.subresource(), .imageExtent = image.extent()};
          vkCmdCopyBufferToImage(commands, green, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
        }) == Words{kRed, kGreen});
}

TEST_CASE("a compressed texture that a shader overwrites through a view of its blocks is not sampled stale") {
  const TestDevice device({}, {.except = {"VUID-VkImageViewCreateInfo-usage-02275"}});
  const Image image(device,
                    {.format = kBc1,
                     .width = 4,
                     .height = 4,
                     .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                     .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT |
                              VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT});
  image.write(std::vector{kRedBlock});
  const Owned<VkImageView> blocks = viewOf(device, image, VK_FORMAT_R32G32_UINT);
  const DescriptorSet set(device, {storageImage(blocks)});
  const Pipeline encoder = Pipeline::compute(device, {.shader = R"(
    layout(binding = 0, rg32ui) uniform uimage2D blocks;
    void main() { imageStore(blocks, ivec2(0), uvec4(0x07e0, 0, 0, 0)); })",
                                                      .sets = {set.layout()}});
  CHECK(colorsAround(device, image.view(), [&](Commands& commands) {
          commands.bind(encoder, {set});
          commands.dispatch(1);
        }) == Words{kRed, kGreen});
}

TEST_CASE("a compressed texture is not sampled stale after the host or an aliased buffer has written its memory") {
  const TestDevice device;
  const Owned<VkImage> image(device, vkCreateImage, vkDestroyImage,
                             VkImageCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                               .imageType = VK_IMAGE_TYPE_2D,
                                               .format = kBc1,
                                               .extent = {4, 4, 1},
                                               .mipLevels = 1,
                                               .arrayLayers = 1,
                                               .samples = VK_SAMPLE_COUNT_1_BIT,
                                               .tiling = VK_IMAGE_TILING_LINEAR,
                                               .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
  const Owned<VkBuffer> alias(
      device, vkCreateBuffer, vkDestroyBuffer,
      VkBufferCreateInfo{
          .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 8, .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT});
  VkMemoryRequirements requirements;
  vkGetImageMemoryRequirements(device, image, &requirements);
  requirements.size = 4096;
  const Owned<VkDeviceMemory> memory = device.allocate(requirements, true);
  check(vkBindImageMemory(device, image, memory, 0), "vkBindImageMemory");
  check(vkBindBufferMemory(device, alias, memory, 0), "vkBindBufferMemory");
  run(device, [&](Commands& commands) {
    const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                       .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                       .image = image,
                                       .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                         nullptr, 0, nullptr, 1, &barrier);
  });
  void* mapped = nullptr;
  check(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &mapped), "vkMapMemory");
  const Owned<VkImageView> view = viewOf(device, image, kBc1);
  for (uint32_t round = 0; round < 2; ++round) {
    std::memcpy(mapped, &kRedBlock, sizeof kRedBlock);
    CHECK(colorsAround(device, view, [&](Commands& commands) {
            vkCmdUpdateBuffer(commands, alias, 0, sizeof kGreenBlock, &kGreenBlock);
          }) == Words{kRed, kGreen});
  }
}

TEST_CASE("samples that overlap keep their own operands and results, however they depend on each other") {
  const ScopedVariable compile("TUFF_COMPILE", "eager");
  const ScopedVariable disable("TUFF_DISABLE", GENERATE("", "overlap-samples"));
  const TestDevice device;
  const Image image(device, {.format = VK_FORMAT_R32_SFLOAT, .width = 16});
  image.write(tabulate<float>(16, [](uint32_t i) { return (5 * i + 3) % 16; }));
  const Sampler sampler = createSampler(device);
  const auto at = [](uint32_t x) { return (5 * x + 3) % 16; };
  CHECK(evaluate(device, 16, R"(
          layout(binding = 1) uniform sampler2D t;
          #define AT(x) uint(texture(t, vec2((float(x) + 0.5) / 16, 0.5)).r))",
                 R"(uint a = AT(i), b = AT(i + 1), c = AT(a), d = AT(i + 2);
                    uint e = uint(texelFetch(t, ivec2(b, 0), 0).r), f = AT(i + 3), g = AT(e), h = AT(i + 4);
                    result = a | b << 4 | c << 8 | d << 12 | e << 16 | f << 20 | g << 24 | h << 28;)",
                 {combinedSampler(image.view(), sampler)}) == tabulate(16, [&](uint32_t i) {
          return at(i) | at(i + 1) << 4 | at(at(i)) << 8 | at(i + 2) << 12 | at(at(i + 1)) << 16 | at(i + 3) << 20 |
                 at(at(at(i + 1))) << 24 | at(i + 4) << 28;
        }));
}

TEST_CASE("ASTC's decode mode chooses between half floats and bytes, for each view") {
  const TestDevice device({.extensions = {VK_EXT_ASTC_DECODE_MODE_EXTENSION_NAME}});
  constexpr VkFormat kAstc = VK_FORMAT_ASTC_5x5_UNORM_BLOCK;
  const Image image(device, {.format = kAstc, .width = 5, .height = 5});
  image.write(std::vector<uint64_t>{0xffff'ffff'ffff'fdfc, 0xffff'0000'4000'8000});
  const VkImageViewASTCDecodeModeEXT mode{VK_STRUCTURE_TYPE_IMAGE_VIEW_ASTC_DECODE_MODE_EXT, nullptr,
                                          VK_FORMAT_R8G8B8A8_UNORM};
  CHECK(centreOf(device, image.view()) == Floats{0.5, 0.25, 0, 1});
  CHECK(centreOf(device, viewOf(device, image, kAstc, &mode)) == Floats{128 / 255.0F, 64 / 255.0F, 0, 1});
}

TEST_CASE("an attachment with a shared exponent is blended into") {
  const TestDevice device;
  const Image image(device, {.format = VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, .width = 4, .height = 4});
  render(device, {.colors = {&image}, .clearColor = {{1, 2, 0, 1}}},
         {.vertex = kFullScreenTriangle,
          .fragment = "layout(location = 0) out vec4 color; void main() { color = vec4(5, 0.5, 0.25, 1); }",
          .colorFormats = {image.options().format},
          .blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE)},
         [](Commands& commands) { commands.draw(3); });
  CHECK(centreOf(device, image.view()) == Floats{6, 2.5, 0.25, 1});
}

TEST_CASE("four channels of ten bits in sixteen are drawn to, and sampled with no conversion") {
  const TestDevice device({}, {.offBecause = "the layer takes the format for one that always needs a conversion"});
  const Image image(device, {.format = VK_FORMAT_R10X6G10X6B10X6A10X6_UNORM_4PACK16});
  shade(device, image, "layout(location = 0) out vec4 color; void main() { color = vec4(1, 1.0 / 3, 0, 1); }");
  CHECK(image.read<uint64_t>() == std::vector<uint64_t>{0xffc0'0000'5540'ffc0});
  CHECK(centreOf(device, image.view()) == Floats{1, 341 / 1023.0F, 0, 1});
}

TEST_CASE("a cubic blit overshoots at a step") {
  const TestDevice device({.extensions = {VK_EXT_FILTER_CUBIC_EXTENSION_NAME}},
                          {.except = {"VUID-vkCmdBlitImage-filter-00237"}});
  const Image source(device, {.format = VK_FORMAT_R32_SFLOAT, .width = 2});
  const Image target(device, {.format = VK_FORMAT_R32_SFLOAT, .width = 4});
  source.write(Floats{0, 128});
  run(device, [&](Commands& commands) { commands.blit(source, 0, target, 0, VK_FILTER_CUBIC_EXT); });
  CHECK(target.read<float>() == Floats{-9, 26, 102, 137});
}

}  // namespace tuff::client
