// The limits of images, buffers, memory and descriptors, each at its value. Only the ends of a large one are touched.
#include "base/vulkan_descriptors.h"
#include "conformance/support/features.h"
#include "conformance/support/skip.h"
#include "tools/client/robustness.h"
#include "tools/client/stages.h"

namespace tuff::client {
namespace {

bool hasRoomFor(const Device& device, VkDeviceSize bytes) {
  VkPhysicalDeviceMemoryProperties memory;
  vkGetPhysicalDeviceMemoryProperties(device.physicalDevice(), &memory);
  const bool hasRoom = bytes < memory.memoryHeaps[0].size;
  if (!hasRoom) reportSkipped("this machine's heap cannot hold " + std::to_string(bytes) + " bytes");
  return hasRoom;
}

TEST_CASE("the last texel of each largest image is copied, stored, fetched and sampled") {
  const TestDevice device(deviceWith(Mode::Robust2));
  const VkPhysicalDeviceLimits& limits = device.properties().limits;
  const uint32_t line = limits.maxImageDimension1D;
  const uint32_t flat = limits.maxImageDimension2D;
  const uint32_t deep = limits.maxImageDimension3D;
  const uint32_t cube = limits.maxImageDimensionCube;
  const uint32_t layers = limits.maxImageArrayLayers;
  struct Row {
    VkImageViewType view;
    const char* glsl;  // The type's ending, the last texel, and the point to sample.
    VkFormat format;
    VkExtent3D extent;
    uint32_t layers;
    uint32_t levels = 1;
  };
  constexpr VkFormat kSmall = VK_FORMAT_R8_UNORM;
  constexpr const char* kArray = "2DArray, size - 1, vec3(1 - 0.5 / size.xy, size.z - 1)";
  constexpr const char* kVolume = "3D, size - 1, 1 - 0.5 / size";
  const Row kRows[] = {
      {VK_IMAGE_VIEW_TYPE_1D_ARRAY,
       "1DArray, size.xy - 1, vec2(1 - 0.5 / size.x, size.y - 1)",
       kSmall,
       {line, 1, 1},
       layers},
      {VK_IMAGE_VIEW_TYPE_2D, "2D, size.xy - 1, 1 - 0.5 / size.xy", VK_FORMAT_R8G8B8A8_UNORM, {flat, flat, 1}, 1, 15},
      {VK_IMAGE_VIEW_TYPE_2D, "2D, size.xy - 1, 1 - 0.5 / size.xy", VK_FORMAT_R16G16B16A16_UNORM, {flat, flat, 1}, 1},
      {VK_IMAGE_VIEW_TYPE_2D_ARRAY, kArray, kSmall, {1024, 1024, 1}, layers},
      {VK_IMAGE_VIEW_TYPE_3D, kVolume, kSmall, {deep, deep, 500}, 1},
      {VK_IMAGE_VIEW_TYPE_3D, kVolume, kSmall, {500, deep, deep}, 1},
      {VK_IMAGE_VIEW_TYPE_CUBE, "Cube, ivec3(size.xy - 1, 5), vec3(1.0 / size.xy - 1, -1)", kSmall, {cube, cube, 1}, 6},
  };
  if (!hasRoomFor(device, 1ULL << 31)) return;
  const Sampler sampler =
      createSampler(device, {.filter = VK_FILTER_LINEAR, .addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE});
  for (const Row& row : kRows) {
    CAPTURE(row.glsl, row.format);
    const VkImageType type = row.view == VK_IMAGE_VIEW_TYPE_3D         ? VK_IMAGE_TYPE_3D
                             : row.view == VK_IMAGE_VIEW_TYPE_1D_ARRAY ? VK_IMAGE_TYPE_1D
                                                                       : VK_IMAGE_TYPE_2D;
    const BareImage image(
        device, {.flags = row.view == VK_IMAGE_VIEW_TYPE_CUBE ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0U,
                 .imageType = type,
                 .format = row.format,
                 .extent = row.extent,
                 .mipLevels = row.levels,
                 .arrayLayers = row.layers,
                 .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                          VK_IMAGE_USAGE_TRANSFER_DST_BIT});
    const auto view = image.createView({.viewType = row.view});
    const Buffer texel(device, std::vector<uint8_t>(8, 51));
    const auto last =
        std::bit_cast<VkOffset3D>(VkExtent3D{row.extent.width - 1, row.extent.height - 1, row.extent.depth - 1});
    const VkBufferImageCopy region{0, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, row.layers - 1, 1}, last, {1, 1, 1}};
    run(device, [&](Commands& c) { vkCmdCopyBufferToImage(c, texel, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region); });
    const Vec4 seen = evaluateVectors(device, 1, R"(
      #extension GL_EXT_shader_image_load_formatted : require
      ivec3 widened(ivec2 size) { return ivec3(size, 1); }
      ivec3 widened(ivec3 size) { return size; }
      #define DECLARE(kind, last, point) \
        layout(binding = 0) uniform sampler##kind sampled; \
        layout(binding = 1) uniform image##kind stored; \
        vec4 readAndStore() { \
          ivec3 size = widened(imageSize(stored)); \
          vec4 seen = vec4(textureLod(sampled, point, 0).x, imageLoad(stored, last).x, textureQueryLevels(sampled), 0); \
          imageStore(stored, last, vec4(0.4)); \
          return seen; \
        }
      DECLARE()" + std::string(row.glsl) + ")",
                                      "readAndStore()", {combinedSampler(view, sampler), storageImage(view)})[0];
    checkNear(seen, {0.2, 0.2, static_cast<float>(row.levels)}, 1e-3);
    run(device, [&](Commands& c) { vkCmdCopyImageToBuffer(c, image, VK_IMAGE_LAYOUT_GENERAL, texel, 1, &region); });
    CHECK(texel.read<uint8_t>()[0] == 102);
  }
}

