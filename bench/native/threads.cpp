#include "bench/native/threads.h"

#include <sched.h>

namespace tuff::bench::native {
namespace {

size_t coreCount() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

}  // namespace

Threads::Threads(Kernel kernel) : kernel_(std::move(kernel)), size_(coreCount()), barrier_(size_) {
  for (size_t index = 1; index < size_; ++index) others_.emplace_back([this, index] { work(index); });
}

Threads::~Threads() {
  stopping_ = true;
  barrier_.arrive_and_wait();
}

void Threads::run() {
  barrier_.arrive_and_wait();
  kernel_({0, size_});
  barrier_.arrive_and_wait();
}

void Threads::work(size_t index) {
  for (barrier_.arrive_and_wait(); !stopping_; barrier_.arrive_and_wait()) {
    kernel_({index, size_});
    barrier_.arrive_and_wait();
  }
}

}  // namespace tuff::bench::native
