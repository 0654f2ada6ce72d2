#include "base/vulkan.h"
#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

constexpr const char* kLayerIsOlder = "the layer predates the extension";

// Vertex n holds the two words 10n + 1 and 10n + 2, and two of padding.
Buffer numberedVertices(const Device& device) {
  return {device, tabulate(4 * 8, [](uint32_t i) { return i / 4 * 10 + i % 4 + 1; })};
}

GraphicsOptions twoWords(uint32_t stride = 16, VkVertexInputRate rate = VK_VERTEX_INPUT_RATE_VERTEX) {
  return {.vertexBindings = {{0, stride, rate}}, .vertexAttributes = {{0, 0, VK_FORMAT_R32G32_UINT}}};
}

// Draws points, and returns y + 1000 w of location 0 for each, in order.
Words fetched(const Device& device, uint32_t count, GraphicsOptions options,
              const std::function<void(Commands&)>& record) {
  const Buffer seen(device, Words(count));
  options.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  options.vertex = R"(
    layout(location = 0) in uvec4 value;
    layout(location = 0) flat out uvec2 passed;
    void main() {
      passed = uvec2(value.y + 1000 * value.w, gl_InstanceIndex - gl_BaseInstance);
      gl_Position = vec4(0, 0, 0, 1);
      gl_PointSize = 1;
    })";
  options.fragment = R"(
    layout(location = 0) flat in uvec2 passed;
    layout(binding = 0) buffer Seen { uint seen[]; };
    void main() { seen[gl_PrimitiveID + passed.y] = passed.x; })";
  render(device, {.extent = {1, 1}}, std::move(options), record, {storageBuffer(seen)});
  return seen.read();
}

void bindRange(Commands& commands, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size) {
  vkCmdBindVertexBuffers2(commands, 0, 1, &buffer, &offset, &size, nullptr);
}

}  // namespace

TEST_CASE("an attribute is fetched if its own last byte is in the range, and is otherwise zero and filled") {
  const TestDevice device(deviceWith(GENERATE(Mode::Robust, Mode::Robust2)));
  const VkVertexInputRate rate = GENERATE(VK_VERTEX_INPUT_RATE_VERTEX, VK_VERTEX_INPUT_RATE_INSTANCE);
  const Buffer vertices = numberedVertices(device);
  const auto withSize = [&](VkDeviceSize size) {
    return fetched(device, 3, twoWords(16, rate), [&](Commands& commands) {
      bindRange(commands, vertices, 16, size);
      rate == VK_VERTEX_INPUT_RATE_VERTEX ? commands.draw(3) : commands.draw(1, 3);
    });
  };
  CHECK(withSize(16 + 8) == Words{1012, 1022, 1000});
  CHECK(withSize(16 + 7) == Words{1012, 1000, 1000});
}

TEST_CASE("a binding of stride zero is checked too") {
  const TestDevice device(deviceWith(Mode::Robust2));
  const Buffer vertices = numberedVertices(device);
  const VkDeviceSize size = GENERATE(7, 8);
  CHECK(fetched(device, 2, twoWords(0), [&](Commands& commands) {
          bindRange(commands, vertices, 0, size);
          commands.draw(2);
        }) == Words(2, size == 8 ? 1002 : 1000));
}

TEST_CASE("vertex indices that are negative or whose offsets wrap are outside") {
  const TestDevice device(deviceWith(GENERATE(Mode::Robust, Mode::Robust2)));
  const Buffer vertices = numberedVertices(device);
  const Buffer indices(device, Words{1, 0, 8, 9, (1 << 28) + 1, (1u << 31) + 1, 0xfffffffe});
  CHECK(fetched(device, 7, twoWords(), [&](Commands& commands) {
          commands.bindVertices(vertices);
          vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
          vkCmdDrawIndexed(commands, 7, 1, 0, -1, 0);
        }) == Words{1002, 1000, 1072, 1000, 1000, 1000, 1000});
}

TEST_CASE("an index past the bound range reads as zero, before the vertex offset is added") {
  const TestDevice device(deviceWith(Mode::Robust2, {"VK_KHR_maintenance5"}), {.offBecause = kLayerIsOlder});
  const Buffer vertices = numberedVertices(device);
  const Buffer indices(device, Words{5, 4, 3, 2, 1});
  const auto from = [&](uint32_t firstIndex) {
    return fetched(device, 3, twoWords(), [&](Commands& commands) {
      commands.bindVertices(vertices);
      device.function<decltype(&vkCmdBindIndexBuffer2)>("vkCmdBindIndexBuffer2KHR")(commands, indices, 4, 8,
                                                                                    VK_INDEX_TYPE_UINT32);
      vkCmdDrawIndexed(commands, 3, 1, firstIndex, 1, 0);
    });
  };
  CHECK(from(0) == Words{1052, 1042, 1012});
  CHECK(from(0xffffffff) == Words(3, 1012));
  CHECK(from(1 << 30) == Words(3, 1012));
}

TEST_CASE("a null vertex buffer reads as zero and is filled, with robustness disabled too") {
  const TestDevice device({.robustness = {.nullDescriptor = true}});
  CHECK(fetched(device, 20, twoWords(), [](Commands& commands) {
          commands.bindVertices(VK_NULL_HANDLE);
          vkCmdDraw(commands, 20, 1, 1 << 20, 0);
        }) == Words(20, 1000));
}

TEST_CASE("every index of a null index buffer is zero") {
  VkPhysicalDeviceMaintenance6Features maintenance6{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES, nullptr,
                                                    VK_TRUE};
  const TestDevice device(
      {.robustness = {.nullDescriptor = true}, .extensions = {"VK_KHR_maintenance6"}, .next = &maintenance6},
      {.offBecause = kLayerIsOlder});
  const Buffer vertices = numberedVertices(device);
  CHECK(fetched(device, 3, twoWords(), [&](Commands& commands) {
          commands.bindVertices(vertices);
          vkCmdBindIndexBuffer(commands, VK_NULL_HANDLE, 0, VK_INDEX_TYPE_UINT16);
          vkCmdDrawIndexed(commands, 3, 1, 0, 2, 0);
        }) == Words(3, 1022));
}

TEST_CASE("a location with no attribute description reads a default") {
  VkPhysicalDeviceVertexAttributeRobustnessFeaturesEXT feature{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_ROBUSTNESS_FEATURES_EXT, nullptr, VK_TRUE};
  const TestDevice device({.extensions = {"VK_EXT_vertex_attribute_robustness"}, .next = &feature},
                          {.offBecause = kLayerIsOlder});
  const Words values = fetched(device, 2, {}, [](Commands& commands) { commands.draw(2); });
  CHECK((values == Words(2, 0) || values == Words(2, 1000)));
}

}  // namespace tuff::client
