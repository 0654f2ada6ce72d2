// The shading follows the GLSL of rays/vulkan.cpp, function by function.
#include "bench/embree.h"

#include <embree3/rtcore.h>

#include <algorithm>
#include <atomic>
#include <bit>

#include "base/float_state.h"
#include "bench/native/threads.h"

namespace tuff::bench {
namespace {

constexpr float kFar = 1000;
constexpr uint32_t kTileSide = 8;

Vec3 xyz(Vec4 vector) { return {vector.x, vector.y, vector.z}; }

struct Hit {
  Vec3 normal{};
  float t = -1;
  float albedo = 0;
};

// Embree gives a callback one ray, because it is given one at a time.
void testAlpha(const RTCFilterFunctionNArguments* arguments) {
  const auto& hit = *reinterpret_cast<const RTCHit*>(arguments->hit);
  const Vec2 uv = hit.primID % 2 == 0 ? Vec2{hit.u, hit.v} : Vec2{hit.u + hit.v, 1 - hit.u};
  const auto texel = [](float place) { return std::clamp<int>(place * kLeafTextureSide, 0, kLeafTextureSide - 1); };
  const auto* alpha = static_cast<const float*>(arguments->geometryUserPtr);
  if (alpha[texel(uv.y) * kLeafTextureSide + texel(uv.x)] <= 0.5f) arguments->valid[0] = 0;
}

void boundSphere(const RTCBoundsFunctionArguments* arguments) {
  const auto [x, y, z, radius] = static_cast<const Vec4*>(arguments->geometryUserPtr)[arguments->primID];
  *arguments->bounds_o = {x - radius, y - radius, z - radius, 0, x + radius, y + radius, z + radius, 0};
}

void intersectSphere(const RTCIntersectFunctionNArguments* arguments) {
  auto& [ray, hit] = *reinterpret_cast<RTCRayHit*>(arguments->rayhit);
  const Vec4 sphere = static_cast<const Vec4*>(arguments->geometryUserPtr)[arguments->primID];
  const Vec3 direction{ray.dir_x, ray.dir_y, ray.dir_z};
  const Vec3 toCentre = xyz(sphere) - Vec3{ray.org_x, ray.org_y, ray.org_z};
  const float along = dot(toCentre, direction);
  const Vec3 aside = toCentre - direction * along;
  const float square = sphere.w * sphere.w - dot(aside, aside);
  if (square < 0) return;
  const float t = along - std::sqrt(square);
  if (t < 0 || t >= ray.tfar) return;
  ray.tfar = t;
  hit.primID = arguments->primID;
  hit.geomID = arguments->geomID;
  hit.instID[0] = arguments->context->instID[0];
}

RTCRay rayFrom(Vec3 origin, Vec3 direction) {
  return {origin.x, origin.y, origin.z, 0, direction.x, direction.y, direction.z, 0, kFar, ~0U, 0, 0};
}

float albedoOf(uint32_t material, Vec3 normal) {
  switch (material) {
    case 0: return 0.8f;
    case 1: return 0.5f + 0.3f * std::abs(normal.y);
    case 2: return 0.9f - 0.3f * normal.x * normal.x;
    default: return 0.4f + 0.5f * std::sqrt(std::abs(normal.z));
  }
}

float nextRandom(uint32_t& state) {
  state = state * 747796405U + 2891336453U;
  const uint32_t word = (state >> ((state >> 28) + 4) ^ state) * 277803737U;
  return static_cast<float>((word >> 22 ^ word) >> 8) / 8388608 - 1;
}

class Tracer final : public EmbreeJob {
 public:
  explicit Tracer(const RayTask& task) : task_(task), scene_(task.scene()), picture_(task.side * task.side) {
    if (!device_) throw std::runtime_error("Embree did not start");
    for (const RayMesh& mesh : scene_.meshes) addMesh(mesh);
    // A mesh that stands alone is not moved, and needs no instance.
    root_ = scene_.instances.size() == 1 ? meshes_[0] : addInstances();
    if (task.work == RayWork::RefitMesh) {
      void* const vertices = rtcGetGeometryBufferData(rtcGetGeometry(root_, 0), RTC_BUFFER_TYPE_VERTEX, 0);
      std::ranges::copy(rippled(scene_.meshes[0].vertices), static_cast<Position*>(vertices));
    }
  }
  Tracer(const Tracer&) = delete;
  Tracer& operator=(const Tracer&) = delete;
  ~Tracer() override {
    if (root_ != meshes_[0]) rtcReleaseScene(root_);
    for (RTCScene mesh : meshes_) rtcReleaseScene(mesh);
    rtcReleaseDevice(device_);
  }

