// Heaps, through the mappings of bindings. untyped_pointers_test.cpp has the shaders that name a heap themselves.
#include "conformance/support/features.h"
#include "tools/client/descriptor_memory.h"

namespace tuff::client {
namespace {

#define TYPE(name) VK_DESCRIPTOR_TYPE_##name
#define SOURCE(name) VK_DESCRIPTOR_MAPPING_SOURCE_##name##_EXT

using Mapping = VkDescriptorSetAndBindingMappingEXT;

constexpr uint32_t kSlot = 16;
constexpr uint32_t kSlots = 8;
constexpr VkPipelineCreateFlags2CreateInfo kUsesHeaps = heapFlags();
constexpr const char* kUniformWords = "layout(binding = 1) uniform B { uvec4 words; };";

VkSamplerCreateInfo samplerWith(VkSamplerAddressMode mode) {
  return {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO, .addressModeU = mode};
}

Mapping atSlot(uint32_t binding, uint32_t slot) {
  return mappingOf(binding, SOURCE(HEAP_WITH_CONSTANT_OFFSET), {.constantOffset = {slot * kSlot, kSlot}});
}

std::string shaderOf(const std::string& declarations, const std::string& expression) {
  return "#extension GL_EXT_nonuniform_qualifier : require\n" + declarations + R"(
    layout(local_size_x = 4) in;
    layout(binding = 0) buffer Results { uint results[]; };
    void main() { int i = int(gl_LocalInvocationIndex); results[i] = )" +
         expression + "; }";
}

// Slot 0 takes the results.
struct Heaps {
  Heaps() { heaps.write(0, resourceOf(TYPE(STORAGE_BUFFER), results)); }

  Words dispatch(const Words& pushed, const std::function<void(Commands&)>& bindShader) const {
    run(device, [&](Commands& commands) {
      heaps.bind(commands);
      heaps.push(commands, pushed);
      bindShader(commands);
      commands.dispatch(1);
    });
    return results.read();
  }

  Words evaluate(const std::string& declarations, const std::string& expression, const Mapping& mapping,
                 const Words& pushed = {0}) const {
    const Mapping mappings[] = {atSlot(0, 0), mapping};
    const auto info = mappingInfo(mappings);
    const Shader shader = Shader(shaderOf(declarations, expression)).withNext(&info);
    const Pipeline pipeline = Pipeline::compute(device, {.shader = shader, .next = &kUsesHeaps, .cache = cache});
    return dispatch(pushed, [&](Commands& commands) { commands.bind(pipeline); });
  }

