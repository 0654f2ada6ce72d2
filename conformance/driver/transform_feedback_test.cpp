#include "conformance/support/features.h"

namespace tuff::client {
namespace {

constexpr const char* kCapturesItsIndex = R"(
  layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out uint id;
  void main() { id = gl_VertexIndex; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; })";

class Feedback {
 public:
  Buffer buffer(size_t words) const {
    return {device,
            Words(words),
            {kCommonBufferUsage | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT |
             VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT}};
  }

  void bind(Commands& commands, uint32_t index, VkBuffer target, VkDeviceSize offset = 0,
            VkDeviceSize size = VK_WHOLE_SIZE) const {
    COMMAND(device, vkCmdBindTransformFeedbackBuffersEXT)(commands, index, 1, &target, &offset, &size);
  }

  // With a counter, the capture resumes from it and saves to it.
  void capture(Commands& commands, uint32_t vertices, uint32_t instances = 1, VkBuffer counter = VK_NULL_HANDLE) const {
    const uint32_t counters = counter ? 1 : 0;
    COMMAND(device, vkCmdBeginTransformFeedbackEXT)(commands, 0, counters, counter ? &counter : nullptr, nullptr);
    commands.draw(vertices, instances);
    COMMAND(device, vkCmdEndTransformFeedbackEXT)(commands, 0, counters, counter ? &counter : nullptr, nullptr);
  }

  TestDevice device{{.extensions = {"VK_EXT_transform_feedback", "VK_EXT_provoking_vertex",
                                    "VK_EXT_primitives_generated_query", "VK_EXT_extended_dynamic_state3"}}};
};

TEST_CASE_METHOD(Feedback, "strips and fans are captured as lists, which keep the provoking vertex in its place") {
  struct Row {
    VkPrimitiveTopology topology;
    VkProvokingVertexModeEXT provoking;
    Words captured;
  };
  constexpr auto kFirst = VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT;
  constexpr auto kLast = VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
  const Row kRows[] = {
      {VK_PRIMITIVE_TOPOLOGY_POINT_LIST, kFirst, {0, 1, 2, 3, 0, 0}},
      {VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, kFirst, {0, 1, 1, 2, 2, 3}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, kFirst, {0, 1, 2, 1, 3, 2}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, kLast, {0, 1, 2, 2, 1, 3}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, kFirst, {1, 2, 0, 2, 3, 0}},
      {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, kLast, {0, 1, 2, 0, 2, 3}},
  };
  for (const Row& row : kRows) {
    CAPTURE(row.topology, row.provoking);
    const Buffer captured = buffer(6);
    render(device, {.extent = {1, 1}},
           {.vertex = kCapturesItsIndex,
            .topology = row.topology,
            .dynamicStates = {VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT}},
           [&](Commands& commands) {
             COMMAND(device, vkCmdSetProvokingVertexModeEXT)(commands, row.provoking);
             bind(commands, 0, captured);
             capture(commands, 4);
           });
    CHECK(captured.read() == row.captured);
  }
}

TEST_CASE_METHOD(Feedback, "each output is captured at its offset and stride, in its own buffer") {
  const Buffer first = buffer(13);
  const Buffer second = buffer(8);
  render(device, {.extent = {1, 1}},
         {.vertex = R"(
            layout(xfb_buffer = 0, xfb_stride = 24) out;
            layout(location = 0, xfb_buffer = 0, xfb_offset = 4) out uvec2 pair;
            layout(location = 1, component = 1, xfb_buffer = 0, xfb_offset = 16) out uint single;
            layout(xfb_buffer = 3, xfb_offset = 0) out gl_PerVertex { vec4 gl_Position; };
            void main() { pair = uvec2(1, 2) + 10 * gl_VertexIndex; single = 3; gl_Position = vec4(gl_VertexIndex, 5, 6, 7); })",
          .topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST},
         [&](Commands& commands) {
           bind(commands, 0, first, 4);
           bind(commands, 3, second);
           capture(commands, 2);
         });
  CHECK(first.read() == Words{0, 0, 1, 2, 0, 3, 0, 0, 11, 12, 0, 3, 0});
  CHECK(second.read<float>() == Floats{0, 5, 6, 7, 1, 5, 6, 7});
}

TEST_CASE_METHOD(Feedback, "a primitive that does not fit is not captured, and the query counts it as needed") {
  const Buffer captured = buffer(9);
  const Queries stream(device, VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT);
  render(device, {.extent = {1, 1}}, {.vertex = kCapturesItsIndex}, [&](Commands& commands) {
    bind(commands, 0, captured, 0, 32);
    vkCmdBeginQuery(commands, stream, 0, 0);
    capture(commands, 15);
    vkCmdEndQuery(commands, stream, 0);
  });
  CHECK(captured.read() == Words{0, 1, 2, 3, 4, 5, 0, 0, 0});
  CHECK(stream.results(2) == Counts{2, 5});
}