constexpr VkDeviceSize kGibibyte = 1 << 30;

// A buffer at the end of the largest allocation. It has all of that, or as many words as a signed index can count.
class LargestBuffer {
 public:
  explicit LargestBuffer(const Device& device, VkBufferUsageFlags usage)
      : size(std::min(allocationSize(device), 8 * kGibibyte)),
        handle_(
            device, vkCreateBuffer, vkDestroyBuffer,
            VkBufferCreateInfo{VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, size, kCommonBufferUsage | usage}) {
    const VkMemoryAllocateFlagsInfo addressed{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, nullptr,
                                              VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    const VkDeviceSize total = allocationSize(device);
    memory_ = device.allocate({total, 1, 1}, true, &addressed);
    check(vkBindBufferMemory(device, handle_, memory_, total - size));
    check(vkMapMemory(device, memory_, total - 64, 64, 0, reinterpret_cast<void**>(&lastWords_)));
  }

  static VkDeviceSize allocationSize(const Device& device) {
    return device
        .properties<VkPhysicalDeviceVulkan11Properties>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES)
        .maxMemoryAllocationSize;
  }

  operator VkBuffer() const { return handle_; }
  // Counted from 1.
  uint32_t& fromEnd(uint32_t word) const { return lastWords_[16 - word]; }

  const VkDeviceSize size;

 private:
  Owned<VkDeviceMemory> memory_;
  Owned<VkBuffer> handle_;
  uint32_t* lastWords_ = nullptr;
};

