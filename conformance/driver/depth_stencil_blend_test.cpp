#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

constexpr VkFormat kDepthStencil = VK_FORMAT_D32_SFLOAT_S8_UINT;

// Draws one pixel of `source` over one of `destination`.
uint32_t blended(const Device& device, uint32_t source, uint32_t destination, const GraphicsOptions& options,
                 VkFormat format = VK_FORMAT_R8G8B8A8_UNORM) {
  const Image target(device, {.format = format});
  target.write(Words{destination});
  paint(device, {.colors = {&target}, .load = true}, rectangle(0, 0, 1, 1, source), options);
  return target.read()[0];
}

}  // namespace

TEST_CASE("each depth comparison passes the fragments that it names") {
  const TestDevice device;
  const VkFormat format = GENERATE(VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT);
  const Image color(device, {.width = 3});
  const Image depth(device, {.format = format, .width = 3});
  const Corners steps =
      rectangle(0, 0, 1, 1, kWhite, 0.125) + rectangle(1, 0, 2, 1, kWhite, 0.25) + rectangle(2, 0, 3, 1, kWhite, 0.5);
  const char* const expected[] = {"...", "W..", ".W.", "WW.", "..W", "W.W", ".WW", "WWW"};
  for (uint32_t op = VK_COMPARE_OP_NEVER; op <= VK_COMPARE_OP_ALWAYS; ++op) {
    paint(device, {.colors = {&color}, .depthStencil = &depth, .clearDepthStencil = {0.25}}, steps,
          {.depthTest = static_cast<VkCompareOp>(op)});
    CHECK(picture(color) == rows({expected[op]}));
  }
}

TEST_CASE("the nearest fragment wins in either order, unless depth writes are off") {
  const TestDevice device;
  const Image color(device, {.width = 4});
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .width = 4});
  const Corners corners =
      rectangle(0, 0, 2, 1, kRed, 0.25) + rectangle(1, 0, 4, 1, kGreen, 0.5) + rectangle(3, 0, 4, 1, kBlue, 0.125);
  const bool write = GENERATE(true, false);
  paint(device, {.colors = {&color}, .depthStencil = &depth}, corners,
        {.depthTest = VK_COMPARE_OP_LESS, .depthWrite = write});
  CHECK(picture(color) == rows({write ? "RRGB" : "RGGB"}));
  CHECK(depth.read<float>() == (write ? Floats{0.25, 0.25, 0.5, 0.125} : Floats(4, 1)));
}

TEST_CASE("a shader's depth is what is tested and written, and a discarded fragment writes none") {
  const TestDevice device;
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .width = 4});
  paint(device, {.depthStencil = &depth, .clearDepthStencil = {0.75}}, rectangle(0, 0, 4, 1, kWhite, 0.9),
        {.fragment = "void main() { gl_FragDepth = gl_FragCoord.x / 4; if (int(gl_FragCoord.x) == 1) discard; }",
         .depthTest = VK_COMPARE_OP_LESS});
  CHECK(depth.read<float>() == Floats{0.125, 0.75, 0.625, 0.75});
}

TEST_CASE("a hidden fragment's stores happen, unless the shader asks for early tests") {
  const TestDevice device;
  const Image depth(device, {.format = VK_FORMAT_D16_UNORM, .width = 3, .height = 2});
  const Buffer count(device, Words{0});
  const bool early = GENERATE(false, true);
  render(device, {.depthStencil = &depth, .clearDepthStencil = {0}},
         {.vertex = kFullScreenTriangle,
          .fragment = std::string(early ? "layout(early_fragment_tests) in;" : "") +
                      "layout(binding = 0) buffer Count { uint count; }; void main() { atomicAdd(count, 1); }",
          .depthTest = VK_COMPARE_OP_LESS},
         [](Commands& commands) { commands.draw(3); }, {storageBuffer(count)});
  CHECK(count.read()[0] == (early ? 0 : 6));
}

TEST_CASE("depth bias adds a multiple of the triangle's slope") {
  const TestDevice device;
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT});
  paint(device, {.depthStencil = &depth}, {{0, 0, kWhite, 0}, {0, 4, kWhite, 0}, {4, 0, kWhite, 0.5}},
        {.depthTest = VK_COMPARE_OP_ALWAYS, .customize = [](GraphicsState& state) {
           state.rasterization.depthBiasEnable = VK_TRUE;
           state.rasterization.depthBiasSlopeFactor = 2;
         }});
  CHECK_THAT(depth.read<float>()[0], within(1e-5, 0.0625 + 0.25));
}

TEST_CASE("each stencil operation changes the stored value as it says") {
  const TestDevice device;
  const Image image(device, {.format = kDepthStencil, .width = 3});
  using Bytes = std::vector<uint8_t>;
  const Bytes expected[] = {{0, 7, 255}, {0, 0, 0},     {42, 42, 42}, {1, 8, 255},
                            {0, 6, 254}, {255, 248, 0}, {1, 8, 0},    {255, 6, 254}};
  for (uint32_t op = VK_STENCIL_OP_KEEP; op <= VK_STENCIL_OP_DECREMENT_AND_WRAP; ++op) {
    image.write(Bytes{0, 7, 255}, 0, VK_IMAGE_ASPECT_STENCIL_BIT);
    paint(device, {.depthStencil = &image, .load = true}, rectangle(0, 0, 3, 1),
          {.stencil = VkStencilOpState{.passOp = static_cast<VkStencilOp>(op),
                                       .compareOp = VK_COMPARE_OP_ALWAYS,
                                       .writeMask = 0xff,
                                       .reference = 42}});
    CHECK(image.read<uint8_t>(0, VK_IMAGE_ASPECT_STENCIL_BIT) == expected[op]);
  }
}

