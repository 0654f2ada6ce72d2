#include "bench/runner.h"

#include <algorithm>
#include <ctime>
#include <fstream>

namespace tuff::bench {
namespace {

// From /proc, because getrusage() also counts the process that started this one.
double peakMegabytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  double kilobytes = 0;
  while (status >> word && word != "VmHWM:") continue;
  status >> kilobytes;
  return kilobytes / 1024;
}

std::vector<char> cacheAfter(const Workload& workload, const Modes& modes) {
  Session session(modes);
  session.useCache({});
  Job job(session);
  workload.record(job);
  job.commands().submitAndWait();
  return pipelineCacheData(session.device(), session.cache());
}

}  // namespace

void Runner::time(benchmark::State& state, const Workload& workload) {
  const bool repeats = workload.timing == Timing::Submission;
  std::vector<double> times;
  std::clock_t cpuStart = 0;
  try {
    if (repeats && &workload != prepared_) prepare(workload);
    cpuStart = std::clock();
    for ([[maybe_unused]] const auto iteration : state) {
      state.SetIterationTime(times.emplace_back(repeats ? secondsFor([&] { submit(); }) : prepare(workload)));
    }
  } catch (const Unsupported& lack) {
    state.SkipWithError((std::string("lacks ") + lack.what()).c_str());
    return;
  }
  const double cpuSeconds = static_cast<double>(std::clock() - cpuStart) / CLOCKS_PER_SEC;
  const char* const device = embree_ ? "Embree" : session_->device().properties().deviceName;
  state.SetLabel(std::string(workload.tolerance.element) + " on " + device);
  if (job_ && job_->compactedBytesPerTriangle() > 0) {
    state.counters["compacted_bytes_per_triangle"] = job_->compactedBytesPerTriangle();
  }
  state.counters["difference"] = workload.tolerance.difference;
  state.counters["outliers"] = workload.tolerance.outliers;
  std::ranges::sort(times);
  state.counters["median_milliseconds"] = 1000 * times[times.size() / 2];
  state.counters["cpu_milliseconds"] = 1000 * cpuSeconds / times.size();
  state.counters["peak_megabytes"] = peakMegabytes();
}

// Goes as far as the first result, which is the output because it does not depend on the count of iterations. Returns
// the seconds for a timing that happens once.
double Runner::prepare(const Workload& workload) {
  prepared_ = nullptr;
  threads_.reset();
  job_.reset();
  session_.reset();
  embree_.reset();
  if (options_.native && workload.tracesRays()) {
    prepareEmbree(workload);
    return 0;
  }
  const double startup = startSession(workload);
  workload.record(job_.emplace(*session_));
  if (options_.native) {
    require(job_->native() != nullptr, "a version in C++");
    threads_.emplace(job_->native());
  }
  const double firstResult = job_->pipelineSeconds() + secondsFor([&] { submit(); });
  if (!options_.outputPath.empty()) writeOutput();
  prepared_ = &workload;
  return workload.timing == Timing::Startup ? startup : firstResult;
}

void Runner::prepareEmbree(const Workload& workload) {
  embree_ = createEmbreeJob(rayTaskNamed(workload.name));
  submit();
  if (!options_.outputPath.empty()) writeOutput();
  prepared_ = &workload;
}

double Runner::startSession(const Workload& workload) {
  const bool warm = workload.timing == Timing::WarmResult;
  const std::vector<char> cache = warm ? cacheAfter(workload, options_.modes) : std::vector<char>();
  const double seconds = secondsFor([&] { session_.emplace(options_.modes, workload.tracesRays()); });
  if (warm) session_->useCache(cache);
  if (workload.timing == Timing::NewResult) {
    const Buffer word(session_->device(), 4);
    runCompute(session_->device(), "layout(binding = 0) buffer B { uint b; }; void main() { ++b; }",
               {storageBuffer(word)});
  }
  return seconds;
}

void Runner::submit() {
  if (embree_) {
    embree_->run();
  } else if (threads_) {
    threads_->run();
  } else {
    job_->commands().submitAndWait();
  }
}

void Runner::writeOutput() const {
  const std::vector<uint32_t> words = embree_ ? embree_->output() : job_->output(options_.native);
  std::ofstream file(options_.outputPath, std::ios::binary);
  file.write(reinterpret_cast<const char*>(words.data()), static_cast<std::streamsize>(words.size() * 4));
  if (!file.flush()) throw std::runtime_error("Cannot write " + options_.outputPath);
}

}  // namespace tuff::bench
