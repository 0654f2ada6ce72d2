// Texel buffers and images of 2 GiB. Only their last pages are touched.
#include <sys/mman.h>

#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

constexpr size_t kBytes = size_t{1} << 31;

}  // namespace

TEST_CASE("the last of maxTexelBufferElements RGBA32 texels can be read, written and updated") {
  const TestDevice device(
      deviceWith(GENERATE(Mode::Disabled, Mode::Robust2), {VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME}));
  REQUIRE(device.properties().limits.maxTexelBufferElements == kBytes / 16);
  const std::shared_ptr<void> memory(
      mmap(nullptr, kBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0),
      [](void* pages) { munmap(pages, kBytes); });
  const Buffer buffer(device, kBytes, {.hostMemory = memory.get()});
  const Owned<VkBufferView> texels = buffer.createView(VK_FORMAT_R32G32B32A32_UINT);
  const Owned<VkBufferView> lastQuarter = buffer.createView(VK_FORMAT_R32_UINT, kBytes / 4 * 3);
  const std::vector views{uniformTexelBuffer(texels), storageTexelBuffer(texels), storageTexelBuffer(lastQuarter)};
  const std::string declarations = R"(
    layout(binding = 1) uniform usamplerBuffer fetched;
    layout(binding = 2, rgba32ui) uniform uimageBuffer stored;
    layout(binding = 3, r32ui) uniform uimageBuffer words;
    #define at ((1 << 27) - 16 + int(i)))";
  CHECK(evaluate(device, 16, declarations, "imageStore(stored, at, uvec4(i + 1)); result = imageSize(stored);",
                 views) == Words(16, 1 << 27));
  CHECK(evaluate(device, 16, declarations, "result = texelFetch(fetched, at).w + imageLoad(stored, at).w;", views) ==
        tabulate(16, [](uint32_t i) { return 2 * (i + 1); }));
  CHECK(evaluate(device, 1, declarations, "result = imageAtomicAdd(words, (1 << 27) - 1, 5);", views) == Words{16});
  CHECK(buffer.mapped().back() == 21);
}

TEST_CASE("the last texel of a 2 GiB image can be cleared, sampled, read, written and updated") {
  constexpr uint32_t kSide = 16384;
  const TestDevice device;
  const Image image(device, {.format = VK_FORMAT_R32_UINT,
                             .width = kSide,
                             .height = kSide,
                             .layers = 2,
                             .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  run(device, [&](Commands& commands) {
    const VkRenderingAttachmentInfo color{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                          .imageView = image.view(),
                                          .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                          .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                          .clearValue = {.color = {.uint32 = {3}}}};
    const VkRenderingInfo corner{
        VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{kSide - 4, kSide - 4}, {4, 4}}, 2, 0, 1, &color};
    vkCmdBeginRendering(commands, &corner);
    commands.endRendering();
  });
  const Sampler sampler = createSampler(device);
  const std::vector views{combinedSampler(image.view(), sampler), storageImage(image.view())};
  const std::string declarations = R"(
    layout(binding = 1) uniform usampler2DArray sampled;
    layout(binding = 2, r32ui) uniform uimage2DArray stored;
    const ivec3 last = ivec3(16383, 16383, 1);)";
  CHECK(evaluate(device, 1, declarations, "result = imageAtomicAdd(stored, last, 1);", views) == Words{3});
  CHECK(evaluate(device, 1, declarations, "result = imageLoad(stored, last).r; imageStore(stored, last, uvec4(5));",
                 views) == Words{4});
  CHECK(evaluate(device, 1, declarations,
                 "result = texelFetch(sampled, last, 0).r + textureLod(sampled, vec3(0.99999, 0.99999, 1), 0).r;",
                 views) == Words{10});
}

}  // namespace tuff::client
