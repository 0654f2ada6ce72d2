#pragma once

#include "bench/job.h"

namespace tuff::bench {

// How far two drivers' outputs may be apart.
struct Tolerance {
  const char* element;    // "uint8", "uint32" or "float32".
  double difference = 0;  // For floats, relative to the larger of the value and 1.
  double outliers = 0;    // The share of elements that may differ by more.
};

inline constexpr Tolerance kExactWords{"uint32"};
inline constexpr Tolerance kRoundedFloats{"float32", 1e-4};
inline constexpr Tolerance kRoundedBytes{"uint8", 1};
// Drivers differ in subpixel precision along edges, and in how they round a level of detail.
inline constexpr Tolerance kSimilarPictures{"uint8", 8, 0.01};

enum class Timing {
  Submission,  // From vkQueueSubmit to the fence, over and over.
  Startup,     // From instance creation to a ready device, once.
  // The rest are the creation of the pipelines and the first submission, once:
  FirstResult,  // as the process's first work;
  NewResult,    // after the device has run another shader;
  WarmResult,   // on a new instance, with the caches that the same work has left.
};

struct Workload {
  const char* name;
  void (*record)(Job&);
  Tolerance tolerance;
  Timing timing = Timing::Submission;

  bool tracesRays() const { return std::string_view(name).starts_with("rays/"); }
};

std::span<const Workload> bufferWorkloads();
std::span<const Workload> workgroupWorkloads();
std::span<const Workload> subgroupWorkloads();
std::span<const Workload> sceneWorkloads();
std::span<const Workload> screenWorkloads();
std::span<const Workload> engineTextureWorkloads();
std::span<const Workload> engineTargetWorkloads();
std::span<const Workload> latencyWorkloads();
std::span<const Workload> accessWorkloads();
std::span<const Workload> descriptorWorkloads();
std::span<const Workload> patternWorkloads();
std::span<const Workload> sparseWorkloads();
std::span<const Workload> coldWorkloads();
std::span<const Workload> engineGeometryWorkloads();
std::span<const Workload> gpuDrivenWorkloads();
std::span<const Workload> rayWorkloads();

inline std::vector<Workload> allWorkloads() {
  std::vector<Workload> all;
  for (const auto table : {bufferWorkloads(), workgroupWorkloads(), subgroupWorkloads(), sceneWorkloads(),
                           screenWorkloads(), engineTextureWorkloads(), engineTargetWorkloads(), latencyWorkloads(),
                           accessWorkloads(), descriptorWorkloads(), patternWorkloads(), sparseWorkloads(),
                           coldWorkloads(), engineGeometryWorkloads(), gpuDrivenWorkloads(), rayWorkloads()})
    all.insert(all.end(), table.begin(), table.end());
  return all;
}

}  // namespace tuff::bench
