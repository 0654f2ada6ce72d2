#include "conformance/support/features.h"
#include "tools/client/descriptor_memory.h"
#include "tools/client/robustness.h"

namespace tuff::client {
namespace {

#define TYPE(name) VK_DESCRIPTOR_TYPE_##name

constexpr VkPipelineCreateFlags kUsesBuffers = VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT;
constexpr VkDescriptorSetLayoutCreateFlags kInBuffer = VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT;

// Binding 0 of each descriptor buffer takes the results.
struct BufferDevice : Device14 {
  BufferDevice()
      : Device14({.robustness = {.bufferAccess2 = true, .imageAccess2 = true, .nullDescriptor = true},
                  .extensions = {"VK_EXT_descriptor_buffer", "VK_EXT_mutable_descriptor_type"}}) {}

  Pipeline pipelineOf(std::vector<VkDescriptorSetLayout> sets, const std::string& declarations,
                      const std::string& expression) const {
    return Pipeline::compute(*this, {.shader = "#extension GL_EXT_nonuniform_qualifier : require\n" + declarations + R"(
      layout(local_size_x = 4) in;
      layout(binding = 0) buffer Results { uint results[]; };
      void main() { int i = int(gl_LocalInvocationIndex); results[i] = )" +
                                               expression + "; }",
                                     .sets = std::move(sets),
                                     .flags = kUsesBuffers});
  }

