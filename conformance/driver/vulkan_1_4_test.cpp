// The commands that Vulkan 1.4 adds, by their core names, and the maintenance extensions.
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

// Structure types that the headers lack, by their extension's number and their offset in it.
constexpr VkStructureType typeOf(uint32_t extension, uint32_t offset) {
  return VkStructureType(1'000'000'000 + 1000 * (extension - 1) + offset);
}
constexpr uint32_t kHostImageCopy = 271;
constexpr uint32_t kMapMemory2 = 272;
constexpr uint32_t kCompressionControl = 339;
constexpr uint32_t kMaintenance5 = 471;
constexpr uint32_t kMaintenance6 = 546;

constexpr VkImageUsageFlags kHostUsage =
    VK_IMAGE_USAGE_HOST_TRANSFER_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
constexpr ImageOptions kHostImage{.format = VK_FORMAT_R32_UINT, .width = 3, .height = 2, .usage = kHostUsage};
constexpr auto kGeneral = VK_IMAGE_LAYOUT_GENERAL;

TEST_CASE("the host copies regions to, between and from images, with its own row length") {
  const Device14 device;
  const Image first(device, kHostImage);
  const Image second(device, kHostImage);
  const VkHostImageLayoutTransitionInfo transition{typeOf(kHostImageCopy, 6), nullptr,  first,
                                                   VK_IMAGE_LAYOUT_UNDEFINED, kGeneral, kAllColors};
  check(COMMAND(device, vkTransitionImageLayout)(device, 1, &transition));
  second.write(Words(6));

  const Words source{1, 2, 3, 99, 4, 5, 6};
  const VkMemoryToImageCopy in{typeOf(kHostImageCopy, 2), nullptr, source.data(), 4, 0,
                               first.subresource(),       {},      {3, 2, 1}};
  const VkCopyMemoryToImageInfo upload{typeOf(kHostImageCopy, 5), nullptr, 0, first, kGeneral, 1, &in};
  check(COMMAND(device, vkCopyMemoryToImage)(device, &upload));
  CHECK(first.read() == Words{1, 2, 3, 4, 5, 6});

  const VkImageCopy2 shift{
      VK_STRUCTURE_TYPE_IMAGE_COPY_2, nullptr, first.subresource(), {1, 0, 0}, second.subresource(), {}, {2, 2, 1}};
  const VkCopyImageToImageInfo copy{
      typeOf(kHostImageCopy, 7), nullptr, 0, first, kGeneral, second, kGeneral, 1, &shift};
  check(COMMAND(device, vkCopyImageToImage)(device, &copy));

  Words result(5, 99);
  const VkImageToMemoryCopy out{typeOf(kHostImageCopy, 3), nullptr,   result.data(), 3, 0,
                                second.subresource(),      {1, 0, 0}, {2, 2, 1}};
  const VkCopyImageToMemoryInfo download{typeOf(kHostImageCopy, 4), nullptr, 0, second, kGeneral, 1, &out};
  check(COMMAND(device, vkCopyImageToMemory)(device, &download));
  CHECK(result == Words{3, 0, 99, 6, 0});
}

TEST_CASE("an image's raw bytes go through the host to another, within the size that is reported") {
  const Device14 device;
  const Image first(device, kHostImage);
  const Image second(device, kHostImage);
  first.write(Words{1, 2, 3, 4, 5, 6});
  VkSubresourceHostMemcpySize size{VK_STRUCTURE_TYPE_SUBRESOURCE_HOST_MEMCPY_SIZE};
  VkSubresourceLayout2 layout{typeOf(kCompressionControl, 2), &size};
  const VkImageSubresource2 subresource{typeOf(kCompressionControl, 3), nullptr, {VK_IMAGE_ASPECT_COLOR_BIT}};
  COMMAND(device, vkGetImageSubresourceLayout2)(device, first, &subresource, &layout);

  Words raw(size.size / 4 + 1, 99);
  const VkImageToMemoryCopy out{typeOf(kHostImageCopy, 3), nullptr, raw.data(), 0, 0,
                                first.subresource(),       {},      {3, 2, 1}};
  const VkCopyImageToMemoryInfo download{
      typeOf(kHostImageCopy, 4), nullptr, VK_HOST_IMAGE_COPY_MEMCPY_BIT, first, kGeneral, 1, &out};
  check(COMMAND(device, vkCopyImageToMemory)(device, &download));
  CHECK(raw.back() == 99);
  const VkMemoryToImageCopy in{typeOf(kHostImageCopy, 2), nullptr, raw.data(), 0, 0,
                               second.subresource(),      {},      {3, 2, 1}};
  const VkCopyMemoryToImageInfo upload{
      typeOf(kHostImageCopy, 5), nullptr, VK_HOST_IMAGE_COPY_MEMCPY_BIT, second, kGeneral, 1, &in};
  check(COMMAND(device, vkCopyMemoryToImage)(device, &upload));
  CHECK(second.read() == Words{1, 2, 3, 4, 5, 6});
}

TEST_CASE("a linear image's texels lie where its layout says, which is known before it exists") {
  const Device14 device;
  const VkImageCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                               .imageType = VK_IMAGE_TYPE_2D,
                               .format = VK_FORMAT_R32_UINT,
                               .extent = {6, 4, 1},
                               .mipLevels = 2,
                               .arrayLayers = 2,
                               .samples = VK_SAMPLE_COUNT_1_BIT,
                               .tiling = VK_IMAGE_TILING_LINEAR,
                               .usage = kHostUsage,
                               .initialLayout = VK_IMAGE_LAYOUT_PREINITIALIZED};
  const VkImageSubresource2 subresource{typeOf(kCompressionControl, 3), nullptr, {VK_IMAGE_ASPECT_COLOR_BIT, 1, 1}};
  const VkDeviceImageSubresourceInfo query{typeOf(kMaintenance5, 4), nullptr, &info, &subresource};
  VkSubresourceLayout2 layout{typeOf(kCompressionControl, 2)};
  COMMAND(device, vkGetDeviceImageSubresourceLayout)(device, &query, &layout);
  const VkDeviceImageMemoryRequirements described{VK_STRUCTURE_TYPE_DEVICE_IMAGE_MEMORY_REQUIREMENTS, nullptr, &info};
  VkMemoryRequirements2 needs{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
  vkGetDeviceImageMemoryRequirements(device, &described, &needs);

  const Owned<VkDeviceMemory> memory = device.allocate(needs.memoryRequirements, true);
  const Owned<VkImage> image(device, vkCreateImage, vkDestroyImage, info);
  VkResult status = VK_ERROR_UNKNOWN;
  const VkBindMemoryStatus report{VK_STRUCTURE_TYPE_BIND_MEMORY_STATUS, nullptr, &status};
  const VkBindImageMemoryInfo bind{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &report, image, memory};
  check(vkBindImageMemory2(device, 1, &bind));
  CHECK(status == VK_SUCCESS);
  VkSubresourceLayout actual{};
  vkGetImageSubresourceLayout(device, image, &subresource.imageSubresource, &actual);
  CHECK(std::memcmp(&actual, &layout.subresourceLayout, sizeof actual) == 0);

  void* secondRow = nullptr;
  const VkMemoryMapInfo map{typeOf(kMapMemory2, 0), nullptr, 0, memory, actual.offset + actual.rowPitch, VK_WHOLE_SIZE};
  check(COMMAND(device, vkMapMemory2)(device, &map, &secondRow));
  static_cast<uint32_t*>(secondRow)[2] = 77;
  const VkMemoryUnmapInfo unmap{typeOf(kMapMemory2, 1), nullptr, 0, memory};
  check(COMMAND(device, vkUnmapMemory2)(device, &unmap));

  const VkHostImageLayoutTransitionInfo transition{typeOf(kHostImageCopy, 6), nullptr,  image,
                                                   info.initialLayout,        kGeneral, kAllColors};
  check(COMMAND(device, vkTransitionImageLayout)(device, 1, &transition));
  uint32_t texel = 0;
  const VkImageToMemoryCopy out{
      typeOf(kHostImageCopy, 3), nullptr, &texel, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 1, 1, 1}, {2, 1, 0}, {1, 1, 1}};
  const VkCopyImageToMemoryInfo download{typeOf(kHostImageCopy, 4), nullptr, 0, image, kGeneral, 1, &out};
  check(COMMAND(device, vkCopyImageToMemory)(device, &download));
  CHECK(texel == 77);
}

