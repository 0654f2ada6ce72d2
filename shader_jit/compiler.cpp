#include "shader_jit/compiler.h"

#include "base/cpu.h"
#include "shader_jit/code/linker.h"
#include "shader_jit/code/loader.h"
#include "shader_jit/first_tier.h"
#include "shader_jit/flat/flat.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/shapes.h"
#include "shader_jit/shader_dump.h"
#include "shader_jit/shader_variants.h"
#include "shader_jit/spirv/reader.h"

namespace tuff {
namespace {

// A shader takes a few pages, so those that no pipeline holds any more come to some megabytes.
constexpr size_t kShadersInMemory = 1024;

// How much of the application's stack the reader may take. The passes after it recurse no deeper.
constexpr size_t kBorrowedStackBytes = size_t{32} << 10;

MachineCode load(const ShaderKey& key, ShaderBinary binary) {
  std::shared_ptr<void> memory = jit::load(binary.code, shaderName(binary.info.stage, key));
  return {std::move(binary), std::move(memory)};
}

// Null where the system gives no executable memory.
std::shared_ptr<const Shader> shaderOf(const ShaderKey& key, ShaderBinary binary) try {
  return std::make_shared<const Shader>(key, load(key, std::move(binary)));
} catch (const jit::ExecutionRefused&) {
  return nullptr;
}

ShaderOptions unguarded(ShaderOptions options) {
  options.sparseResidency = false;
  return options;
}

}  // namespace

Compiler::Compiler(const Settings& settings)
    : target_(targetOf(settings.cpu)),
      mode_(settings.compile),
      dumpFolder_(settings.dumpFolder),
      memory_(kShadersInMemory),
      disk_(settings.cacheFolder) {}

bool Compiler::isEager(const ShaderOptions& options) const {
  return mode_ == CompileMode::Eager || options.showsCode || !dumpFolder_.empty();
}

Compiler::Result Compiler::compile(const ShaderSource& source, const ShaderOptions& options, ShaderStore* store) {
  Result result = compileVariant(source, unguarded(options), store);
  offerVariants(*result.shader, source, options);
  return result;
}

void Compiler::offerVariants(const Shader& shader, const ShaderSource& source, const ShaderOptions& options) {
  const bool mayNeedOne = shader.info().hasShortOffsets || (options.sparseResidency && shader.info().writesMemory);
  if (!mayNeedOne || shader.hasVariants()) return;
  const auto compile = [this](const ShaderSource& changedSource, const ShaderOptions& changedOptions) {
    // The caller may be a shader that flushes denormals, and traces a ray.
    const IeeeFloatScope arithmetic;
    return compileVariant(changedSource, changedOptions, nullptr).shader;
  };
  shader.addVariants(std::make_unique<Shader::Variants>(source, options, compile));
}

Compiler::Result Compiler::compileVariant(const ShaderSource& source, const ShaderOptions& options,
                                          ShaderStore* store) {
  const ShaderKey key = keyOf(source, options, target_.cpu);
  Result result = find(key, options, store);
  if (!result.shader) result.shader = make(key, source, options);
  remember(result.shader, store);
  return result;
}

Compiler::Result Compiler::findCompiled(const ShaderSource& source, const ShaderOptions& options, ShaderStore* store) {
  const ShaderOptions plain = unguarded(options);
  const ShaderKey key = keyOf(source, plain, target_.cpu);
  Result result = find(key, plain, store);
  // The store's shader never ran for long enough to be compiled, and need not be now.
  if (!result.shader && result.wasInStore && !isEager(plain)) result.shader = makeInterpreted(key, source, plain);
  if (!result.shader) return result;
  remember(result.shader, store);
  offerVariants(*result.shader, source, options);
  return result;
}

Compiler::Result Compiler::findCompiled(const ModuleIdentifier& module, const ShaderSource& source,
                                        const ShaderOptions& options, ShaderStore* store) {
  const ShaderOptions plain = unguarded(options);
  const ShaderKey key = keyOf(module, source, plain, target_.cpu);
  Result result = find(key, plain, store);
  if (!result.shader) return result;
  if (const MachineCode* code = result.shader->code()) {
    ShaderSource whole = source;
    whole.words = code->binary.words;
    offerVariants(*result.shader, whole, options);
  }
  remember(result.shader, store);
  return result;
}

Compiler::Result Compiler::find(const ShaderKey& key, const ShaderOptions& options, ShaderStore* store) {
  Result result{memory_.find(key), store != nullptr && store->contains(key)};
  // A shader is dumped as it is compiled, so stored ones are passed over while dumps are wanted.
  if (result.shader || !dumpFolder_.empty() || (mode_ == CompileMode::Never && !isEager(options))) return result;
  std::optional<ShaderBinary> binary = result.wasInStore ? store->find(key) : std::nullopt;
  if (!binary) binary = disk_.find(key);
  if (binary) result.shader = shaderOf(key, std::move(*binary));
  return result;
}

void Compiler::remember(const std::shared_ptr<const Shader>& shader, ShaderStore* store) {
  memory_.add(shader->key(), shader);
  if (store != nullptr) store->add(shader->key(), shader->code() != nullptr ? &shader->code()->binary : nullptr);
}

std::shared_ptr<const Shader> Compiler::make(const ShaderKey& key, const ShaderSource& source,
                                             const ShaderOptions& options) {
  if (isEager(options)) {
    ShaderBinary binary;
    // The caller's own stack may be small.
    runOnThread("tuff-compiler", [&] { binary = generate(key, source, options); });
    disk_.add(key, binary);
    if (std::shared_ptr<const Shader> shader = shaderOf(key, std::move(binary))) return shader;
  }
  return makeInterpreted(key, source, options);
}

std::shared_ptr<const Shader> Compiler::makeInterpreted(const ShaderKey& key, const ShaderSource& source,
                                                        const ShaderOptions& options) {
  std::unique_ptr<Shader::FirstTier> firstTier;
  const auto translate = [&](size_t stackBytes) {
    ir::Program program = spirv::read(source, options, target_, stackBytes);
    ir::runPasses(program, options, Tier::Interpreted);
    ir::makeFlat(program, Tier::Interpreted);
    firstTier = std::make_unique<Shader::FirstTier>(std::move(program), source, options);
  };
  try {
    translate(kBorrowedStackBytes);
  } catch (const spirv::StackExhausted&) {
    runOnThread("tuff-compiler", [&] { translate(spirv::StackBudget::kUnlimited); });
  }
  Promoter* promoter = mode_ == CompileMode::Tiered ? this : nullptr;
  return std::make_shared<const Shader>(key, std::move(firstTier), promoter);
}

ShaderBinary Compiler::generate(const ShaderKey& key, const ShaderSource& source, const ShaderOptions& options) {
  const ShaderDump dump(dumpFolder_, source.stage, key);
  const bool lists = options.keepListings || dump.isWanted();
  dump.write(".spv", {reinterpret_cast<const char*>(source.words.data()), source.words.size_bytes()});

  ir::Program program = spirv::read(source, options, target_);
  ir::runPasses(program, options);
  Listings listings{.form = lists ? ir::printWithShapes(program) : ""};
  dump.write(".tuff", listings.form);

  ir::makeFlat(program);
  const std::string object = generator_.generate(program, lists ? &listings : nullptr);
  dump.write(".ll", listings.llvmIr);
  dump.write(".s", listings.assembly);
  const bool keepsWords = program.info.hasShortOffsets || program.info.writesMemory;
  return {.info = std::move(program.info),
          .sites = std::move(program.sites),
          .checks = program.checks,
          .listings = options.keepListings ? std::move(listings) : Listings{},
          .scratchBytes = program.scratchBytes,
          .words = {source.words.begin(), keepsWords ? source.words.end() : source.words.begin()},
          .code = jit::link(object)};
}

// NOLINTBEGIN(bugprone-empty-catch): the shader goes on in the interpreter, which gives the same results.
void Compiler::compileSoon(const Shader& shader) noexcept try { queue_.add(shader.weak_from_this()); } catch (...) {
}

void Compiler::compileNow(const Shader& shader) noexcept try {
  const auto compile = [&](const OwnedSource& owned) {
    return load(shader.key(), generate(shader.key(), owned.source(), owned.options()));
  };
  if (shader.promote(compile)) disk_.add(shader.key(), shader.code()->binary);
} catch (...) {
}
// NOLINTEND(bugprone-empty-catch)

void Compiler::update(ShaderStore& store) {
  for (const ShaderKey& key : store.keysWithoutCode()) {
    const std::shared_ptr<const Shader> shader = memory_.find(key);
    if (shader && shader->isWorthCaching() && shader->code() == nullptr)
      runOnThread("tuff-compiler", [&] { compileNow(*shader); });
    if (shader && shader->code() != nullptr) store.add(key, &shader->code()->binary);
  }
}

}  // namespace tuff
