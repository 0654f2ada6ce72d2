#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "base/settings.h"
#include "base/thread.h"
#include "shader_jit/cache/disk_cache.h"
#include "shader_jit/cache/memory_cache.h"
#include "shader_jit/cache/shader_store.h"
#include "shader_jit/llvm/code_generator.h"
#include "shader_jit/shader_options.h"
#include "shader_jit/shader_source.h"

namespace tuff {

// Turns SPIR-V into machine code, and remembers what it made. Several threads may compile at once.
class Compiler {
 public:
  struct Result {
    std::shared_ptr<const Shader> shader;
    bool wasInStore = false;
  };

  explicit Compiler(const Settings& settings);

  // Looks in memory, in `store` and on disk before it compiles, and leaves the shader in all three. Throws an Error
  // that names the instruction when the module is malformed or uses something unsupported.
  Result compile(const ShaderSource& source, const ShaderOptions& options, ShaderStore* store = nullptr);

  // What compile() would give without compiling. The shader may be null.
  Result findCompiled(const ShaderSource& source, const ShaderOptions& options, ShaderStore* store = nullptr);

 private:
  Result find(const ShaderKey& key, ShaderStore* store);
  ShaderBinary translate(const ShaderKey& key, const ShaderSource& source, const ShaderOptions& options);
  std::shared_ptr<const Shader> load(const ShaderKey& key, ShaderBinary binary);

  const Cpu cpu_;
  const std::string dumpFolder_;
  jit::CodeGenerator generator_;
  MemoryCache memory_;
  DiskCache disk_;
  std::once_flag warmedUp_;
  std::optional<Thread> warmingUp_;  // Until the first compile.
};

}  // namespace tuff