TEST_CASE("each command that binds or pushes descriptors and constants reaches the next dispatch") {
  const Device14 device;
  const Buffer output(device, Words(4));
  const Buffer inputs(device, tabulate(16, [](uint32_t i) { return 10 * (i / 4 + 1); }));
  const DescriptorSet bound(device, {storageBuffer(output)});
  const auto pushed = createSetLayout(device, {{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}},
                                      VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR);
  const Pipeline pipeline = Pipeline::compute(device, {.shader = R"(
    layout(push_constant) uniform P { layout(offset = 8) uint index; };
    layout(set = 0, binding = 0) buffer In { uint value; };
    layout(set = 1, binding = 0) buffer Out { uint values[]; };
    void main() { values[index] = value; })",
                                                       .sets = {pushed, bound.layout()}});
  constexpr auto kCompute = VK_PIPELINE_BIND_POINT_COMPUTE;
  const VkPipelineLayout layout = pipeline.layout();
  const VkDescriptorUpdateTemplateEntry entry{0, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER};
  const Owned<VkDescriptorUpdateTemplate> pattern(
      device, vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
      VkDescriptorUpdateTemplateCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
                                           nullptr,
                                           0,
                                           1,
                                           &entry,
                                           VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS_KHR,
                                           {},
                                           kCompute,
                                           layout,
                                           0});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline);
    const VkDescriptorSet set = bound;
    const VkBindDescriptorSetsInfo sets{
        typeOf(kMaintenance6, 3), nullptr, VK_SHADER_STAGE_COMPUTE_BIT, layout, 1, 1, &set};
    COMMAND(device, vkCmdBindDescriptorSets2)(commands, &sets);
    for (uint32_t way = 0; way < 4; ++way) {
      const Descriptor input = storageBuffer(inputs, 16 * way);
      const VkWriteDescriptorSet write = input.asWrite(VK_NULL_HANDLE, 0);
      const VkPushDescriptorSetInfo writes{
          typeOf(kMaintenance6, 5), nullptr, VK_SHADER_STAGE_ALL, layout, 0, 1, &write};
      const VkPushDescriptorSetWithTemplateInfo data{
          typeOf(kMaintenance6, 6), nullptr, pattern, layout, 0, &input.buffer};
      if (way == 0) COMMAND(device, vkCmdPushDescriptorSet)(commands, kCompute, layout, 0, 1, &write);
      if (way == 1) COMMAND(device, vkCmdPushDescriptorSet2)(commands, &writes);
      if (way == 2) COMMAND(device, vkCmdPushDescriptorSetWithTemplate)(commands, pattern, layout, 0, &input.buffer);
      if (way == 3) COMMAND(device, vkCmdPushDescriptorSetWithTemplate2)(commands, &data);
      const VkPushConstantsInfo constants{typeOf(kMaintenance6, 4), nullptr, layout, VK_SHADER_STAGE_ALL, 8, 4, &way};
      COMMAND(device, vkCmdPushConstants2)(commands, &constants);
      commands.dispatch(1);
    }
  });
  CHECK(output.read() == Words{10, 20, 30, 40});
}

