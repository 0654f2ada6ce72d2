#pragma once

#include <atomic>
#include <exception>
#include <memory>
#include <utility>

#include "base/aligned_buffer.h"
#include "base/function_ref.h"
#include "shader_jit/cache/shader_key.h"
#include "shader_jit/shader_binary.h"
#include "shader_jit/shader_call.h"

namespace tuff {

class OwnedSource;
class Shader;

struct ShaderStopped : std::exception {
  explicit ShaderStopped(const Shader* stopped) : shader(stopped) {}
  const Shader* shader;
};

// A shader's machine code, once it has been loaded.
struct MachineCode {
  using Entry = void(const ShaderCall&);

  ShaderBinary binary;
  std::shared_ptr<void> memory;  // It starts with an Entry.
};

// Gets machine code for a shader that is being interpreted. Where that fails, the shader goes on as it is.
class Promoter {
 public:
  virtual void compileSoon(const Shader& shader) noexcept = 0;
  virtual void compileNow(const Shader& shader) noexcept = 0;

 protected:
  ~Promoter() = default;
};

// One stage, ready to run. Any number of threads may run it at once.
//
// One that starts in the interpreter counts the steps that it takes. When those have cost about what compiling it
// would, it asks for machine code, and each call changes over between two batches once that is there.
class Shader : public std::enable_shared_from_this<Shader> {
 public:
  struct FirstTier;
  class Variants;

  Shader(const ShaderKey& key, MachineCode code);
  // `promoter` is null for a shader that is never to ask, and must outlive every run.
  Shader(const ShaderKey& key, std::unique_ptr<FirstTier> firstTier, Promoter* promoter);
  ~Shader();

  const ShaderKey& key() const { return key_; }
  const ShaderInfo& info() const { return *info_; }

  // Null until there is some.
  const MachineCode* code() const { return published_.load(std::memory_order_acquire); }

  // Tells of work that is about to come. If that alone would repay compiling, this compiles at once.
  void expect(uint64_t batches) const;

  // Throws ShaderStopped if ShaderBindings::stop has been raised by the time it ends. `scratch` is for this thread
  // alone.
  void run(ShaderCall& call, AlignedBuffer& scratch) const;

  // Whether it has run for longer than loading its machine code from a cache would take.
  bool isWorthCaching() const;

  // Gives the shader what `compile` makes of its source. That is tried once, and later callers wait for it. Returns
  // whether this call did it.
  bool promote(FunctionRef<MachineCode(const OwnedSource&)> compile) const;

  // One of them runs in this shader's place whenever it is needed. Only the first to be added are kept.
  void addVariants(std::unique_ptr<Variants> variants) const;
  bool hasVariants() const { return variants_ != nullptr; }

 private:
  const Shader& variantToRun() const;
  void runOwnCode(ShaderCall& call, AlignedBuffer& scratch) const;
  uint32_t interpret(ShaderCall& call, AlignedBuffer& scratch) const;
  bool countSteps(uint64_t steps) const;

  const ShaderKey key_;
  const std::unique_ptr<FirstTier> firstTier_;  // Null for one that began with machine code.
  Promoter* const promoter_ = nullptr;
  const ShaderInfo* info_;
  mutable std::optional<MachineCode> code_;
  mutable std::atomic<const MachineCode*> published_ = nullptr;
  mutable std::atomic<uint64_t> stepsRun_ = 0;
  mutable std::atomic<bool> isHot_ = false;
  mutable std::atomic<Variants*> variants_ = nullptr;  // Owned.
};

}  // namespace tuff
