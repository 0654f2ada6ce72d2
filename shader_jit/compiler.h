#pragma once

#include <memory>
#include <string>

#include "base/cpu.h"
#include "shader_jit/llvm/code_generator.h"
#include "shader_jit/llvm/code_loader.h"
#include "shader_jit/shader_cache.h"
#include "shader_jit/shader_options.h"
#include "shader_jit/shader_source.h"

namespace tuff {

// Turns SPIR-V into machine code, and remembers what it made. Several threads may compile at once.
class Compiler {
 public:
  // With a `dumpFolder`, each shader's forms are written there.
  Compiler(Cpu cpu, std::string dumpFolder);

  // Throws an Error that names the instruction when the module is malformed or uses something unsupported.
  std::shared_ptr<const Shader> compile(const ShaderSource& source, const ShaderOptions& options);

  // What compile() would give without compiling, or null.
  std::shared_ptr<const Shader> findCompiled(const ShaderSource& source, const ShaderOptions& options);

 private:
  std::string dumpFolder_;
  jit::CodeGenerator generator_;
  jit::CodeLoader loader_;
  ShaderCache cache_;
};

}  // namespace tuff
