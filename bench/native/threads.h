#pragma once

#include <barrier>
#include <thread>
#include <vector>

#include "bench/native/slice.h"

namespace tuff::bench::native {

// Runs one kernel, as often as asked, on a thread for each core that the process may use.
class Threads {
 public:
  explicit Threads(Kernel kernel);
  Threads(const Threads&) = delete;
  Threads& operator=(const Threads&) = delete;
  ~Threads();

  void run();

 private:
  void work(size_t index);

  Kernel kernel_;
  size_t size_;
  std::barrier<> barrier_;
  bool stopping_ = false;
  std::vector<std::jthread> others_;
};

}  // namespace tuff::bench::native
