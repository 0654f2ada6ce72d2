#include "shader_jit/shader.h"

#include "base/flush_to_zero.h"

namespace tuff {

void Shader::run(const ShaderCall& call) const {
  std::optional<FlushToZeroScope> flushing;
  if (info().flushesToZero) flushing.emplace();
  entry_(call, binary_.sites.data());
  if (call.bindings->stop != nullptr && *call.bindings->stop) throw ShaderStopped(this);
}

}  // namespace tuff