  Device14 device{{.robustness = {.bufferAccess2 = true, .nullDescriptor = true},
                   .extensions = {"VK_EXT_descriptor_heap", "VK_EXT_shader_object"}}};
  Owned<VkPipelineCache> cache = createPipelineCache(device);
  DescriptorHeaps heaps{device, kSlots};
  Buffer results{device, Words(4), kBufferWithAddress};
};

Words wordsOf(VkDeviceAddress address) {
  return {static_cast<uint32_t>(address), static_cast<uint32_t>(address >> 32)};
}

TEST_CASE("each source of a mapping leads to its buffer, and a cache keeps the mappings of one shader apart") {
  const Heaps test;
  const Buffer data(test.device, tabulate(4 * kSlots, [](uint32_t i) { return i; }), kBufferWithAddress);
  const auto row = [&](uint32_t number) { return data.deviceAddress() + 16 * number; };
  for (uint32_t slot = 1; slot < 7; ++slot) test.heaps.write(slot, {TYPE(UNIFORM_BUFFER), {row(slot), 16}});
  std::ranges::copy(Words{28, 29, 30, 31}, &test.heaps.resources().mapped()[7 * kSlot / 4]);
  const Buffer pointer(test.device, Counts{0, row(6)}, kBufferWithAddress);

  const std::tuple<VkDescriptorMappingSourceEXT, VkDescriptorMappingSourceDataEXT, Words, uint32_t> rows[] = {
      {SOURCE(HEAP_WITH_CONSTANT_OFFSET), {.constantOffset = {1 * kSlot}}, {0}, 4},
      {SOURCE(HEAP_WITH_CONSTANT_OFFSET), {.constantOffset = {2 * kSlot}}, {0}, 8},
      {SOURCE(HEAP_WITH_PUSH_INDEX), {.pushIndex = {kSlot, 4, kSlot}}, {0, 2}, 12},
      {SOURCE(HEAP_WITH_INDIRECT_INDEX), {.indirectIndex = {kSlot, 0, 12, kSlot}}, wordsOf(row(0)), 16},
      {SOURCE(HEAP_WITH_INDIRECT_INDEX_ARRAY), {.indirectIndexArray = {kSlot, 0, 16, kSlot}}, wordsOf(row(0)), 20},
      {SOURCE(RESOURCE_HEAP_DATA), {.heapData = {3 * kSlot, 0}}, {4 * kSlot}, 28},
      {SOURCE(PUSH_DATA), {.pushDataOffset = 16}, {0, 0, 0, 0, 50, 51, 52, 53}, 50},
      {SOURCE(PUSH_ADDRESS), {.pushAddressOffset = 0}, wordsOf(row(5)), 20},
      {SOURCE(INDIRECT_ADDRESS), {.indirectAddress = {0, 8}}, wordsOf(pointer.deviceAddress()), 24}};
  for (const auto& [source, place, pushed, first] : rows) {
    CAPTURE(source);
    CHECK(test.evaluate(kUniformWords, "words[i]", mappingOf(1, source, place), pushed) ==
          Words{first, first + 1, first + 2, first + 3});
  }
}

TEST_CASE("a combined sampler is an image and a sampler of its own, which may share an index or be embedded") {
  const Heaps test;
  const Image image(test.device, {.format = VK_FORMAT_R32_UINT, .width = 2});
  image.write(Words{5, 6});
  test.heaps.write(3, resourceOf(TYPE(SAMPLED_IMAGE), image));
  test.heaps.write(1, samplerWith(VK_SAMPLER_ADDRESS_MODE_REPEAT));
  test.heaps.write(2, samplerWith(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE));
  const auto sample = [&](const VkDescriptorMappingSourcePushIndexEXT& place, const Words& pushed) {
    return test.evaluate("layout(binding = 1) uniform usampler2D t;", "textureLod(t, vec2(0.25 + 0.5 * i), 0).x",
                         mappingOf(1, SOURCE(HEAP_WITH_PUSH_INDEX), {.pushIndex = place}), pushed);
  };
  VkDescriptorMappingSourcePushIndexEXT place{
      .heapIndexStride = kSlot, .samplerPushOffset = 4, .samplerHeapIndexStride = kSlot};
  CHECK(sample(place, {3, 1}) == Words{5, 6, 5, 6});
  place.useCombinedImageSamplerIndex = VK_TRUE;
  CHECK(sample(place, {3 | 2 << 20}) == Words{5, 6, 6, 6});
  const VkSamplerCreateInfo mirroring = samplerWith(VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT);
  place.pEmbeddedSampler = &mirroring;
  CHECK(sample(place, {3}) == Words{5, 6, 6, 5});
}

TEST_CASE("an index past a heap reaches its last descriptor, and is reported") {
  const ScopedVariable reports("TUFF_REPORT", GENERATE("off", "log"));
  const CapturedStderr messages;
  const Heaps test;
  const Buffer last(test.device, Words{7}, kBufferWithAddress);
  test.heaps.write(kSlots - 1, resourceOf(TYPE(STORAGE_BUFFER), last));
  CHECK(test.evaluate("layout(binding = 1) buffer B { uint word; } all[];", "all[nonuniformEXT(i * 1000)].word",
                      atSlot(1, 1)) == Words{0, 7, 7, 7});
  const std::vector<std::string> said = test.device.driverMessages();
  REQUIRE(said.size() == (std::string_view(std::getenv("TUFF_REPORT")) == "log" ? 1 : 0));
  for (const std::string& report : said)
    CHECK_THAT(report, containsText("a descriptor at offset 16016, but the last one in the heap is at 112"));
}

TEST_CASE("a report names a descriptor by its offset in the heap") {
  const ScopedVariable reports("TUFF_REPORT", "log");
  const CapturedStderr messages;
  const Heaps test;
  const Buffer data(test.device, Words{7, 8}, kBufferWithAddress);
  test.device.setName(VK_OBJECT_TYPE_BUFFER, static_cast<VkBuffer>(data), "pair");
  test.heaps.write(2, resourceOf(TYPE(STORAGE_BUFFER), data));
  CHECK(test.evaluate("layout(binding = 1) buffer B { uint words[]; };", "words[i]", atSlot(1, 2)) ==
        Words{7, 8, 0, 0});
  CHECK_THAT(test.device.driverMessages().at(0), containsText("resource heap, offset 32, buffer \"pair\""));
}

TEST_CASE("a binding with no mapping for its type of resource is refused by name") {
  const CapturedStderr messages;
  const Heaps test;
  Mapping mapping = atSlot(1, 1);
  mapping.resourceMask = VK_SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT;
  CHECK(resultOf([&] { test.evaluate(kUniformWords, "words[i]", mapping); }) != VK_SUCCESS);
  CHECK_THAT(test.device.driverMessages().at(0), containsText("set 0, binding 1, which has no mapping"));
}

TEST_CASE("the binary of a shader object keeps its mappings") {
  const Heaps test;
  const Device& device = test.device;
  const Mapping mappings[] = {atSlot(0, 0), mappingOf(1, SOURCE(PUSH_DATA), {.pushDataOffset = 0})};
  const auto chain = mappingInfo(mappings);
  const auto create = [&](VkShaderCodeTypeEXT type, const Spirv& code, size_t bytes, const void* next) {
    const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                     .pNext = next,
                                     .flags = VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT,
                                     .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                     .codeType = type,
                                     .codeSize = bytes,
                                     .pCode = code.data(),
                                     .pName = "main"};
    VkShaderEXT shader = VK_NULL_HANDLE;
    check(COMMAND(device, vkCreateShadersEXT)(device, 1, &info, nullptr, &shader));
    return Owned<VkShaderEXT>(device, shader, COMMAND(device, vkDestroyShaderEXT));
  };
  const Spirv code = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, shaderOf(kUniformWords, "words[3 - i]"));
  const Owned<VkShaderEXT> original = create(VK_SHADER_CODE_TYPE_SPIRV_EXT, code, 4 * code.size(), &chain);
  size_t bytes = 0;
  check(COMMAND(device, vkGetShaderBinaryDataEXT)(device, original, &bytes, nullptr));
  Spirv binary(bytes / 4 + 1);
  check(COMMAND(device, vkGetShaderBinaryDataEXT)(device, original, &bytes, binary.data()));
  const Owned<VkShaderEXT> loaded = create(VK_SHADER_CODE_TYPE_BINARY_EXT, binary, bytes, nullptr);
  CHECK(test.dispatch({1, 2, 3, 4}, [&](Commands& commands) {
    constexpr VkShaderStageFlagBits kStage = VK_SHADER_STAGE_COMPUTE_BIT;
    COMMAND(device, vkCmdBindShadersEXT)(commands, 1, &kStage, loaded.address());
  }) == Words{4, 3, 2, 1});
}

