// Passes of engines whose time goes to the geometry stages, or to many small primitives.

#include "bench/workloads.h"
#include "bench/workloads/geometry_pass.h"

namespace tuff::bench {
namespace {

// Drivers differ in the pixels of thin primitives, and in how a tessellator joins its points.
constexpr Tolerance kSimilarOutlines{"uint8", 16, 0.08};

constexpr const char* kPassTint = R"(
  layout(location = 0) in vec4 tint;
  layout(location = 0) out vec4 color;
  void main() { color = tint; })";

VkPhysicalDeviceFeatures coreFeatures(const Job& job) {
  VkPhysicalDeviceFeatures features;
  vkGetPhysicalDeviceFeatures(job.device().physicalDevice(), &features);
  return features;
}

// Each is two vec4s of numbers from 0 to 1: a place with a size, and a colour or a velocity.
const Buffer& particles(Job& job, uint32_t count) { return job.buffer(randomFloats(8 * size_t{count}, 1)); }

GraphicsOptions ofParticles(GraphicsOptions options) {
  options.vertexBindings = {{0, 2 * sizeof(Vec4)}};
  options.vertexAttributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT},
                              {1, 0, VK_FORMAT_R32G32B32A32_SFLOAT, sizeof(Vec4)}};
  options.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  return options;
}

const std::string kParticleInputs = kGroundCamera + R"(
  layout(location = 0) in vec4 place;
  layout(location = 1) in vec4 value;
  vec4 projected() { return viewProjection * vec4(place.xyz * vec3(24, 6, 24) - vec3(12, 0, 12), 1); })";

const std::string kPointShader = kParticleInputs + R"(
  layout(location = 0) out vec4 tint;
  void main() { gl_Position = projected(); gl_PointSize = 1 + floor(2 * place.w); tint = value; })";

// 60,000 textured and blended squares, about 7 pixels wide.
void sprites(Job& job) {
  constexpr uint32_t kCount = 60000;
  require(coreFeatures(job).geometryShader, "geometryShader");
  beginGeometryPass(job,
                    ofParticles({.vertex = kParticleInputs + R"(
      layout(location = 0) out vec4 tint;
      layout(location = 1) out float size;
      void main() { gl_Position = projected(); tint = value; size = 0.08 + 0.16 * place.w; })",
                                 .geometry = R"(
      layout(points) in;
      layout(triangle_strip, max_vertices = 4) out;
      layout(location = 0) in vec4 tints[];
      layout(location = 1) in float sizes[];
      layout(location = 0) out vec4 tint;
      layout(location = 1) out vec2 uv;
      void main() {
        for (int corner = 0; corner < 4; ++corner) {
          uv = vec2(corner & 1, corner >> 1);
          tint = tints[0];
          gl_Position = gl_in[0].gl_Position + vec4((2 * uv - 1) * vec2(0.5625, 1) * sizes[0], 0, 0);
          EmitVertex();
        }
      })",
                                 .fragment = R"(
      layout(binding = 1) uniform sampler2D sprite;
      layout(location = 0) in vec4 tint;
      layout(location = 1) in vec2 uv;
      layout(location = 0) out vec4 color;
      void main() { color = tint * texture(sprite, uv); })",
                                 .depthWrite = false,
                                 .blend = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA)}),
                    {trilinearTexture(job, 64)});
  job.commands().bindVertices(particles(job, kCount));
  job.commands().draw(kCount);
  job.commands().endRendering();
}

// 500,000 points of one or two pixels, in no order.
void points(Job& job) {
  constexpr uint32_t kCount = 500000;
  beginGeometryPass(job, ofParticles({.vertex = kPointShader, .fragment = kPassTint}));
  job.commands().bindVertices(particles(job, kCount));
  job.commands().draw(kCount);
  job.commands().endRendering();
}

