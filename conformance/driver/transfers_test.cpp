#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;

}  // namespace

TEST_CASE("buffers are filled, updated and copied in the ranges given") {
  const TestDevice device;
  const Buffer source(device, Words{0x44332211, 0x88776655});
  const Buffer target(device, Words(6));
  run(device, [&](Commands& commands) {
    const uint32_t value = 9;
    const VkBufferCopy region{1, 0, 3};
    vkCmdFillBuffer(commands, target, 16, VK_WHOLE_SIZE, 7);
    vkCmdUpdateBuffer(commands, target, 8, 4, &value);
    vkCmdCopyBuffer(commands, source, target, 1, &region);
  });
  CHECK(target.read() == Words{0x443322, 0, 9, 0, 7, 7});
}

TEST_CASE("a copy from a buffer follows its offset and row length") {
  const TestDevice device;
  const Buffer source(device, Words{kWhite, kRed, kGreen, kWhite, kBlue, kRed});
  const Image target(device, {.width = 4, .height = 3});
  run(device, [&](Commands& commands) {
    commands.clear(target, {});
    commands.barrier();
    const VkBufferImageCopy region{4, 3, 0, target.subresource(), {1, 1, 0}, {2, 2, 1}};
    vkCmdCopyBufferToImage(commands, source, target, kGeneral, 1, &region);
  });
  CHECK(picture(target) == rows({"....", ".RG.", ".BR."}));
}

TEST_CASE("every level and layer of an image keeps its own texels") {
  const TestDevice device;
  const Image image(device, {.width = 37, .height = 10, .levels = 6, .layers = 3, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  const auto contents = [&](uint32_t level) {
    return tabulate(image.extent(level).width * image.extent(level).height * 3,
                    [&](uint32_t i) { return level << 16 | i; });
  };
  for (uint32_t level = 0; level < 6; ++level) image.write(contents(level), level);
  for (uint32_t level = 0; level < 6; ++level) CHECK(image.read(level) == contents(level));
}

TEST_CASE("an image copy moves bits between formats of one size, and between slices and layers") {
  const TestDevice device;
  const Image source(device, {.format = VK_FORMAT_R32_UINT, .width = 2, .depth = 3, .type = VK_IMAGE_VIEW_TYPE_3D});
  const Image target(device, {.layers = 2, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  source.write(Words{1, 2, 3, 4, 5, 6});
  run(device, [&](Commands& commands) {
    const VkImageCopy region{source.subresource(), {1, 0, 1}, target.subresource(), {}, {1, 1, 2}};
    vkCmdCopyImage(commands, source, kGeneral, target, kGeneral, 1, &region);
  });
  CHECK(target.read() == Words{4, 6});
}

TEST_CASE("a clear encodes its colour in the image's format") {
  const TestDevice device;
  const auto [format, color, expected] = GENERATE(table<VkFormat, VkClearColorValue, uint32_t>({
      {VK_FORMAT_B8G8R8A8_UNORM, {{1, 0.2, -3, 9}}, 0xffff3300},
      {VK_FORMAT_R8G8B8A8_SRGB, {{0.503, 0, 1, 0.2}}, 0x33ff00bc},
      {VK_FORMAT_R16G16_SFLOAT, {{0.5, -2}}, 0xc0003800},
      {VK_FORMAT_R16G16_SINT, {.int32 = {-2, 5}}, 0x0005fffe},
  }));
  const Image image(device, {.format = format, .width = 21, .height = 2});
  run(device, [&](Commands& commands) { commands.clear(image, color); });
  CHECK(image.read() == Words(42, expected));
}

TEST_CASE("clearing one aspect leaves the other") {
  const TestDevice device;
  const Image image(device, {.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .width = 2});
  const auto clear = [&](VkImageAspectFlags aspects, VkClearDepthStencilValue value) {
    const VkImageSubresourceRange range{aspects, 0, 1, 0, 1};
    run(device, [&](Commands& commands) { vkCmdClearDepthStencilImage(commands, image, kGeneral, &value, 1, &range); });
  };
  clear(image.aspects(), {0.25, 3});
  clear(VK_IMAGE_ASPECT_STENCIL_BIT, {0.75, 9});
  CHECK(image.read<float>() == Floats{0.25, 0.25});
  CHECK(image.read<uint8_t>(0, VK_IMAGE_ASPECT_STENCIL_BIT) == std::vector<uint8_t>{9, 9});
}

TEST_CASE("a blit scales, mirrors and converts") {
  const TestDevice device;
  const Image source(device, {.format = VK_FORMAT_B8G8R8A8_UNORM, .width = 2, .height = 2});
  const Image target(device, {.width = 4, .height = 2});
  source.write(Words{kRed, kGreen, kBlue, kWhite});
  run(device, [&](Commands& commands) {
    const VkImageBlit region{source.subresource(), {{}, {2, 2, 1}}, target.subresource(), {{4, 0, 0}, {0, 2, 1}}};
    vkCmdBlitImage(commands, source, kGeneral, target, kGeneral, 1, &region, VK_FILTER_NEAREST);
  });
  CHECK(picture(target) == rows({"GGBB", "WWRR"}));
}

TEST_CASE("a chain of linear blits averages each level into the next") {
  const TestDevice device;
  const Image image(device, {.format = VK_FORMAT_R32_SFLOAT, .width = 4, .height = 4, .levels = 3});
  image.write(tabulate<float>(16, [](uint32_t i) { return i; }));
  run(device, [&](Commands& commands) { commands.generateMipmaps(image); });
  CHECK(image.read<float>(1) == Floats{2.5, 4.5, 10.5, 12.5});
  CHECK(image.read<float>(2) == Floats{7.5});
}

TEST_CASE("a large copy reaches every texel") {
  const TestDevice device;
  const Image image(device, {.width = 1001, .height = 517});
  const Words texels = tabulate(1001 * 517, [](uint32_t i) { return i * 2654435761u; });
  image.write(texels);
  CHECK((image.read() == texels));
}

}  // namespace tuff::client