TEST_CASE("shaders reach the last word of the longest ranges of the largest buffer, in every mode") {
  for (const Mode mode : {Mode::Disabled, Mode::Robust, Mode::Robust2}) {
    const TestDevice device(deviceWith(mode));
    if (!hasRoomFor(device, LargestBuffer::allocationSize(device))) return;
    const VkPhysicalDeviceLimits& limits = device.properties().limits;
    const LargestBuffer buffer(device, VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT);
    for (uint32_t word = 1; word <= 16; ++word) buffer.fromEnd(word) = word;
    const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer};
    const Buffer address(device,
                         Counts{vkGetBufferDeviceAddress(device, &info) + buffer.size - 2 * kGibibyte, kGibibyte / 2});
    const auto texels = Owned<VkBufferView>(
        device, vkCreateBufferView, vkDestroyBufferView,
        VkBufferViewCreateInfo{VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, buffer, VK_FORMAT_R32_UINT,
                               buffer.size - 4 * limits.maxTexelBufferElements, VK_WHOLE_SIZE});
    CHECK(evaluate(device, 16, R"(
      #extension GL_EXT_buffer_reference : require
      layout(binding = 1) buffer Storage { uint words[]; };
      layout(binding = 2) uniform Uniform { uvec4 rows[4096]; };
      layout(binding = 3) uniform usamplerBuffer texels;
      layout(buffer_reference) buffer Whole { uint words[]; };
      layout(binding = 4) buffer Address { Whole whole; uint count; };)",
                   R"(
      uint back = 1 + i * 7 % 16;
      result = words[words.length() - back] + words[words.length() - 16 + i] + words[words.length() - 1] << 24 |
               rows[(16384 - back) / 4][(16384 - back) % 4] << 16 | texelFetch(texels, textureSize(texels) - int(back)).x << 8 |
               whole.words[count - back];)",
                   {storageBuffer(buffer, buffer.size - limits.maxStorageBufferRange / 4 * 4),
                    uniformBuffer(buffer, buffer.size - limits.maxUniformBufferRange), uniformTexelBuffer(texels),
                    storageBuffer(address)}) ==
          tabulate(16, [](uint32_t i) { return (1 + i * 7 % 16) * 0x01010101 + ((17 - i) << 24); }));
  }
}

TEST_CASE("a pipeline that is older than a long range reaches its end, also one that a cache gave for an identifier") {
  const ScopedVariable eager("TUFF_COMPILE", "eager");
  const ScopedVariable noDiskCache("TUFF_CACHE", "off");
  const Spirv code = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(
    layout(binding = 0) buffer Storage { uint words[]; };
    void main() { atomicAdd(words[words.length() - 1], words.length()); })");
  std::vector<char> cached;
  for (const bool isByIdentifier : {false, true}) {
    const Device14 device(deviceWith(Mode::Robust2, {"VK_EXT_shader_module_identifier"}));
    if (!hasRoomFor(device, LargestBuffer::allocationSize(device))) return;
    const Buffer small(device, Words(3));
    const DescriptorSet shortSet(device, {storageBuffer(small)});
    const Owned<VkPipelineLayout> layout = createPipelineLayout(device, {shortSet.layout()});
    const VkShaderModuleCreateInfo module{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, 4 * code.size(),
                                          code.data()};
    VkShaderModuleIdentifierEXT identifier{VK_STRUCTURE_TYPE_SHADER_MODULE_IDENTIFIER_EXT};
    COMMAND(device, vkGetShaderModuleCreateInfoIdentifierEXT)(device, &module, &identifier);
    const VkPipelineShaderStageModuleIdentifierCreateInfoEXT given{
        VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_MODULE_IDENTIFIER_CREATE_INFO_EXT, nullptr, identifier.identifierSize,
        identifier.identifier};
    const VkComputePipelineCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .flags = isByIdentifier ? VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT : 0U,
        .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                  .pNext = isByIdentifier ? static_cast<const void*>(&given) : &module,
                  .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                  .pName = "main"},
        .layout = layout};
    const Owned<VkPipelineCache> cache = createPipelineCache(device, cached);
    VkPipeline handle = VK_NULL_HANDLE;
    REQUIRE(vkCreateComputePipelines(device, cache, 1, &info, nullptr, &handle) == VK_SUCCESS);
    const Owned<VkPipeline> pipeline(device, handle, vkDestroyPipeline);
    cached = pipelineCacheData(device, cache);
    const auto dispatch = [&](VkDescriptorSet set) {
      run(device, [&](Commands& commands) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 0, nullptr);
        commands.dispatch(1);
      });
    };

    dispatch(shortSet);
    const LargestBuffer buffer(device, 0);
    dispatch(DescriptorSet(device, {storageBuffer(buffer, buffer.size - 3 * kGibibyte)}));
    dispatch(shortSet);
    CHECK(buffer.fromEnd(1) == 3 * kGibibyte / 4);
    CHECK(small.read() == Words{0, 0, 6});
  }
}

