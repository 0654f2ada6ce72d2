#include "base/scheduling.h"

#include <dirent.h>
#include <sys/resource.h>

#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <memory>
#include <string_view>
#include <tuple>

namespace tuff {
namespace {

auto distanceFromDefault(const Scheduling& scheduling) {
  return std::tuple(scheduling.policy != SCHED_OTHER, scheduling.realTimePriority, std::abs(scheduling.nice));
}

Scheduling merged(const Scheduling& first, const Scheduling& second) {
  Scheduling result = distanceFromDefault(second) < distanceFromDefault(first) ? second : first;
  CPU_OR(&result.affinity, &first.affinity, &second.affinity);
  return result;
}

Scheduling surveyThreads() {
  Scheduling process = Scheduling::ofThread(0);
  const std::unique_ptr<DIR, int (*)(DIR*)> threads(opendir("/proc/self/task"), closedir);
  if (!threads) return process;
  while (const dirent* entry = readdir(threads.get())) {
    const std::string_view name = entry->d_name;
    pid_t thread = 0;
    if (std::from_chars(name.begin(), name.end(), thread).ec != std::errc()) continue;
    // A thread that has ended meanwhile has no cores.
    const Scheduling other = Scheduling::ofThread(thread);
    if (CPU_COUNT(&other.affinity) != 0) process = merged(process, other);
  }
  return process;
}

}  // namespace

Scheduling Scheduling::ofThread(pid_t thread) {
  Scheduling scheduling;
  const int policy = sched_getscheduler(thread);
  if (policy >= 0) scheduling.policy = policy & ~SCHED_RESET_ON_FORK;
  sched_param parameters{};
  if (sched_getparam(thread, &parameters) == 0) scheduling.realTimePriority = parameters.sched_priority;
  errno = 0;
  const int nice = getpriority(PRIO_PROCESS, thread);
  if (errno == 0) scheduling.nice = nice;
  sched_getaffinity(thread, sizeof scheduling.affinity, &scheduling.affinity);
  return scheduling;
}

const Scheduling& Scheduling::ofProcess() {
  static const Scheduling kProcess = surveyThreads();
  return kProcess;
}

void Scheduling::applyPriority() const {
  const Scheduling current = ofThread(0);
  if (current.nice != nice) setpriority(PRIO_PROCESS, 0, nice);
  if (current.policy != policy || current.realTimePriority != realTimePriority) {
    const sched_param parameters{realTimePriority};
    sched_setscheduler(0, policy, &parameters);
  }
}

}  // namespace tuff
