// The limits of the stages, of draws and dispatches, and of rasterization, each at its value.
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

// The layer counts built-in variables towards the limits on components, which leaves no room to use the last location.
const Validation kAllLocations{.except = {"VUID-RuntimeSpirv-Location-06272"}};

class Limits {
 public:
  // A source with `N` defined.
  static std::string with(uint32_t n, const std::string& source) {
    return "#define N " + std::to_string(n) + "\n" + source;
  }

  TestDevice device{{.extensions = {"VK_EXT_transform_feedback", "VK_EXT_multi_draw"}}, kAllLocations};
  const VkPhysicalDeviceLimits& limits = device.properties().limits;
};

TEST_CASE_METHOD(Limits, "the largest workgroups use all of shared memory, along each axis") {
  for (uint32_t axis = 0; axis < 3; ++axis) {
    const uint32_t size = limits.maxComputeWorkGroupSize[axis];
    REQUIRE(size == limits.maxComputeWorkGroupInvocations);
    const uint32_t each = limits.maxComputeSharedMemorySize / 4 / size;
    const Buffer sums(device, Words(size));
    runCompute(device,
               with(each, std::string("#define AXIS ") + "xyz"[axis] + "\nlayout(local_size_" + "xyz"[axis] + " = " +
                              std::to_string(size) + R"() in;
      shared uint words[gl_WorkGroupSize.AXIS][N];
      layout(binding = 0) buffer Sums { uint sums[]; };
      void main() {
        uint i = gl_LocalInvocationID.AXIS;
        for (int j = 0; j < N; ++j) words[i][j] = i;
        barrier();
        for (int j = 0; j < N; ++j) sums[i] += words[gl_WorkGroupSize.AXIS - 1 - i][j];
      })"),
               {storageBuffer(sums)});
    CHECK((sums.read() == tabulate(size, [&](uint32_t i) { return each * (size - 1 - i); })));
  }
}

TEST_CASE_METHOD(Limits, "a dispatch has as many workgroups as it may along each axis, and reaches the far corner") {
  const auto [x, y, z] = limits.maxComputeWorkGroupCount;
  const Buffer seen(device, Words(4));
  const DescriptorSet set(device, {storageBuffer(seen)});
  const Pipeline pipeline = Pipeline::compute(device, {.shader = R"(
    layout(binding = 0) buffer Seen { uvec3 highest; uint count; };
    void main() {
      for (int i = 0; i < 3; ++i) atomicMax(highest[i], gl_WorkGroupID[i]);
      atomicAdd(count, 1);
    })",
                                                       .sets = {set.layout()},
                                                       .flags = VK_PIPELINE_CREATE_DISPATCH_BASE_BIT});
  const auto seenAfter = [&](VkExtent3D base, VkExtent3D groups) {
    std::ranges::fill(seen.mapped(), 0);
    run(device, [&](Commands& commands) {
      commands.bind(pipeline, {set});
      vkCmdDispatchBase(commands, base.width, base.height, base.depth, groups.width, groups.height, groups.depth);
    });
    return seen.read();
  };
  CHECK(seenAfter({}, {x, 1, 2}) == Words{x - 1, 0, 1, 2 * x});
  CHECK(seenAfter({}, {2, y, 1}) == Words{1, y - 1, 0, 2 * y});
  CHECK(seenAfter({}, {1, 2, z}) == Words{0, 1, z - 1, 2 * z});
  CHECK(seenAfter({x - 2, y - 2, z - 2}, {2, 2, 2}) == Words{x - 1, y - 1, z - 1, 8});
}