TEST_CASE("with 64-bit indexing a shader reaches the end of a range of 4 GiB and more, and nothing past it") {
  const Device14 device(deviceWith(Mode::Robust2, {"VK_EXT_shader_64bit_indexing"}));
  if (!hasRoomFor(device, LargestBuffer::allocationSize(device))) return;
  const LargestBuffer buffer(device, 0);
  for (uint32_t word = 1; word <= 16; ++word) buffer.fromEnd(word) = word;
  const Buffer results(device, Words(4));
  const DescriptorSet set(device, {storageBuffer(results), storageBuffer(buffer, 0, buffer.size - 8)});
  const VkPipelineCreateFlags2CreateInfo flags{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr,
                                               VK_PIPELINE_CREATE_2_64_BIT_INDEXING_BIT_EXT};
  const Pipeline pipeline = Pipeline::compute(device, {.shader = R"(
    layout(local_size_x = 4) in;
    layout(binding = 0) buffer Results { uint results[]; };
    layout(binding = 1) buffer Storage { uint words[]; };
    void main() {
      uint at = words.length() - 2 + gl_LocalInvocationIndex;
      results[gl_LocalInvocationIndex] = words[at];
      words[at] = 77;
    })",
                                                       .sets = {set.layout()},
                                                       .next = &flags});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set});
    commands.dispatch(1);
  });
  CHECK(results.read() == Words{4, 3, 0, 0});
  CHECK(tabulate(5, [&](uint32_t i) { return buffer.fromEnd(5 - i); }) == Words{5, 77, 77, 2, 1});
}

TEST_CASE("transfers, indices, vertices and transform feedback reach the end of the largest buffer") {
  for (const Mode mode : {Mode::Disabled, Mode::Robust2}) {
    const TestDevice device(deviceWith(mode, {"VK_EXT_transform_feedback"}));
    if (!hasRoomFor(device, LargestBuffer::allocationSize(device))) return;
    const LargestBuffer buffer(device, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT |
                                           VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT);
    const auto words = static_cast<uint32_t>(buffer.size / 4);
    // From the end: the captured word, the vertex, its index, and the capture's counter.
    const Buffer tail(device, Words{2 * kGibibyte - 4, words - 2});
    run(device, [&](Commands& commands) {
      const VkBufferCopy region{0, buffer.size - 16, 8};
      vkCmdCopyBuffer(commands, tail, buffer, 1, &region);
      vkCmdFillBuffer(commands, buffer, buffer.size - 8, VK_WHOLE_SIZE, 41);
    });
    render(device, {.extent = {1, 1}},
           {.vertex = R"(
              layout(location = 0) in uint given;
              layout(location = 0, xfb_offset = 0) out uint captured;
              void main() { captured = given + 1; gl_PointSize = 1; })",
            .vertexBindings = {{0, 4}},
            .vertexAttributes = {{0, 0, VK_FORMAT_R32_UINT}},
            .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
           [&](Commands& commands) {
             const VkBuffer handle = buffer;
             const VkDeviceSize start = buffer.size - 2 * kGibibyte;
             const VkDeviceSize counter = buffer.size - 16;
             commands.bindVertices(buffer);
             vkCmdBindIndexBuffer(commands, buffer, 0, VK_INDEX_TYPE_UINT32);
             COMMAND(device, vkCmdBindTransformFeedbackBuffersEXT)(commands, 0, 1, &handle, &start, nullptr);
             COMMAND(device, vkCmdBeginTransformFeedbackEXT)(commands, 0, 1, &handle, &counter);
             vkCmdDrawIndexed(commands, 1, 1, words - 3, 0, 0);
             COMMAND(device, vkCmdEndTransformFeedbackEXT)(commands, 0, 1, &handle, &counter);
           });
    CHECK(buffer.fromEnd(1) == 42);
    CHECK(buffer.fromEnd(4) == 2 * kGibibyte);
  }
}