TEST_CASE("the stencil and depth tests choose among three operations, through the masks") {
  const TestDevice device;
  const Image color(device, {.width = 3});
  const Image image(device, {.format = kDepthStencil, .width = 3});
  color.write(Words(3));
  image.write(Floats{1, 0, 1});
  image.write(std::vector<uint8_t>{0x52, 0x51, 0x51}, 0, VK_IMAGE_ASPECT_STENCIL_BIT);
  paint(device, {.colors = {&color}, .depthStencil = &image, .load = true}, rectangle(0, 0, 3, 1, kWhite, 0.5),
        {.depthTest = VK_COMPARE_OP_LESS,
         .stencil = VkStencilOpState{.failOp = VK_STENCIL_OP_ZERO,
                                     .passOp = VK_STENCIL_OP_REPLACE,
                                     .depthFailOp = VK_STENCIL_OP_INVERT,
                                     .compareOp = VK_COMPARE_OP_EQUAL,
                                     .compareMask = 0x03,
                                     .writeMask = 0x0f,
                                     .reference = 0xa9}});
  CHECK(image.read<uint8_t>(0, VK_IMAGE_ASPECT_STENCIL_BIT) == std::vector<uint8_t>{0x50, 0x5e, 0x59});
  CHECK(picture(color) == rows({"..W"}));
}

TEST_CASE("blending combines source and destination by its factors and operation") {
  const TestDevice device;
  const auto [state, expected] = GENERATE(table<VkPipelineColorBlendAttachmentState, uint32_t>({
      {blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE), rgba(255, 150, 255, 255)},
      {blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA), rgba(120, 90, 204, 214)},
      {blending(VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_SRC_ALPHA), rgba(20, 20, 51, 51)},
      {blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_SUBTRACT), rgba(100, 0, 0, 0)},
      {blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_REVERSE_SUBTRACT), rgba(0, 50, 255, 204)},
      {blending(VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_ZERO, VK_BLEND_OP_MIN), rgba(100, 50, 0, 51)},
      {blending(VK_BLEND_FACTOR_CONSTANT_COLOR, VK_BLEND_FACTOR_ZERO), rgba(40, 0, 0, 0)},
      {{.colorWriteMask = VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_A_BIT}, rgba(100, 50, 255, 51)},
  }));
  CHECK(blended(device, rgba(200, 50, 0, 51), rgba(100, 100, 255, 255),
                {.blend = state, .customize = [](GraphicsState& all) { all.colorBlend.blendConstants[0] = 0.2f; }}) ==
        expected);
}

TEST_CASE("an sRGB attachment is blended in linear light") {
  const TestDevice device;
  const uint32_t texel =
      blended(device, rgba(255, 255, 255, 128), 0, {.blend = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE)},
              VK_FORMAT_R8G8B8A8_SRGB);
  CHECK_THAT(texel & 0xff, within(1, 188));
  CHECK_THAT(texel >> 24, within(1, 64));
}

TEST_CASE("each output goes to its own attachment, in that attachment's format") {
  const TestDevice device;
  const Image packed(device, {.format = VK_FORMAT_R5G6B5_UNORM_PACK16});
  const Image half(device, {.format = VK_FORMAT_R16G16_SFLOAT});
  const Image integer(device, {.format = VK_FORMAT_R32_SINT});
  paint(device, {.colors = {&packed, &half, &integer}}, rectangle(0, 0, 1, 1), {.fragment = R"(
    layout(location = 0) out vec3 a;
    layout(location = 1) out vec2 b;
    layout(location = 2) out int c;
    void main() { a = vec3(7, -1, 1); b = vec2(0.5, -2); c = -123456789; })"});
  CHECK(packed.read<uint16_t>()[0] == 0xf81f);
  CHECK(half.read()[0] == 0xc0003800);
  CHECK(integer.read<int32_t>()[0] == -123456789);
}

TEST_CASE("a draw that covers another but writes fewer attachments leaves it the rest") {
  const TestDevice device;
  const Image first(device, {.width = 2});
  const Image second(device, {.width = 2});
  const std::vector formats(2, VK_FORMAT_R8G8B8A8_UNORM);
  const Pipeline both = Pipeline::graphics(device, {.vertex = kFullScreenTriangle,
                                                    .fragment = R"(
    layout(location = 0) out vec4 colors[2];
    void main() { colors[0] = colors[1] = vec4(1, 0, 0, 1); })",
                                                    .colorFormats = formats});
  const Pipeline one = Pipeline::graphics(device, {.vertex = kFullScreenTriangle,
                                                   .fragment = R"(
    layout(location = 0) out vec4 color;
    void main() { color = vec4(0, 1, 0, 1); })",
                                                   .colorFormats = formats});
  run(device, [&](Commands& commands) {
    commands.beginRendering({.colors = {&first, &second}});
    for (const Pipeline* pipeline : {&both, &one}) {
      commands.bind(*pipeline);
      commands.draw(3);
    }
    commands.endRendering();
  });
  CHECK(picture(first) == rows({"GG"}));
  CHECK(picture(second) == rows({"RR"}));
}

}  // namespace tuff::client