TEST_CASE_METHOD(Limits, "every component passes from as many attributes through every stage to as many attachments") {
  const uint32_t count = limits.maxVertexInputAttributes;
  REQUIRE(Words{4 * limits.maxVertexInputBindings, limits.maxVertexOutputComponents,
                limits.maxTessellationControlPerVertexInputComponents,
                limits.maxTessellationControlPerVertexOutputComponents,
                limits.maxTessellationControlTotalOutputComponents / limits.maxTessellationPatchSize,
                limits.maxTessellationEvaluationInputComponents, limits.maxTessellationEvaluationOutputComponents,
                limits.maxGeometryInputComponents, limits.maxGeometryOutputComponents,
                limits.maxFragmentInputComponents, 16 * limits.maxColorAttachments,
                16 * limits.maxFragmentOutputAttachments} == Words(12, 4 * count));
  const uint32_t patch = limits.maxTessellationPatchSize;
  const uint32_t stride = limits.maxVertexInputBindingStride;
  const uint32_t offset = limits.maxVertexInputAttributeOffset;
  // Component c of the last vertex's attributes holds c.
  const Buffer vertices(device, (patch + 2) * stride);
  for (uint32_t c = 0; c < 4 * count; ++c) vertices.mapped<uint8_t>()[(patch - 1) * stride + offset + c] = c;

  const std::string passes = "layout(location = 0) in uvec4 given[][N];\n#define EACH for (int i = 0; i < N; ++i)\n";
  GraphicsOptions options{
      .vertex = with(
          count,
          "layout(location = 0) in uvec4 given[N]; layout(location = 0) out uvec4 o[N]; void main() { o = given; }"),
      .tessellationControl = with(count, passes + "layout(vertices = " + std::to_string(patch) + R"() out;
        layout(location = 0) out uvec4 o[][N];
        void main() { EACH o[gl_InvocationID][i] = given[gl_InvocationID][i] + 1; gl_TessLevelOuter = float[](1, 1, 1, 1); })"),
      .tessellationEvaluation = with(count, passes + R"(
        layout(isolines) in;
        layout(location = 0) out uvec4 o[N];
        void main() { EACH o[i] = given[gl_PatchVerticesIn - 1][i] + 1; })"),
      .geometry = with(count, passes + R"(
        layout(lines) in;
        layout(points, max_vertices = 1) out;
        layout(location = 0) out uvec4 o[N];
        void main() { EACH o[i] = given[1][i] + 1; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; EmitVertex(); })"),
      .fragment = with(count, R"(
        layout(location = 0) flat in uvec4 given[N];
        layout(location = 0) out uvec4 colors[N / 4];
        void main() {
          for (int i = 0; i < N; ++i) colors[i / 4][i % 4] = given[i].x | given[i].y << 8 | given[i].z << 16 | given[i].w << 24;
        })"),
      .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
      .patchControlPoints = patch};
  for (uint32_t i = 0; i < count; ++i) {
    options.vertexBindings.push_back({i, stride});
    options.vertexAttributes.push_back({i, i, VK_FORMAT_R8G8B8A8_UINT, offset});
  }
  std::list<Image> targets;
  Rendering rendering;
  while (targets.size() < limits.maxColorAttachments)
    rendering.colors.push_back(&targets.emplace_back(device, ImageOptions{.format = VK_FORMAT_R32G32B32A32_UINT}));
  render(device, rendering, options, [&](Commands& commands) {
    for (uint32_t i = 0; i < count; ++i) commands.bindVertices(vertices, i, 4 * i);
    commands.draw(patch);
  });
  Words seen;
  for (const Image& target : targets) {
    const auto bytes = target.read<std::array<uint8_t, 16>>()[0];
    seen.insert(seen.end(), bytes.begin(), bytes.end());
  }
  CHECK(seen == tabulate(4 * count, [](uint32_t c) { return c + 3; }));
}

