#include "shader_jit/compiler.h"

#include <atomic>

#include "shader_jit/code/linker.h"
#include "shader_jit/code/loader.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/shapes.h"
#include "shader_jit/shader_dump.h"
#include "shader_jit/spirv/reader.h"
#include "shader_jit/warm_up.h"

namespace tuff {
namespace {

// A shader takes a few pages, so those that no pipeline holds any more come to some megabytes.
constexpr size_t kShadersInMemory = 1024;

}  // namespace

Compiler::Compiler(const Settings& settings)
    : cpu_(settings.cpu), dumpFolder_(settings.dumpFolder), memory_(kShadersInMemory), disk_(settings.cacheFolder) {
  // With a disk cache that has been used, the process may never need LLVM.
  static std::atomic_flag isWarm;
  if (settings.threads > 1 && !disk_.exists() && !isWarm.test_and_set())
    warmingUp_.emplace("tuff-warm-up", [this] { warmUp(generator_, targetOf(cpu_)); });
}

Compiler::Result Compiler::compile(const ShaderSource& source, const ShaderOptions& options, ShaderStore* store) {
  const ShaderKey key = keyOf(source, options, cpu_);
  if (Result known = find(key, store); known.shader) return known;
  ShaderBinary binary;
  // The caller's own stack may be small.
  runOnThread("tuff-compiler", [&] { binary = translate(key, source, options); });
  std::call_once(warmedUp_, [this] { warmingUp_.reset(); });
  const std::shared_ptr<const Shader> shader = load(key, std::move(binary));
  if (store != nullptr) store->add(*shader);
  disk_.add(*shader);
  return {shader};
}

Compiler::Result Compiler::findCompiled(const ShaderSource& source, const ShaderOptions& options, ShaderStore* store) {
  return find(keyOf(source, options, cpu_), store);
}

Compiler::Result Compiler::find(const ShaderKey& key, ShaderStore* store) {
  Result result{memory_.find(key), store != nullptr && store->contains(key)};
  // A shader is dumped as it is compiled, so stored ones are passed over while dumps are wanted.
  if (!result.shader && dumpFolder_.empty()) {
    std::optional<ShaderBinary> binary = result.wasInStore ? store->find(key) : disk_.find(key);
    if (binary) result.shader = load(key, std::move(*binary));
  }
  if (result.shader && store != nullptr) store->add(*result.shader);
  return result;
}

ShaderBinary Compiler::translate(const ShaderKey& key, const ShaderSource& source, const ShaderOptions& options) {
  const ShaderDump dump(dumpFolder_, source.stage, key);
  const bool lists = options.keepListings || dump.isWanted();
  dump.write(".spv", {reinterpret_cast<const char*>(source.words.data()), source.words.size_bytes()});

  ir::Program program = spirv::read(source, options, targetOf(cpu_));
  ir::runPasses(program, options);
  Listings listings{.form = lists ? ir::printWithShapes(program) : ""};
  dump.write(".tuff", listings.form);

  const jit::ObjectCode code = generator_.generate(program, lists ? &listings : nullptr);
  dump.write(".ll", listings.llvmIr);
  dump.write(".s", listings.assembly);
  return {.info = std::move(program.info),
          .sites = std::move(program.sites),
          .checks = program.checks,
          .listings = options.keepListings ? std::move(listings) : Listings{},
          .scratchBytes = code.scratchBytes,
          .code = jit::link(code.bytes)};
}

std::shared_ptr<const Shader> Compiler::load(const ShaderKey& key, ShaderBinary binary) {
  const std::shared_ptr<void> code = jit::load(binary.code, shaderName(binary.info.stage, key));
  auto shader =
      std::make_shared<const Shader>(key, std::move(binary), reinterpret_cast<Shader::Entry*>(code.get()), code);
  memory_.add(key, shader);
  return shader;
}

}  // namespace tuff
