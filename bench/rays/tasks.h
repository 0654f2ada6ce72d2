// What each ray workload does. rays/vulkan.cpp does it with a driver, and embree.cpp with Embree.
#pragma once

#include <string_view>

#include "bench/job.h"
#include "bench/rays/scenes.h"

namespace tuff::bench {

// What is timed. After the last three, the picture is traced only to check the result.
enum class RayWork { Trace, BuildMesh, RefitMesh, BuildInstances };

// The rays of one pixel: one from the eye; that and one to the sun; or that and four bounces.
enum class Shading { Primary, Shadow, Paths };

struct RayTask {
  RayScene (*scene)();
  RayWork work = RayWork::Trace;
  Shading shading = Shading::Primary;
  bool byPipeline = false;  // The default is ray queries in a compute shader.
  uint32_t side = 512;      // Of the picture, which has a float for each pixel. It is a multiple of 8.
};

const RayTask& rayTaskNamed(std::string_view workload);

void recordRayTask(Job& job, const RayTask& task);

}  // namespace tuff::bench