TEST_CASE_METHOD(Feedback, "a long capture keeps its order, resumes from its counter, and can be drawn by it") {
  const Buffer captured = buffer(9010);
  const Buffer counter = buffer(1);
  const GraphicsOptions options{.vertex = kCapturesItsIndex, .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
  for (const uint32_t instances : {2, 1}) {
    render(device, {.extent = {1, 1}}, options, [&](Commands& commands) {
      bind(commands, 0, captured);
      capture(commands, 3000, instances, counter);
    });
  }
  CHECK((captured.read() == tabulate(9010, [](uint32_t i) { return i < 9000 ? i % 3000 : 0; })));
  CHECK(counter.read() == Words{36000});

  const Queries generated(device, VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT);
  render(device, {.extent = {1, 1}}, options, [&](Commands& commands) {
    vkCmdBeginQuery(commands, generated, 0, 0);
    COMMAND(device, vkCmdDrawIndirectByteCountEXT)(commands, 2, 0, counter, 0, 4000, 8);
    vkCmdEndQuery(commands, generated, 0);
  });
  CHECK(generated.results() == Counts{2 * (36000 - 4000) / 8});
}

TEST_CASE_METHOD(Feedback, "each vertex stream has its own buffer and counts, and one of them is rasterized") {
  const Image target(device, {.width = 2});
  for (const bool isDynamic : {false, true}) {
    const Buffer first = buffer(3);
    const Buffer last = buffer(5);
    const Queries written(device, VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT);
    const Queries generated(device, VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT);
    const VkPipelineRasterizationStateStreamCreateInfoEXT stream{
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_STREAM_CREATE_INFO_EXT, nullptr, 0, isDynamic ? 0U : 3U};
    GraphicsOptions options{.vertex = "void main() { gl_PointSize = 1; }",
                            .geometry = R"(
      layout(points) in;
      layout(points, max_vertices = 3) out;
      layout(location = 0, stream = 0, xfb_buffer = 0, xfb_offset = 0) out uint a;
      layout(location = 1, stream = 3, xfb_buffer = 1, xfb_offset = 0) out uint b;
      layout(stream = 3) out gl_PerVertex { vec4 gl_Position; float gl_PointSize; };
      void main() {
        a = 10 + gl_PrimitiveIDIn;
        gl_Position = vec4(-0.5, 0, 0, 1);
        EmitStreamVertex(0);
        for (int i = 0; i < 2; ++i) {
          b = 20 + 2 * gl_PrimitiveIDIn + i;
          gl_Position = vec4(0.5, 0, 0, 1);
          gl_PointSize = 1;
          EmitStreamVertex(3);
          EndStreamPrimitive(3);
        }
      })",
                            .fragment = fragmentShader("color = vec4(1);"),
                            .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                            .customize = [&](GraphicsState& state) { state.rasterization.pNext = &stream; }};
    if (isDynamic) options.dynamicStates = {VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT};
    render(device, {.colors = {&target}}, options, [&](Commands& commands) {
      if (isDynamic) COMMAND(device, vkCmdSetRasterizationStreamEXT)(commands, 3);
      bind(commands, 0, first);
      bind(commands, 1, last);
      for (const Queries* pool : {&written, &generated})
        COMMAND(device, vkCmdBeginQueryIndexedEXT)(commands, *pool, 0, 0, 3);
      capture(commands, 2);
      for (const Queries* pool : {&written, &generated})
        COMMAND(device, vkCmdEndQueryIndexedEXT)(commands, *pool, 0, 3);
    });
    CHECK(first.read() == Words{10, 11, 0});
    CHECK(last.read() == Words{20, 21, 22, 23, 0});
    CHECK(written.results(2) == Counts{4, 4});
    CHECK(generated.results() == Counts{4});
    CHECK(picture(target) == rows({".W"}));
  }
}

TEST_CASE_METHOD(Feedback, "primitives are captured and counted when rasterization is off") {
  const Buffer captured = buffer(3);
  const Queries generated(device, VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT);
  render(device, {.extent = {1, 1}},
         {.vertex = kCapturesItsIndex,
          .customize = [](GraphicsState& state) { state.rasterization.rasterizerDiscardEnable = VK_TRUE; }},
         [&](Commands& commands) {
           bind(commands, 0, captured);
           vkCmdBeginQuery(commands, generated, 0, 0);
           capture(commands, 6);
           vkCmdEndQuery(commands, generated, 0);
         });
  CHECK(captured.read() == Words{0, 1, 2});
  CHECK(generated.results() == Counts{2});
}

}  // namespace
}  // namespace tuff::client
