// The ray workloads through Vulkan. embree.cpp has the same shading in C++.

#include "bench/rays/tasks.h"

namespace tuff::bench {
namespace {

constexpr const char* kDeclarations = R"(
  layout(binding = 0) uniform accelerationStructureEXT scene;
  layout(binding = 1) writeonly buffer Picture { float picture[]; };
  layout(binding = 2) readonly buffer Shapes { vec4 shapes[]; };
  layout(binding = 3) uniform sampler2D leaf;
  layout(push_constant) uniform Camera { vec3 eye, forward, right, down; };
  const float kFar = 1000;
  struct Hit { vec3 normal; float t; float albedo; };  // t is negative for a miss.

  bool isOnLeaf(int primitive, vec2 weights) {
    vec2 uv = (primitive & 1) == 0 ? weights : vec2(weights.x + weights.y, 1 - weights.x);
    return textureLod(leaf, uv, 0).r > 0.5;
  }
  // Negative if the ray misses.
  float distanceToSphere(vec4 sphere, vec3 origin, vec3 direction) {
    vec3 toCentre = sphere.xyz - origin;
    float along = dot(toCentre, direction);
    vec3 aside = toCentre - along * direction;
    float square = sphere.w * sphere.w - dot(aside, aside);
    return square < 0 ? -1 : along - sqrt(square);
  }
  Hit hitOn(vec4 shape, mat4x3 toWorld, uint material, vec3 origin, vec3 direction, float t) {
    vec3 normal = normalize(SPHERES ? origin + t * direction - shape.xyz : toWorld * vec4(shape.xyz, 0));
    if (dot(normal, direction) > 0) normal = -normal;
    switch (material) {
      case 0: return Hit(normal, t, 0.8);
      case 1: return Hit(normal, t, 0.5 + 0.3 * abs(normal.y));
      case 2: return Hit(normal, t, 0.9 - 0.3 * normal.x * normal.x);
      default: return Hit(normal, t, 0.4 + 0.5 * sqrt(abs(normal.z)));
    }
  })";

// It comes after trace() and isBlocked().
constexpr const char* kShading = R"(
  // From -1 to 1.
  float random(inout uint state) {
    state = state * 747796405u + 2891336453u;
    uint word = (state >> (state >> 28) + 4 ^ state) * 277803737u;
    return float((word >> 22 ^ word) >> 8) / 8388608 - 1;
  }
  float follow(vec3 origin, vec3 direction, uint state) {
    float carried = 1;
    for (int bounce = 0; bounce <= 4; ++bounce) {
      Hit hit = trace(origin, direction);
      if (hit.t < 0) return carried * (0.6 + 0.4 * direction.y);
      carried *= hit.albedo;
      origin += hit.t * direction + 0.001 * hit.normal;
      vec3 scatter = vec3(random(state), random(state), random(state));
      direction = normalize(hit.normal + 0.99 * normalize(scatter));
    }
    return 0;
  }
  float light(vec3 origin, vec3 direction) {
    const vec3 toSun = vec3(0.48, 0.8, 0.36);
    Hit hit = trace(origin, direction);
    if (hit.t < 0) return 0;
    float facing = dot(hit.normal, toSun);
    if (SHADOW && facing > 0 && isBlocked(origin + hit.t * direction + 0.001 * hit.normal, toSun)) facing = 0;
    return 0.1 * hit.t + hit.albedo * max(facing, 0);
  }
  void shade(uvec2 pixel) {
    vec2 place = (vec2(pixel) + 0.5) / SIDE - 0.5;
    vec3 direction = normalize(forward + 0.8 * (place.x * right + place.y * down));
    uint index = pixel.y * SIDE + pixel.x;
    picture[index] = PATHS ? follow(eye, direction, index) : light(eye, direction);
  })";

