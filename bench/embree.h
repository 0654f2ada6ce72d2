// The ray workloads through Embree, as a yardstick: watertight, one ray at a time, and on every core.
#pragma once

#include <memory>

#include "bench/rays/tasks.h"

namespace tuff::bench {

class EmbreeJob {
 public:
  virtual ~EmbreeJob() = default;

  // Does the task's timed work once.
  virtual void run() = 0;
  virtual std::vector<uint32_t> output() = 0;
};

std::unique_ptr<EmbreeJob> createEmbreeJob(const RayTask& task);

}  // namespace tuff::bench
