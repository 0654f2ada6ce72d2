#pragma once

#include "base/aligned_buffer.h"
#include "shader_jit/shader.h"

namespace tuff {

// One worker's own counts, for the buffers that a compute shader only adds to (ShaderInfo::tallies).
class Tallies {
 public:
  // Gives `call` zeroed counts for each such buffer that is small beside the worker's share of the invocations.
  void begin(const ShaderInfo& info, uint64_t invocations, ShaderCall& call);

  // Adds the counts to their buffers.
  static void end(const ShaderInfo& info, const ShaderCall& call);

 private:
  std::array<AlignedBuffer, kMaxTallies> counts_;
};

}  // namespace tuff