  Words dispatch(
      const DescriptorBuffer& descriptors, const Pipeline& pipeline, uint32_t set = 0,
      const std::function<void(Commands&)>& bindMore = [](Commands&) {}) const {
    const Buffer results(*this, Words(4, 99), kBufferWithAddress);
    descriptors.write(0, resourceOf(TYPE(STORAGE_BUFFER), results), 0, set);
    run(*this, [&](Commands& commands) {
      commands.bind(pipeline);
      descriptors.bind(commands);
      descriptors.select(commands, pipeline, set);
      bindMore(commands);
      commands.dispatch(1);
    });
    return results.read();
  }
};

Image imageOf(const Device& device, const Words& texels) {
  Image image(device, {.format = VK_FORMAT_R32_UINT, .width = countOf(texels)});
  image.write(texels);
  return image;
}

TEST_CASE("each type of descriptor in a buffer reaches its resource, and zero past it or when null") {
  const BufferDevice device;
  const Buffer buffer(device, Words{5, 6, 7}, kBufferWithAddress);
  const Image image = imageOf(device, {5, 6, 7});
  const std::tuple<Resource, const char*, const char*> rows[] = {
      {resourceOf(TYPE(STORAGE_BUFFER), buffer), "buffer B { uint words[]; }", "words[i]"},
      {resourceOf(TYPE(UNIFORM_BUFFER), buffer), "uniform B { uint a, b, c, d; }", "uvec4(a, b, c, d)[i]"},
      {resourceOf(TYPE(UNIFORM_TEXEL_BUFFER), buffer, VK_FORMAT_R32_UINT), "uniform usamplerBuffer t",
       "texelFetch(t, i).x"},
      {resourceOf(TYPE(STORAGE_TEXEL_BUFFER), buffer, VK_FORMAT_R32_UINT), "layout(r32ui) uniform uimageBuffer t",
       "imageAtomicAdd(t, i, 0)"},
      {resourceOf(TYPE(STORAGE_IMAGE), image), "layout(r32ui) uniform uimage2D t", "imageLoad(t, ivec2(i, 0)).x"},
      {resourceOf(TYPE(SAMPLED_IMAGE), image), "uniform utexture2D t", "texelFetch(t, ivec2(i, 0), 0).x"}};
  for (const auto& [resource, declaration, expression] : rows) {
    CAPTURE(declaration);
    const Binding changing{.type = TYPE(MUTABLE_EXT), .mutableTypes = {TYPE(STORAGE_BUFFER), resource.type}};
    const bool isMutable = resource.type == TYPE(SAMPLED_IMAGE);
    const DescriptorBuffer descriptors(device, {{TYPE(STORAGE_BUFFER)}, isMutable ? changing : Binding{resource.type}},
                                       2);
    descriptors.write(1, resource, 0, 1);
    descriptors.write(1, resource, 0, 0);
    descriptors.write(1, {resource.type}, 0, 0);
    const std::string start = "#extension GL_EXT_samplerless_texture_functions : require\nlayout(binding = 1) ";
    const Pipeline pipeline = device.pipelineOf({descriptors.layout()}, start + declaration + ";", expression);
    CHECK(device.dispatch(descriptors, pipeline, 1) == Words{5, 6, 7, 0});
    CHECK(device.dispatch(descriptors, pipeline, 0) == Words(4));
  }
}

TEST_CASE("lanes read texel buffers of different formats and lengths in one access") {
  const BufferDevice device;
  const Buffer buffer(device, Words{0x04030201, 0x08070605}, kBufferWithAddress);
  const DescriptorBuffer descriptors(device, {{TYPE(STORAGE_BUFFER)}, {TYPE(UNIFORM_TEXEL_BUFFER), 4}});
  uint32_t element = 0;
  for (const VkFormat format : {VK_FORMAT_R8_UINT, VK_FORMAT_R16_UINT, VK_FORMAT_R32_UINT, VK_FORMAT_R32G32_UINT})
    descriptors.write(1, resourceOf(TYPE(UNIFORM_TEXEL_BUFFER), buffer, format), element++);
  const Pipeline pipeline =
      device.pipelineOf({descriptors.layout()}, "layout(binding = 1) uniform usamplerBuffer t[4];",
                        "texelFetch(t[nonuniformEXT(i)], 1).x");
  CHECK(device.dispatch(descriptors, pipeline) == Words{2, 0x0403, 0x08070605, 0});
}

TEST_CASE("an inline uniform block lies in the descriptor buffer itself") {
  const BufferDevice device;
  const DescriptorBuffer descriptors(device, {{TYPE(STORAGE_BUFFER)}, {TYPE(INLINE_UNIFORM_BLOCK), 12}});
  VkDeviceSize offset = 0;
  COMMAND(device, vkGetDescriptorSetLayoutBindingOffsetEXT)(device, descriptors.layout(), 1, &offset);
  std::ranges::copy(Words{5, 6, 7, 8}, &descriptors.memory().mapped()[offset / 4]);
  const Pipeline pipeline = device.pipelineOf(
      {descriptors.layout()}, "layout(binding = 1) uniform B { uint a, b, c, d; };", "uvec4(a, b, c, d)[i]");
  CHECK(device.dispatch(descriptors, pipeline) == Words{5, 6, 7, 0});
}

TEST_CASE("an index into a binding of variable size stops at the end of the descriptor buffer") {
  const BufferDevice device;
  const Buffer first(device, Words{1}, kBufferWithAddress);
  const Buffer last(device, Words{2}, kBufferWithAddress);
  const auto bindings = [](uint32_t count) {
    return std::vector<Binding>{{TYPE(STORAGE_BUFFER)},
                                {TYPE(STORAGE_BUFFER), count, VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT}};
  };
  const DescriptorBuffer descriptors(device, bindings(2));
  descriptors.write(1, resourceOf(TYPE(STORAGE_BUFFER), first), 0);
  descriptors.write(1, resourceOf(TYPE(STORAGE_BUFFER), last), 1);
  const Pipeline pipeline =
      device.pipelineOf({createSetLayout(device, bindings(500000), kInBuffer)},
                        "layout(binding = 1) buffer B { uint word; } all[];", "all[nonuniformEXT(i * 100000)].word");
  CHECK(device.dispatch(descriptors, pipeline) == Words{1, 2, 2, 2});
}

TEST_CASE("embedded samplers and push descriptors work beside a descriptor buffer") {
  const BufferDevice device;
  const Image image = imageOf(device, {5, 6});
  const Sampler mirroring = createSampler(device, {.addressMode = VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT});
  const DescriptorBuffer descriptors(device, {{TYPE(STORAGE_BUFFER)}});
  const auto embedded =
      createSetLayout(device, {{.type = TYPE(SAMPLER), .immutableSamplers = mirroring.address()}},
                      kInBuffer | VK_DESCRIPTOR_SET_LAYOUT_CREATE_EMBEDDED_IMMUTABLE_SAMPLERS_BIT_EXT);
  const auto pushed = createSetLayout(device, {{TYPE(SAMPLED_IMAGE)}},
                                      kInBuffer | VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR);
  const Pipeline pipeline = device.pipelineOf(
      {descriptors.layout(), embedded, pushed},
      "layout(set = 1, binding = 0) uniform sampler s; layout(set = 2, binding = 0) uniform utexture2D t;",
      "textureLod(usampler2D(t, s), vec2(0.25 + 0.5 * i), 0).x");
  const Descriptor texture = sampledImage(image.view());
  const VkWriteDescriptorSet write = texture.asWrite(VK_NULL_HANDLE, 0);
  CHECK(device.dispatch(descriptors, pipeline, 0, [&](Commands& commands) {
    COMMAND(device, vkCmdBindDescriptorBufferEmbeddedSamplersEXT)(commands, pipeline.bindPoint(), pipeline.layout(), 1);
    COMMAND(device, vkCmdPushDescriptorSet)(commands, pipeline.bindPoint(), pipeline.layout(), 2, 1, &write);
  }) == Words{5, 6, 6, 5});
}

TEST_CASE("a replayed view and sampler give the bytes that were captured, once their places are free") {
  const CapturedStderr messages;
  const BufferDevice device;
  const Image image = imageOf(device, {5});
  const auto makeView = [&](const void* next) {
    const VkImageViewCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                     .pNext = next,
                                     .flags = VK_IMAGE_VIEW_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT,
                                     .image = image,
                                     .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                     .format = VK_FORMAT_R32_UINT,
                                     .subresourceRange = kAllColors};
    return Owned<VkImageView>(device, vkCreateImageView, vkDestroyImageView, info);
  };
  const auto makeSampler = [&](const void* next) {
    const VkSamplerCreateInfo info{VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO, next,
                                   VK_SAMPLER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT};
    return Sampler(device, vkCreateSampler, vkDestroySampler, info);
  };
  Owned<VkImageView> view = makeView(nullptr);
  Sampler sampler = makeSampler(nullptr);
  const DescriptorBuffer descriptors(device, {{TYPE(STORAGE_BUFFER)}, {TYPE(COMBINED_IMAGE_SAMPLER)}});
  const VkDescriptorImageInfo both{sampler, view};
  const VkDescriptorGetInfoEXT info{VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT,
                                    nullptr,
                                    TYPE(COMBINED_IMAGE_SAMPLER),
                                    {.pCombinedImageSampler = &both}};
  COMMAND(device, vkGetDescriptorEXT)(device, &info, 32, &descriptors.memory().mapped()[4]);

