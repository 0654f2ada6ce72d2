#include "base/vulkan_commands.h"
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

// The lines that each draw makes of a strip, after `prepare` has been given its number.
Counts linesOf(const std::vector<uint16_t>& strip, uint32_t indexCount, uint32_t draws,
               const std::function<void(const Device&, Commands&, const Buffer&, uint32_t)>& prepare) {
  const Device14 device({.extensions = {"VK_EXT_primitive_restart_index"}});
  const Buffer indices(device, strip);
  const Queries lines(device, VK_QUERY_TYPE_PIPELINE_STATISTICS, draws,
                      VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT);
  render(device, {.extent = {1, 1}},
         {.vertex = "void main() { gl_Position = vec4(0); }",
          .topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
          .primitiveRestart = true},
         [&](Commands& commands) {
           vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
           for (uint32_t draw = 0; draw < draws; ++draw) {
             prepare(device, commands, indices, draw);
             vkCmdBeginQuery(commands, lines, draw, 0);
             vkCmdDrawIndexed(commands, indexCount, 1, 0, 0, 0);
             vkCmdEndQuery(commands, lines, draw);
           }
         });
  return lines.results();
}

TEST_CASE("a restart index replaces the usual one until an index buffer is bound") {
  const auto prepare = [](const Device& device, Commands& commands, const Buffer& indices, uint32_t draw) {
    if (draw == 1) COMMAND(device, vkCmdSetPrimitiveRestartIndexEXT)(commands, 7);
    if (draw == 3) vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
  };
  CHECK(linesOf({1, 2, 7, 3, 0xffff, 4, 7, 5, 6}, 9, 4, prepare) == Counts{6, 4, 4, 6});
}

TEST_CASE("where the restart index is zero, every index past the end of the buffer restarts") {
  const auto prepare = [](const Device& device, Commands& commands, const Buffer&, uint32_t) {
    COMMAND(device, vkCmdSetPrimitiveRestartIndexEXT)(commands, 0);
  };
  CHECK(linesOf({1, 2, 0, 3, 4, 5}, 1000, 1, prepare) == Counts{3});
}

}  // namespace
}  // namespace tuff::client