// Moves a million particles by transform feedback, and draws a tenth of them.
void transformFeedback(Job& job) {
  constexpr uint32_t kCount = 1000000;
  const auto bind =
      requireCommand<PFN_vkCmdBindTransformFeedbackBuffersEXT>(job, "vkCmdBindTransformFeedbackBuffersEXT");
  const auto begin = requireCommand<PFN_vkCmdBeginTransformFeedbackEXT>(job, "vkCmdBeginTransformFeedbackEXT");
  const auto end = requireCommand<PFN_vkCmdEndTransformFeedbackEXT>(job, "vkCmdEndTransformFeedbackEXT");
  const Buffer& before = particles(job, kCount);
  const Buffer& after = job.keep(
      Buffer(job.device(), before.size(), {kCommonBufferUsage | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT}));
  Commands& commands = job.commands();
  commands.beginRendering({.extent = {1, 1}});
  job.bindGraphics(
      ofParticles({.vertex = R"(
      layout(location = 0) in vec4 place;
      layout(location = 1) in vec4 velocity;
      layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 32) out vec4 newPlace;
      layout(location = 1, xfb_buffer = 0, xfb_offset = 16) out vec4 newVelocity;
      void main() {
        vec3 pull = normalize(vec3(0.5, -1, 0.5) - place.xyz);
        newVelocity = vec4(0.98 * velocity.xyz + 0.05 * pull, velocity.w);
        newPlace = vec4(fract(place.xyz + 0.02 * newVelocity.xyz), place.w);
        gl_PointSize = 1;
      })",
                   .colorFormats = {},
                   .customize = [](GraphicsState& state) { state.rasterization.rasterizerDiscardEnable = VK_TRUE; }}));
  const VkBuffer target = after;
  const VkDeviceSize offset = 0;
  commands.bindVertices(before);
  bind(commands, 0, 1, &target, &offset, nullptr);
  begin(commands, 0, 0, nullptr, nullptr);
  commands.draw(kCount);
  end(commands, 0, 0, nullptr, nullptr);
  commands.endRendering();
  commands.barrier();

  beginGeometryPass(job, ofParticles({.vertex = kPointShader, .fragment = kPassTint}));
  commands.bindVertices(after);
  vkCmdDraw(commands, kCount / 10, 1, kCount - kCount / 10, 0);
  commands.endRendering();
}

// Puts instance N of a mesh on a square grid over the ground.
std::string placement(uint32_t side) {
  return kGroundCamera + "const int kSide = " + std::to_string(side) + R"(;
    vec4 placed(vec3 position) {
      vec2 cell = vec2(gl_InstanceIndex % kSide, gl_InstanceIndex / kSide) + 0.5;
      return viewProjection * vec4((vec3(cell.x, 0.5, cell.y) + 0.48 * position) * 24 / kSide - vec3(12, 0, 12), 1);
    })";
}

// The wireframes of a hundred spheres: 204,800 lines of about 4 pixels.
void drawLines(Job& job, VkLineRasterizationModeEXT mode) {
  MeshData wires = sphere(32);
  const std::vector<uint32_t> triangles = std::exchange(wires.indices, {});
  for (size_t i = 0; i < triangles.size(); i += 3)
    wires.indices.insert(wires.indices.end(), {triangles[i], triangles[i + 1], triangles[i], triangles[i + 2]});
  const VkPipelineRasterizationLineStateCreateInfoEXT lines{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT, .lineRasterizationMode = mode};
  beginGeometryPass(
      job, Mesh::withVertexInput({.vertex = placement(10) + R"(
      layout(location = 0) in vec3 position;
      layout(location = 0) out vec4 tint;
      void main() { gl_Position = placed(position); tint = vec4(0.5 + 0.5 * position, 1); })",
                                  .fragment = kPassTint,
                                  .topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
                                  .customize = [&](GraphicsState& state) { state.rasterization.pNext = &lines; }}));
  const Mesh& mesh = job.mesh(wires);
  mesh.bind(job.commands());
  mesh.draw(job.commands(), 100);
  job.commands().endRendering();
}

// 64 figures of 8,192 triangles, each with 32 bones of its own and four for a vertex.
void skinning(Job& job) {
  constexpr uint32_t kFigures = 64;
  constexpr uint32_t kBones = 32;
  const MeshData figure = torusKnot(256, 16, 2, 3, 0.18f);
  std::vector<uint32_t> influences;
  for (const Vertex& vertex : figure.vertices) {
    const float along = vertex.uv.x / 8 * (kBones - 4);
    const auto weight = static_cast<uint32_t>(64 * (along - std::floor(along)));
    influences.push_back(static_cast<uint32_t>(along) * 0x01010101 + 0x03020100);
    influences.push_back((64 - weight) | (127 - weight) << 8 | (64 + weight) << 16 | weight << 24);
  }
  std::vector<Mat4> bones;
  for (const float random : randomFloats(size_t{kFigures} * kBones, 2)) {
    const float s = std::sin(0.3f * random);
    const float c = std::cos(0.3f * random);
    bones.push_back(Mat4::fromRows({{{c, 0, s, 0}, {0, 1, 0, 0.1f * random}, {-s, 0, c, 0}, {0, 0, 0, 1}}}));
  }
  beginGeometryPass(
      job,
      Mesh::withVertexInput({.vertex = placement(8) + R"(
      layout(binding = 1) readonly buffer Bones { mat4 bones[]; };
      layout(location = 0) in vec3 position;
      layout(location = 1) in vec3 normal;
      layout(location = 3) in uvec4 joints;
      layout(location = 4) in vec4 weights;
      layout(location = 0) out vec3 skinnedNormal;
      void main() {
        uvec4 at = joints + 32 * gl_InstanceIndex;
        mat4 skin = weights.x * bones[at.x] + weights.y * bones[at.y] + weights.z * bones[at.z] + weights.w * bones[at.w];
        skinnedNormal = mat3(skin) * normal;
        gl_Position = placed((skin * vec4(position, 1)).xyz);
      })",
                             .fragment = kLambertFragments,
                             .vertexBindings = {{1, 8}},
                             .vertexAttributes = {{3, 1, VK_FORMAT_R8G8B8A8_UINT}, {4, 1, VK_FORMAT_R8G8B8A8_UNORM, 4}},
                             .cullMode = VK_CULL_MODE_BACK_BIT}),
      {storageBuffer(job.buffer(bones))});
  const Mesh& mesh = job.mesh(figure);
  mesh.bind(job.commands());
  job.commands().bindVertices(job.buffer(influences), 1);
  mesh.draw(job.commands(), kFigures);
  job.commands().endRendering();
}