  Counts data(2);
  const VkImageViewCaptureDescriptorDataInfoEXT ofView{VK_STRUCTURE_TYPE_IMAGE_VIEW_CAPTURE_DESCRIPTOR_DATA_INFO_EXT,
                                                       nullptr, view};
  const VkSamplerCaptureDescriptorDataInfoEXT ofSampler{VK_STRUCTURE_TYPE_SAMPLER_CAPTURE_DESCRIPTOR_DATA_INFO_EXT,
                                                        nullptr, sampler};
  check(COMMAND(device, vkGetImageViewOpaqueCaptureDescriptorDataEXT)(device, &ofView, &data.front()));
  check(COMMAND(device, vkGetSamplerOpaqueCaptureDescriptorDataEXT)(device, &ofSampler, &data.back()));
  constexpr VkStructureType kReplay = VK_STRUCTURE_TYPE_OPAQUE_CAPTURE_DESCRIPTOR_DATA_CREATE_INFO_EXT;
  const VkOpaqueCaptureDescriptorDataCreateInfoEXT replays[] = {{kReplay, nullptr, &data.front()},
                                                                {kReplay, nullptr, &data.back()}};
  CHECK(resultOf([&] { makeView(&replays[0]); }) == VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);

  view = {};
  sampler = {};
  const Owned<VkImageView> stranger = makeView(nullptr);
  view = makeView(&replays[0]);
  sampler = makeSampler(&replays[1]);
  const Pipeline pipeline = device.pipelineOf({descriptors.layout()}, "layout(binding = 1) uniform usampler2D t;",
                                              "textureLod(t, vec2(i), 0).x");
  CHECK(device.dispatch(descriptors, pipeline) == Words(4, 5));
}

TEST_CASE("a set in a descriptor buffer that is not bound fails the recording, with the reason") {
  const CapturedStderr messages;
  const BufferDevice device;
  const DescriptorBuffer descriptors(device, {{TYPE(STORAGE_BUFFER)}});
  const Pipeline pipeline = device.pipelineOf({descriptors.layout()}, "", "1");
  CHECK(resultOf([&] { run(device, [&](Commands& commands) { descriptors.select(commands, pipeline); }); }) !=
        VK_SUCCESS);
  CHECK_THAT(device.driverMessages().at(0), containsText("descriptor buffer 0, where no buffer is bound"));
}

}  // namespace
}  // namespace tuff::client
