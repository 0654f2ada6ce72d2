#include "conformance/support/features.h"

namespace tuff::client {
namespace {

const std::string kMeshes = "#extension GL_EXT_mesh_shader : require\n";

// square(i, x) makes primitives 2i and 2i + 1 cover pixel x of a target of 4x1.
const std::string kSquares = kMeshes + R"(
  layout(triangles, max_vertices = 16, max_primitives = 8) out;
  perprimitiveEXT out gl_MeshPerPrimitiveEXT { int gl_PrimitiveID; int gl_Layer; bool gl_CullPrimitiveEXT; } gl_MeshPrimitivesEXT[];
  void square(uint i, uint x) {
    for (uint corner = 0; corner < 4; ++corner)
      gl_MeshVerticesEXT[4 * i + corner].gl_Position = vec4((x + corner / 2) / 2.0 - 1, corner % 2 * 2.0 - 1, 0, 1);
    gl_PrimitiveTriangleIndicesEXT[2 * i] = 4 * i + uvec3(0, 1, 2);
    gl_PrimitiveTriangleIndicesEXT[2 * i + 1] = 4 * i + uvec3(2, 1, 3);
  })";

const std::string kPassPrimitiveColor = kMeshes + R"(
  layout(location = 0) perprimitiveEXT in vec4 shade;
  layout(location = 0) out vec4 color;
  void main() { color = shade; })";

const std::string kWhiteFragments = "layout(location = 0) out vec4 color; void main() { color = vec4(1); }";

struct MeshFeatures {
  VkPhysicalDeviceMeshShaderFeaturesEXT features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT,
                                                 .taskShader = VK_TRUE,
                                                 .meshShader = VK_TRUE,
                                                 .multiviewMeshShader = VK_TRUE,
                                                 .meshShaderQueries = VK_TRUE};
};

struct MeshDevice : MeshFeatures, TestDevice {
  explicit MeshDevice(Validation validation = {})
      : TestDevice({.extensions = {VK_EXT_MESH_SHADER_EXTENSION_NAME}, .next = &features}, std::move(validation)) {}

  void draw(Commands& commands, uint32_t x, uint32_t y = 1, uint32_t z = 1) const {
    COMMAND(*this, vkCmdDrawMeshTasksEXT)(commands, x, y, z);
  }

  // What one workgroup draws on a target of 4x1.
  std::string drawn(const GraphicsOptions& options, const std::vector<Descriptor>& descriptors = {}) const {
    const Image target(*this, {.width = 4, .height = 1});
    render(*this, {.colors = {&target}}, options, [&](Commands& commands) { draw(commands, 1); }, descriptors);
    return picture(target);
  }
};

TEST_CASE("primitives are drawn in the order of their draws, tasks, workgroups and indices") {
  // Each point is nearer than the one before, so all pass the depth test only in order.
  const std::string payload = kMeshes + "taskPayloadSharedEXT struct { uint first; uint ballast[2000]; } payload;";
  const GraphicsOptions options{.task = payload + R"(
      layout(push_constant) uniform Draw { uint firstTask; };
      void main() {
        uint task = firstTask + gl_WorkGroupID.y * 5 + gl_WorkGroupID.x;
        payload.first = task * (task - 1) / 2 * 6;
        EmitMeshTasksEXT(3, task, 2);
      })",
                                .mesh = payload + R"(
      layout(local_size_x = 3) in;
      layout(points, max_vertices = 3, max_primitives = 3) out;
      void main() {
        uint i = gl_LocalInvocationIndex;
        uvec3 id = gl_WorkGroupID;
        uint order = (payload.first + (id.z * gl_NumWorkGroups.y + id.y) * 3 + id.x) * 3 + i;
        SetMeshOutputsEXT(3, 3);
        gl_MeshVerticesEXT[2 - i].gl_Position = vec4(0, 0, 1 - (order + 1) / 262144.0, 1);
        gl_MeshVerticesEXT[2 - i].gl_PointSize = 1;
        gl_PrimitivePointIndicesEXT[i] = 2 - i;
      })",
                                .depthTest = VK_COMPARE_OP_LESS};
  const MeshDevice device;
  const Image depth(device, {.format = VK_FORMAT_D32_SFLOAT, .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT});
  const Queries passed(device, VK_QUERY_TYPE_OCCLUSION);
  render(device, {.depthStencil = &depth}, options, [&](Commands& commands) {
    vkCmdBeginQuery(commands, passed, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    for (const uint32_t firstTask : {0, 40}) {
      commands.push(firstTask);
      device.draw(commands, 5, 8);
    }
    vkCmdEndQuery(commands, passed, 0);
  });
  CHECK(passed.results() == Counts{80 * 79 / 2 * 6 * 3});
}

