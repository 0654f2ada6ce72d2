// Times workloads on the first device that the Vulkan loader gives. bench/compare and bench/modes run it.

#include <cstdio>

#include "bench/runner.h"

namespace tuff::bench {
namespace {

constexpr const char* kUsage = R"(Usage: tuff_bench [OPTION]...
  --storage=MODE, --uniform=MODE, --vertex=MODE, --images=MODE
                   disabled, robust (the default) or robust2
  --native         time the plain C++, or for rays Embree, in place of the driver
  --output=FILE    write the last workload's output to FILE
  --benchmark_...  Google Benchmark's options, which --help lists)";

Mode parseMode(std::string_view word) {
  if (word == "disabled") return Mode::Disabled;
  if (word == "robust") return Mode::Robust;
  if (word == "robust2") return Mode::Robust2;
  throw std::runtime_error("'" + std::string(word) + "' is not a mode.\n" + kUsage);
}

void parseArgument(std::string_view argument, Options& options) {
  const std::string_view name = argument.substr(0, argument.find('='));
  const std::string_view value = argument.substr(std::min(name.size() + 1, argument.size()));
  if (name == "--storage")
    options.modes.storage = parseMode(value);
  else if (name == "--uniform")
    options.modes.uniform = parseMode(value);
  else if (name == "--vertex")
    options.modes.vertex = parseMode(value);
  else if (name == "--images")
    options.modes.images = parseMode(value);
  else if (name == "--output")
    options.outputPath = value;
  else if (argument == "--native")
    options.native = true;
  else
    throw std::runtime_error("'" + std::string(argument) + "' is not an option.\n" + kUsage);
}

void runBenchmarks(std::span<char*> arguments) {
  Options options;
  for (const char* argument : arguments) parseArgument(argument, options);
  Runner runner(options);
  const std::vector<Workload> workloads = allWorkloads();
  for (const Workload& workload : workloads) {
    auto* entry =
        benchmark::RegisterBenchmark(workload.name, [&](benchmark::State& state) { runner.time(state, workload); });
    entry->UseManualTime()->Unit(benchmark::kMillisecond);
    if (workload.timing != Timing::Submission) entry->Iterations(1);
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}

}  // namespace
}  // namespace tuff::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  try {
    tuff::bench::runBenchmarks({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "tuff_bench: %s\n", error.what());
    return 1;
  }
}