  void run() override {
    if (task_.work == RayWork::Trace) {
      tracePicture();
      return;
    }
    // Embree builds or refits a scene in which a geometry has changed.
    RTCGeometry changed = rtcGetGeometry(root_, 0);
    if (task_.work != RayWork::BuildInstances) rtcUpdateGeometryBuffer(changed, RTC_BUFFER_TYPE_VERTEX, 0);
    rtcCommitGeometry(changed);
    rtcCommitScene(root_);
  }

  std::vector<uint32_t> output() override {
    if (task_.work != RayWork::Trace) tracePicture();
    return picture_;
  }

 private:
  RTCScene newScene() const {
    RTCScene scene = rtcNewScene(device_);
    const bool refits = task_.work == RayWork::RefitMesh;
    rtcSetSceneFlags(scene, refits ? RTC_SCENE_FLAG_ROBUST | RTC_SCENE_FLAG_DYNAMIC : RTC_SCENE_FLAG_ROBUST);
    // A geometry's own quality, which asks for the refit, counts only in a scene of low quality.
    rtcSetSceneBuildQuality(scene, refits ? RTC_BUILD_QUALITY_LOW : RTC_BUILD_QUALITY_MEDIUM);
    return scene;
  }

  static void attach(RTCScene scene, RTCGeometry geometry) {
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
  }

  RTCGeometry newSpheres() {
    RTCGeometry geometry = rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_USER);
    rtcSetGeometryUserPrimitiveCount(geometry, countOf(scene_.shapes));
    rtcSetGeometryUserData(geometry, scene_.shapes.data());
    rtcSetGeometryBoundsFunction(geometry, boundSphere, nullptr);
    rtcSetGeometryIntersectFunction(geometry, intersectSphere);
    return geometry;
  }

