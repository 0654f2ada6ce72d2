#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/aligned_buffer.h"
#include "runtime/tallies.h"
#include "runtime/workers.h"
#include "shader_jit/shader.h"

namespace tuff {

// Runs compute shaders for one queue.
class Dispatcher {
 public:
  explicit Dispatcher(Workers& workers) : workers_(workers), scratch_(workers.count()), tallies_(workers) {}

  // Returns when all `count` workgroups from `base` on have run. A workgroup stays on one thread.
  void dispatch(const Shader& shader, const ShaderBindings& bindings, std::array<uint32_t, 3> base,
                std::array<uint32_t, 3> count);

 private:
  Workers& workers_;
  std::vector<AlignedBuffer> scratch_;  // By worker.
  Tallies tallies_;
};

}  // namespace tuff
