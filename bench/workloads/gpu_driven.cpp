// Meshlets and generated commands, each beside the ordinary draws that give the same picture.

#include <map>

#include "base/vulkan_commands.h"
#include "bench/workloads.h"
#include "bench/workloads/geometry_pass.h"
#include "tools/client/stages.h"

namespace tuff::bench {
namespace {

// An object's centre, and its scale.
const std::string kObject = kGroundCamera + R"(
  layout(push_constant) uniform Object { vec4 object; };
  vec4 placed(vec3 position) { return viewProjection * vec4(object.xyz + object.w * position, 1); })";

const std::string kVertexShader = kObject + R"(
  layout(location = 0) in vec3 position;
  layout(location = 1) in vec3 normal;
  layout(location = 0) out vec3 worldNormal;
  void main() { gl_Position = placed(position); worldNormal = normal; })";

std::vector<Vec4> objectsOnGrid(uint32_t side) {
  const float spacing = 24.0f / side;
  std::vector<Vec4> objects;
  for (uint32_t row = 0; row < side; ++row) {
    for (uint32_t column = 0; column < side; ++column)
      objects.push_back({(column + 0.5f) * spacing - 12, spacing / 2, (row + 0.5f) * spacing - 12, 0.48f * spacing});
  }
  return objects;
}

VkPipeline beginIndexedPass(Job& job, const MeshData& data) {
  job.mesh(data).bind(job.commands());
  return beginGeometryPass(
      job, Mesh::withVertexInput(
               {.vertex = kVertexShader, .fragment = kLambertFragments, .cullMode = VK_CULL_MODE_BACK_BIT}));
}

void drawIndexed(Job& job, const MeshData& data, uint32_t side) {
  beginIndexedPass(job, data);
  for (const Vec4& object : objectsOnGrid(side)) {
    job.commands().push(object);
    vkCmdDrawIndexed(job.commands(), countOf(data.indices), 1, 0, 0, 0);
  }
  job.commands().endRendering();
}

constexpr uint32_t kKnotsOnASide = 6;
constexpr uint32_t kMeshletQuads = 7;  // On a side, so that a meshlet has 64 vertices and 98 triangles.
constexpr uint32_t kMeshletIndices = 6 * kMeshletQuads * kMeshletQuads;

// 25,088 triangles, in the order of their meshlets.
MeshData knotOfMeshlets() {
  constexpr uint32_t kColumns = 64 * kMeshletQuads;
  constexpr uint32_t kRows = 4 * kMeshletQuads;
  MeshData knot = torusKnot(kColumns, kRows, 2, 3, 0.18f);
  const std::vector<uint32_t> byRows = std::exchange(knot.indices, {});
  for (uint32_t left = 0; left < kColumns; left += kMeshletQuads) {
    for (uint32_t row = 0; row < kRows; ++row) {
      const auto first = byRows.begin() + 6 * (row * kColumns + left);
      knot.indices.insert(knot.indices.end(), first, first + 6 * kMeshletQuads);
    }
  }
  return knot;
}

// As meshoptimizer lays them out: a list of vertices for each meshlet, and a byte for each corner.
struct Meshlets {
  explicit Meshlets(const MeshData& mesh) {
    for (size_t first = 0; first < mesh.indices.size(); first += kMeshletIndices)
      add(std::span(mesh.indices).subspan(first, kMeshletIndices));
  }

  void add(std::span<const uint32_t> indices) {
    std::map<uint32_t, uint32_t> places;
    for (size_t i = 0; i < indices.size(); ++i) {
      const auto [entry, isNew] = places.try_emplace(indices[i], countOf(places));
      if (isNew) vertices.push_back(indices[i]);
      if (i % 3 == 0) triangles.push_back(0);
      triangles.back() |= entry->second << i % 3 * 8;
    }
    const uint32_t count = countOf(indices) / 3;
    ranges.push_back({countOf(vertices) - countOf(places), countOf(places), countOf(triangles) - count, count});
  }

  std::vector<std::array<uint32_t, 4>> ranges;  // The first vertex and their count, and the same of triangles.
  std::vector<uint32_t> vertices;
  std::vector<uint32_t> triangles;
};

const std::string kMeshExtension = "#extension GL_EXT_mesh_shader : require\n";
const std::string kPayload = "taskPayloadSharedEXT uint chosen[32];";

// What comes before it defines meshlet().
const std::string kMeshShader = kObject + R"(
  layout(local_size_x = 64) in;
  layout(triangles, max_vertices = 64, max_primitives = 124) out;
  struct Vertex { vec4 first; vec4 second; };
  layout(binding = 1) readonly buffer Ranges { uvec4 ranges[]; };
  layout(binding = 2) readonly buffer Indices { uint indices[]; };
  layout(binding = 3) readonly buffer Triangles { uint triangles[]; };
  layout(binding = 4) readonly buffer Vertices { Vertex vertices[]; };
  layout(location = 0) out vec3 worldNormal[];
  void main() {
    uvec4 range = ranges[meshlet()];
    SetMeshOutputsEXT(range.y, range.w);
    uint i = gl_LocalInvocationIndex;
    if (i < range.y) {
      Vertex vertex = vertices[indices[range.x + i]];
      gl_MeshVerticesEXT[i].gl_Position = placed(vertex.first.xyz);
      worldNormal[i] = vec3(vertex.first.w, vertex.second.xy);
    }
    for (; i < range.w; i += 64) gl_PrimitiveTriangleIndicesEXT[i] = uvec3(triangles[range.z + i]) >> uvec3(0, 8, 16) & 255;
  })";