constexpr const char* kQueries = R"(
  layout(local_size_x = 8, local_size_y = 8) in;
  Hit trace(vec3 origin, vec3 direction) {
    rayQueryEXT query;
    rayQueryInitializeEXT(query, scene, 0, 0xff, origin, 0, direction, kFar);
    float nearest = kFar;
    while (rayQueryProceedEXT(query)) {
      if (ALPHA_TESTED) {
        int primitive = rayQueryGetIntersectionPrimitiveIndexEXT(query, false);
        if (isOnLeaf(primitive, rayQueryGetIntersectionBarycentricsEXT(query, false)))
          rayQueryConfirmIntersectionEXT(query);
      } else if (SPHERES) {
        float t = distanceToSphere(shapes[rayQueryGetIntersectionPrimitiveIndexEXT(query, false)], origin, direction);
        if (t >= 0 && t < nearest) {
          rayQueryGenerateIntersectionEXT(query, t);
          nearest = t;
        }
      }
    }
    if (rayQueryGetIntersectionTypeEXT(query, true) == gl_RayQueryCommittedIntersectionNoneEXT)
      return Hit(vec3(0), -1, 0);
    int shape = rayQueryGetIntersectionInstanceCustomIndexEXT(query, true) +
                rayQueryGetIntersectionPrimitiveIndexEXT(query, true);
    return hitOn(shapes[shape], rayQueryGetIntersectionObjectToWorldEXT(query, true),
                 rayQueryGetIntersectionInstanceShaderBindingTableRecordOffsetEXT(query, true), origin, direction,
                 rayQueryGetIntersectionTEXT(query, true));
  }
  bool isBlocked(vec3 origin, vec3 direction) {
    rayQueryEXT query;
    rayQueryInitializeEXT(query, scene, gl_RayFlagsTerminateOnFirstHitEXT, 0xff, origin, 0, direction, kFar);
    rayQueryProceedEXT(query);
    return rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionNoneEXT;
  })";

constexpr const char* kTraces = R"(
  layout(location = 0) rayPayloadEXT Hit payload;
  Hit trace(vec3 origin, vec3 direction) {
    traceRayEXT(scene, 0, 0xff, 0, 0, 0, origin, 0, direction, kFar, 0);
    return payload;
  }
  bool isBlocked(vec3 origin, vec3 direction) { return trace(origin, direction).t >= 0; })";

constexpr const char* kMiss = R"(
  layout(location = 0) rayPayloadInEXT Hit payload;
  void main() { payload.t = -1; })";

constexpr const char* kClosestHit = R"(
  layout(constant_id = 0) const uint kMaterial = 0;
  layout(location = 0) rayPayloadInEXT Hit payload;
  void main() {
    payload = hitOn(shapes[gl_InstanceCustomIndexEXT + gl_PrimitiveID], gl_ObjectToWorldEXT, kMaterial,
                    gl_WorldRayOriginEXT, gl_WorldRayDirectionEXT, gl_HitTEXT);
  })";

constexpr const char* kAnyHit = R"(
  hitAttributeEXT vec2 weights;
  void main() { if (!isOnLeaf(gl_PrimitiveID, weights)) ignoreIntersectionEXT; })";

constexpr const char* kIntersection = R"(
  void main() {
    float t = distanceToSphere(shapes[gl_PrimitiveID], gl_ObjectRayOriginEXT, gl_ObjectRayDirectionEXT);
    if (t >= 0) reportIntersectionEXT(t, 0);
  })";

// What every shader of a task starts with.
std::string prelude(const RayTask& task, Surface surface) {
  const auto flag = [](const std::string& name, bool value) {
    return "#define " + name + (value ? " true\n" : " false\n");
  };
  return std::string("#extension ") + (task.byPipeline ? "GL_EXT_ray_tracing" : "GL_EXT_ray_query") + " : require\n" +
         "#define SIDE " + std::to_string(task.side) + "\n" + flag("SPHERES", surface == Surface::Spheres) +
         flag("ALPHA_TESTED", surface == Surface::AlphaTested) + flag("SHADOW", task.shading == Shading::Shadow) +
         flag("PATHS", task.shading == Shading::Paths) + kDeclarations;
}

std::string computeShader(const RayTask& task, Surface surface) {
  return prelude(task, surface) + kQueries + kShading + "void main() { shade(gl_GlobalInvocationID.xy); }";
}

std::vector<ShaderGroup> shaderGroups(const RayTask& task, Surface surface) {
  const std::string start = prelude(task, surface);
  std::vector<ShaderGroup> groups{
      {.generation = start + kTraces + kShading + "void main() { shade(gl_LaunchIDEXT.xy); }"},
      {.miss = start + kMiss}};
  for (uint32_t material = 0; material < (surface == Surface::Opaque ? kMaterials : 1); ++material) {
    groups.push_back({.intersection = surface == Surface::Spheres ? start + kIntersection : "",
                      .anyHit = surface == Surface::AlphaTested ? start + kAnyHit : "",
                      .closestHit = Shader(start + kClosestHit).withConstants({material})});
  }
  return groups;
}

Geometry geometryOf(const Device& device, const RayMesh& mesh, Surface surface) {
  if (surface == Surface::Spheres) return Geometry::boxes(device, mesh.boxes);
  const VkGeometryFlagsKHR flags = surface == Surface::Opaque ? VK_GEOMETRY_OPAQUE_BIT_KHR : 0;
  return Geometry::triangles(device, mesh.vertices, mesh.indices, flags);
}

