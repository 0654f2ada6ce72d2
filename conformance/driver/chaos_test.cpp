// TUFF_CHAOS takes the freedoms that Vulkan gives, and no others.
#include <set>

#include "base/text.h"
#include "base/vulkan_maintenance.h"
#include "conformance/support/features.h"
#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

struct Seed {
  ScopedVariable chaos;
};

struct ChaosDevice : Seed, TestDevice {
  explicit ChaosDevice(Mode mode = Mode::Disabled, const char* seed = "1")
      : Seed{{"TUFF_CHAOS", seed}},
        TestDevice(deviceWith(mode), {.offBecause = "the layer takes longer than the test"}) {}
};

bool hasNoZero(const Words& words) { return std::ranges::count(words, 0) == 0; }

bool allAmong(const Words& words, const Words& allowed) {
  return std::ranges::all_of(words, [&](uint32_t word) { return std::ranges::count(allowed, word) != 0; });
}

Words from(uint32_t first, uint32_t count) {
  return tabulate(count, [=](uint32_t i) { return first + i; });
}

Words newMemory(const Device& device, VkMemoryAllocateFlags flags) {
  const VkMemoryAllocateFlagsInfo info{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, .flags = flags};
  const Owned<VkDeviceMemory> memory = device.allocate({.size = 4 * 101, .memoryTypeBits = 1}, true, &info);
  void* data = nullptr;
  check(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &data));
  return {static_cast<uint32_t*>(data), static_cast<uint32_t*>(data) + 101};
}

TEST_CASE("under chaos new memory holds the seed's garbage, unless it is asked to be zero") {
  const ChaosDevice device;
  CHECK(hasNoZero(newMemory(device, 0)));
  CHECK(newMemory(device, 0) == newMemory(device, 0));
  CHECK(newMemory(device, 0) != newMemory(ChaosDevice(Mode::Disabled, "0"), 0));
  CHECK(newMemory(device, VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT) == Words(101));
}

TEST_CASE("under chaos shared memory, variables and OpUndef hold garbage, and initializers still hold") {
  const ChaosDevice device;
  CHECK(hasNoZero(evaluate(device, 40, "shared uint words[40];", "result = words[i];")));
  CHECK(hasNoZero(evaluate(device, 4, "uint global;", "uint local[3]; result = i == 3 ? global : local[i];")));
  CHECK(evaluate(device, 40, "#extension GL_EXT_null_initializer : require\nshared uint words[40] = {};",
                 "result = words[39 - i];") == Words(40));
  const Buffer word(device, 4);
  runCompute(device, assembleSpirv(R"(
    OpCapability Shader
    OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main"
    OpExecutionMode %main LocalSize 1 1 1
    OpDecorate %Block Block
    OpMemberDecorate %Block 0 Offset 0
    OpDecorate %buffer DescriptorSet 0
    OpDecorate %buffer Binding 0
    %void = OpTypeVoid
    %function = OpTypeFunction %void
    %uint = OpTypeInt 32 0
    %Block = OpTypeStruct %uint
    %pointer = OpTypePointer StorageBuffer %Block
    %buffer = OpVariable %pointer StorageBuffer
    %undefined = OpUndef %Block
    %main = OpFunction %void None %function
    %entry = OpLabel
    OpStore %buffer %undefined
    OpReturn
    OpFunctionEnd)"),
             {storageBuffer(word)});
  CHECK(hasNoZero(word.read()));
}

TEST_CASE("under chaos a robust read past the range gives a value from inside it, and a robust2 one zero") {
  const Mode mode = GENERATE(Mode::Robust, Mode::Robust2);
  const ChaosDevice device(mode);
  const Buffer buffer(device, from(100, 64));
  const Owned<VkBufferView> texels = buffer.createView(VK_FORMAT_R32_UINT, 64, 32);
  const Words allowed = mode == Mode::Robust ? from(116, 8) : Words{0};
  const std::string declarations = R"(
    layout(binding = 1) readonly buffer Storage { uint words[]; };
    layout(binding = 2) uniform Uniform { uvec4 rows[100]; };
    layout(binding = 3) uniform usamplerBuffer texels;)";
  const std::vector descriptors{storageBuffer(buffer, 64, 32), uniformBuffer(buffer, 64, 32),
                                uniformTexelBuffer(texels)};
  for (const char* read :
       {"words[i]", "words[i * i / 8 + i % 8]", "i < 8 ? words[i] : rows[50].y", "texelFetch(texels, int(i)).x"}) {
    const Words results = evaluate(device, 37, declarations, std::string("result = ") + read + ";", descriptors);
    CAPTURE(read, results);
    CHECK(Words(results.begin(), results.begin() + 3) == from(116, 3));
    CHECK(allAmong({results.begin() + 8, results.end()}, allowed));
  }
}

