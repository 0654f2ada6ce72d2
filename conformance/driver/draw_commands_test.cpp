// Indirect, multiple and conditional draws, and what each tells the vertex shader.
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

class Draws {
 public:
  // Each vertex that is drawn, in order, as five digits: its draw, base instance, instance, base vertex and index.
  Words verticesOf(const std::function<void(Commands&)>& record) const {
    const Buffer seen(device, Words(32));
    render(device, {.extent = {1, 1}},
           {.vertex = R"(
              layout(binding = 0) buffer Seen { uint count; uint seen[]; };
              void main() {
                seen[atomicAdd(count, 1)] = gl_DrawID << 16 | gl_BaseInstance << 12 | gl_InstanceIndex << 8 |
                                            gl_BaseVertex << 4 | gl_VertexIndex;
                gl_PointSize = 1;
              })",
            .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
           [&](Commands& commands) {
             vkCmdBindIndexBuffer(commands, indices_, 0, VK_INDEX_TYPE_UINT8_EXT);
             record(commands);
           },
           {storageBuffer(seen)});
    const std::span<uint32_t> drawn = seen.mapped().subspan(1, seen.mapped()[0]);
    std::ranges::sort(drawn);
    return {drawn.begin(), drawn.end()};
  }

  Buffer conditions(const Words& words) const {
    return {device, words, {VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT}};
  }

  void beginCondition(Commands& commands, VkBuffer buffer, uint32_t word, bool inverted = false) const {
    const VkConditionalRenderingBeginInfoEXT info{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr,
                                                  buffer, 4 * word,
                                                  inverted ? VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT : 0U};
    COMMAND(device, vkCmdBeginConditionalRenderingEXT)(commands, &info);
  }

  void endCondition(Commands& commands) const { COMMAND(device, vkCmdEndConditionalRenderingEXT)(commands); }

  TestDevice device{{.extensions = {"VK_EXT_index_type_uint8", "VK_EXT_multi_draw", "VK_EXT_conditional_rendering"}}};

 private:
  Buffer indices_{device, std::vector<uint8_t>{7, 5, 3, 1}};
};

TEST_CASE_METHOD(Draws, "indirect draws take their arguments at a stride, and their number from a buffer") {
  const Buffer plain(device, Words{2, 1, 3, 4, 0, 1, 2, 6, 1, 0});
  const Buffer indexed(device, Words{2, 1, 1, 4, 2, 1, 1, 0, 1, 0});
  const Buffer counts(device, Words{1, 5});
  const Words allPlain{0x04433, 0x04434, 0x11166, 0x11266};
  const Words allIndexed{0x02247, 0x02249, 0x10018};
  CHECK(verticesOf([&](Commands& c) { vkCmdDrawIndirect(c, plain, 0, 2, 20); }) == allPlain);
  CHECK(verticesOf([&](Commands& c) { vkCmdDrawIndirectCount(c, plain, 0, counts, 4, 2, 20); }) == allPlain);
  CHECK(verticesOf([&](Commands& c) { vkCmdDrawIndirectCount(c, plain, 0, counts, 0, 2, 20); }) ==
        Words{0x04433, 0x04434});
  CHECK(verticesOf([&](Commands& c) { vkCmdDrawIndexedIndirect(c, indexed, 0, 2, 20); }) == allIndexed);
  CHECK(verticesOf([&](Commands& c) { vkCmdDrawIndexedIndirectCount(c, indexed, 0, counts, 4, 2, 20); }) == allIndexed);
}

TEST_CASE_METHOD(Draws, "the draws of a multi-draw are numbered, and may share a vertex offset") {
  const VkMultiDrawInfoEXT plain[] = {{3, 1}, {5, 2}};
  const VkMultiDrawIndexedInfoEXT indexed[] = {{0, 1, 1}, {3, 1, 2}};
  const int32_t shared = 8;
  const auto drawIndexed = COMMAND(device, vkCmdDrawMultiIndexedEXT);
  CHECK(verticesOf([&](Commands& c) { COMMAND(device, vkCmdDrawMultiEXT)(c, 2, plain, 1, 2, sizeof plain[0]); }) ==
        Words{0x02233, 0x12255, 0x12256});
  CHECK(verticesOf([&](Commands& c) { drawIndexed(c, 2, indexed, 1, 0, sizeof indexed[0], nullptr); }) ==
        Words{0x00018, 0x10023});
  CHECK(verticesOf([&](Commands& c) { drawIndexed(c, 2, indexed, 1, 0, sizeof indexed[0], &shared); }) ==
        Words{0x0008f, 0x10089});
}

TEST_CASE_METHOD(Draws, "a condition of zero skips draws and clears, unless it is inverted") {
  const Buffer condition = conditions({0, 0x100});
  const auto drawAndClearColumns = [&](Commands& commands) {
    for (uint32_t x = 0; x < 5; ++x) {
      const VkRect2D column{{static_cast<int32_t>(x), 0}, {1, 1}};
      const VkClearAttachment red{VK_IMAGE_ASPECT_COLOR_BIT, 0, {{{1, 0, 0, 1}}}};
      const VkClearRect below{{{column.offset.x, 1}, {1, 1}}, 0, 1};
      if (x < 4) beginCondition(commands, condition, x % 2, x >= 2);
      vkCmdSetScissor(commands, 0, 1, &column);
      commands.draw(6);
      vkCmdClearAttachments(commands, 1, &red, 1, &below);
      if (x < 4) endCondition(commands);
    }
  };
  CHECK(painted(device, {5, 2}, rectangle(0, 0, 5, 1), {}, drawAndClearColumns) == rows({".WW.W", ".RR.R"}));
}

