// Commands that take device addresses in place of buffers, and copies whose arguments lie in memory.
#include "base/vulkan_commands.h"
#include "conformance/support/features.h"
#include "tools/client/sparse.h"

namespace tuff::client {
namespace {

constexpr BufferOptions kAddressed{.usage = kCommonBufferUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT |
                                            VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT};

DeviceOptions withAddressCommands() {
  return {
      .robustness = {.bufferAccess2 = true},
      .extensions = {"VK_KHR_device_address_commands", "VK_KHR_copy_memory_indirect", "VK_EXT_conditional_rendering"}};
}

// In words.
VkDeviceAddressRangeKHR rangeOf(const Buffer& buffer, uint32_t first, uint32_t count) {
  return {buffer.deviceAddress() + first * sizeof(uint32_t), count * sizeof(uint32_t)};
}

VkStridedDeviceAddressRangeKHR stridedRangeOf(const Buffer& buffer, VkDeviceSize stride) {
  return {buffer.deviceAddress(), buffer.size(), stride};
}

TEST_CASE("fills, updates and copies take address ranges") {
  const Device14 device(withAddressCommands());
  const Buffer buffer(device, Words(6), kAddressed);
  run(device, [&](Commands& commands) {
    const VkDeviceAddressRangeKHR filled = rangeOf(buffer, 0, 2);
    COMMAND(device, vkCmdFillMemoryKHR)(commands, &filled, 0, 7);
    const VkDeviceAddressRangeKHR updated = rangeOf(buffer, 2, 2);
    const uint32_t word = 8;
    COMMAND(device, vkCmdUpdateMemoryKHR)(commands, &updated, 0, sizeof word, &word);
    commands.barrier();
    const VkDeviceMemoryCopyKHR region{.srcRange = rangeOf(buffer, 1, 2), .dstRange = rangeOf(buffer, 4, 2)};
    const VkCopyDeviceMemoryInfoKHR copy{.regionCount = 1, .pRegions = &region};
    COMMAND(device, vkCmdCopyMemoryKHR)(commands, &copy);
  });
  CHECK(buffer.read() == Words{7, 7, 8, 0, 7, 8});
}

TEST_CASE("an image is copied from one address range and to another, each with its own row length") {
  const Device14 device(withAddressCommands());
  const Image image(device, {.format = VK_FORMAT_R32_UINT, .width = 2, .height = 2});
  const Buffer buffer(device, Words{1, 2, 9, 3, 4, 0, 0, 0, 0}, kAddressed);
  run(device, [&](Commands& commands) {
    VkDeviceMemoryImageCopyKHR region{.addressRange = rangeOf(buffer, 0, 5),
                                      .addressRowLength = 3,
                                      .imageSubresource = image.subresource(),
                                      .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                      .imageExtent = image.extent()};
    const VkCopyDeviceMemoryImageInfoKHR copy{.image = image, .regionCount = 1, .pRegions = &region};
    COMMAND(device, vkCmdCopyMemoryToImageKHR)(commands, &copy);
    commands.barrier();
    region.addressRange = rangeOf(buffer, 5, 4);
    region.addressRowLength = 0;
    COMMAND(device, vkCmdCopyImageToMemoryKHR)(commands, &copy);
  });
  CHECK(buffer.read() == Words{1, 2, 9, 3, 4, 1, 2, 3, 4});
}

TEST_CASE("a draw takes its vertices, indices, arguments and count from addresses, and stays inside their ranges") {
  const Device14 device(withAddressCommands());
  const Buffer vertices(device, Words{10, 0, 11, 0, 12, 0, 13, 0}, kAddressed);
  const Buffer indices(device, Words{2, 1, 3, 1}, kAddressed);
  const Buffer arguments(
      device, std::vector<VkDrawIndexedIndirectCommand>{{3, 1, 0, 0, 0}, {1, 1, 3, 0, 1}, {1, 1, 0, 0, 2}}, kAddressed);
  const Buffer count(device, Words{2}, kAddressed);
  const Buffer seen(device, Words(12, 99));
  const Image target(device, {});
  render(device, {.colors = {&target}},
         {.vertex = R"(
            layout(location = 0) in uint value;
            layout(binding = 0) buffer Seen { uint seen[3][4]; };
            void main() { seen[gl_InstanceIndex][gl_VertexIndex] = value; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; })",
          .vertexBindings = {{0, 4}},
          .vertexAttributes = {{0, 0, VK_FORMAT_R32_UINT, 0}},
          .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
          .dynamicStates = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE}},
         [&](Commands& commands) {
           const VkBindVertexBuffer3InfoKHR threeVertices{.setStride = VK_TRUE,
                                                          .addressRange = {vertices.deviceAddress(), 24, 8}};
           COMMAND(device, vkCmdBindVertexBuffers3KHR)(commands, 0, 1, &threeVertices);
           const VkBindIndexBuffer3InfoKHR threeIndices{.addressRange = rangeOf(indices, 0, 3),
                                                        .indexType = VK_INDEX_TYPE_UINT32};
           COMMAND(device, vkCmdBindIndexBuffer3KHR)(commands, &threeIndices);
           const VkDrawIndirectCount2InfoKHR draws{
               .addressRange = stridedRangeOf(arguments, sizeof(VkDrawIndexedIndirectCommand)),
               .countAddressRange = rangeOf(count, 0, 1),
               .maxDrawCount = 3};
           COMMAND(device, vkCmdDrawIndexedIndirectCount2KHR)(commands, &draws);
         },
         {storageBuffer(seen)});
  CHECK(seen.read() == Words{99, 11, 12, 0, 10, 99, 99, 99, 99, 99, 99, 99});
}