TEST_CASE("under chaos a robust write past the range lands inside it, in the same place on any number of threads") {
  const auto written = [](Mode mode, const char* threads) {
    const ScopedVariable variable("TUFF_THREADS", threads);
    const ChaosDevice device(mode);
    const Buffer buffer(device, Words(40000));
    runCompute(device, R"(
      layout(local_size_x = 64) in;
      layout(binding = 0) buffer Words { uint words[]; };
      void main() { words[gl_GlobalInvocationID.x] = gl_GlobalInvocationID.x + 1; })",
               {storageBuffer(buffer, 64, 4 * 30000)}, {500, 1, 1});
    return buffer.read();
  };
  const Words exact = tabulate(40000, [](uint32_t i) { return i >= 16 && i < 30016 ? i - 15 : 0; });
  CHECK((written(Mode::Robust2, "2") == exact));
  const Words strayed = written(Mode::Robust, "1");
  CHECK((strayed != exact));
  CHECK(std::ranges::count(strayed, 0) == 10000);
  CHECK(hasNoZero({strayed.begin() + 16, strayed.begin() + 30016}));
  CHECK((written(Mode::Robust, "3") == strayed));
}

TEST_CASE("under chaos a robust vertex or texel that is out of bounds has the other value that Vulkan allows") {
  const Mode mode = GENERATE(Mode::Robust, Mode::Robust2);
  const ChaosDevice device(mode);
  const Buffer vertices(device, Words{7, 8});
  const Buffer seen(device, Words(3));
  const GraphicsOptions options{.vertex = R"(
      layout(location = 0) in uint value;
      layout(binding = 0) buffer Seen { uint seen[]; };
      void main() { seen[gl_VertexIndex] = value; gl_Position = vec4(0); })",
                                .vertexBindings = {{0, 4}},
                                .vertexAttributes = {{0, 0, VK_FORMAT_R32_UINT}},
                                .colorFormats = {}};
  render(device, {.extent = {1, 1}}, options,
         [&](Commands& commands) {
           commands.bindVertices(vertices);
           commands.draw(3);
         },
         {storageBuffer(seen)});
  CHECK(seen.read() == Words{7, 8, mode == Mode::Robust ? 7U : 0U});

  const Image image(device, {.format = VK_FORMAT_R32_UINT});
  CHECK(evaluate(device, 2, "layout(binding = 1, r32ui) uniform uimage2D image;",
                 "result = imageLoad(image, ivec2(i)).a;",
                 {storageImage(image.view())}) == Words{1, mode == Mode::Robust ? 0U : 1U});
}

TEST_CASE("under chaos a robust fetch that is out of bounds keeps the alpha that its view's swizzle sets") {
  const ChaosDevice device(Mode::Robust);
  const Image image(device, {.format = VK_FORMAT_R32_UINT});
  const auto alpha = [&](VkComponentSwizzle swizzle) {
    const Owned<VkImageView> view(device, vkCreateImageView, vkDestroyImageView,
                                  VkImageViewCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                                        .image = image,
                                                        .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                                        .format = VK_FORMAT_R32_UINT,
                                                        .components = {.a = swizzle},
                                                        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}});
    const Owned<VkSampler> sampler = createSampler(device, {});
    return evaluate(device, 2, "layout(binding = 1) uniform usampler2D image;",
                    "result = texelFetch(image, ivec2(i), 0).a;", {combinedSampler(view, sampler)});
  };
  CHECK(alpha(VK_COMPONENT_SWIZZLE_A) == Words{1, 0});
  CHECK(alpha(VK_COMPONENT_SWIZZLE_ONE) == Words{1, 1});
}