// It keeps every meshlet, so that the triangles are the same.
const std::string kTaskShader = kMeshExtension + kPayload + R"(
  layout(local_size_x = 32) in;
  void main() {
    chosen[gl_LocalInvocationIndex] = gl_GlobalInvocationID.x;
    EmitMeshTasksEXT(32, 1, 1);
  })";

void drawMeshlets(Job& job, bool hasTasks) {
  const auto draw = requireCommand<PFN_vkCmdDrawMeshTasksEXT>(job, "vkCmdDrawMeshTasksEXT");
  const MeshData knot = knotOfMeshlets();
  const Meshlets meshlets(knot);
  const std::string choice = hasTasks ? kPayload + "uint meshlet() { return chosen[gl_WorkGroupID.x]; }"
                                      : "uint meshlet() { return gl_WorkGroupID.x; }";
  beginGeometryPass(job,
                    {.task = hasTasks ? kTaskShader : "",
                     .mesh = kMeshExtension + choice + kMeshShader,
                     .fragment = kLambertFragments,
                     .cullMode = VK_CULL_MODE_BACK_BIT},
                    {storageBuffer(job.buffer(meshlets.ranges)), storageBuffer(job.buffer(meshlets.vertices)),
                     storageBuffer(job.buffer(meshlets.triangles)), storageBuffer(job.buffer(knot.vertices))});
  for (const Vec4& object : objectsOnGrid(kKnotsOnASide)) {
    job.commands().push(object);
    draw(job.commands(), countOf(meshlets.ranges) / (hasTasks ? 32 : 1), 1, 1);
  }
  job.commands().endRendering();
}

constexpr uint32_t kPebblesOnASide = 150;

// Each sequence pushes an object and draws it.
void generatedDraws(Job& job) {
#define REQUIRED(name) requireCommand<decltype(&(name))>(job, #name)
  const auto requirementsOf = REQUIRED(vkGetGeneratedCommandsMemoryRequirementsEXT);
  const auto createLayout = REQUIRED(vkCreateIndirectCommandsLayoutEXT);
  const auto destroyLayout = REQUIRED(vkDestroyIndirectCommandsLayoutEXT);
  const auto execute = REQUIRED(vkCmdExecuteGeneratedCommandsEXT);
#undef REQUIRED
  struct Sequence {
    Vec4 object;
    VkDrawIndexedIndirectCommand draw;
  };
  const MeshData pebble = sphere(4);
  std::vector<Sequence> sequences;
  for (const Vec4& object : objectsOnGrid(kPebblesOnASide)) sequences.push_back({object, {countOf(pebble.indices), 1}});
  const Buffer& input =
      job.keep(Buffer(job.device(), sequences, {kCommonBufferUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT}));

  constexpr VkShaderStageFlags kStages = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT;
  constexpr VkStructureType kToken = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT;
  const VkIndirectCommandsPushConstantTokenEXT push{{VK_SHADER_STAGE_ALL, 0, sizeof(Vec4)}};
  const std::vector<VkIndirectCommandsLayoutTokenEXT> tokens{
      {kToken, nullptr, VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT, {&push}, offsetof(Sequence, object)},
      {kToken, nullptr, VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT, {}, offsetof(Sequence, draw)}};
  const VkIndirectCommandsLayoutEXT layout = job.keep(Owned<VkIndirectCommandsLayoutEXT>(
      job.device(), createLayout, destroyLayout,
      VkIndirectCommandsLayoutCreateInfoEXT{VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT, nullptr, 0,
                                            kStages, sizeof(Sequence), job.keep(createPipelineLayout(job.device(), {})),
                                            countOf(tokens), tokens.data()}));
  const VkGeneratedCommandsPipelineInfoEXT pipeline{VK_STRUCTURE_TYPE_GENERATED_COMMANDS_PIPELINE_INFO_EXT, nullptr,
                                                    beginIndexedPass(job, pebble)};
  const VkGeneratedCommandsMemoryRequirementsInfoEXT query{
      VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT, &pipeline, VK_NULL_HANDLE, layout,
      countOf(sequences)};
  VkMemoryRequirements2 preprocessing{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
  requirementsOf(job.device(), &query, &preprocessing);
  require(preprocessing.memoryRequirements.size == 0, "generated commands that need no buffer for preprocessing");
  const VkGeneratedCommandsInfoEXT info{.sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
                                        .pNext = &pipeline,
                                        .shaderStages = kStages,
                                        .indirectCommandsLayout = layout,
                                        .indirectAddress = input.deviceAddress(),
                                        .indirectAddressSize = input.size(),
                                        .maxSequenceCount = countOf(sequences)};
  execute(job.commands(), VK_FALSE, &info);
  job.commands().endRendering();
}

constexpr Workload kWorkloads[] = {
    {"driven/meshlets", [](Job& job) { drawMeshlets(job, false); }, kSimilarPictures},
    {"driven/meshlets_from_tasks", [](Job& job) { drawMeshlets(job, true); }, kSimilarPictures},
    {"driven/meshlets_as_indices", [](Job& job) { drawIndexed(job, knotOfMeshlets(), kKnotsOnASide); },
     kSimilarPictures},
    {"driven/generated_draws", generatedDraws, kSimilarPictures},
    {"driven/recorded_draws", [](Job& job) { drawIndexed(job, sphere(4), kPebblesOnASide); }, kSimilarPictures},
};

}  // namespace

std::span<const Workload> gpuDrivenWorkloads() { return kWorkloads; }

}  // namespace tuff::bench
