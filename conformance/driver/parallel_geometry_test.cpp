// The geometry stages spread their work over lanes and threads, and must give what one primitive at a time would.
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

constexpr const char* kPassIndex =
    "layout(location = 0) out uint id; void main() { id = gl_VertexIndex; gl_PointSize = 1; }";

// Emits each input `id % 3` times, so that its lanes part ways.
constexpr const char* kRepeats = R"(
  layout(points) in;
  layout(points, max_vertices = 2) out;
  layout(location = 0) in uint id[];
  layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out uint captured;
  void emit(uint value) { captured = value; gl_PointSize = 1; EmitVertex(); }
  void main() {
    if (id[0] % 3 == 2) emit(2 * id[0]);
    if (id[0] % 3 != 0) emit(2 * id[0] + 1);
  })";

void appendRepeats(Words& words, uint32_t id) {
  if (id % 3 == 2) words.push_back(2 * id);
  if (id % 3 != 0) words.push_back(2 * id + 1);
}

struct Capture {
  Words words;
  Counts writtenAndNeeded;
};

// Draws twice, into a buffer of `words`.
Capture captureTwice(GraphicsOptions options, uint32_t vertices, size_t words) {
  const TestDevice device({.extensions = {"VK_EXT_transform_feedback"}});
  const Buffer target(device, Words(words, ~0U), {VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT});
  const Queries query(device, VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT);
  options.customize = [](GraphicsState& state) { state.rasterization.rasterizerDiscardEnable = VK_TRUE; };
  render(device, {.extent = {1, 1}}, options, [&](Commands& commands) {
    const VkBuffer handle = target;
    const VkDeviceSize offset = 0;
    COMMAND(device, vkCmdBindTransformFeedbackBuffersEXT)(commands, 0, 1, &handle, &offset, nullptr);
    vkCmdBeginQuery(commands, query, 0, 0);
    COMMAND(device, vkCmdBeginTransformFeedbackEXT)(commands, 0, 0, nullptr, nullptr);
    commands.draw(vertices);
    vkCmdDraw(commands, vertices, 1, vertices, 0);
    COMMAND(device, vkCmdEndTransformFeedbackEXT)(commands, 0, 0, nullptr, nullptr);
    vkCmdEndQuery(commands, query, 0);
  });
  return {target.read(), query.results(2)};
}

TEST_CASE("transform feedback from many segments is in primitive order, and stops where the buffer ends") {
  const ScopedVariable threads("TUFF_THREADS", "3");
  const ScopedVariable disabled("TUFF_DISABLE", GENERATE("", "parallel-feedback"));
  constexpr uint32_t kVertices = 6000;
  constexpr uint32_t kRoom = 10000;
  Words expected;
  GraphicsOptions options{.vertex = kPassIndex, .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
  SECTION("from a vertex shader") {
    options.vertex = R"(layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out uint id;
                        void main() { id = gl_VertexIndex; gl_PointSize = 1; })";
    expected = tabulate(2 * kVertices, [](uint32_t i) { return i; });
  }
  SECTION("from a geometry shader") {
    options.geometry = kRepeats;
    for (uint32_t id = 0; id < 2 * kVertices; ++id) appendRepeats(expected, id);
  }
  SECTION("from tessellation and a geometry shader") {
    options.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
    options.patchControlPoints = 2;
    options.tessellationControl = R"(
      layout(vertices = 1) out;
      layout(location = 0) in uint given[];
      layout(location = 0) patch out uint first;
      void main() { first = given[0]; gl_TessLevelOuter = float[](1, 1, 1, 1); })";
    options.tessellationEvaluation = R"(
      layout(isolines, point_mode) in;
      layout(location = 0) patch in uint first;
      layout(location = 0) out uint id;
      void main() { id = first + uint(gl_TessCoord.x); })";
    options.geometry = kRepeats;
    for (uint32_t id = 0; id < 2 * kVertices; ++id) appendRepeats(expected, id);
  }
  const Capture capture = captureTwice(options, kVertices, kRoom);
  CHECK(capture.writtenAndNeeded == Counts{kRoom, expected.size()});
  expected.resize(kRoom);
  CHECK(std::ranges::mismatch(capture.words, expected).in1 - capture.words.begin() == kRoom);
}