TEST_CASE(
    "as many samplers as the limit can exist, each with its own border colour, and more allocations than mappings") {
  const Device14 device({.extensions = {"VK_EXT_custom_border_color"}});
  const uint32_t count = device.properties().limits.maxSamplerAllocationCount;
  std::vector<VkSampler> samplers(count);
  VkSamplerCustomBorderColorCreateInfoEXT custom{VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT};
  const VkSamplerCreateInfo info{.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                 .pNext = &custom,
                                 .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                                 .borderColor = VK_BORDER_COLOR_INT_CUSTOM_EXT};
  for (VkSampler& sampler : samplers) {
    ++custom.customBorderColor.uint32[0];
    check(vkCreateSampler(device, &info, nullptr, &sampler));
  }
  const Image image(device, {.format = VK_FORMAT_R32_UINT});
  CHECK(evaluate(device, 1, "layout(binding = 1) uniform usampler2D t;", "result = textureLod(t, vec2(2), 0).x;",
                 {combinedSampler(image.view(), samplers.back())}) == Words{count});
  for (const VkSampler sampler : samplers) vkDestroySampler(device, sampler, nullptr);

  // No machine has room for the limit on allocations. Linux gives a process 65,530 mappings.
  std::vector<Owned<VkDeviceMemory>> allocations(70'000);
  for (auto& memory : allocations) memory = device.allocate({64, 1, 1}, true);
  CHECK(evaluate(device, 1, "", "result = 5;") == Words{5});
}

TEST_CASE("a stage reaches the last of as many descriptors of each type as it may have") {
  const Device14 device;
  const uint32_t count = device.properties().limits.maxPerStageResources - 1;  // One is for the result.
  const Buffer number(device, Words(4, 7));
  const Image image(device, {.format = VK_FORMAT_R32_UINT});
  image.write(Words{7});
  const Sampler sampler = createSampler(device);
  struct Row {
    Descriptor descriptor;
    const char* declaration;
    const char* read;
  };
  const Row kRows[] = {
      {uniformBuffer(number), "uniform U { uint value; }", "last.value"},
      {storageBuffer(number), "buffer B { uint value; }", "last.value"},
      {combinedSampler(image.view(), sampler), "uniform usampler2D", "textureLod(last, vec2(0), 0).x"},
      {storageImage(image.view()), "layout(r32ui) uniform uimage2D", "imageLoad(last, ivec2(0)).x"},
  };
  for (const Row& row : kRows) {
    CAPTURE(row.declaration);
    const Buffer result(device, Words{count - 1});
    const DescriptorSet set =
        DescriptorSet::unwritten(device, {{{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER},
                                           {row.descriptor.type, count, VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT}}});
    set.write(0, storageBuffer(result));
    set.write(1, row.descriptor, count - 1);
    runComputeWith(device,
                   "#define last many[result]\nlayout(binding = 0) buffer R { uint result; };\nlayout(binding = 1) " +
                       std::string(row.declaration) + " many[" + std::to_string(count) +
                       "];\nvoid main() { result = " + row.read + "; }",
                   set);
    CHECK(result.read() == Words{7});
  }
}

TEST_CASE("a layout of as many descriptors as a set may have is supported and can be allocated") {
  const Device14 device;
  const uint32_t half =
      device.properties<VkPhysicalDeviceVulkan11Properties>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES)
          .maxPerSetDescriptors /
      2;
  const VkDescriptorSetLayoutBinding bindings[] = {
      {0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, half, VK_SHADER_STAGE_ALL},
      {1, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, half, VK_SHADER_STAGE_FRAGMENT_BIT}};
  const VkDescriptorSetLayoutCreateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, 2,
                                             bindings};
  VkDescriptorSetLayoutSupport support{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_SUPPORT};
  vkGetDescriptorSetLayoutSupport(device, &info, &support);
  CHECK(support.supported);
  CHECK_NOTHROW(
      DescriptorSet::unwritten(device, {{{bindings[0].descriptorType, half}, {bindings[1].descriptorType, half}}}));
}

