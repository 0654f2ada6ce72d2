// Graphics workloads that draw meshes with a depth test.

#include <utility>

#include "bench/workloads.h"
#include "bench/workloads/targets.h"

namespace tuff::bench {
namespace {

struct Camera {
  Mat4 viewProjection;
  Mat4 lightViewProjection;
  Vec4 eye;
  Vec4 toLight;
};

struct Object {
  const Mesh* mesh;
  struct {
    Mat4 model;
    Vec4 tint;
  } constants;
};

const std::string kUniforms = R"(
  layout(binding = 0) uniform Camera { mat4 viewProjection; mat4 lightViewProjection; vec3 eye; vec3 toLight; };
  layout(push_constant) uniform Object { mat4 model; vec4 tint; };
)";

const std::string kVertexShader = kUniforms + R"(
  layout(location = 0) in vec3 position;
  layout(location = 1) in vec3 normal;
  layout(location = 2) in vec2 uv;
  layout(location = 0) out vec3 worldPosition;
  layout(location = 1) out vec3 worldNormal;
  layout(location = 2) out vec2 surfaceUv;
  void main() {
    vec4 world = model * vec4(position, 1);
    worldPosition = world.xyz;
    worldNormal = mat3(model) * normal;
    surfaceUv = uv;
    gl_Position = viewProjection * world;
  })";

const std::string kShadowVertexShader = kUniforms + R"(
  layout(location = 0) in vec3 position;
  void main() { gl_Position = lightViewProjection * (model * vec4(position, 1)); })";

// Blinn-Phong. What follows it defines visibility().
const std::string kLighting = kUniforms + R"(
  layout(binding = 1) uniform sampler2D albedo;
  layout(location = 0) in vec3 position;
  layout(location = 1) in vec3 normal;
  layout(location = 2) in vec2 uv;
  layout(location = 0) out vec4 color;
  float visibility();
  void main() {
    vec3 n = normalize(normal);
    vec3 halfway = normalize(toLight + normalize(eye - position));
    vec3 base = texture(albedo, uv).rgb * tint.rgb;
    vec3 direct = base * max(dot(n, toLight), 0) + 0.5 * pow(max(dot(n, halfway), 0), 32);
    color = vec4(0.15 * base + direct * visibility(), 1);
  })";

const std::string kUnshadowed = kLighting + "float visibility() { return 1; }";

const std::string kShadowed = kLighting + R"(
  layout(binding = 2) uniform sampler2DShadow shadowMap;
  float visibility() {
    vec3 place = (lightViewProjection * vec4(position + 0.05 * normalize(normal), 1)).xyz;
    vec3 tap = vec3(place.xy * 0.5 + 0.5, place.z - 0.001);
    return 0.25 * (textureOffset(shadowMap, tap, ivec2(-1, -1)) + textureOffset(shadowMap, tap, ivec2(1, -1)) +
                   textureOffset(shadowMap, tap, ivec2(-1, 1)) + textureOffset(shadowMap, tap, ivec2(1, 1)));
  })";

Descriptor camera(Job& job, Vec3 eye) {
  const Vec3 toLight = normalize({0.5, 0.8, 0.4});
  const Camera uniforms{
      perspective(0.9f, static_cast<float>(kScreen.width) / kScreen.height, 0.5f, 200) * lookAt(eye, {}),
      orthographic(20, 100) * lookAt(toLight * 50, {}), extend(eye, 1), extend(toLight, 0)};
  return uniformBuffer(job.buffer(std::vector{uniforms}));
}

Object place(const Mesh& mesh, Vec3 position, float scale, uint32_t index) {
  const float angle = 0.7f * index;
  const float s = scale * std::sin(angle);
  const float c = scale * std::cos(angle);
  const Mat4 model =
      Mat4::fromRows({{{c, 0, s, position.x}, {0, scale, 0, position.y}, {-s, 0, c, position.z}, {0, 0, 0, 1}}});
  return {&mesh, {model, {0.8f + 0.2f * std::sin(angle), 0.8f + 0.2f * std::cos(2 * angle), 0.9f, 1}}};
}