TEST_CASE_METHOD(Draws, "a condition is read when it runs, and skips a secondary's dispatches but no copy") {
  const Buffer condition = conditions({0});
  const Buffer counts(device, Words(2));
  const DescriptorSet set(device, {storageBuffer(counts)});
  const Pipeline pipeline = Pipeline::compute(
      device,
      {.shader = "layout(binding = 0) buffer B { uint count; }; void main() { ++count; }", .sets = {set.layout()}});
  const VkCommandBufferInheritanceConditionalRenderingInfoEXT conditional{
      VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_CONDITIONAL_RENDERING_INFO_EXT, nullptr, VK_TRUE};
  const VkCommandBufferInheritanceInfo inheritance{VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO, &conditional};
  Commands secondary(device, &inheritance);
  secondary.bind(pipeline, {set});
  secondary.dispatch(1);
  vkCmdFillBuffer(secondary, counts, 4, 4, 7);
  secondary.end();

  Commands primary(device);
  const VkCommandBuffer handle = secondary;
  beginCondition(primary, condition, 0);
  vkCmdExecuteCommands(primary, 1, &handle);
  endCondition(primary);
  primary.submitAndWait();
  CHECK(counts.read() == Words{0, 7});
  condition.mapped()[0] = 1;
  primary.submitAndWait();
  CHECK(counts.read() == Words{1, 7});
}

TEST_CASE("a restart index drops the unfinished primitive of a list") {
  const TestDevice device({.extensions = {"VK_EXT_primitive_topology_list_restart"}});
  const Buffer indices(device, std::vector<uint16_t>{0, 1, 2, 0xffff, 3, 4});
  CHECK(painted(device, {4, 1}, {{0, 0.5}, {1, 0.5}, {2, 0.5}, {3, 0.5}, {4, 0.5}},
                {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST, .primitiveRestart = true}, [&](Commands& commands) {
                  vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
                  vkCmdDrawIndexed(commands, 6, 1, 0, 0, 0);
                }) == rows({"W..W"}));
}

constexpr const char* kKeepsItsAttribute = R"(
  layout(location = 0) in uint attribute0;
  layout(binding = 0) buffer Seen { uint seen[]; };
  void main() { seen[gl_InstanceIndex - gl_BaseInstance] = attribute0; gl_PointSize = 1; })";

TEST_CASE("a divisor steps an attribute every so many instances from the first, and one of zero never") {
  const Device14 device;
  const Buffer values(device, Words{10, 11, 12, 13});
  const auto seenWith = [&](uint32_t divisor) {
    const Buffer seen(device, Words(5));
    const VkVertexInputBindingDivisorDescription binding{0, divisor};
    const VkPipelineVertexInputDivisorStateCreateInfo divisors{
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO, nullptr, 1, &binding};
    render(device, {.extent = {1, 1}},
           {.vertex = kKeepsItsAttribute,
            .vertexBindings = {{0, 4, VK_VERTEX_INPUT_RATE_INSTANCE}},
            .vertexAttributes = {{0, 0, VK_FORMAT_R32_UINT}},
            .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
            .customize = [&](GraphicsState& state) { state.vertexInput.pNext = &divisors; }},
           [&](Commands& commands) {
             commands.bindVertices(values);
             vkCmdDraw(commands, 1, 5, 0, 1);
           },
           {storageBuffer(seen)});
    return seen.read();
  };
  CHECK(seenWith(2) == Words{11, 11, 12, 12, 13});
  CHECK(seenWith(0) == Words(5, 11));
  CHECK(seenWith(UINT32_MAX) == Words(5, 11));
}

TEST_CASE("a legacy vertex attribute may have any alignment, and another numeric type than the shader's") {
  const Device14 device({.extensions = {"VK_EXT_vertex_input_dynamic_state", "VK_EXT_legacy_vertex_attributes"}});
  const Buffer bytes(device, std::vector<uint8_t>{9, 1, 2, 3, 4, 9, 5, 6, 7, 8});
  const Buffer seen(device, Words(2));
  render(
      device, {.extent = {1, 1}},
      {.vertex = kKeepsItsAttribute,
       .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
       .dynamicStates = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT}},
      [&](Commands& commands) {
        const VkVertexInputBindingDescription2EXT binding{
            VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT, nullptr, 0, 5, VK_VERTEX_INPUT_RATE_INSTANCE, 1};
        const VkVertexInputAttributeDescription2EXT attribute{
            VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT, nullptr, 0, 0, VK_FORMAT_R32_SINT, 1};
        COMMAND(device, vkCmdSetVertexInputEXT)(commands, 1, &binding, 1, &attribute);
        commands.bindVertices(bytes);
        commands.draw(1, 2);
      },
      {storageBuffer(seen)});
  CHECK(seen.read() == Words{0x04030201, 0x08070605});
}

}  // namespace
}  // namespace tuff::client