TEST_CASE("a dispatch takes its size and its condition from addresses") {
  const Device14 device(withAddressCommands());
  const uint32_t predicate = GENERATE(0, 1);
  const Buffer arguments(device, Words{predicate, 2, 3, 1}, kAddressed);
  const Buffer groups(device, Words{0});
  const DescriptorSet set(device, {storageBuffer(groups)});
  const Pipeline pipeline = Pipeline::compute(
      device, {.shader = "layout(binding = 0) buffer Groups { uint groups; }; void main() { atomicAdd(groups, 1); }",
               .sets = {set.layout()}});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set});
    const VkConditionalRenderingBeginInfo2EXT condition{.addressRange = rangeOf(arguments, 0, 1)};
    COMMAND(device, vkCmdBeginConditionalRendering2EXT)(commands, &condition);
    const VkDispatchIndirect2InfoKHR dispatch{.addressRange = rangeOf(arguments, 1, 3)};
    COMMAND(device, vkCmdDispatchIndirect2KHR)(commands, &dispatch);
    COMMAND(device, vkCmdEndConditionalRenderingEXT)(commands);
  });
  CHECK(groups.read() == Words{6 * predicate});
}

TEST_CASE("transform feedback takes its buffer and its counter from addresses, and skips an unbound block") {
  DeviceOptions options = withAddressCommands();
  options.extensions.push_back("VK_EXT_transform_feedback");
  const Device14 device(options);
  const SparseBuffer captured(device, 2, kCommonBufferUsage | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT);
  const Owned<VkDeviceMemory> memory = captured.allocate(1);
  captured.bind(1, {memory, 0});
  const Buffer counter(device, Words{kSparseBlock - 8},
                       {kAddressed.usage | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT});
  render(device, {.extent = {1, 1}},
         {.vertex = R"(
            layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out uint id;
            void main() { id = gl_VertexIndex + 1; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; })",
          .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
         [&](Commands& commands) {
           const VkBindTransformFeedbackBuffer2InfoEXT target{
               .addressRange = {captured.deviceAddress(), 2 * kSparseBlock}};
           COMMAND(device, vkCmdBindTransformFeedbackBuffers2EXT)(commands, 0, 1, &target);
           const VkBindTransformFeedbackBuffer2InfoEXT counted{.addressRange = rangeOf(counter, 0, 1)};
           COMMAND(device, vkCmdBeginTransformFeedback2EXT)(commands, 0, 1, &counted);
           commands.draw(4);
           COMMAND(device, vkCmdEndTransformFeedback2EXT)(commands, 0, 1, &counted);
         });
  const Words words = captured.read();
  CHECK(Words(&words[words.size() / 2 - 2], &words[words.size() / 2 + 2]) == Words{0, 0, 3, 4});
  CHECK(counter.read() == Words{kSparseBlock + 8});
}