TEST_CASE("vertex and fragment shaders share the heaps and the push data") {
  const Heaps test;
  const Buffer data(test.device, Words{40}, kBufferWithAddress);
  test.heaps.write(2, resourceOf(TYPE(UNIFORM_TEXEL_BUFFER), data, VK_FORMAT_R32_UINT));
  const Mapping mappings[] = {mappingOf(0, SOURCE(HEAP_WITH_PUSH_INDEX), {.pushIndex = {.heapIndexStride = kSlot}})};
  const auto info = mappingInfo(mappings);
  const std::string common =
      "layout(binding = 0) uniform usamplerBuffer t; layout(push_constant) uniform P { uint slot; };";
  const Shader vertex = common + R"(layout(location = 0) out uint word;
    void main() { word = texelFetch(t, 0).x; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; })";
  const Shader fragment = common + R"(layout(location = 0) flat in uint word; layout(location = 0) out uint color;
    void main() { color = word + texelFetch(t, 0).x + slot; })";
  const Pipeline pipeline = Pipeline::graphics(test.device, {.vertex = vertex.withNext(&info),
                                                             .fragment = fragment.withNext(&info),
                                                             .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                                                             .colorFormats = {VK_FORMAT_R32_UINT},
                                                             .next = &kUsesHeaps});
  const Image target(test.device, {.format = VK_FORMAT_R32_UINT});
  run(test.device, [&](Commands& commands) {
    test.heaps.bind(commands);
    test.heaps.push(commands, {2});
    commands.beginRendering({.colors = {&target}});
    commands.bind(pipeline);
    commands.draw(1);
    commands.endRendering();
  });
  CHECK(target.read() == Words{82});
}