TEST_CASE("an index buffer is bound with a size, and a line is stippled, in a render area of any size") {
  const Device14 device({.robustness = {.bufferAccess2 = true}});
  const VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
  const VkRenderingAreaInfo area{typeOf(kMaintenance5, 3), nullptr, 0, 1, &format};
  VkExtent2D granularity{};
  COMMAND(device, vkGetRenderingAreaGranularity)(device, &area, &granularity);
  CHECK(granularity.width * granularity.height == 1);

  // The second index is past the size, so the line runs to vertex 0.
  const Buffer indices(device, Words{2, 1, 2});
  const VkPipelineRasterizationLineStateCreateInfoEXT stippled{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT, nullptr,
      VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT, VK_TRUE};
  CHECK(painted(device, {6, 1}, {{5, 0.5}, {1, 0.5}, {0, 0.5}},
                {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
                 .dynamicStates = {VK_DYNAMIC_STATE_LINE_STIPPLE_EXT},
                 .customize = [&](GraphicsState& state) { state.rasterization.pNext = &stippled; }},
                [&](Commands& commands) {
                  COMMAND(device, vkCmdSetLineStipple)(commands, 1, 0b11101);
                  COMMAND(device, vkCmdBindIndexBuffer2)(commands, indices, 4, 4, VK_INDEX_TYPE_UINT32);
                  vkCmdDrawIndexed(commands, 2, 1, 0, 0, 0);
                }) == rows({".W.WW."}));
}

TEST_CASE("a stage may hold its code in place of a module, and a point with no size has size one") {
  const Device14 device;
  const Spirv code = compileGlsl(VK_SHADER_STAGE_VERTEX_BIT, "void main() { gl_Position = vec4(0, 0, 0, 1); }");
  const VkShaderModuleCreateInfo module{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, 4 * code.size(),
                                        code.data()};
  VkPipelineCreationFeedback whole{};
  const VkPipelineCreationFeedbackCreateInfo feedback{VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO, nullptr,
                                                      &whole};
  const VkPipelineCreateFlags2CreateInfo flags{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, &feedback,
                                               VK_PIPELINE_CREATE_NO_PROTECTED_ACCESS_BIT_EXT};
  std::array<VkPipelineShaderStageCreateInfo, 2> stages{};
  const Image target(device, {.width = 3});
  render(device, {.colors = {&target}},
         {.vertex = "void main() {}",
          .fragment = fragmentShader("color = vec4(1);"),
          .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
          .flags = VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT,  // The newer flags replace these.
          .next = &flags,
          .customize =
              [&](GraphicsState& state) {
                std::copy_n(state.pipeline.pStages, 2, stages.begin());
                stages[0].module = VK_NULL_HANDLE;
                stages[0].pNext = &module;
                state.pipeline.pStages = stages.data();
              }},
         drawTriangle);
  CHECK(picture(target) == rows({".W."}));
  CHECK(whole.flags == VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT);
}

