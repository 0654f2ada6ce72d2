#pragma once

#include <cstddef>
#include <functional>

namespace tuff::bench::native {

// One thread's part of the work.
struct Slice {
  size_t index;
  size_t count;

  size_t begin(size_t items) const { return items * index / count; }
  size_t end(size_t items) const { return items * (index + 1) / count; }
};

using Kernel = std::function<void(Slice)>;

}  // namespace tuff::bench::native