TEST_CASE("a dispatch has as many sets, dynamic buffers and inline blocks as it may, each block at its full size") {
  const Device14 device({.extensions = {"VK_KHR_maintenance7"}});
  const VkPhysicalDeviceLimits& limits = device.properties().limits;
  const auto inlined =
      device.properties<VkPhysicalDeviceVulkan13Properties>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES);
  const uint32_t count = limits.maxBoundDescriptorSets;
  REQUIRE(Words{limits.maxDescriptorSetUniformBuffersDynamic / 2, limits.maxDescriptorSetStorageBuffersDynamic / 2,
                inlined.maxDescriptorSetInlineUniformBlocks,
                inlined.maxInlineUniformBlockSize / 2048} == Words(4, count));
  // Each buffer is at the least alignment, and holds its own number.
  const uint32_t step = std::max(limits.minUniformBufferOffsetAlignment, limits.minStorageBufferOffsetAlignment);
  const Buffer numbers(device, tabulate(count * step, [&](uint32_t word) { return 4 * word / step; }));
  std::vector<DescriptorSet> sets;
  std::vector<VkDescriptorSetLayout> layouts;
  for (uint32_t i = 0; i < count; ++i) {
    const DescriptorSet& set = sets.emplace_back(DescriptorSet::unwritten(
        device, {{{VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, 2},
                  {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC, 2},
                  {VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, inlined.maxInlineUniformBlockSize}}}));
    layouts.push_back(set.layout());
    for (uint32_t element = 0; element < 2; ++element) {
      set.write(0, dynamic(uniformBuffer(numbers, 0, 4)), element);
      set.write(1, dynamic(storageBuffer(numbers, 0, 4)), element);
    }
    const VkWriteDescriptorSetInlineUniformBlock bytes{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK,
                                                       nullptr, 4, &i};
    const VkWriteDescriptorSet write{
        VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, &bytes, set, 2, inlined.maxInlineUniformBlockSize - 4, 4,
        VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK};
    vkUpdateDescriptorSets(device, 1, &write, 0, nullptr);
  }
  const Pipeline pipeline = Pipeline::compute(
      device,
      {.shader = repeated(count, R"(
                 layout(set = @, binding = 0) uniform U@ { uint value; } u@[2];
                 layout(set = @, binding = 1) buffer S@ { uint value; } s@[2];
                 layout(set = @, binding = 2) uniform I@ { layout(offset = 65532) uint value; } i@;)") +
                 "void main() {" +
                 repeated(count, "s@[1].value = u@[0].value << 24 | u@[1].value << 16 | s@[0].value << 8 | i@.value;") +
                 "}",
       .sets = layouts});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {sets.begin(), sets.end()}, tabulate(4 * count, [&](uint32_t i) { return i * step; }));
    commands.dispatch(1);
  });
  CHECK(tabulate(count, [&](uint32_t i) { return numbers.mapped()[(4 * i + 3) * step / 4]; }) ==
        tabulate(count, [](uint32_t i) { return 4 * i * 0x01010100 + 0x010200 + i; }));
}