// 32×32 patches whose levels fall with distance, displaced by a texture: about 250,000 triangles.
void drawTerrain(Job& job, const Shader& geometry, const Shader& fragment) {
  require(coreFeatures(job).tessellationShader, "tessellationShader");
  beginGeometryPass(job,
                    {.vertex = R"(
      layout(location = 0) out vec2 ground;
      void main() {
        int cell = gl_VertexIndex / 4;
        ground = vec2(cell % 32 + gl_VertexIndex % 2, cell / 32 + gl_VertexIndex / 2 % 2) * 0.75 - 12;
      })",
                     .tessellationControl = kGroundCamera + R"(
      layout(vertices = 4) out;
      layout(location = 0) in vec2 given[];
      layout(location = 0) out vec2 ground[];
      float level(int a, int b) { return 180 / distance(eye, vec3(given[a] + given[b], 0).xzy / 2); }
      void main() {
        ground[gl_InvocationID] = given[gl_InvocationID];
        if (gl_InvocationID != 0) return;
        gl_TessLevelOuter = float[](level(0, 2), level(0, 1), level(1, 3), level(2, 3));
        gl_TessLevelInner = float[](level(0, 3), level(0, 3));
      })",
                     .tessellationEvaluation = kGroundCamera + R"(
      layout(quads, fractional_even_spacing) in;
      layout(binding = 1) uniform sampler2D heights;
      layout(location = 0) in vec2 ground[];
      layout(location = 0) out vec3 normal;
      void main() {
        vec2 at = mix(mix(ground[0], ground[1], gl_TessCoord.x), mix(ground[2], ground[3], gl_TessCoord.x), gl_TessCoord.y);
        vec3 texel = textureLod(heights, at / 24, 0).rgb;
        normal = vec3(texel.g - 0.5, 1, texel.b - 0.5);
        gl_Position = viewProjection * vec4(at.x, texel.r, at.y, 1);
      })",
                     .geometry = geometry,
                     .fragment = fragment,
                     .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                     .patchControlPoints = 4},
                    {trilinearTexture(job, 256)});
  // A row at a time, because lavapipe 22.3 loses triangles from one large draw.
  for (uint32_t row = 0; row < 32; ++row) vkCmdDraw(job.commands(), 4 * 32, 1, row * 4 * 32, 0);
  job.commands().endRendering();
}

// The same, with a geometry shader that gives each triangle one normal.
void facetedTerrain(Job& job) {
  require(coreFeatures(job).geometryShader, "geometryShader");
  drawTerrain(job, R"(
      layout(triangles) in;
      layout(triangle_strip, max_vertices = 3) out;
      layout(location = 0) in vec3 normals[];
      layout(location = 0) out vec3 normal;
      void main() {
        for (int corner = 0; corner < 3; ++corner) {
          normal = normals[0] + normals[1] + normals[2];
          gl_Position = gl_in[corner].gl_Position;
          EmitVertex();
        }
      })",
              kLambertFragments);
}

constexpr Workload kWorkloads[] = {
    {"engine/geometry_sprites", sprites, kSimilarOutlines},
    {"engine/skinning", skinning, kSimilarPictures},
    {"engine/lines", [](Job& job) { drawLines(job, VK_LINE_RASTERIZATION_MODE_DEFAULT_EXT); }, kSimilarOutlines},
    {"engine/bresenham_lines", [](Job& job) { drawLines(job, VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT); },
     kSimilarOutlines},
    {"engine/points", points, kSimilarOutlines},
    {"engine/tessellation", [](Job& job) { drawTerrain(job, {}, kLambertFragments); }, kSimilarOutlines},
    {"engine/tessellation_and_geometry", facetedTerrain, kSimilarOutlines},
    {"engine/transform_feedback", transformFeedback, kSimilarOutlines},
};

}  // namespace

std::span<const Workload> engineGeometryWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
