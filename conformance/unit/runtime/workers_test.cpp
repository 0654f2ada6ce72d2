#include "runtime/workers.h"

#include <algorithm>
#include <stdexcept>
#include <thread>

#include "conformance/support/catch.h"

namespace tuff {
namespace {

// Whether each item ran once, and no worker's index was in use twice at a time.
bool runsEachOnce(Workers& workers, uint32_t items) {
  std::vector<int> runs(items);
  std::vector<std::atomic<int>> busy(workers.count());
  workers.forEach(items, [&](uint32_t item, uint32_t worker) {
    runs[item] += ++busy.at(worker);
    std::this_thread::yield();
    --busy[worker];
  });
  return std::ranges::count(runs, 1) == items;
}

TEST_CASE("workers run each item once") {
  Workers workers(GENERATE(1U, 2U, 7U));
  for (const uint32_t items : {0U, 1U, 2U, 100U}) CHECK(runsEachOnce(workers, items));
}

TEST_CASE("several threads may hand work to the workers at once") {
  Workers workers(3);
  std::atomic<int> right = 0;
  std::vector<std::thread> callers(12);
  for (std::thread& caller : callers) {
    caller = std::thread([&] {
      for (int round = 0; round < 10; ++round) right += runsEachOnce(workers, 9) ? 1 : 0;
    });
  }
  for (std::thread& caller : callers) caller.join();
  CHECK(right == 120);
}

TEST_CASE("a task's exception reaches the caller, and the workers go on") {
  Workers workers(4);
  const auto failing = [](uint32_t item, uint32_t) {
    if (item == 13) throw std::runtime_error("thirteen");
  };
  CHECK_THROWS_WITH(workers.forEach(50, failing), "thirteen");
  CHECK(runsEachOnce(workers, 50));
}

}  // namespace
}  // namespace tuff
