// The driver's threads are scheduled as the process is, whichever thread calls it.
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <thread>

#include "conformance/support/driver.h"
#include "conformance/support/emulation.h"
#include "conformance/support/skip.h"

namespace tuff::client {
namespace {

const Validation kNoLayer{.offBecause = "the layer has threads of its own"};

cpu_set_t affinityOf(pid_t thread) {
  cpu_set_t cores{};
  sched_getaffinity(thread, sizeof cores, &cores);
  return cores;
}

std::string schedulingOf(pid_t thread) {
  const cpu_set_t cores = affinityOf(thread);
  return std::to_string(CPU_COUNT(&cores)) + " cores, policy " + std::to_string(sched_getscheduler(thread)) +
         ", nice " + std::to_string(getpriority(PRIO_PROCESS, thread));
}

// A new thread sets its own priority, so it is given the time to.
bool driverThreadsHave(const std::string& scheduling) {
  const auto matches = [&](const std::string& folder) {
    return schedulingOf(std::stoi(folder.substr(folder.rfind('/') + 1))) == scheduling;
  };
  for (int look = 0; look < 1000; ++look) {
    const std::vector<std::string> threads = threadsNamed("tuff-");
    if (!threads.empty() && std::ranges::all_of(threads, matches)) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return false;
}

void pinThisThread() {
  if (schedulingOf(0).starts_with("1 cores")) reportSkipped("with one core, pinning a thread changes nothing");
  cpu_set_t one{};
  CPU_SET(sched_getcpu(), &one);
  sched_setaffinity(0, sizeof one, &one);
}

void usePolicy(int policy) {
  const sched_param none{};
  sched_setscheduler(0, policy, &none);
}

void work(const Device& device) {
  const Buffer large(device, 1 << 22);
  run(device, [&](Commands& commands) { vkCmdFillBuffer(commands, large, 0, VK_WHOLE_SIZE, 1); });
}

}  // namespace

TEST_CASE("a pinned, idle thread that brings the first work changes none of the driver's threads") {
  const ScopedVariable threads("TUFF_THREADS", "3");
  const TestDevice device({}, kNoLayer);
  std::thread([&] {
    pinThisThread();
    usePolicy(SCHED_IDLE);
    setpriority(PRIO_PROCESS, 0, 19);
    work(device);
  }).join();
  CHECK(driverThreadsHave(schedulingOf(0)));
}

TEST_CASE("a pinned thread that creates the instance changes neither the number of workers nor their cores") {
  const ScopedVariable threads("TUFF_THREADS", nullptr);
  std::optional<TestDevice> device(std::in_place, DeviceOptions{}, kNoLayer);
  const size_t workers = threadsNamed("tuff-worker").size();
  device.reset();
  while (!threadsNamed("tuff-").empty()) std::this_thread::yield();

  std::thread([&] {
    pinThisThread();
    usePolicy(SCHED_BATCH);
    work(device.emplace(DeviceOptions{}, kNoLayer));
  }).join();
  CHECK(threadsNamed("tuff-worker").size() == workers);
  CHECK(driverThreadsHave(schedulingOf(0)));
}

TEST_CASE("what the whole process is given, as by taskset or nice, holds for the driver's threads") {
  if (skipsUnderEmulation("QEMU has a thread of its own in the process, which keeps its scheduling")) return;
  const ScopedVariable threads("TUFF_THREADS", nullptr);
  CHECK(statusOfChild([] {
          pinThisThread();
          usePolicy(SCHED_BATCH);
          setpriority(PRIO_PROCESS, 0, 19);
          const TestDevice device({}, kNoLayer);
          work(device);
          return threadsNamed("tuff-worker").empty() && driverThreadsHave(schedulingOf(0)) ? 0 : 1;
        }) == 0);
}

}  // namespace tuff::client
