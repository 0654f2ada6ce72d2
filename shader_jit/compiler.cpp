#include "shader_jit/compiler.h"

#include "shader_jit/passes/passes.h"
#include "shader_jit/shader_dump.h"
#include "shader_jit/spirv/reader.h"

namespace tuff {
namespace {

// A shader takes a few pages, so those that no pipeline holds any more come to some megabytes.
constexpr size_t kCachedShaders = 1024;

}  // namespace

Compiler::Compiler(Cpu cpu, std::string dumpFolder)
    : dumpFolder_(std::move(dumpFolder)), generator_(cpu), cache_(kCachedShaders) {}

std::shared_ptr<const Shader> Compiler::compile(const ShaderSource& source, const ShaderOptions& options) {
  const ShaderKey key = keyOf(source, options);
  if (auto known = cache_.find(key)) return known;

  const IeeeFloatScope ieee;  // Constants are folded on this thread.
  const ShaderDump dump(dumpFolder_, source.stage, key);
  dump.write(".spv", {reinterpret_cast<const char*>(source.words.data()), source.words.size_bytes()});
  ir::Program program = spirv::read(source);
  ir::runPasses(program, options);
  dump.write(program);

  jit::Listings listings;
  const jit::ObjectCode object = generator_.generate(program, dump.isWanted() ? &listings : nullptr);
  dump.write(".ll", listings.llvmIr);
  dump.write(".s", listings.assembly);

  jit::LoadedCode code = loader_.load(object.bytes);
  auto shader = std::make_shared<const Shader>(std::move(program.info), std::move(program.sites), object.scratchBytes,
                                               reinterpret_cast<Shader::Entry*>(code.entry), std::move(code.memory));
  cache_.add(key, shader);
  return shader;
}

std::shared_ptr<const Shader> Compiler::findCompiled(const ShaderSource& source, const ShaderOptions& options) {
  return cache_.find(keyOf(source, options));
}

}  // namespace tuff
