#include "runtime/workers.h"

#include <algorithm>

#include "base/thread.h"

namespace tuff {

void Workers::Job::work(uint32_t worker) noexcept {
  try {
    for (uint64_t item = next++; item < items; item = next++) call(task, static_cast<uint32_t>(item), worker);
  } catch (...) {
    next = items;
    if (!failed.exchange(true)) error = std::current_exception();
  }
}

Workers::~Workers() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
    ++offers_;
  }
  offered_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Workers::run(Job& job) {
  const bool shared = job.items > 1 && count_ > 1;
  if (shared) offer(job);
  job.work(0);
  if (shared) withdraw(job);
  if (job.error) std::rethrow_exception(job.error);
}

void Workers::offer(Job& job) {
  {
    const std::lock_guard lock(mutex_);
    threads_.reserve(count_ - 1);
    for (auto worker = static_cast<uint32_t>(threads_.size()) + 1; worker < count_; ++worker) {
      threads_.push_back(startThread("tuff-worker", [this, worker] { serve(worker); }));
    }
    jobs_.push_back(&job);
  }
  ++offers_;
  offered_.notify_all();
}

void Workers::withdraw(Job& job) {
  const auto isIdle = [&job] { return job.helpers == 0; };
  spinUntil(isIdle);
  std::unique_lock lock(mutex_);
  std::erase(jobs_, &job);
  finished_.wait(lock, isIdle);
}

Workers::Job* Workers::waitForJob() {
  std::unique_lock lock(mutex_);
  for (bool spun = false; !stopping_; spun = !spun) {
    const auto open = std::ranges::find_if(jobs_, [](const Job* job) { return job->next < job->items; });
    if (open != jobs_.end()) {
      ++(*open)->helpers;
      return *open;
    }
    if (spun) {
      offered_.wait(lock);
      continue;
    }
    const uint32_t seen = offers_;
    lock.unlock();
    spinUntil([&] { return offers_ != seen; });
    lock.lock();
  }
  return nullptr;
}

void Workers::serve(uint32_t worker) {
  while (Job* job = waitForJob()) {
    job->work(worker);
    const std::lock_guard lock(mutex_);
    if (--job->helpers == 0) finished_.notify_all();
  }
}

}  // namespace tuff