TEST_CASE("the newest small formats hold their components where their names say") {
  const Device14 device({.extensions = {"VK_EXT_4444_formats"}});
  const std::pair<VkFormat, uint16_t> kRows[] = {{VK_FORMAT_A4R4G4B4_UNORM_PACK16, 0xf30c},
                                                 {VK_FORMAT_A4B4G4R4_UNORM_PACK16, 0xfc03},
                                                 {VK_FORMAT_A1B5G5R5_UNORM_PACK16, 0xe406}};
  for (const auto& [format, texel] : kRows) {
    const Image target(device, {.format = format});
    shade(device, target, fragmentShader("color = vec4(0.2, 0, 0.8, 1);"));
    CHECK(target.read<uint16_t>()[0] == texel);
  }
  const Image alpha(device, {.format = VK_FORMAT_A8_UNORM});
  shade(device, alpha, fragmentShader("color = vec4(1, 1, 1, 0.2);"));
  CHECK(alpha.read<uint8_t>()[0] == 51);
}

TEST_CASE("maintenance 8 copies between depth and colour, and lets a sample's offset vary") {
  const Device14 device({.extensions = {"VK_KHR_maintenance8"}});
  const Image color(device, {.format = VK_FORMAT_R32_SFLOAT, .width = 3});
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .width = 3});
  color.write(Floats{0.25, 0.5, 0.75});
  const VkImageCopy region{color.subresource(), {}, depth.subresource(), {}, {3, 1, 1}};
  run(device, [&](Commands& commands) { vkCmdCopyImage(commands, color, kGeneral, depth, kGeneral, 1, &region); });
  // OpImageSampleExplicitLod, with the operands Lod and Offset.
  CHECK(evaluate<float>(device, 3, R"(
    #extension GL_EXT_spirv_intrinsics : require
    spirv_instruction(capabilities = [25], id = 88) vec4 sampleAt(sampler2D t, vec2 p, spirv_literal int operands, float lod, ivec2 offset);
    layout(binding = 1) uniform sampler2D t;)",
                        "result = sampleAt(t, vec2(0.1), 0x12, 0, ivec2(2 - i, 0)).x;",
                        {combinedSampler(depth.view(), createSampler(device))}) == Floats{0.75, 0.5, 0.25});
}

TEST_CASE("maintenance 9 creates queries that are reset, and has bit operations at every width") {
  const Device14 device({.extensions = {"VK_KHR_maintenance9"}});
  constexpr VkQueryPoolCreateFlags kReset = 1;
  const Owned<VkQueryPool> pool(
      device, vkCreateQueryPool, vkDestroyQueryPool,
      VkQueryPoolCreateInfo{VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, kReset, VK_QUERY_TYPE_TIMESTAMP, 1});
  uint32_t time = 0;
  CHECK(vkGetQueryPoolResults(device, pool, 0, 1, sizeof time, &time, sizeof time, 0) == VK_NOT_READY);
  CHECK(evaluate(device, 2, R"(
    #extension GL_EXT_spirv_intrinsics : require
    #extension GL_EXT_shader_explicit_arithmetic_types : require
    spirv_instruction(id = 205) uint countBits(uint64_t x);
    spirv_instruction(id = 204) uint16_t reverseBits(uint16_t x);)",
                 "result = countBits(~uint64_t(i)) << 16 | uint(reverseBits(uint16_t(i + 1)));") ==
        Words{64 << 16 | 0x8000, 63 << 16 | 0x4000});
}

TEST_CASE("the properties list the layouts of host copies, and no layered API") {
  const Device14 device({.extensions = {"VK_KHR_maintenance7"}});
  std::vector<VkImageLayout> layouts(32);
  VkPhysicalDeviceLayeredApiPropertiesListKHR layered{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LAYERED_API_PROPERTIES_LIST_KHR,
                                                      nullptr, 9};
  VkPhysicalDeviceVulkan14Properties core{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_4_PROPERTIES,
                                          .pNext = &layered,
                                          .copyDstLayoutCount = countOf(layouts),
                                          .pCopyDstLayouts = layouts.data()};
  VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &core};
  vkGetPhysicalDeviceProperties2(device.physicalDevice(), &properties);
  CHECK(std::ranges::count(layouts, kGeneral) == 1);
  CHECK(core.copySrcLayoutCount == core.copyDstLayoutCount);
  CHECK(layered.layeredApiCount == 0);
}

}  // namespace
}  // namespace tuff::client