TEST_CASE("under chaos workgroups and subgroups run in an order that the seed alone decides") {
  const uint32_t subgroups = GENERATE(4, 5);
  constexpr uint32_t kWorkgroups = 300;
  const Spirv module =
      compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, concat("layout(local_size_x = ", 16 * subgroups, ") in;") + R"(
    layout(binding = 0) buffer Order { uint next; uint order[]; };
    void main() { if (gl_LocalInvocationIndex % 16 == 0) order[atomicAdd(next, 1)] = gl_GlobalInvocationID.x / 16; })");
  const auto order = [&](const char* seed, const char* threads, const char* tier) {
    const ScopedVariable threadCount("TUFF_THREADS", threads);
    const ScopedVariable compile("TUFF_COMPILE", tier);
    const ChaosDevice device(Mode::Disabled, seed);
    const Buffer buffer(device, Words(1 + subgroups * kWorkgroups));
    runCompute(device, module, {storageBuffer(buffer)}, {kWorkgroups, 1, 1});
    return Words(buffer.mapped().begin() + 1, buffer.mapped().end());
  };
  const Words first = order("1", "1", "never");
  CHECK(std::ranges::is_permutation(first, from(0, subgroups * kWorkgroups)));
  CHECK_FALSE(std::ranges::is_sorted(first, {}, [=](uint32_t subgroup) { return subgroup / subgroups; }));
  std::set<uint32_t> leaders;
  for (uint32_t turn = 0; turn < first.size(); turn += subgroups) leaders.insert(first[turn] % subgroups);
  CHECK(leaders.size() == subgroups);
  CHECK((order("1", "3", "eager") == first));
  CHECK((order("2", "1", "never") != first));
}

TEST_CASE("under chaos the atomics of a draw have one order on any number of threads") {
  const auto tickets = [](const char* threads) {
    const ScopedVariable threadCount("TUFF_THREADS", threads);
    const ChaosDevice device;
    const Image target(device, {.width = 300, .height = 200});
    const Buffer counter(device, 4);
    shade(device, target,
          fragmentShader("color = unpackUnorm4x8(atomicAdd(next, 1));", "layout(binding = 0) buffer B { uint next; };"),
          {storageBuffer(counter)});
    return target.read();
  };
  CHECK((tickets("1") == tickets("3")));
}

TEST_CASE("under chaos barriers and subgroup operations stay right at every size") {
  const ScopedVariable size("TUFF_SUBGROUP", GENERATE("4", "16", "32"));
  const ChaosDevice device;
  CHECK(evaluate(device, 104, "#extension GL_KHR_shader_subgroup_arithmetic : require\nshared uint sums[128];", R"(
    sums[i] = subgroupInclusiveAdd(1) + gl_SubgroupID * gl_SubgroupSize;
    barrier();
    for (uint half_ = 64; half_ > 0; half_ /= 2) {
      if (i < half_ && i + half_ < 104) sums[i] += sums[i + half_];
      barrier();
    }
    result = sums[0];)") == Words(104, 104 * 105 / 2));
}

TEST_CASE("under chaos the steps of a tree leave out no subgroup that has work, wherever its turn is") {
  const ScopedVariable size("TUFF_SUBGROUP", GENERATE("16", "32"));
  const ScopedVariable tier("TUFF_COMPILE", "eager");
  const ChaosDevice device;
  const Buffer totals(device, Words(32));
  runCompute(device, R"(
    layout(local_size_x = 128) in;
    layout(binding = 0) buffer Totals { uint totals[]; };
    shared uint sums[128];
    void main() {
      uint i = gl_LocalInvocationIndex;
      sums[i] = i;
      barrier();
      if (i < 40) sums[i] += 1;
      barrier();
      for (uint step = 64; step > 0; step /= 2) {
        if (i < step) sums[i] += sums[i + step];
        barrier();
      }
      if (i == 100) totals[gl_WorkGroupID.x] = sums[0];
    })",
             {storageBuffer(totals)}, {32, 1, 1});
  CHECK(totals.read() == Words(32, 127 * 128 / 2 + 40));
}

TEST_CASE("under chaos relaxed arithmetic has 16 bits, and other arithmetic keeps 32") {
  const ChaosDevice device;
  const Buffer results(device, Words{2049, 40000, 0, 0});
  runCompute(device, R"(#version 310 es
    layout(local_size_x = 1) in;
    layout(binding = 0) buffer Results { highp uint results[]; };
    void main() {
      mediump float relaxed = float(results[0]);
      highp float exact = float(results[0]);
      mediump uint number = results[1];
      results[0] = uint(relaxed + relaxed);
      results[1] = number + number;
      results[2] = uint(exact + exact);
    })",
             {storageBuffer(results)});
  CHECK(results.read() == Words{4096, 80000 - 65536, 4098, 0});
}

