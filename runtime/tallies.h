#pragma once

#include <vector>

#include "base/aligned_buffer.h"
#include "runtime/workers.h"
#include "shader_jit/shader.h"

namespace tuff {

// Each worker's own counts, for the buffers that a compute shader only adds to (ShaderInfo::tallies).
class Tallies {
 public:
  explicit Tallies(Workers& workers) : workers_(workers), counts_(workers.count()) {}

  // Gives `call` zeroed counts for each such buffer that is small beside the worker's share of the invocations, and
  // that the shader cannot reach in another way.
  void begin(uint32_t worker, const ShaderInfo& info, uint64_t invocations, ShaderCall& call);

  // Adds all the workers' counts to their buffers, once the dispatch has run.
  void end(const ShaderInfo& info, const ShaderBindings& bindings);

 private:
  struct Counts {
    AlignedBuffer memory;
    const uint32_t* words = nullptr;  // Null unless this dispatch has used them.
  };

  Workers& workers_;
  std::vector<std::array<Counts, kMaxTallies>> counts_;  // By worker.
};

}  // namespace tuff
