// Ray tracing, and building acceleration structures.

#include <algorithm>
#include <utility>

#include "bench/rays/tasks.h"
#include "bench/workloads.h"

namespace tuff::bench {
namespace {

// A ray that grazes an edge may hit another triangle, and its path then goes elsewhere.
constexpr Tolerance kSimilarHits{"float32", 1e-3, 0.01};

struct NamedTask {
  const char* name;
  RayTask task;
};

RayScene knots() { return knotLattice(100000); }
RayScene bushes() { return foliage(20000); }
RayScene spheres() { return sphereCloud(100000); }
RayScene manyPebbles() { return pebbles(100000); }

template <uint32_t kTriangles>
RayScene knot() {
  return oneKnot(kTriangles);
}

constexpr NamedTask kTasks[] = {
    {"rays/primary", {.scene = knots, .side = 1024}},
    {"rays/shadows", {.scene = knots, .shading = Shading::Shadow, .side = 1024}},
    {"rays/paths_by_query", {.scene = knots, .shading = Shading::Paths}},
    {"rays/paths_by_pipeline", {.scene = knots, .shading = Shading::Paths, .byPipeline = true}},
    {"rays/foliage_by_query", {.scene = bushes}},
    {"rays/foliage_by_pipeline", {.scene = bushes, .byPipeline = true}},
    {"rays/spheres_by_query", {.scene = spheres}},
    {"rays/spheres_by_pipeline", {.scene = spheres, .byPipeline = true}},
    {"rays/many_instances", {.scene = manyPebbles}},
    {"rays/build_mesh", {.scene = knot<500000>, .work = RayWork::BuildMesh, .side = 256}},
    {"rays/refit_mesh", {.scene = knot<500000>, .work = RayWork::RefitMesh, .side = 256}},
    {"rays/build_instances", {.scene = manyPebbles, .work = RayWork::BuildInstances, .side = 256}},
    {"rays/triangles_x1", {.scene = knot<100000>, .work = RayWork::BuildMesh, .side = 256}},
    {"rays/triangles_x10", {.scene = knot<1000000>, .work = RayWork::BuildMesh, .side = 256}},
};

template <size_t... kRows>
constexpr auto workloadsOf(std::index_sequence<kRows...> /*rows*/) {
  return std::array{
      Workload{kTasks[kRows].name, [](Job& job) { recordRayTask(job, kTasks[kRows].task); }, kSimilarHits}...};
}

}  // namespace

const RayTask& rayTaskNamed(std::string_view workload) {
  return std::ranges::find(kTasks, workload, &NamedTask::name)->task;
}

std::span<const Workload> rayWorkloads() {
  static constexpr auto kWorkloads = workloadsOf(std::make_index_sequence<std::size(kTasks)>());
  return kWorkloads;
}

}  // namespace tuff::bench