TEST_CASE("meshes of any size give the picture that their triangles give from a vertex shader") {
  const std::string vertices = R"(
    vec4 positionOf(uint i) { return vec4(sin(i * 0.37) * 1.2, cos(i * 0.23) * 1.2, sin(i * 0.11) + 0.8, 1.5); }
    vec4 shadeOf(uint i) { return vec4(i % 3, i % 5, i % 7, 1) / 6; })";
  const uint32_t triangles = GENERATE(1, 7, 43);
  const MeshDevice device;
  const auto pictureOf = [&](GraphicsOptions options, const std::function<void(Commands&)>& record) {
    const Image target(device, {.width = 48, .height = 48});
    options.fragment = kPassColor;
    options.blend = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA);
    render(device, {.colors = {&target}}, options, record);
    return target.read();
  };
  const Words expected = pictureOf({.vertex = vertices + R"(
      layout(location = 0) out vec4 shade;
      void main() {
        uint i = gl_VertexIndex / 3 + gl_VertexIndex % 3;
        gl_Position = positionOf(i);
        shade = shadeOf(i);
      })"},
                                   [&](Commands& commands) { commands.draw(3 * 11 * triangles); });
  const Shader mesh = kMeshes + vertices + R"(
      layout(constant_id = 0) const uint kTriangles = 1;
      layout(local_size_x = 20) in;
      layout(triangles, max_vertices = 45, max_primitives = 43) out;
      layout(location = 0) out vec4 shade[];
      void main() {
        SetMeshOutputsEXT(kTriangles + 2, kTriangles);
        for (uint i = gl_LocalInvocationIndex; i < kTriangles + 2; i += 20) {
          gl_MeshVerticesEXT[i].gl_Position = positionOf(gl_WorkGroupID.x * kTriangles + i);
          shade[i] = shadeOf(gl_WorkGroupID.x * kTriangles + i);
          if (i < kTriangles) gl_PrimitiveTriangleIndicesEXT[i] = i + uvec3(0, 1, 2);
        }
      })";
  CHECK(expected != Words(expected.size(), expected[0]));
  CHECK(pictureOf({.mesh = mesh.withConstants({triangles})}, [&](Commands& commands) { device.draw(commands, 11); }) ==
        expected);
}

TEST_CASE("each primitive has its own outputs, and one that the shader culls is left out") {
  const MeshDevice device;
  CHECK(device.drawn({.mesh = kSquares + R"(
      layout(local_size_x = 8) in;
      layout(location = 0) perprimitiveEXT out vec4 shade[];
      void main() {
        uint i = gl_LocalInvocationIndex;
        SetMeshOutputsEXT(16, 8);
        if (i < 4) square(i, i);
        shade[i] = vec4(equal(uvec4(i / 2), uvec4(0, 2, 3, 0)));
        if (i / 2 == 1) {
          shade[i] = vec4(1);
          gl_MeshPrimitivesEXT[i].gl_CullPrimitiveEXT = true;
        }
      })",
                      .fragment = compileGlsl(VK_SHADER_STAGE_FRAGMENT_BIT, kPassPrimitiveColor,
                                              {.spirvMinorVersion = 4})}) == rows({"R.GB"}));
}

