// Images with sparse residency.
#include "conformance/support/features.h"
#include "tools/client/sparse.h"

namespace tuff::client {
namespace {

constexpr VkImageUsageFlags kCopied =
    VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;
constexpr VkImageUsageFlags kEveryUsage = kCopied | VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
constexpr VkClearColorValue kWhiteColor{{1, 1, 1, 1}};
constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;

// Two blocks by two, of which those on the right and at the bottom are partly used.
constexpr uint32_t kBlockSide = 128;
constexpr uint32_t kSide = 200;
constexpr ImageOptions kFourBlocks{.width = kSide, .height = kSide, .usage = kEveryUsage};

// The top right block and the bottom left one are bound.
struct Checkered {
  explicit Checkered(const Device& device, const ImageOptions& options = kFourBlocks)
      : image(device, options), memory(image.allocate(3)) {
    image.bind({1, 0, 0}, {memory, 0});
    image.bind({0, 1, 0}, {memory, 1});
  }

  SparseImage image;
  Owned<VkDeviceMemory> memory;
};

// The texels of kFourBlocks, where each block has one value.
Words byBlocks(const Words& values) {
  return tabulate(kSide * kSide,
                  [&](uint32_t i) { return values[i / kSide / kBlockSide * 2 + i % kSide / kBlockSide]; });
}

// Catch would take long to print the texels.
bool holds(const SparseImage& image, const Words& values) { return image.read() == byBlocks(values); }

void clearToWhite(Commands& commands, VkImage image) {
  vkCmdClearColorImage(commands, image, kGeneral, &kWhiteColor, 1, &kAllColors);
}

// Clears `target` to white, and runs `draw`.
void renderTo(Commands& commands, VkImageView target, VkImageView resolved, const std::function<void()>& draw) {
  const VkRenderingAttachmentInfo color{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                        .imageView = target,
                                        .imageLayout = kGeneral,
                                        .resolveMode = resolved ? VK_RESOLVE_MODE_AVERAGE_BIT : VK_RESOLVE_MODE_NONE,
                                        .resolveImageView = resolved,
                                        .resolveImageLayout = kGeneral,
                                        .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                        .clearValue = {kWhiteColor}};
  const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                             .renderArea = {{}, {kSide, kSide}},
                             .layerCount = 1,
                             .colorAttachmentCount = 1,
                             .pColorAttachments = &color};
  vkCmdBeginRendering(commands, &info);
  commands.setViewportAndScissor({kSide, kSide});
  draw();
  commands.endRendering();
}

// Whether `expression`, a sparse instruction that writes `texel`, finds its texels resident, for each `i`.
Words residency(const Device& device, const std::string& type, const Descriptor& descriptor, uint32_t count,
                const std::string& expression) {
  return evaluate(device, count, "#extension GL_ARB_sparse_texture2 : require\n" + type + " t;",
                  "vec4 texel; result = uint(sparseTexelsResidentARB(" + expression + "));", {descriptor});
}

TEST_CASE("sparse images have the standard block shapes") {
  const TestDevice device;
  const auto [format, type, samples, shape] = GENERATE(table<VkFormat, VkImageType, VkSampleCountFlagBits, Words>({
      {VK_FORMAT_R8_UNORM, VK_IMAGE_TYPE_2D, VK_SAMPLE_COUNT_1_BIT, {256, 256, 1}},
      {VK_FORMAT_D16_UNORM, VK_IMAGE_TYPE_2D, VK_SAMPLE_COUNT_1_BIT, {256, 128, 1}},
      {VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_IMAGE_TYPE_2D, VK_SAMPLE_COUNT_1_BIT, {512, 256, 1}},
      {VK_FORMAT_R8G8B8A8_UNORM, VK_IMAGE_TYPE_2D, VK_SAMPLE_COUNT_8_BIT, {32, 64, 1}},
      {VK_FORMAT_R32G32_UINT, VK_IMAGE_TYPE_3D, VK_SAMPLE_COUNT_1_BIT, {32, 16, 16}},
      {VK_FORMAT_R8G8B8_UNORM, VK_IMAGE_TYPE_2D, VK_SAMPLE_COUNT_1_BIT, {0, 0, 0}},
  }));
  uint32_t count = 0;
  VkSparseImageFormatProperties properties{};
  for (VkSparseImageFormatProperties* out : {static_cast<VkSparseImageFormatProperties*>(nullptr), &properties}) {
    if (out != nullptr && count == 0) break;
    vkGetPhysicalDeviceSparseImageFormatProperties(device.physicalDevice(), format, type, samples, kCopied,
                                                   VK_IMAGE_TILING_OPTIMAL, &count, out);
  }
  const VkExtent3D given = properties.imageGranularity;
  CHECK(Words{given.width, given.height, given.depth} == shape);
}

TEST_CASE("no transfer writes an unbound block of an image") {
  const TestDevice device;
  const Checkered sparse(device);
  const Image small(device, {.width = 7, .height = 7});
  const Image samples(device, {.width = kSide, .height = kSide, .samples = VK_SAMPLE_COUNT_4_BIT});
  run(device, [&](Commands& commands) {
    clearToWhite(commands, small);
    clearToWhite(commands, samples);
  });
  const VkImageSubresourceLayers layers = small.subresource();
  SECTION("a copy") { sparse.image.write(Words(kSide * kSide, kWhite)); }
  SECTION("a clear") {
    run(device, [&](Commands& commands) { clearToWhite(commands, sparse.image); });
  }
  SECTION("a blit") {
    const VkImageBlit region{layers, {{}, {7, 7, 1}}, layers, {{}, {kSide, kSide, 1}}};
    run(device, [&](Commands& commands) {
      vkCmdBlitImage(commands, small, kGeneral, sparse.image, kGeneral, 1, &region, VK_FILTER_LINEAR);
    });
  }
  SECTION("a resolve") {
    const VkImageResolve region{layers, {}, layers, {}, {kSide, kSide, 1}};
    run(device, [&](Commands& commands) {
      vkCmdResolveImage(commands, samples, kGeneral, sparse.image, kGeneral, 1, &region);
    });
  }
  CHECK(holds(sparse.image, {0, kWhite, kWhite, 0}));
}

TEST_CASE("no render pass writes an unbound block of an attachment") {
  const TestDevice device;
  const Checkered sparse(device);
  const bool draws = GENERATE(false, true);
  const Pipeline pipeline = Pipeline::graphics(
      device, {.vertex = kFullScreenTriangle, .fragment = fragmentShader("color = vec4(1, 0, 0, 1);")});
  run(device, [&](Commands& commands) {
    renderTo(commands, sparse.image.view(), VK_NULL_HANDLE, [&] {
      commands.bind(pipeline);
      commands.draw(draws ? 3 : 0);
    });
  });
  const uint32_t color = draws ? kRed : kWhite;
  CHECK(holds(sparse.image, {0, color, color, 0}));
}

TEST_CASE("the unbound samples of an attachment resolve to zero") {
  const TestDevice device;
  const SparseImage samples(device, {.width = kSide,
                                     .height = kSide,
                                     .samples = VK_SAMPLE_COUNT_4_BIT,
                                     .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
  const Owned<VkDeviceMemory> memory = samples.allocate(1);
  samples.bind({1, 2, 0}, {memory, 0});
  const Image resolved(device, {.width = kSide, .height = kSide});
  run(device, [&](Commands& commands) { renderTo(commands, samples.view(), resolved.view(), [] {}); });
  const Words expected =
      tabulate(kSide * kSide, [](uint32_t i) { return i % kSide / 64 == 1 && i / kSide / 64 == 2 ? kWhite : 0; });
  CHECK((resolved.read() == expected));
}

TEST_CASE("no write of a shader reaches an unbound block of an image") {
  const TestDevice device;
  ImageOptions options = kFourBlocks;
  options.format = VK_FORMAT_R32_UINT;
  const Checkered sparse(device, options);
  const std::string write = GENERATE("imageStore(words, at, uvec4(7));", "imageStore(anyTexels, at, uvec4(7));",
                                     "imageAtomicAdd(words, at, 7);");
  CAPTURE(write);
  runCompute(device,
             R"(
    layout(local_size_x = 20) in;
    layout(binding = 0, r32ui) uniform uimage2D words;
    layout(binding = 1) writeonly uniform uimage2D anyTexels;
    void main() { ivec2 at = ivec2(gl_GlobalInvocationID);)" +
                 write + "}",
             {storageImage(sparse.image.view()), storageImage(sparse.image.view())}, {kSide / 20, kSide, 1});
  CHECK(holds(sparse.image, {0, 7, 7, 0}));
}

TEST_CASE("texels go with their memory when it is bound elsewhere, and leave zeros behind") {
  const TestDevice device;
  const Checkered sparse(device);
  sparse.image.bind({0, 0, 0}, {sparse.memory, 2});
  sparse.image.write(byBlocks({1, 2, 3, 4}));
  sparse.image.bind({0, 0, 0}, {});
  CHECK(holds(sparse.image, {0, 2, 3, 0}));
  sparse.image.bind({1, 1, 0}, {sparse.memory, 2});
  CHECK(holds(sparse.image, {0, 2, 3, 1}));

  // The block at the corner uses only a part of its memory, and must not lose the rest.
  sparse.image.bind({1, 1, 0}, {});
  sparse.image.bind({0, 0, 0}, {sparse.memory, 2});
  CHECK(holds(sparse.image, {1, 2, 3, 0}));
}

TEST_CASE("texels outlive the aliased image that wrote them") {
  const TestDevice device;
  const SparseImage heir(device, kFourBlocks);
  const Owned<VkDeviceMemory> memory = heir.allocate(1);
  {
    const SparseImage first(device, kFourBlocks);
    first.bind({0, 0, 0}, {memory, 0});
    first.write(byBlocks({1, 2, 3, 4}));
  }
  heir.bind({1, 0, 0}, {memory, 0});
  CHECK(holds(heir, {0, 1, 0, 0}));
}

TEST_CASE("after a barrier, each alias of a block has the writes that went through the others") {
  const TestDevice device;
  const ImageOptions options{
      .format = VK_FORMAT_R32_UINT, .width = 2 * kBlockSide, .height = kBlockSide, .usage = kEveryUsage};
  const SparseImage first(device, options);
  const SparseImage second(device, options);
  const Owned<VkDeviceMemory> memory = first.allocate(1);
  first.bind({0, 0, 0}, {memory, 0});
  first.bind({1, 0, 0}, {memory, 0});
  second.bind({1, 0, 0}, {memory, 0});

  const Buffer results(device, Words(3));
  const DescriptorSet set(device, {storageImage(first.view()), storageImage(second.view()), storageBuffer(results)});
  const auto pipelineOf = [&](const std::string& body) {
    return Pipeline::compute(device, {.shader = R"(
      layout(binding = 0, r32ui) uniform uimage2D first;
      layout(binding = 1, r32ui) uniform uimage2D second;
      layout(binding = 2) buffer Results { uint results[]; };
      void main() {)" + body + "}",
                                      .sets = {set.layout()}});
  };
  const Pipeline writes = pipelineOf(R"(
    imageStore(first, ivec2(0, 5), uvec4(1));
    imageAtomicAdd(first, ivec2(129, 5), 2);
    imageStore(second, ivec2(130, 5), uvec4(3));)");
  const Pipeline reads = pipelineOf(R"(
    results[0] = imageLoad(second, ivec2(128, 5)).x;
    results[1] = imageLoad(first, ivec2(1, 5)).x;
    results[2] = imageLoad(first, ivec2(130, 5)).x;)");
  run(device, [&](Commands& commands) {
    commands.bind(writes, {set});
    commands.dispatch(1);
    commands.barrier();
    commands.bind(reads, {set});
    commands.dispatch(1);
  });
  CHECK(results.read() == Words{1, 2, 3});
}

TEST_CASE("each layer has a mip tail of its own, from the first level that is smaller than a block") {
  const TestDevice device;
  const SparseImage image(
      device,
      {.width = 256, .height = 128, .levels = 9, .layers = 2, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY, .usage = kCopied});
  CHECK(image.requirements().imageMipTailFirstLod == 1);
  CHECK(image.requirements().imageMipTailSize == kSparseBlock);
  const Owned<VkDeviceMemory> memory = image.allocate(1);
  image.bindMipTail({memory, 0}, 1);
  run(device, [&](Commands& commands) { clearToWhite(commands, image); });
  CHECK(Words{image.read(0, 1)[0], image.read(1, 1).back(), image.read(8, 1)[0], image.read(8, 0)[0]} ==
        Words{0, kWhite, kWhite, 0});

  image.bindMipTail({}, 1);
  image.bindMipTail({memory, 0}, 0);
  CHECK(Words{image.read(1, 0).back(), image.read(8, 0)[0], image.read(8, 1)[0]} == Words{kWhite, kWhite, 0});
}

TEST_CASE("a block of a 3D image is a box of texels") {
  const TestDevice device;
  const SparseImage image(device,
                          {.width = 40, .height = 40, .depth = 40, .type = VK_IMAGE_VIEW_TYPE_3D, .usage = kCopied});
  const Owned<VkDeviceMemory> memory = image.allocate(1);
  image.bind({1, 0, 1}, {memory, 0});
  const auto numbered = [](uint32_t i) { return i + 1; };
  image.write(tabulate(40 * 40 * 40, numbered));
  const Words expected = tabulate(40 * 40 * 40, [&](uint32_t i) {
    return i % 40 >= 32 && i / 40 % 40 < 32 && i / 1600 / 16 == 1 ? numbered(i) : 0;
  });
  CHECK((image.read() == expected));
}

TEST_CASE("a residency code tells whether every texel that has weight is bound") {
  const TestDevice device;
  const SparseImage image(device, {.width = 256, .height = 256, .levels = 2, .usage = kEveryUsage});
  const Owned<VkDeviceMemory> memory = image.allocate(1);
  image.bind({0, 0, 0}, {memory, 0});
  const Sampler sampler =
      createSampler(device, {VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_LINEAR, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER});
  const auto [expression, expected] = GENERATE(table<std::string, Words>({
      {"sparseTexelFetchARB(t, ivec2(126 + i, 9), 0, texel)", {1, 1, 0}},
      {"sparseTextureLodARB(t, vec2(127.25 + 0.25 * i, 9) / 256, 0, texel)", {1, 1, 0}},
      {"sparseTextureLodARB(t, vec2(0.25), 0.5 * i, texel)", {1, 0, 0}},
      {"sparseTextureLodARB(t, vec2(0.75 * i - 0.1, 0.25), 0, texel)", {1, 0, 1}},
      {"sparseTextureGatherARB(t, vec2(127 + i, 9) / 256, texel)", {1, 0, 0}},
      {"sparseTextureGatherOffsetsARB(t, vec2(125 + i, 9) / 256, ivec2[](ivec2(0), ivec2(2, 0), ivec2(0), ivec2(0)), "
       "texel)",
       {1, 1, 0}},
  }));
  CAPTURE(expression);
  CHECK(residency(device, "layout(binding = 1) uniform sampler2D", combinedSampler(image.view(), sampler), 3,
                  expression) == expected);
}

TEST_CASE("a storage image gives residency codes, and an image that is not sparse is always resident") {
  const TestDevice device;
  const Checkered sparse(device);
  const Image ordinary(device, kFourBlocks);
  const auto codesOf = [&](VkImageView view) {
    return residency(device, "layout(binding = 1, rgba8) uniform image2D", storageImage(view), 4,
                     "sparseImageLoadARB(t, ivec2(i % 2, i / 2) * 128, texel)");
  };
  CHECK(codesOf(sparse.image.view()) == Words{0, 1, 1, 0});
  CHECK(codesOf(ordinary.view()) == Words{1, 1, 1, 1});
}

TEST_CASE("a bind of an image that is not whole blocks is refused, with the reason") {
  const CapturedStderr messages;
  const TestDevice device({}, {.offBecause = "it would stop the bind before the driver"});
  const Checkered sparse(device);
  const auto [bind, reason] = GENERATE(table<VkSparseImageMemoryBind, const char*>({
      {{{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0}, {64, 0, 0}, {64, 128, 1}}, "not whole blocks"},
      {{{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0}, {0, 0, 0}, {384, 128, 1}}, "not whole blocks"},
      {{{VK_IMAGE_ASPECT_COLOR_BIT, 1, 0}, {0, 0, 0}, {128, 128, 1}}, "level 1"},
      {{{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0}, {0, 0, 0}, {kSide, kSide, 1}}, "outside its memory"},
  }));
  VkSparseImageMemoryBind withMemory = bind;
  withMemory.memory = sparse.memory;
  const VkSparseImageMemoryBindInfo list{sparse.image, 1, &withMemory};
  CHECK(bindSparse(device, {.imageBindCount = 1, .pImageBinds = &list}) == VK_ERROR_UNKNOWN);
  CHECK_THAT(device.driverMessages().at(0), containsText(reason));
}

}  // namespace
}  // namespace tuff::client
