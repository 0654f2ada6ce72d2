#include "shader_jit/shader.h"

namespace tuff {

void Shader::throwIfStopped(const ShaderCall& call) const {
  if (*call.bindings->stop) throw ShaderStopped(this);
}

}  // namespace tuff
