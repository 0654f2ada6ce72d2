// Times workloads on the first device that the Vulkan loader gives. bench/compare runs it on each driver in turn.

#include <benchmark/benchmark.h>

#include <cstdio>
#include <fstream>
#include <optional>

#include "bench/workloads.h"

namespace tuff::bench {
namespace {

// Google Benchmark calls a benchmark several times to choose the iteration count, so the job outlives a call.
class Runner {
 public:
  explicit Runner(std::string outputPath) : outputPath_(std::move(outputPath)) {}

  void time(benchmark::State& state, const Workload& workload) {
    if (&workload != prepared_) prepare(workload);
    for ([[maybe_unused]] const auto iteration : state) job_->commands().submitAndWait();
    state.SetLabel(std::string(workload.tolerance.element) + " on " + device_->properties().deviceName);
    state.counters["difference"] = workload.tolerance.difference;
    state.counters["outliers"] = workload.tolerance.outliers;
  }

 private:
  // The first submission is not timed: some drivers compile in it, and its output does not depend on the count.
  void prepare(const Workload& workload) {
    if (!device_) {
      device_.emplace(instance_.emplace(), DeviceOptions{.robustness = {.bufferAccess = true, .imageAccess = true}});
    }
    workload.record(job_.emplace(*device_));
    job_->commands().submitAndWait();
    prepared_ = &workload;
    if (!outputPath_.empty()) writeOutput(job_->output());
  }

  void writeOutput(const std::vector<uint32_t>& words) const {
    std::ofstream file(outputPath_, std::ios::binary);
    file.write(reinterpret_cast<const char*>(words.data()), static_cast<std::streamsize>(words.size() * 4));
    if (!file.flush()) throw std::runtime_error("Cannot write " + outputPath_);
  }

  std::string outputPath_;
  std::optional<Instance> instance_;
  std::optional<Device> device_;
  std::optional<Job> job_;
  const Workload* prepared_ = nullptr;
};

void runBenchmarks(const std::string& outputPath) {
  Runner runner(outputPath);
  for (const auto table : {bufferWorkloads(), workgroupWorkloads(), sceneWorkloads(), screenWorkloads()}) {
    for (const Workload& workload : table) {
      benchmark::RegisterBenchmark(workload.name, [&](benchmark::State& state) { runner.time(state, workload); })
          ->UseRealTime()
          ->Unit(benchmark::kMillisecond);
    }
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}

}  // namespace
}  // namespace tuff::bench

int main(int argc, char** argv) {
  constexpr std::string_view kOutputFlag = "--output=";
  benchmark::Initialize(&argc, argv);
  const std::string_view argument = argc > 1 ? argv[1] : kOutputFlag;
  if (argc > 2 || !argument.starts_with(kOutputFlag)) {
    std::fputs(
        "Usage: tuff_bench [--benchmark_...]... [--output=FILE]\n"
        "FILE receives the last workload's output. --help lists Google Benchmark's options.\n",
        stderr);
    return 2;
  }
  try {
    tuff::bench::runBenchmarks(std::string(argument.substr(kOutputFlag.size())));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "tuff_bench: %s\n", error.what());
    return 1;
  }
}
