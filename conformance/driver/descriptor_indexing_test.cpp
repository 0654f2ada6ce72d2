#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

constexpr auto kStorageBuffer = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;

constexpr const char* kCopiesTwoWords = R"(
  layout(binding = 0) buffer Results { uint results[2]; };
  layout(binding = 1) buffer Data { uint data[]; };
  void main() { results = uint[](data[0], data[1]); })";

}  // namespace

TEST_CASE("each invocation picks its own descriptor, and is checked against that one's range") {
  const TestDevice device(deviceWith(Mode::Robust2));
  const Buffer results(device, Words(20));
  const Buffer data(device, Words{1, 2, 3, 4});
  const DescriptorSet set = DescriptorSet::unwritten(device, {{{kStorageBuffer}, {kStorageBuffer, 5}}});
  set.write(0, storageBuffer(results));
  for (uint32_t n = 0; n < 5; ++n) set.write(1, storageBuffer(data, 0, 4 * (n % 4 + 1)), n);
  runComputeWith(device, R"(
    #extension GL_EXT_nonuniform_qualifier : require
    layout(local_size_x = 20) in;
    layout(binding = 0) buffer Results { uint results[]; };
    layout(binding = 1) buffer Data { uint data[]; } buffers[];
    void main() { uint i = gl_LocalInvocationIndex; results[i] = buffers[nonuniformEXT(i % 5)].data[i / 5]; })",
                 set);
  CHECK(results.read() == tabulate(20, [](uint32_t i) { return i / 5 <= i % 5 % 4 ? i / 5 + 1 : 0; }));
}

TEST_CASE("an index past a descriptor array is clamped to the array") {
  const TestDevice device;
  const Buffer data(device, Words{7});
  const IndexShape shape = GENERATE(IndexShape::Uniform, IndexShape::Varying);
  CHECK(evaluateAt(device, shape, {0, 1, -1, 1 << 30}, R"(
    #extension GL_EXT_nonuniform_qualifier : require
    layout(binding = 0) buffer Data { uint value; } buffers[];)",
                   "result = buffers[nonuniformEXT(index)].value;", {storageBuffer(data)}) == Words(4, 7));
}

TEST_CASE("neighbouring fragments sample different textures") {
  const TestDevice device;
  const Sampler sampler = createSampler(device);
  const Image target(device, {.width = 5, .height = 2});
  const Image texture(device, {.layers = 3, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  texture.write(Words{kRed, kGreen, kBlue});
  const DescriptorSet set = DescriptorSet::unwritten(device, {{{VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 3}}});
  std::vector<Owned<VkImageView>> views;
  for (uint32_t n = 0; n < 3; ++n) {
    views.push_back(texture.createView({.type = VK_IMAGE_VIEW_TYPE_2D, .baseLayer = n, .layers = 1}));
    set.write(0, combinedSampler(views.back(), sampler), n);
  }
  const Pipeline pipeline = Pipeline::graphics(device, {.vertex = kFullScreenTriangle,
                                                        .fragment = R"(
    #extension GL_EXT_nonuniform_qualifier : require
    layout(binding = 0) uniform sampler2D textures[3];
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    void main() { color = texture(textures[nonuniformEXT(int(gl_FragCoord.x + gl_FragCoord.y) % 3)], uv); })",
                                                        .sets = {set.layout()}});
  run(device, [&](Commands& commands) {
    commands.beginRendering({.colors = {&target}});
    commands.bind(pipeline, {set});
    commands.draw(3);
    commands.endRendering();
  });
  CHECK(picture(target) == rows({"GBRGB", "BRGBR"}));
}

TEST_CASE("a set holds a million descriptors, of which only those that are used need be written") {
  constexpr uint32_t kCount = 1'000'000;
  constexpr VkDescriptorBindingFlags kBindless = VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT |
                                                 VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT |
                                                 VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT;
  const TestDevice device(deviceWith(Mode::Robust2));
  const Buffer first(device, Words{3});
  const Buffer last(device, Words{4});
  const DescriptorSet set = DescriptorSet::unwritten(device, {{{kStorageBuffer, kCount, kBindless}}, kCount});
  set.write(0, storageBuffer(first));
  set.write(0, storageBuffer(last), kCount - 1);
  runComputeWith(device, R"(
    #extension GL_EXT_nonuniform_qualifier : require
    layout(local_size_x = 2) in;
    layout(binding = 0) buffer Data { uint value; } buffers[];
    void main() { buffers[nonuniformEXT(gl_LocalInvocationIndex * 999999)].value *= 10; })",
                 set);
  CHECK(first.read() == Words{30});
  CHECK(last.read() == Words{40});
}

