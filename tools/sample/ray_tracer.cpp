#include "tools/sample/ray_tracer.h"

#include "shader_sources.h"
#include "tools/client/ray_pipeline.h"

namespace tuff::sample {
namespace {

// The push constants of shaders/paths.rgen.
struct View {
  Vec4 eye;
  Vec4 target;
  Vec4 toSun;
  Vec4 lamp;
};

VkTransformMatrixKHR transformOf(const Placement& placement) {
  const auto [sine, y, cosine] = around(placement.turns, placement.scale, placement.scale);
  const Vec3 place = placement.position;
  return {{{cosine, 0, sine, place.x}, {0, y, 0, place.y}, {-sine, 0, cosine, place.z}}};
}

AccelerationStructure buildMesh(const Device& device, const MeshData& mesh) {
  std::vector<Position> positions;
  positions.reserve(mesh.vertices.size());
  for (const Vertex& vertex : mesh.vertices) {
    positions.push_back({vertex.position.x, vertex.position.y, vertex.position.z});
  }
  return StructureBuild(device, {Geometry::triangles(device, positions, mesh.indices)}).build();
}

}  // namespace

DeviceOptions rayTracingDevice() { return {.extensions = kRayExtensions}; }

Image traceScene(const Device& device, const Scene& scene, VkExtent2D size) {
  std::vector<AccelerationStructure> meshes;
  std::vector<VkAccelerationStructureInstanceKHR> instances;
  std::vector<Vec4> normals;  // Three for each triangle. An instance's custom index is that of its first.
  for (const Model& model : scene.models) {
    const AccelerationStructure& mesh = meshes.emplace_back(buildMesh(device, model.mesh));
    for (const Placement& placement : model.placements) {
      VkAccelerationStructureInstanceKHR& instance = instances.emplace_back(mesh.instance(transformOf(placement)));
      instance.instanceCustomIndex = countOf(normals);
      instance.instanceShaderBindingTableRecordOffset = static_cast<uint32_t>(model.material);
    }
    for (const uint32_t index : model.mesh.indices) normals.push_back(extend(model.mesh.vertices[index].normal, 0));
  }
  const AccelerationStructure world = buildTopLevel(device, instances);
  const Buffer normalBuffer(device, normals);
  Image radiance(device, {.format = VK_FORMAT_R16G16B16A16_SFLOAT, .width = size.width, .height = size.height});
  const DescriptorSet set =
      setWithStructure(device, world, {storageImage(radiance.view()), storageBuffer(normalBuffer)});

  const std::string common = glsl::surface_glsl + glsl::materials_glsl;
  const RayPipeline pipeline(device, {.groups = {{.generation = common + glsl::paths_rgen},
                                                 {.miss = common + glsl::surface_rmiss},
                                                 {.closestHit = common + glsl::surface_rchit}},
                                      .sets = {set.layout()}});
  ShaderRecords records{.generation = {pipeline.groupHandle(0)}, .misses = {{pipeline.groupHandle(1)}}};
  for (uint32_t material = 0; material < kMaterialCount; ++material) {
    records.hits.push_back({pipeline.groupHandle(2), {material}});
  }
  const ShaderBindingTable table(device, records);
  const View view{extend(scene.eye, 0), extend(scene.target, 0), extend(scene.toSun, 0), extend(scene.lamp, 0)};
  run(device, [&](Commands& commands) {
    pipeline.bind(commands, {set});
    vkCmdPushConstants(commands, pipeline.layout(), VK_SHADER_STAGE_ALL, 0, sizeof view, &view);
    table.trace(commands, {size.width, size.height, 1});
  });
  return radiance;
}

}  // namespace tuff::sample
