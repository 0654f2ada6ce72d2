#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "base/settings.h"
#include "shader_jit/cache/disk_cache.h"
#include "shader_jit/cache/memory_cache.h"
#include "shader_jit/cache/module_identifier.h"
#include "shader_jit/cache/shader_store.h"
#include "shader_jit/compile_queue.h"
#include "shader_jit/llvm/code_generator.h"
#include "shader_jit/shader_options.h"
#include "shader_jit/shader_source.h"
#include "shader_jit/target.h"

namespace tuff {

// Turns SPIR-V into shaders, and remembers what it made. Several threads may use it at once.
class Compiler final : private Promoter {
 public:
  struct Result {
    std::shared_ptr<const Shader> shader;
    bool wasInStore = false;
  };

  explicit Compiler(const Settings& settings);

  // Looks in memory, in `store` and on disk first, and leaves the shader in the first two. Its machine code goes to
  // disk when it is made. Throws an Error that names the instruction when the module is malformed or uses something
  // unsupported.
  Result compile(const ShaderSource& source, const ShaderOptions& options, ShaderStore* store = nullptr);

  // What compile() would give if one of the caches knows the shader. Otherwise the shader is null.
  Result findCompiled(const ShaderSource& source, const ShaderOptions& options, ShaderStore* store = nullptr);

  // The same for a source that has no words. The shader is also null where those would be needed.
  Result findCompiled(const ModuleIdentifier& module, const ShaderSource& source, const ShaderOptions& options,
                      ShaderStore* store);

  // Gives `store` the machine code that its shaders have got since they were added, and compiles those that are worth
  // it.
  void update(ShaderStore& store);

 private:
  void compileSoon(const Shader& shader) noexcept override;
  void compileNow(const Shader& shader) noexcept override;

  Result compileVariant(const ShaderSource& source, const ShaderOptions& options, ShaderStore* store);
  void offerVariants(const Shader& shader, const ShaderSource& source, const ShaderOptions& options);
  bool isEager(const ShaderOptions& options) const;
  Result find(const ShaderKey& key, const ShaderOptions& options, ShaderStore* store);
  std::shared_ptr<const Shader> make(const ShaderKey& key, const ShaderSource& source, const ShaderOptions& options);
  std::shared_ptr<const Shader> makeInterpreted(const ShaderKey& key, const ShaderSource& source,
                                                const ShaderOptions& options);
  ShaderBinary generate(const ShaderKey& key, const ShaderSource& source, const ShaderOptions& options);
  void remember(const std::shared_ptr<const Shader>& shader, ShaderStore* store);

  const Target& target_;
  const CompileMode mode_;
  const std::string dumpFolder_;
  jit::CodeGenerator generator_;
  MemoryCache memory_;
  DiskCache disk_;
  CompileQueue queue_{*this};  // Last, so that its thread ends before what it uses does.
};

}  // namespace tuff
