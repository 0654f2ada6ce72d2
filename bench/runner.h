#pragma once

#include <benchmark/benchmark.h>

#include <optional>

#include "bench/embree.h"
#include "bench/native/threads.h"
#include "bench/workloads.h"

namespace tuff::bench {

struct Options {
  Modes modes = Modes::all(Mode::Robust);
  bool native = false;  // Times the plain C++, or for rays Embree, in place of the driver.
  std::string outputPath;
};

// Google Benchmark calls a benchmark several times to choose the iteration count, so the job outlives a call.
class Runner {
 public:
  explicit Runner(Options options) : options_(std::move(options)) {}

  void time(benchmark::State& state, const Workload& workload);

 private:
  double prepare(const Workload& workload);
  void prepareEmbree(const Workload& workload);
  double startSession(const Workload& workload);
  void submit();
  void writeOutput() const;

  Options options_;
  std::optional<Session> session_;
  std::optional<Job> job_;
  std::optional<native::Threads> threads_;
  std::unique_ptr<EmbreeJob> embree_;  // When there is one, there is no session or job.
  const Workload* prepared_ = nullptr;
};

}  // namespace tuff::bench