TEST_CASE_METHOD(Limits, "a patch has as many components of its own as it may, and the highest level of tessellation") {
  const uint32_t level = limits.maxTessellationGenerationLevel;
  const uint32_t count = limits.maxTessellationControlPerPatchOutputComponents / 4;
  const Buffer grid(device, Words((level + 1) * (level + 1)));
  const std::string header = with(count, "const float level = " + std::to_string(level) + ";");
  render(device, {.extent = {1, 1}},
         {.vertex = "void main() {}",
          .tessellationControl = header + R"(
            layout(vertices = 1) out;
            layout(location = 0) patch out uvec4 own[N];
            void main() {
              for (int i = 0; i < N; ++i) own[i] = 4 * i + uvec4(1, 2, 3, 4);
              gl_TessLevelOuter = float[](level, level, level, level);
              gl_TessLevelInner = float[](level, level);
            })",
          .tessellationEvaluation = header + R"(
            layout(quads) in;
            layout(location = 0) patch in uvec4 own[N];
            layout(binding = 0) buffer Grid { uint grid[]; };
            void main() {
              uint i = uint(dot(round(gl_TessCoord.xy * level), vec2(1, level + 1)));
              grid[i] = own[i / 4 % N][i % 4];
            })",
          .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST},
         drawTriangle, {storageBuffer(grid)});
  CHECK((grid.read() == tabulate(grid.size() / 4, [&](uint32_t i) { return i % (4 * count) + 1; })));
}