TEST_CASE("an indirect copy reads its arguments when it runs, and skips with a message one that leaves its buffer") {
  const CapturedStderr messages;
  const Device14 device(withAddressCommands());
  const Buffer buffer(device, Words{1, 2, 0, 0, 0}, kAddressed);
  const VkDeviceAddress start = buffer.deviceAddress();
  const Buffer arguments(device, std::vector<VkCopyMemoryIndirectCommandKHR>(3), kAddressed);
  Commands commands(device);
  const VkCopyMemoryIndirectInfoKHR copy{
      .copyCount = 3, .copyAddressRange = stridedRangeOf(arguments, sizeof(VkCopyMemoryIndirectCommandKHR))};
  COMMAND(device, vkCmdCopyMemoryIndirectKHR)(commands, &copy);
  const std::span written = arguments.mapped<VkCopyMemoryIndirectCommandKHR>();
  written[0] = {start + 4, start + 8, 4};
  written[1] = {start, start + 16, 8};
  written[2] = {start, start + 12, 4};
  commands.submitAndWait();
  CHECK(buffer.read() == Words{1, 2, 2, 1, 0});
  CHECK_THAT(device.driverMessages().at(0), containsText("copy 1 of an indirect copy: its destination"));
}

TEST_CASE("an indirect copy to an image skips with a message a region that leaves the image or the buffer") {
  const CapturedStderr messages;
  const Device14 device(withAddressCommands());
  const Image image(device, {.format = VK_FORMAT_R32_UINT, .width = 2, .height = 2});
  image.write(Words(4));
  const Buffer texels(device, Words{1, 2, 3}, kAddressed);
  const VkDeviceAddress start = texels.deviceAddress();
  const std::vector layers(3, image.subresource());
  const Buffer arguments(
      device,
      std::vector<VkCopyMemoryToImageIndirectCommandKHR>{{start, 2, 0, layers[0], {1, 0, 0}, {1, 2, 1}},
                                                         {start, 0, 0, layers[0], {1, 0, 0}, {2, 1, 1}},
                                                         {start, 0, 0, layers[0], {0, 0, 0}, {2, 2, 1}}},
      kAddressed);
  const VkCopyMemoryToImageIndirectInfoKHR copy{
      .copyCount = 3,
      .copyAddressRange = stridedRangeOf(arguments, sizeof(VkCopyMemoryToImageIndirectCommandKHR)),
      .dstImage = image,
      .dstImageLayout = VK_IMAGE_LAYOUT_GENERAL,
      .pImageSubresources = layers.data()};
  run(device, [&](Commands& commands) { COMMAND(device, vkCmdCopyMemoryToImageIndirectKHR)(commands, &copy); });
  CHECK(image.read() == Words{0, 1, 0, 3});
  CHECK_THAT(device.driverMessages().at(0), containsText("outside the image"));
  CHECK_THAT(device.driverMessages().at(1), containsText("its source"));
}

TEST_CASE("an indirect copy names the slices of a 3D image as layers") {
  const Device14 device(withAddressCommands());
  const Image image(device, {.format = VK_FORMAT_R32_UINT, .depth = 4, .type = VK_IMAGE_VIEW_TYPE_3D});
  image.write(Words(4));
  const Buffer texels(device, Words{1, 2}, kAddressed);
  const VkImageSubresourceLayers slices{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 2};
  const Buffer arguments(
      device, std::vector<VkCopyMemoryToImageIndirectCommandKHR>{{texels.deviceAddress(), 0, 0, slices, {}, {1, 1, 1}}},
      kAddressed);
  const VkCopyMemoryToImageIndirectInfoKHR copy{.copyCount = 1,
                                                .copyAddressRange = stridedRangeOf(arguments, arguments.size()),
                                                .dstImage = image,
                                                .dstImageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                                .pImageSubresources = &slices};
  run(device, [&](Commands& commands) { COMMAND(device, vkCmdCopyMemoryToImageIndirectKHR)(commands, &copy); });
  CHECK(image.read() == Words{0, 1, 2, 0});
}

}  // namespace
}  // namespace tuff::client