TEST_CASE("triangles that share their vertices each keep their primitive ID and their layer") {
  const MeshDevice device;
  const Image target(device, {.width = 4, .height = 1, .layers = 2, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  const Buffer seen(device, Words(2));
  render(
      device, {.colors = {&target}},
      {.mesh = kSquares + R"(
         void main() {
           SetMeshOutputsEXT(4, 4);
           square(0, 1);
           gl_PrimitiveTriangleIndicesEXT[2] = uvec3(0, 1, 2);
           gl_PrimitiveTriangleIndicesEXT[3] = uvec3(2, 1, 3);
           for (int i = 0; i < 4; ++i) {
             gl_MeshPrimitivesEXT[i].gl_PrimitiveID = 70 + i / 2;
             gl_MeshPrimitivesEXT[i].gl_Layer = 1 - i / 2;
           }
         })",
       .fragment = "layout(binding = 0) buffer S { uint seen[]; }; void main() { seen[gl_Layer] = gl_PrimitiveID; }"},
      [&](Commands& commands) { device.draw(commands, 1); }, {storageBuffer(seen)});
  CHECK(seen.read() == Words{71, 70});
}

TEST_CASE("a task and its meshes share memory within a workgroup, and a payload between them") {
  const std::string payload = "taskPayloadSharedEXT struct { uint sum; bool lit; } payload; shared uint bits[40];";
  const MeshDevice device;
  CHECK(device.drawn({.task = kMeshes + payload + R"(
      layout(local_size_x = 40) in;
      void main() {
        uint i = gl_LocalInvocationIndex;
        bits[i] = i;
        payload.sum = 0;
        payload.lit = true;
        barrier();
        atomicAdd(payload.sum, bits[39 - i]);
        EmitMeshTasksEXT(2, 1, 1);
      })",
                      .mesh = kSquares + payload + R"(
      layout(local_size_x = 40) in;
      void main() {
        bits[gl_LocalInvocationIndex] = gl_LocalInvocationIndex / 16;
        barrier();
        SetMeshOutputsEXT(4, payload.lit && payload.sum == 780 ? 2 : 0);
        if (gl_LocalInvocationIndex == 0) square(0, gl_WorkGroupID.x + bits[39]);
      })",
                      .fragment = kWhiteFragments}) == rows({"..WW"}));
}

TEST_CASE("counts and indices past their limits reach nothing else") {
  const MeshDevice device;
  const Buffer wild(device, Words{GENERATE(16U, 1U << 30, ~0U)});
  CHECK(device.drawn({.mesh = kSquares + R"(
      layout(binding = 0) buffer Wild { uint wild; };
      void main() {
        SetMeshOutputsEXT(wild, wild);
        for (uint i = 0; i < 4; ++i) square(i, i);
        gl_MeshVerticesEXT[wild].gl_Position = vec4(0);
        gl_PrimitiveTriangleIndicesEXT[wild] = uvec3(0);
        gl_PrimitiveTriangleIndicesEXT[2].y = wild;
        gl_PrimitiveTriangleIndicesEXT[3].z = wild;
      })",
                      .fragment = kWhiteFragments},
                     {storageBuffer(wild)}) == rows({"W.WW"}));
}

TEST_CASE("a grid that is far past the limit draws nothing, and a draw says so") {
  const CapturedStderr errors;
  const MeshDevice device({.except = {"VUID-vkCmdDrawMeshTasksEXT-"}});
  const std::string mesh = kSquares + "void main() { SetMeshOutputsEXT(4, 2); square(0, 0); }";
  CHECK(device.drawn({.task = kMeshes + "void main() { EmitMeshTasksEXT(65535, 65535, 2); }",
                      .mesh = mesh,
                      .fragment = kWhiteFragments}) == rows({"...."}));
  render(device, {.extent = {1, 1}}, {.mesh = mesh}, [&](Commands& commands) { device.draw(commands, 65535, 65535); });
  CHECK_THAT(device.driverMessages().at(0), containsText("skipped a draw of 65535 by 65535 by 1 workgroups"));
}