TEST_CASE_METHOD(Limits, "as many geometry invocations as there may be each emit as many vertices as they may") {
  const uint32_t vertices = limits.maxGeometryOutputVertices;
  REQUIRE(limits.maxGeometryTotalOutputComponents == 4 * vertices);
  const uint32_t invocations = limits.maxGeometryShaderInvocations;
  const Image target(device, {.width = vertices / 2, .height = 3 * invocations});
  render(device, {.colors = {&target}},
         {.vertex = "void main() { gl_PointSize = 1; }",
          .geometry = with(vertices, "const int rows = " + std::to_string(invocations) + R"(;
            layout(points, invocations = rows) in;
            layout(line_strip, max_vertices = N) out;
            void main() {
              float y = (gl_PrimitiveIDIn * rows + gl_InvocationID + 0.5) / (3 * rows);
              for (int i = 0; i < N; ++i) {
                gl_Position = vec4(vec2(float(i / 2 + i % 2) / (N / 2), y) * 2 - 1, 0, 1);
                EmitVertex();
                if (i % 2 == 1) EndPrimitive();
              }
            })"),
          .fragment = fragmentShader("color = vec4(1);"),
          .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
         drawTriangle);
  CHECK(std::ranges::count(target.read(), kWhite) == vertices / 2 * 3 * invocations);
}

TEST_CASE_METHOD(Limits, "transform feedback captures as much of a vertex as it may, at the longest stride") {
  const auto feedback = device.properties<VkPhysicalDeviceTransformFeedbackPropertiesEXT>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_PROPERTIES_EXT);
  const uint32_t stride = feedback.maxTransformFeedbackBufferDataStride / 4;
  const uint32_t words = feedback.maxTransformFeedbackBufferDataSize / 4;
  const Buffer captured(device, Words(3 * stride), {VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT});
  render(device, {.extent = {1, 1}},
         {.vertex = with(words / 4, "layout(xfb_stride = " + std::to_string(4 * stride) +
                                        R"(, xfb_offset = 0, location = 0) out uvec4 o[N];
            void main() { for (int i = 0; i < N; ++i) o[i] = 1000 * gl_VertexIndex + 4 * i + uvec4(1, 2, 3, 4); })")},
         [&](Commands& commands) {
           const VkBuffer handle = captured;
           const VkDeviceSize start = 0;
           COMMAND(device, vkCmdBindTransformFeedbackBuffersEXT)(commands, 0, 1, &handle, &start, nullptr);
           COMMAND(device, vkCmdBeginTransformFeedbackEXT)(commands, 0, 0, nullptr, nullptr);
           commands.draw(3);
           COMMAND(device, vkCmdEndTransformFeedbackEXT)(commands, 0, 0, nullptr, nullptr);
         });
  CHECK((captured.read() == tabulate(3 * stride, [&](uint32_t i) {
           return i % stride < words ? i / stride * 1000 + i % stride + 1 : 0;
         })));
}

TEST_CASE_METHOD(Limits, "indices, instances and the numbers of draws and of views reach their limits") {
  const auto views =
      device.properties<VkPhysicalDeviceMultiviewProperties>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTIVIEW_PROPERTIES);
  const uint32_t draws = device
                             .properties<VkPhysicalDeviceMultiDrawPropertiesEXT>(
                                 VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTI_DRAW_PROPERTIES_EXT)
                             .maxMultiDrawCount;
  // The highest vertex, instance, draw and view, and the number of vertices.
  const auto highest = [&](uint32_t viewMask, const std::function<void(Commands&)>& record) {
    const Buffer seen(device, Words(5));
    render(device, {.extent = {1, 1}, .viewMask = viewMask},
           {.vertex = R"(
              #extension GL_EXT_multiview : require
              layout(binding = 0) buffer Seen { uvec4 highest; uint count; };
              void main() {
                for (int i = 0; i < 4; ++i) atomicMax(highest[i], uvec4(gl_VertexIndex, gl_InstanceIndex, gl_DrawID, gl_ViewIndex)[i]);
                atomicAdd(count, 1);
                gl_PointSize = 1;
              })",
            .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
           record, {storageBuffer(seen)});
    return seen.read();
  };
  const Buffer index(device, Words{limits.maxDrawIndexedIndexValue});
  CHECK(highest((1 << views.maxMultiviewViewCount) - 1,
                [&](Commands& commands) {
                  vkCmdBindIndexBuffer(commands, index, 0, VK_INDEX_TYPE_UINT32);
                  vkCmdDrawIndexed(commands, 1, 1, 0, 0, views.maxMultiviewInstanceIndex);
                }) == Words{limits.maxDrawIndexedIndexValue, views.maxMultiviewInstanceIndex, 0,
                            views.maxMultiviewViewCount - 1, views.maxMultiviewViewCount});
  const std::vector<VkMultiDrawInfoEXT> each(draws, {0, 1});
  CHECK(highest(0, [&](Commands& c) { COMMAND(device, vkCmdDrawMultiEXT)(c, draws, each.data(), 1, 0, 8); }) ==
        Words{0, 0, draws - 1, 0, draws});
  // No buffer holds as many indirect draws as the limit, so this only goes past 16 bits.
  const Buffer ones(device, Words(4 * 70'000, 1));
  CHECK(highest(0, [&](Commands& c) { vkCmdDrawIndirect(c, ones, 0, 70'000, 16); }) == Words{1, 1, 69'999, 0, 70'000});
}

TEST_CASE_METHOD(Limits,
                 "each of as many viewports, layers, and clip or cull distances as there may be has its effect") {
  const uint32_t viewports = limits.maxViewports;
  const uint32_t layers = limits.maxFramebufferLayers;
  const Image target(device, {.width = viewports, .layers = layers, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  for (const auto& [distances, count] :
       {std::pair{"gl_ClipDistance", limits.maxClipDistances}, {"gl_CullDistance", limits.maxCullDistances}}) {
    // Each of the first instances is outside one of the distances.
    const Spirv vertex =
        compileGlsl(VK_SHADER_STAGE_VERTEX_BIT, with(count, std::string("#define DISTANCES ") + distances + R"(
      #extension GL_ARB_shader_viewport_layer_array : require
      layout(constant_id = 0) const int viewports = 1;
      out float DISTANCES[N];
      void main() {
        gl_Position = vec4(vec2(gl_VertexIndex << 1 & 2, gl_VertexIndex & 2) * 2 - 1, 0, 1);
        gl_Layer = gl_InstanceIndex;
        gl_ViewportIndex = gl_InstanceIndex % viewports;
        for (int i = 0; i < N; ++i) DISTANCES[i] = i == gl_InstanceIndex ? -1 : 1;
      })"),
                    {.spirvMinorVersion = 5});
    render(device, {.colors = {&target}},
           {.vertex = Shader(vertex).withConstants({viewports}),
            .fragment = fragmentShader("color = vec4(1);"),
            .customize =
                [&](GraphicsState& state) { state.viewport.viewportCount = state.viewport.scissorCount = viewports; }},
           [&](Commands& commands) {
             for (uint32_t i = 0; i < viewports; ++i) {
               const VkViewport column{static_cast<float>(i), 0, 1, 1, 0, 1};
               const VkRect2D scissor{{}, {viewports, 1}};
               vkCmdSetViewport(commands, i, 1, &column);
               vkCmdSetScissor(commands, i, 1, &scissor);
             }
             commands.draw(3, layers);
           });
    CHECK((target.read() == tabulate(viewports * layers, [&](uint32_t i) {
             return i / viewports >= count && i / viewports % viewports == i % viewports ? kWhite : 0;
           })));
  }
}

TEST_CASE_METHOD(Limits, "the far corner of the largest framebuffer is drawn exactly, through the largest viewport") {
  const uint32_t width = limits.maxFramebufferWidth;
  const uint32_t height = limits.maxFramebufferHeight;
  REQUIRE(Words{width, height} == Words{limits.maxViewportDimensions[0], limits.maxViewportDimensions[1]});
  const BareImage image(device, {.imageType = VK_IMAGE_TYPE_2D,
                                 .format = VK_FORMAT_R8G8B8A8_UNORM,
                                 .extent = {width, height, 1},
                                 .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT});
  const auto view = image.createView({.viewType = VK_IMAGE_VIEW_TYPE_2D});
  const Pipeline pipeline = Pipeline::graphics(device, {.vertex = R"(
    void main() { gl_Position = vec4(gl_VertexIndex == 2 ? 1 : -1, gl_VertexIndex == 0 ? -1 : 1, 0, 1); })",
                                                        .fragment = fragmentShader("color = vec4(1);")});
  const Image corner(device, {.width = 3, .height = 3});
  run(device, [&](Commands& commands) {
    const VkRenderingAttachmentInfo color{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, nullptr, view,
                                          VK_IMAGE_LAYOUT_GENERAL};
    const VkRenderingInfo whole{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {width, height}}, 1, 0, 1, &color};
    const VkRect2D last{{static_cast<int32_t>(width - 3), static_cast<int32_t>(height - 3)}, {3, 3}};
    const VkClearAttachment red{VK_IMAGE_ASPECT_COLOR_BIT, 0, {{{1, 0, 0, 1}}}};
    const VkClearRect cleared{last, 0, 1};
    vkCmdBeginRendering(commands, &whole);
    vkCmdClearAttachments(commands, 1, &red, 1, &cleared);
    commands.setViewportAndScissor({width, height});
    vkCmdSetScissor(commands, 0, 1, &last);
    commands.bind(pipeline);
    commands.draw(3);
    commands.endRendering();
    commands.barrier();
    const VkImageCopy region{corner.subresource(), {last.offset.x, last.offset.y}, corner.subresource(), {}, {3, 3, 1}};
    vkCmdCopyImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, corner, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
  });
  CHECK(picture(corner) == rows({"RRR", "WRR", "WWR"}));
}

TEST_CASE_METHOD(Limits, "a viewport may reach either bound, and moves by the smallest step of a pixel") {
  const auto size = static_cast<float>(limits.maxViewportDimensions[0]);
  const auto [lowest, highest] = limits.viewportBoundsRange;
  const float step = 1.F / (1 << limits.viewportSubPixelBits);
  const Image target(device, {.width = limits.maxFramebufferWidth});
  const auto coveredThrough = [&](float x, float width) {
    render(device, {.colors = {&target}},
           {.vertex = kFullScreenTriangle, .fragment = fragmentShader("color = vec4(1);")}, [&](Commands& commands) {
             const VkViewport viewport{x, 2 - size, width, size, 0, 1};
             vkCmdSetViewport(commands, 0, 1, &viewport);
             commands.draw(3);
           });
    return std::ranges::count(target.read(), kWhite);
  };
  CHECK(coveredThrough(lowest, size) == 0);
  CHECK(coveredThrough(3 - size, size) == 3);
  CHECK(coveredThrough(highest - size, size) == static_cast<int>(limits.maxFramebufferWidth - (highest - size)));
  CHECK(coveredThrough(0.5F, 3.75F) == 4);
  CHECK(coveredThrough(0.5F + step, 3.75F) == 3);
}

TEST_CASE_METHOD(Limits, "points and lines have their largest size, and grow by their granularity") {
  const Image target(device, {.width = 300, .height = 300});
  const auto covered = [&](VkPrimitiveTopology topology, const Corners& corners, float size) {
    paint(device, {.colors = {&target}}, corners,
          {.vertex = "layout(push_constant) uniform P { float size; }; layout(location = 0) in vec4 position;"
                     "void main() { gl_Position = position; gl_PointSize = size; }",
           .fragment = fragmentShader("color = vec4(1);"),
           .topology = topology,
           .dynamicStates = {VK_DYNAMIC_STATE_LINE_WIDTH}},
          [&](Commands& commands) {
            commands.push(size);
            vkCmdSetLineWidth(commands, size);
            commands.draw(countOf(corners));
          });
    return static_cast<float>(std::ranges::count(target.read(), kWhite));
  };
  const auto point = [&](float size) { return covered(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, {{150, 150}}, size); };
  const auto line = [&](float size) { return covered(VK_PRIMITIVE_TOPOLOGY_LINE_LIST, {{0, 150}, {300, 150}}, size); };
  CHECK(point(limits.pointSizeRange[1]) == limits.pointSizeRange[1] * limits.pointSizeRange[1]);
  CHECK(point(3 - limits.pointSizeGranularity) == 4);
  CHECK(point(3 + limits.pointSizeGranularity) == 16);
  CHECK(line(limits.lineWidthRange[1]) == 300 * limits.lineWidthRange[1]);
  CHECK(line(3 - limits.lineWidthGranularity) == 600);
  CHECK(line(3 + limits.lineWidthGranularity) == 1200);

  const float step = 1.F / (1 << limits.subPixelPrecisionBits);
  CHECK(painted(device, {2, 1}, rectangle(0.5F + step, 0, 1.5F + step, 1)) == rows({".W"}));
}

TEST_CASE("command buffers nest as deeply as they may, inside a pass, and one is used twice") {
  const Device14 device({.extensions = {"VK_EXT_nested_command_buffer"}});
  const uint32_t depth = device
                             .properties<VkPhysicalDeviceNestedCommandBufferPropertiesEXT>(
                                 VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_NESTED_COMMAND_BUFFER_PROPERTIES_EXT)
                             .maxCommandBufferNestingLevel;
  const Image target(device, {.format = VK_FORMAT_R32_SFLOAT});
  const Pipeline pipeline = Pipeline::graphics(device, {.vertex = kFullScreenTriangle,
                                                        .fragment = fragmentShader("color = vec4(1);"),
                                                        .colorFormats = {VK_FORMAT_R32_SFLOAT},
                                                        .blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE)});
  const VkCommandBufferInheritanceRenderingInfo rendering{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
      .colorAttachmentCount = 1,
      .pColorAttachmentFormats = &target.options().format,
      .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  const VkCommandBufferInheritanceInfo inheritance{VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO, &rendering};
  std::list<Commands> levels;
  VkCommandBuffer inner = VK_NULL_HANDLE;
  while (levels.size() <= depth) {
    Commands& level = levels.emplace_back(
        device, &inheritance,
        VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT | VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT);
    if (inner) vkCmdExecuteCommands(level, 1, &inner);
    level.setViewportAndScissor({1, 1});
    level.bind(pipeline);
    level.draw(3);
    level.end();
    inner = level;
  }
  run(device, [&](Commands& commands) {
    commands.beginRendering({.colors = {&target}, .flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT});
    vkCmdExecuteCommands(commands, 2, std::array{inner, inner}.data());
    commands.endRendering();
  });
  CHECK(target.read<float>() == Floats{2.F * (depth + 1)});
}

}  // namespace
}  // namespace tuff::client