// `side` rows of `side` objects, on a square 24 units wide.
std::vector<Object> grid(const std::vector<const Mesh*>& meshes, uint32_t side) {
  const float spacing = 24.0f / side;
  std::vector<Object> objects;
  for (uint32_t row = 0; row < side; ++row) {
    for (uint32_t column = 0; column < side; ++column) {
      const Vec3 position{(column + 0.5f) * spacing - 12, spacing / 2, (row + 0.5f) * spacing - 12};
      objects.push_back(place(*meshes[(row + column) % meshes.size()], position, 0.45f * spacing, countOf(objects)));
    }
  }
  return objects;
}

// A hundred spheres and knots on a floor: 179,202 triangles.
std::vector<Object> courtyard(Job& job) {
  MeshData floor;
  floor.addSurface(1, 1, [](float u, float v) { return Vec3{2 * u - 1, 0, 1 - 2 * v}; }, {0, 0}, {16, 16});
  std::vector<Object> objects = grid({&job.mesh(sphere(32)), &job.mesh(torusKnot(128, 10, 2, 3, 0.18f))}, 10);
  objects.push_back(place(job.mesh(floor), {}, 60, 0));
  return objects;
}

void drawObjects(Commands& commands, const std::vector<Object>& objects) {
  const Mesh* bound = nullptr;
  for (const Object& object : objects) {
    if (std::exchange(bound, object.mesh) != object.mesh) object.mesh->bind(commands);
    commands.push(object.constants);
    object.mesh->draw(commands);
  }
}

struct SceneOptions {
  Vec3 eye{3, 8, 17};
  VkExtent2D size = kScreen;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  std::optional<Descriptor> shadowMap;
};

void drawScene(Job& job, const std::vector<Object>& objects, const SceneOptions& options = {}) {
  std::vector descriptors{camera(job, options.eye), trilinearTexture(job, 512)};
  if (options.shadowMap) descriptors.push_back(*options.shadowMap);
  const Image& picture = colorTarget(job, options.size);
  const bool multisampled = options.samples != VK_SAMPLE_COUNT_1_BIT;
  job.commands().beginRendering({.colors = {multisampled ? &colorTarget(job, options.size, options.samples) : &picture},
                                 .depthStencil = &depthTarget(job, options.size, options.samples),
                                 .resolve = multisampled ? &picture : nullptr,
                                 .clearColor = {{0.4f, 0.6f, 0.8f, 1}}});
  job.bindGraphics(Mesh::withVertexInput({.vertex = kVertexShader,
                                          .fragment = options.shadowMap ? kShadowed : kUnshadowed,
                                          .cullMode = VK_CULL_MODE_BACK_BIT,
                                          .depthStencilFormat = kDepthFormat,
                                          .samples = options.samples,
                                          .depthTest = VK_COMPARE_OP_LESS}),
                   descriptors);
  drawObjects(job.commands(), objects);
  job.commands().endRendering();
  job.setOutput(picture);
}

void litScene(Job& job) { drawScene(job, courtyard(job)); }

void multisampled(Job& job) { drawScene(job, courtyard(job), {.samples = VK_SAMPLE_COUNT_4_BIT}); }