// A descriptor points to what the driver keeps, so equal bytes show that it has kept nothing new.
TEST_CASE("writing a view or a sampler again keeps nothing more") {
  const Heaps test;
  const Image image(test.device, {});
  for (const uint32_t slot : {1, 2}) {
    test.heaps.write(slot, resourceOf(TYPE(SAMPLED_IMAGE), image));
    test.heaps.write(slot, samplerWith(VK_SAMPLER_ADDRESS_MODE_REPEAT));
  }
  for (const Buffer* heap : {&test.heaps.resources(), &test.heaps.samplers()}) {
    const auto slots = heap->read<std::array<uint32_t, 4>>();
    CHECK(slots[1] == slots[2]);
    CHECK(slots[1] != slots[3]);
  }
}

TEST_CASE("another device gives a replayed image and an equal sampler the bytes that were captured") {
  uint64_t data = 0;
  const VkHostAddressRangeConstEXT captured{&data, sizeof data};
  const VkOpaqueCaptureDataCreateInfoEXT replay{VK_STRUCTURE_TYPE_OPAQUE_CAPTURE_DATA_CREATE_INFO_EXT, nullptr,
                                                &captured};
  const auto descriptorsOf = [&](const void* next) {
    const Heaps test;
    const BareImage image(test.device, {.pNext = next,
                                        .flags = VK_IMAGE_CREATE_DESCRIPTOR_HEAP_CAPTURE_REPLAY_BIT_EXT,
                                        .imageType = VK_IMAGE_TYPE_2D,
                                        .format = VK_FORMAT_R8_UNORM,
                                        .extent = {1, 1, 1},
                                        .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
    const VkImageViewCreateInfo view{VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                     nullptr,
                                     0,
                                     image,
                                     VK_IMAGE_VIEW_TYPE_2D,
                                     VK_FORMAT_R8_UNORM,
                                     {},
                                     kAllColors};
    const VkImageDescriptorInfoEXT described{VK_STRUCTURE_TYPE_IMAGE_DESCRIPTOR_INFO_EXT, nullptr, &view};
    const VkResourceDescriptorInfoEXT info{
        VK_STRUCTURE_TYPE_RESOURCE_DESCRIPTOR_INFO_EXT, nullptr, TYPE(SAMPLED_IMAGE), {&described}};
    const VkHostAddressRangeEXT slot{test.heaps.samplers().mapped().data(), kSlot};
    check(COMMAND(test.device, vkWriteResourceDescriptorsEXT)(test.device, 1, &info, &slot));
    test.heaps.write(1, samplerWith(VK_SAMPLER_ADDRESS_MODE_REPEAT));
    VkHostAddressRangeEXT out{&data, sizeof data};
    check(COMMAND(test.device, vkGetImageOpaqueCaptureDataEXT)(test.device, 1, &view.image, &out));
    return test.heaps.samplers().read();
  };
  const TestInstance keepsTheDriverLoaded;
  const Words first = descriptorsOf(nullptr);
  CHECK(descriptorsOf(&replay) == first);
  CHECK(descriptorsOf(nullptr) != first);
}

}  // namespace
}  // namespace tuff::client