  RTCGeometry newTriangles(const RayMesh& mesh) {
    RTCGeometry geometry = rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_TRIANGLE);
    void* const vertices = rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                                   sizeof(Position), mesh.vertices.size());
    void* const indices = rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                                  3 * sizeof(uint32_t), mesh.indices.size() / 3);
    std::ranges::copy(mesh.vertices, static_cast<Position*>(vertices));
    std::ranges::copy(mesh.indices, static_cast<uint32_t*>(indices));
    if (task_.work == RayWork::RefitMesh) rtcSetGeometryBuildQuality(geometry, RTC_BUILD_QUALITY_REFIT);
    if (scene_.surface == Surface::AlphaTested) {
      rtcSetGeometryUserData(geometry, alpha_.data());
      rtcSetGeometryIntersectFilterFunction(geometry, testAlpha);
    }
    return geometry;
  }

  void addMesh(const RayMesh& mesh) {
    RTCScene scene = meshes_.emplace_back(newScene());
    attach(scene, scene_.surface == Surface::Spheres ? newSpheres() : newTriangles(mesh));
    rtcCommitScene(scene);
  }

  RTCScene addInstances() const {
    RTCScene scene = newScene();
    for (const RayInstance& instance : scene_.instances) {
      RTCGeometry geometry = rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_INSTANCE);
      rtcSetGeometryInstancedScene(geometry, meshes_[instance.mesh]);
      rtcSetGeometryTransform(geometry, 0, RTC_FORMAT_FLOAT3X4_ROW_MAJOR, &instance.transform);
      attach(scene, geometry);
    }
    rtcCommitScene(scene);
    return scene;
  }

  Hit trace(Vec3 origin, Vec3 direction) const {
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    RTCRayHit found{.ray = rayFrom(origin, direction),
                    .hit = {.geomID = RTC_INVALID_GEOMETRY_ID, .instID = {RTC_INVALID_GEOMETRY_ID}}};
    rtcIntersect1(root_, &context, &found);
    if (found.hit.geomID == RTC_INVALID_GEOMETRY_ID) return {};

    const RayInstance& instance = scene_.instances[root_ == meshes_[0] ? 0 : found.hit.instID[0]];
    const Vec3 shape = xyz(scene_.shapes[scene_.meshes[instance.mesh].firstShape + found.hit.primID]);
    const auto turned = [&](int axis) {
      const float* const row = instance.transform.matrix[axis];
      return dot({row[0], row[1], row[2]}, shape);
    };
    const float t = found.ray.tfar;
    Vec3 normal = normalize(scene_.surface == Surface::Spheres ? origin + direction * t - shape
                                                               : Vec3{turned(0), turned(1), turned(2)});
    if (dot(normal, direction) > 0) normal = normal * -1;
    return {normal, t, albedoOf(instance.material, normal)};
  }

  bool isBlocked(Vec3 origin, Vec3 direction) const {
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    RTCRay ray = rayFrom(origin, direction);
    rtcOccluded1(root_, &context, &ray);
    return ray.tfar < 0;
  }

  float follow(Vec3 origin, Vec3 direction, uint32_t state) const {
    float carried = 1;
    for (int bounce = 0; bounce <= 4; ++bounce) {
      const Hit hit = trace(origin, direction);
      if (hit.t < 0) return carried * (0.6f + 0.4f * direction.y);
      carried *= hit.albedo;
      origin = origin + (direction * hit.t + hit.normal * 0.001f);
      const Vec3 scatter{nextRandom(state), nextRandom(state), nextRandom(state)};
      direction = normalize(hit.normal + normalize(scatter) * 0.99f);
    }
    return 0;
  }

  float light(Vec3 origin, Vec3 direction) const {
    constexpr Vec3 kToSun{0.48f, 0.8f, 0.36f};
    const Hit hit = trace(origin, direction);
    if (hit.t < 0) return 0;
    float facing = dot(hit.normal, kToSun);
    const bool mayBeShadowed = task_.shading == Shading::Shadow && facing > 0;
    if (mayBeShadowed && isBlocked(origin + direction * hit.t + hit.normal * 0.001f, kToSun)) facing = 0;
    return 0.1f * hit.t + hit.albedo * std::max(facing, 0.0f);
  }

  void shade(uint32_t x, uint32_t y) {
    const Camera& camera = scene_.camera;
    const auto place = [&](uint32_t pixel) { return (static_cast<float>(pixel) + 0.5f) / task_.side - 0.5f; };
    const Vec3 aside = xyz(camera.right) * place(x) + xyz(camera.down) * place(y);
    const Vec3 direction = normalize(xyz(camera.forward) + aside * 0.8f);
    const Vec3 eye = xyz(camera.eye);
    const uint32_t index = y * task_.side + x;
    const float value = task_.shading == Shading::Paths ? follow(eye, direction, index) : light(eye, direction);
    picture_[index] = std::bit_cast<uint32_t>(value);
  }

  void shadeTiles() {
    // Embree is faster without denormal numbers.
    float_state::set(float_state::get() | float_state::kFlushToZero);
    const uint32_t across = task_.side / kTileSide;
    for (uint32_t tile = nextTile_++; tile < across * across; tile = nextTile_++) {
      for (uint32_t i = 0; i < kTileSide * kTileSide; ++i) {
        shade(tile % across * kTileSide + i % kTileSide, tile / across * kTileSide + i / kTileSide);
      }
    }
  }

  void tracePicture() {
    nextTile_ = 0;
    threads_.run();
  }

  RayTask task_;
  RayScene scene_;
  std::vector<float> alpha_ = leafAlpha();
  std::vector<uint32_t> picture_;
  RTCDevice device_ = rtcNewDevice(nullptr);
  std::vector<RTCScene> meshes_;
  RTCScene root_ = nullptr;
  native::Threads threads_{[this](native::Slice) { shadeTiles(); }};
  std::atomic<uint32_t> nextTile_ = 0;
};

}  // namespace

std::unique_ptr<EmbreeJob> createEmbreeJob(const RayTask& task) { return std::make_unique<Tracer>(task); }

}  // namespace tuff::bench