TEST_CASE("indirect draws of meshes have their index and their count, and each view runs the shaders") {
  const MeshDevice device;
  const Image target(device, {.width = 4, .height = 1, .layers = 3, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  const Buffer seen(device, Words(9));
  const Buffer draws(device, Words{2, 1, 1, 1, 0, 1, 3, 2, 0, 1, 1, 1});
  render(device, {.colors = {&target}, .viewMask = 0b101},
         {.mesh = "#extension GL_EXT_multiview : require\n" + kMeshes + R"(
         layout(points, max_vertices = 1, max_primitives = 1) out;
         layout(binding = 0) buffer Seen { uint seen[]; };
         void main() { atomicAdd(seen[3 * gl_ViewIndex + gl_DrawID], 1); })"},
         [&](Commands& commands) {
           COMMAND(device, vkCmdDrawMeshTasksIndirectCountEXT)(commands, draws, 4, draws, 0, 3, 16);
         },
         {storageBuffer(seen)});
  CHECK(seen.read() == Words{1, 6, 0, 0, 0, 0, 1, 6, 0});
}

TEST_CASE("queries count the invocations of tasks and meshes, and the primitives that are not culled") {
  const MeshDevice device;
  const Queries primitives(device, VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT);
  const Queries statistics(device, VK_QUERY_TYPE_PIPELINE_STATISTICS, 1,
                           VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT |
                               VK_QUERY_PIPELINE_STATISTIC_TASK_SHADER_INVOCATIONS_BIT_EXT |
                               VK_QUERY_PIPELINE_STATISTIC_MESH_SHADER_INVOCATIONS_BIT_EXT);
  render(device, {.extent = {4, 1}},
         {.task = kMeshes + "layout(local_size_x = 5) in; void main() { EmitMeshTasksEXT(3, 1, 1); }",
          .mesh = kSquares + R"(
            layout(local_size_x = 2) in;
            void main() {
              SetMeshOutputsEXT(8, 4);
              square(gl_LocalInvocationIndex, 0);
              gl_MeshPrimitivesEXT[1].gl_CullPrimitiveEXT = true;
            })"},
         [&](Commands& commands) {
           vkCmdBeginQuery(commands, primitives, 0, 0);
           vkCmdBeginQuery(commands, statistics, 0, 0);
           device.draw(commands, 7);
           vkCmdEndQuery(commands, statistics, 0);
           vkCmdEndQuery(commands, primitives, 0);
         });
  CHECK(primitives.results() == Counts{63});
  CHECK(statistics.results(3) == Counts{0, 35, 42});
}

TEST_CASE("reports name the task payload, a mesh's outputs, and the invocation") {
  const ScopedVariable reporting("TUFF_REPORT", "log");
  const CapturedStderr errors;
  const MeshDevice device;
  const std::string payload = "taskPayloadSharedEXT uint payload[4];";
  device.drawn({.task = kMeshes + payload + R"(
                  layout(local_size_x = 5) in;
                  void main() { payload[gl_LocalInvocationIndex] = 16; EmitMeshTasksEXT(1, 1, 1); })",
                .mesh = kSquares + payload + "void main() { gl_MeshVerticesEXT[payload[0]].gl_PointSize = 1; }"});
  std::string reports;
  for (const std::string& report : device.driverMessages()) reports += report;
  for (const char* part : {"write to the task payload: 4 bytes at offset 16", "task shader", "invocation (4, 0, 0)",
                           "write to an output: index 16, but the length is 16", "mesh shader"}) {
    CHECK_THAT(reports, containsText(part));
  }
}

TEST_CASE("a fragment shader with per-primitive inputs flushes denormals, unless it asks to keep them") {
  const bool keeps = GENERATE(false, true);
  const MeshDevice device;
  const std::string mode = keeps ? R"(
      #extension GL_EXT_spirv_intrinsics : require
      spirv_execution_mode(capabilities = [4464], 4459, 32);)"
                                 : "";
  CHECK(device.drawn({.mesh = kSquares + R"(
      layout(location = 0) perprimitiveEXT out uint bits[];
      void main() { SetMeshOutputsEXT(4, 2); square(0, 0); bits[0] = bits[1] = 1; })",
                      .fragment = compileGlsl(VK_SHADER_STAGE_FRAGMENT_BIT, kMeshes + mode + R"(
      layout(location = 0) perprimitiveEXT flat in uint bits;
      layout(location = 0) out vec4 color;
      void main() { color = uintBitsToFloat(bits) > 0 ? vec4(1) : vec4(1, 0, 0, 1); })",
                                              {.spirvMinorVersion = 4})}) == rows({keeps ? "W..." : "R..."}));
}

TEST_CASE("a pipeline with a mesh shader does not read its vertex input state") {
  const MeshDevice device({.offBecause = "the layer follows pointers that the specification ignores"});
  const auto spoil = [](GraphicsState& state) {
    state.pipeline.pVertexInputState = reinterpret_cast<const VkPipelineVertexInputStateCreateInfo*>(8);
    state.pipeline.pInputAssemblyState = reinterpret_cast<const VkPipelineInputAssemblyStateCreateInfo*>(8);
  };
  CHECK(device.drawn({.mesh = kSquares + "void main() { SetMeshOutputsEXT(4, 2); square(0, 3); }",
                      .fragment = kWhiteFragments,
                      .customize = spoil}) == rows({"...W"}));
}

}  // namespace
}  // namespace tuff::client