void drawWithShadows(Job& job, const std::vector<Object>& objects, VkExtent2D size, uint32_t mapSize) {
  const Image& map = job.image({.format = kDepthFormat,
                                .width = mapSize,
                                .height = mapSize,
                                .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT});
  job.commands().beginRendering({.depthStencil = &map});
  job.bindGraphics({.vertex = kShadowVertexShader,
                    .vertexBindings = {{0, sizeof(Vertex)}},
                    .vertexAttributes = {{0, 0, VK_FORMAT_R32G32B32_SFLOAT}},
                    .cullMode = VK_CULL_MODE_BACK_BIT,
                    .colorFormats = {},
                    .depthStencilFormat = kDepthFormat,
                    .depthTest = VK_COMPARE_OP_LESS},
                   {camera(job, SceneOptions{}.eye)});
  drawObjects(job.commands(), objects);
  job.commands().endRendering();
  job.commands().barrier();

  const VkSampler sampler = job.sampler({.filter = VK_FILTER_LINEAR,
                                         .addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                                         .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE,
                                         .compare = VK_COMPARE_OP_LESS});
  drawScene(job, objects, {.size = size, .shadowMap = combinedSampler(map.view(), sampler)});
}

void shadowMap(Job& job) { drawWithShadows(job, courtyard(job), kScreen, 2048); }

// Large spheres in no order of depth.
void overdraw(Job& job) {
  const Mesh& ball = job.mesh(sphere(32));
  const std::vector<float> random = randomFloats(3 * 150, 1);
  std::vector<Object> objects;
  for (uint32_t i = 0; i < random.size(); i += 3) {
    objects.push_back(place(ball, {random[i] * 28 - 14, random[i + 1] * 16 - 8, random[i + 2] * -12}, 3, i));
  }
  drawScene(job, objects, {.eye = {0, 0, 14}});
}

// A rippled sheet that fills the view, with 1,000 triangles in each column.
void drawSheet(Job& job, uint32_t columns) {
  MeshData sheet;
  sheet.addSurface(columns, 500, [](float u, float v) {
    return Vec3{24 * u - 12, 13.5f * v - 6.75f, 0.2f * std::sin(40 * u) * std::sin(25 * v)};
  });
  drawScene(job, {place(job.mesh(sheet), {}, 1, 0)}, {.eye = {0, 0, 14}});
}

// Draws every `step`th of 10,000 small objects.
void smallDraws(Job& job, uint32_t step) {
  std::vector<Object> objects = grid({&job.mesh(sphere(4))}, 100);
  for (size_t i = 0; i * step < objects.size(); ++i) objects[i] = objects[i * step];
  objects.resize(objects.size() / step);
  drawScene(job, objects);
}

// One shadowed object in a small picture, so that compiling takes longer than drawing.
void typicalDraw(Job& job) {
  drawWithShadows(job, {place(job.mesh(torusKnot(64, 8, 2, 3, 0.18f)), {}, 8, 0)}, {128, 72}, 64);
}

constexpr Workload kWorkloads[] = {
    {"graphics/lit_scene", litScene, kSimilarPictures},
    {"graphics/msaa_4x", multisampled, kSimilarPictures},
    {"graphics/shadow_map", shadowMap, kSimilarPictures},
    {"graphics/overdraw", overdraw, kSimilarPictures},
    {"graphics/tiny_triangles", [](Job& job) { drawSheet(job, 1000); }, kSimilarPictures},
    {"graphics/small_draws", [](Job& job) { smallDraws(job, 1); }, kSimilarPictures},
    {"latency/typical_draw_first", typicalDraw, kSimilarPictures, Timing::FirstResult},
    {"latency/typical_draw_new", typicalDraw, kSimilarPictures, Timing::NewResult},
    {"latency/typical_draw_warm", typicalDraw, kSimilarPictures, Timing::WarmResult},
    {"scaling/triangles_x1", [](Job& job) { drawSheet(job, 400); }, kSimilarPictures},
    {"scaling/triangles_x10", [](Job& job) { drawSheet(job, 4000); }, kSimilarPictures},
    {"scaling/draws_x1", [](Job& job) { smallDraws(job, 10); }, kSimilarPictures},
    {"scaling/draws_x10", [](Job& job) { smallDraws(job, 1); }, kSimilarPictures},
};

}  // namespace

std::span<const Workload> sceneWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
