#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace tuff {

// A device's threads. They start when there is first work to share, and sleep while there is none.
class Workers {
 public:
  // `count` includes the thread that calls forEach().
  explicit Workers(uint32_t count) : count_(count) {}
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  uint32_t count() const { return count_; }

  // Runs task(item, worker) for each item below `items`, and returns when all are done. Items start in order.
  //
  // `worker` is below count(), and within this call no two tasks with the same one run at once, so it can index working
  // memory. The caller is worker 0, and must already be in an IeeeFloatScope. Several threads may call at once. The
  // first exception of a task is thrown here.
  template <class Task>
  void forEach(uint32_t items, const Task& task) {
    Job job{.items = items, .task = &task, .call = [](const void* erased, uint32_t item, uint32_t worker) {
              (*static_cast<const Task*>(erased))(item, worker);
            }};
    run(job);
  }

 private:
  struct Job {
    uint32_t items;
    const void* task;
    void (*call)(const void* task, uint32_t item, uint32_t worker);
    std::atomic<uint64_t> next = 0;
    std::atomic<uint32_t> helpers = 0;  // The pool's threads that are working on it.
    std::atomic<bool> failed = false;
    std::exception_ptr error;

    void work(uint32_t worker) noexcept;
  };

  void run(Job& job);
  void offer(Job& job);
  void withdraw(Job& job);
  Job* waitForJob();
  void serve(uint32_t worker);

  const uint32_t count_;
  std::mutex mutex_;
  std::condition_variable offered_;
  std::condition_variable finished_;
  std::vector<Job*> jobs_;
  std::atomic<uint32_t> offers_ = 0;  // Counts up, so that a spinning thread need not take the mutex.
  bool stopping_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace tuff