// Builds a mesh now, and records the timed work if that is on the mesh.
const AccelerationStructure& prepareMesh(Job& job, RayWork work, const RayMesh& mesh, Surface surface) {
  VkBuildAccelerationStructureFlagsKHR flags = VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR;
  if (work == RayWork::BuildMesh) flags |= VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_COMPACTION_BIT_KHR;
  if (work == RayWork::RefitMesh) flags |= VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR;
  const Geometry geometry = geometryOf(job.device(), mesh, surface);
  const StructureBuild& build = job.keep(StructureBuild(job.device(), {geometry}, flags));
  const AccelerationStructure& structure = job.keep(build.build());
  if (work == RayWork::BuildMesh) {
    const auto bytes = static_cast<double>(structure.query(VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR));
    job.setCompactedBytesPerTriangle(bytes / geometry.range.primitiveCount);
    build.record(job.commands(), structure);
  }
  if (work == RayWork::RefitMesh) {
    std::ranges::copy(rippled(mesh.vertices), geometry.data->mapped<Position>().begin());
    build.record(job.commands(), structure, structure);
  }
  return structure;
}

Geometry prepareInstances(Job& job, RayWork work, const RayScene& scene) {
  std::vector<VkAccelerationStructureInstanceKHR> ofMeshes;
  ofMeshes.reserve(scene.meshes.size());
  for (const RayMesh& mesh : scene.meshes) ofMeshes.push_back(prepareMesh(job, work, mesh, scene.surface).instance());
  std::vector<VkAccelerationStructureInstanceKHR> instances;
  for (const RayInstance& placed : scene.instances) {
    VkAccelerationStructureInstanceKHR& instance = instances.emplace_back(ofMeshes[placed.mesh]);
    instance.transform = placed.transform;
    instance.instanceCustomIndex = scene.meshes[placed.mesh].firstShape;
    instance.instanceShaderBindingTableRecordOffset = placed.material;
  }
  return Geometry::instances(job.device(), instances);
}

void recordTrace(Job& job, const RayTask& task, const RayScene& scene, const DescriptorSet& set) {
  if (!task.byPipeline) {
    job.bindComputeWith(computeShader(task, scene.surface), set);
    job.commands().push(scene.camera);
    job.commands().dispatch(task.side / 8, task.side / 8);
    return;
  }
  const std::vector<ShaderGroup> groups = shaderGroups(task, scene.surface);
  const RayPipeline& pipeline = job.bindRayTracing({.groups = groups}, set);
  vkCmdPushConstants(job.commands(), pipeline.layout(), VK_SHADER_STAGE_ALL, 0, sizeof scene.camera, &scene.camera);
  const ShaderBindingTable& table = job.keep(ShaderBindingTable(job.device(), recordsFor(pipeline, groups)));
  table.trace(job.commands(), {task.side, task.side, 1});
}

// Traces in a submission of its own.
void traceNow(const Device& device, const RayTask& task, const Camera& camera, const DescriptorSet& set) {
  const Pipeline pipeline =
      Pipeline::compute(device, {.shader = computeShader(task, Surface::Opaque), .sets = {set.layout()}});
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set});
    commands.push(camera);
    commands.dispatch(task.side / 8, task.side / 8);
  });
}

}  // namespace

void recordRayTask(Job& job, const RayTask& task) {
  const Device& device = job.device();
  const RayScene scene = task.scene();
  const StructureBuild& topBuild = job.keep(StructureBuild(device, {prepareInstances(job, task.work, scene)}));
  const AccelerationStructure& top = job.keep(topBuild.build());

  const Buffer& picture = job.buffer(std::vector<float>(task.side * task.side));
  const Image& leaf =
      job.image({.format = VK_FORMAT_R32_SFLOAT, .width = kLeafTextureSide, .height = kLeafTextureSide});
  leaf.write(leafAlpha());
  VkSampler sampler = job.sampler({.addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE});
  const DescriptorSet& set = job.keep(setWithStructure(
      device, top,
      {storageBuffer(picture), storageBuffer(job.buffer(scene.shapes)), combinedSampler(leaf.view(), sampler)}));

  if (task.work == RayWork::Trace) {
    recordTrace(job, task, scene, set);
    job.setOutput(picture);
    return;
  }
  if (task.work == RayWork::BuildInstances) topBuild.record(job.commands(), top);
  job.setOutput([&, task, camera = scene.camera] {
    // The top level has the bounds of the mesh as it was.
    if (task.work != RayWork::BuildInstances) run(device, [&](Commands& commands) { topBuild.record(commands, top); });
    traceNow(device, task, camera, set);
    return picture.read();
  });
}

}  // namespace tuff::bench