TEST_CASE("the short segments of a fractional level lie where GPUs put them") {
  const auto [spacing, level, segments, shortSegment] = GENERATE(table<std::string, std::string, uint32_t, uint32_t>(
      {{"even", "5.25", 6, 1}, {"even", "7.25", 8, 3}, {"odd", "1.5", 3, 0}, {"odd", "5.25", 7, 1}}));
  const Capture capture =
      captureTwice({.vertex = "void main() {}",
                    .tessellationControl = "layout(vertices = 1) out; void main() { gl_TessLevelOuter = float[](1, " +
                                           level + ", 1, 1); }",
                    .tessellationEvaluation = "layout(isolines, point_mode, fractional_" + spacing + R"(_spacing) in;
         layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out uint position;
         void main() { position = uint(gl_TessCoord.x * 10000); gl_PointSize = 1; })",
                    .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                    .patchControlPoints = 1},
                   1, segments + 1);
  const Words lengths = tabulate(segments / 2, [&](uint32_t i) { return capture.words[i + 1] - capture.words[i]; });
  CHECK(std::ranges::min_element(lengths) - lengths.begin() == shortSegment);
  CHECK(lengths[shortSegment] < 10000 / segments);
}

TEST_CASE("a vertex shader runs once for each index that a draw has, and for none in between") {
  const uint32_t step = GENERATE(1, 3, 1000);
  const TestDevice device;
  const Buffer indices(device, tabulate(300, [=](uint32_t i) { return 7 + i * 13 % 50 * step; }));
  const Buffer runs(device, Words(9 + 50 * step));
  render(device, {.extent = {1, 1}},
         {.vertex =
              "layout(binding = 0) buffer Runs { uint runs[]; }; void main() { atomicAdd(runs[gl_VertexIndex], 1); }"},
         [&](Commands& commands) {
           vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
           vkCmdDrawIndexed(commands, 300, 1, 0, 2, 0);
         },
         {storageBuffer(runs)});
  CHECK(runs.read() == tabulate(9 + 50 * step, [=](uint32_t i) { return i >= 9 && (i - 9) % step == 0; }));
}

TEST_CASE("points and lines get the same bits sixteen at a time as one at a time") {
  const auto [topology, mode] = GENERATE(table<VkPrimitiveTopology, VkLineRasterizationModeEXT>(
      {{VK_PRIMITIVE_TOPOLOGY_POINT_LIST, VK_LINE_RASTERIZATION_MODE_DEFAULT_EXT},
       {VK_PRIMITIVE_TOPOLOGY_LINE_LIST, VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT},
       {VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT}}));
  const bool isVaried = GENERATE(false, true);  // Wide, with the last vertex provoking, and with an ID.
  const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT provoking{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, nullptr,
      isVaried ? VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT : VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT};
  const VkPipelineRasterizationLineStateCreateInfoEXT lines{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT, &provoking, mode};
  const GraphicsOptions options{.vertex = R"(
        layout(location = 0) out float smoothValue;
        layout(location = 1) noperspective out float linearValue;
        layout(location = 2) flat out float flatValue;
        void main() {
          float i = gl_VertexIndex;
          float w = 1.5 + sin(i * 2.1);
          gl_Position = vec4(1.1 * sin(i * 0.71), 1.1 * cos(i * i * 0.003), 0.5 + 0.55 * sin(i * 0.3), 1) * w;
          gl_PointSize = gl_VertexIndex == 3 ? 300 : mod(i * 0.37, 6);
          smoothValue = cos(i);
          linearValue = sin(i);
          flatValue = i;
        })",
                                .fragment = std::string("#define ID ") + (isVaried ? "gl_PrimitiveID" : "0") + R"(
        layout(location = 0) in float smoothValue;
        layout(location = 1) noperspective in float linearValue;
        layout(location = 2) flat in float flatValue;
        layout(location = 0) out vec4 color;
        void main() { color = vec4(smoothValue, linearValue, flatValue + 1000 * ID, gl_FragCoord.z + gl_PointCoord.y); })",
                                .topology = topology,
                                .blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE),
                                .customize = [&](GraphicsState& state) {
                                  state.rasterization.pNext = &lines;
                                  state.rasterization.lineWidth = isVaried ? 3.7F : 1;
                                }};
  using Texel = std::array<uint32_t, 4>;
  const auto drawWithout = [&](const char* optimization) {
    const ScopedVariable disabled("TUFF_DISABLE", optimization);
    const TestDevice device({.extensions = {"VK_EXT_line_rasterization", "VK_EXT_provoking_vertex"}});
    const Image target(device, {.format = VK_FORMAT_R32G32B32A32_SFLOAT, .width = 140, .height = 100});
    render(device, {.colors = {&target}}, options, [](Commands& commands) { commands.draw(301); });
    return target.read<Texel>();
  };
  const std::vector<Texel> alone = drawWithout("outline-binner");
  CHECK(std::ranges::count(alone, Texel{}) < std::ssize(alone) - 1000);
  CHECK(std::ranges::mismatch(alone, drawWithout("")).in1 - alone.begin() == std::ssize(alone));
}

}  // namespace
}  // namespace tuff::client