TEST_CASE("a draw has as many pushed descriptors and bytes of push constants as it may") {
  const TestDevice device({.extensions = {"VK_KHR_push_descriptor"}});
  const uint32_t count = device
                             .properties<VkPhysicalDevicePushDescriptorPropertiesKHR>(
                                 VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PUSH_DESCRIPTOR_PROPERTIES_KHR)
                             .maxPushDescriptors;
  const VkPushConstantRange range{VK_SHADER_STAGE_ALL, 0, device.properties().limits.maxPushConstantsSize};
  REQUIRE(range.size == 8 * count);
  const auto set = createSetLayout(device, {{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, count}},
                                   VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR);
  const Owned<VkPipelineLayout> layout(device, vkCreatePipelineLayout, vkDestroyPipelineLayout,
                                       VkPipelineLayoutCreateInfo{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                                                  nullptr, 0, 1, set.address(), 1, &range});
  const Buffer results(device, Words(4 * count));
  render(
      device, {.extent = {1, 1}},
      {.vertex =
           "layout(push_constant) uniform P { uvec2 pairs[32]; }; layout(binding = 0) buffer B { uvec2 pair; } b[32];"
           "void main() { for (int i = 0; i < 32; ++i) b[i].pair = pairs[i]; }",
       .customize = [&](GraphicsState& state) { state.pipeline.layout = layout; }},
      [&](Commands& commands) {
        vkCmdPushConstants(commands, layout, range.stageFlags, 0, range.size,
                           tabulate(2 * count, [](uint32_t i) { return i + 1; }).data());
        for (uint32_t i = 0; i < count; ++i) {
          const Descriptor descriptor = storageBuffer(results, 16 * i);
          const VkWriteDescriptorSet write = descriptor.asWrite(VK_NULL_HANDLE, 0, i);
          COMMAND(device, vkCmdPushDescriptorSetKHR)(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1, &write);
        }
        commands.draw(3);
      });
  CHECK(results.read() == tabulate(4 * count, [](uint32_t i) { return i % 4 < 2 ? i / 4 * 2 + i % 4 + 1 : 0; }));
}

TEST_CASE("offsets, the bias of the level of detail and the precision of filtering reach their limits") {
  const TestDevice device;
  const VkPhysicalDeviceLimits& limits = device.properties().limits;
  const Image ramp(device, {.format = VK_FORMAT_R32_SFLOAT, .width = 128, .levels = 8});
  for (uint32_t level = 0; level < 8; ++level)
    ramp.write(tabulate<float>(128 >> level, [&](uint32_t x) { return level ? 1000 * level : x; }), level);
  const auto sampled = [&](float bias, const std::string& expression) {
    const Sampler sampler = createSampler(
        device, {.filter = VK_FILTER_LINEAR, .mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR, .lodBias = bias});
    return evaluateVectors(device, 1, "layout(binding = 0) uniform sampler2D t; const vec2 p = vec2(64.5 / 128);",
                           "vec4(" + expression + ")", {combinedSampler(ramp.view(), sampler)})[0][0];
  };
  for (const int offset : {limits.minTexelOffset, static_cast<int>(limits.maxTexelOffset)})
    CHECK(sampled(0, "textureLodOffset(t, p, 0, ivec2(" + std::to_string(offset) + "))") == 64 + offset);
  for (const int offset : {limits.minTexelGatherOffset, static_cast<int>(limits.maxTexelGatherOffset)})
    CHECK(sampled(0, "textureGatherOffset(t, p, ivec2(i + " + std::to_string(offset) + "))") == 64 + offset);
  CHECK(sampled(limits.maxSamplerLodBias, "textureLod(t, p, 3 - " + std::to_string(limits.maxSamplerLodBias) + ")") ==
        3000);
  CHECK(sampled(-limits.maxSamplerLodBias, "textureLod(t, p, 3 + " + std::to_string(limits.maxSamplerLodBias) + ")") ==
        3000);
  const float texelSteps = 1 << limits.subTexelPrecisionBits;
  const float levelSteps = 1 << limits.mipmapPrecisionBits;
  CHECK(sampled(0, "textureLod(t, p + 1 / (128 * " + std::to_string(texelSteps) + "), 0)") == 64 + 1 / texelSteps);
  CHECK(sampled(0, "textureLod(t, p, 1 + 1 / " + std::to_string(levelSteps) + ")") == 1000 + 1000 / levelSteps);
}

}  // namespace
}  // namespace tuff::client