TEST_CASE("a descriptor that is updated after it was bound is used with its new range") {
  const TestDevice device(deviceWith(GENERATE(Mode::Robust, Mode::Robust2)));
  const Buffer results(device, Words(2));
  const Buffer data(device, Words{1, 2});
  const DescriptorSet set = DescriptorSet::unwritten(
      device, {{{kStorageBuffer}, {kStorageBuffer, 1, VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT}}});
  set.write(0, storageBuffer(results));
  const Pipeline pipeline = Pipeline::compute(device, {.shader = kCopiesTwoWords, .sets = {set.layout()}});
  Commands commands(device);
  commands.bind(pipeline, {set});
  commands.dispatch(1);
  for (const uint32_t range : {8, 4}) {
    set.write(1, storageBuffer(data, 0, range));
    commands.submitAndWait();
    CHECK(results.read() == Words{1, range == 8 ? 2u : 0u});
  }
}

TEST_CASE("pushed descriptors keep their ranges, and a later push changes only what it names") {
  const TestDevice device(deviceWith(Mode::Robust2, {VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME}));
  const Buffer first(device, Words(2));
  const Buffer second(device, Words(2));
  const Buffer third(device, Words(2));
  const Buffer data(device, Words{1, 2});
  const auto layout = createSetLayout(device, {{kStorageBuffer}, {kStorageBuffer}},
                                      VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR);
  const Pipeline pipeline = Pipeline::compute(device, {.shader = kCopiesTwoWords, .sets = {layout}});
  const VkDescriptorUpdateTemplateEntry both{0, 0, 2, kStorageBuffer, 0, sizeof(VkDescriptorBufferInfo)};
  const Owned<VkDescriptorUpdateTemplate> update(
      device, vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
      {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
       .descriptorUpdateEntryCount = 1,
       .pDescriptorUpdateEntries = &both,
       .templateType = VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS_KHR,
       .pipelineBindPoint = pipeline.bindPoint(),
       .pipelineLayout = pipeline.layout()});
  run(device, [&](Commands& commands) {
    const auto push = [&](uint32_t binding, const Descriptor& descriptor) {
      const VkWriteDescriptorSet write = descriptor.asWrite(VK_NULL_HANDLE, binding);
      device.function<PFN_vkCmdPushDescriptorSetKHR>("vkCmdPushDescriptorSetKHR")(commands, pipeline.bindPoint(),
                                                                                  pipeline.layout(), 0, 1, &write);
    };
    commands.bind(pipeline);
    push(0, storageBuffer(first));
    push(1, storageBuffer(data, 0, 4));
    commands.dispatch(1);
    push(0, storageBuffer(second));
    commands.dispatch(1);
    const VkDescriptorBufferInfo infos[] = {{third, 0, 8}, {data, 0, 8}};
    device.function<PFN_vkCmdPushDescriptorSetWithTemplateKHR>("vkCmdPushDescriptorSetWithTemplateKHR")(
        commands, update, pipeline.layout(), 0, infos);
    commands.dispatch(1);
  });
  CHECK(first.read() == Words{1, 0});
  CHECK(second.read() == Words{1, 0});
  CHECK(third.read() == Words{1, 2});
}

}  // namespace tuff::client