TEST_CASE("under chaos a transition from the undefined layout leaves garbage in its own subresources") {
  const ChaosDevice device;
  const Image image(device, {.width = 4, .height = 2, .levels = 2, .layers = 2, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  run(device, [&](Commands& commands) {
    commands.clear(image, {});
    const VkImageMemoryBarrier barrier{
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .oldLayout = VK_IMAGE_LAYOUT_UNDEFINED,
        .newLayout = VK_IMAGE_LAYOUT_GENERAL,
        .image = image,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 1, VK_REMAINING_ARRAY_LAYERS}};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                         nullptr, 0, nullptr, 1, &barrier);
  });
  const Words texels = image.read();
  CHECK(Words(texels.begin(), texels.begin() + 8) == Words(8));
  CHECK(hasNoZero({texels.begin() + 8, texels.end()}));
  CHECK(image.read(1) == Words(4));
}

// Which pixels of an image that is two wide are garbage after a pass over the first, with a framebuffer of one layer.
std::vector<bool> garbageAfterPass(const Device& device, const Image& image, VkAttachmentLoadOp load,
                                   VkAttachmentStoreOp store, VkImageLayout initial, uint32_t views = 0) {
  const VkAttachmentDescription attachment{.format = image.options().format,
                                           .samples = VK_SAMPLE_COUNT_1_BIT,
                                           .loadOp = load,
                                           .storeOp = store,
                                           .initialLayout = initial,
                                           .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
  const VkAttachmentReference reference{0, VK_IMAGE_LAYOUT_GENERAL};
  const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &reference};
  const VkRenderPassMultiviewCreateInfo multiview{
      .sType = VK_STRUCTURE_TYPE_RENDER_PASS_MULTIVIEW_CREATE_INFO, .subpassCount = 1, .pViewMasks = &views};
  const Owned<VkRenderPass> pass(device, vkCreateRenderPass, vkDestroyRenderPass,
                                 VkRenderPassCreateInfo{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                                        .pNext = &multiview,
                                                        .attachmentCount = 1,
                                                        .pAttachments = &attachment,
                                                        .subpassCount = 1,
                                                        .pSubpasses = &subpass});
  const VkImageView view = image.view();
  const Owned<VkFramebuffer> framebuffer(device, vkCreateFramebuffer, vkDestroyFramebuffer,
                                         VkFramebufferCreateInfo{.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                                                 .renderPass = pass,
                                                                 .attachmentCount = 1,
                                                                 .pAttachments = &view,
                                                                 .width = 2,
                                                                 .height = 1,
                                                                 .layers = 1});
  run(device, [&](Commands& commands) {
    commands.clear(image, {});
    const VkClearValue zero{};
    const VkRenderPassBeginInfo begin{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                      .renderPass = pass,
                                      .framebuffer = framebuffer,
                                      .renderArea = {{}, {1, 1}},
                                      .clearValueCount = 1,
                                      .pClearValues = &zero};
    vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdEndRenderPass(commands);
  });
  std::vector<bool> areGarbage;
  for (const uint32_t pixel : image.read()) areGarbage.push_back(pixel != 0);
  return areGarbage;
}

TEST_CASE("under chaos a render pass's undefined layout spoils only the framebuffer's layers, or the pass's views") {
  const ChaosDevice device;
  const Image image(device, {.width = 2, .layers = 3, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  const auto garbage = [&](uint32_t views) {
    return garbageAfterPass(device, image, VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_STORE,
                            VK_IMAGE_LAYOUT_UNDEFINED, views);
  };
  CHECK(garbage(0) == std::vector{false, true, false, false, false, false});
  CHECK(garbage(0b110) == std::vector{false, false, false, true, false, true});
}

TEST_CASE("under chaos an attachment holds garbage where its operations or its initial layout leave it undefined") {
  const ChaosDevice device;
  const Image image(device, {.width = 2});
  const auto garbage = [&](VkAttachmentLoadOp load, VkAttachmentStoreOp store, VkImageLayout initial) {
    return garbageAfterPass(device, image, load, store, initial);
  };
  CHECK(garbage(VK_ATTACHMENT_LOAD_OP_LOAD, VK_ATTACHMENT_STORE_OP_STORE, VK_IMAGE_LAYOUT_GENERAL) ==
        std::vector{false, false});
  CHECK(garbage(VK_ATTACHMENT_LOAD_OP_DONT_CARE, VK_ATTACHMENT_STORE_OP_STORE, VK_IMAGE_LAYOUT_GENERAL) ==
        std::vector{true, false});
  CHECK(garbage(VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_DONT_CARE, VK_IMAGE_LAYOUT_GENERAL) ==
        std::vector{true, false});
  CHECK(garbage(VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_STORE, VK_IMAGE_LAYOUT_UNDEFINED) ==
        std::vector{false, true});
}

}  // namespace
}  // namespace tuff::client
