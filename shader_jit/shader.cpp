#include "shader_jit/shader.h"

#include <tuple>

#include "base/flush_to_zero.h"
#include "shader_jit/first_tier.h"
#include "shader_jit/probes.h"
#include "shader_jit/shader_variants.h"

namespace tuff {
namespace {

// LLVM's time for a shader, counted in steps of the interpreter: so much for any, and so much more for each step that
// it has. Waiting until as much has been spent on interpreting never takes more than twice the time of the better
// choice.
constexpr uint64_t kCompileBase = 1'500'000;
constexpr uint64_t kCompilePerStep = 8'000;

constexpr uint64_t kLoadCost = 100'000;

uint64_t compileCostOf(const interpreter::Interpreter& interpreter) {
  return kCompileBase + kCompilePerStep * interpreter.stepCount();
}

}  // namespace

Shader::Shader(const ShaderKey& key, MachineCode code) : key_(key), code_(std::move(code)) {
  info_ = &code_->binary.info;
  published_ = &*code_;
}

Shader::Shader(const ShaderKey& key, std::unique_ptr<FirstTier> firstTier, Promoter* promoter)
    : key_(key), firstTier_(std::move(firstTier)), promoter_(promoter), info_(&firstTier_->info) {}

Shader::~Shader() { delete variants_.load(); }

void Shader::addVariants(std::unique_ptr<Variants> variants) const {
  Variants* none = nullptr;
  if (variants_.compare_exchange_strong(none, variants.get())) std::ignore = variants.release();
}

const Shader& Shader::variantToRun() const {
  Variants* variants = variants_.load(std::memory_order_acquire);
  return variants != nullptr ? *variants->current(*this) : *this;
}

bool Shader::isWorthCaching() const { return isHot_ || stepsRun_ >= kLoadCost; }

void Shader::expect(uint64_t batches) const {
  if (const Shader& variant = variantToRun(); &variant != this) return variant.expect(batches);
  if (code() != nullptr || promoter_ == nullptr) return;
  const interpreter::Interpreter& interpreter = firstTier_->interpreter;
  const uint64_t stepsPerBatch = interpreter.stepCount() * ir::subgroupsPerBatch(info());
  if (batches < compileCostOf(interpreter) / stepsPerBatch) return;
  isHot_ = true;
  promoter_->compileNow(*this);
}

void Shader::run(ShaderCall& call, AlignedBuffer& scratch) const {
  const Shader& variant = variantToRun();
  if (info().probes.isEmpty()) {
    variant.runOwnCode(call, scratch);
  } else {
    call.bindings->probes->run(variant.info(), call, [&] { variant.runOwnCode(call, scratch); });
  }
  if (call.bindings->stop != nullptr && *call.bindings->stop) throw ShaderStopped(this);
}

void Shader::runOwnCode(ShaderCall& call, AlignedBuffer& scratch) const {
  std::optional<FlushToZeroScope> flushing;
  if (info().flushesToZero) flushing.emplace();
  call.firstBatch = 0;
  if (code() == nullptr) call.firstBatch = interpret(call, scratch);
  if (call.firstBatch < call.batchCount) {
    const MachineCode& machine = *code();
    call.scratch = scratch.reserve(machine.binary.scratchBytes);
    call.sites = machine.binary.sites.data();
    reinterpret_cast<MachineCode::Entry*>(machine.memory.get())(call);
  }
}

uint32_t Shader::interpret(ShaderCall& call, AlignedBuffer& scratch) const {
  call.scratch = scratch.reserve(firstTier_->interpreter.scratchBytes());
  call.sites = firstTier_->sites.data();
  return firstTier_->interpreter.run(call, [this](uint32_t steps) { return countSteps(steps); });
}

// Returns whether there is machine code.
bool Shader::countSteps(uint64_t steps) const {
  if (promoter_ != nullptr && !isHot_.load(std::memory_order_relaxed)) {
    const uint64_t total = stepsRun_.fetch_add(steps, std::memory_order_relaxed) + steps;
    if (total >= compileCostOf(firstTier_->interpreter) && !isHot_.exchange(true)) promoter_->compileSoon(*this);
  }
  return code() != nullptr;
}

bool Shader::promote(FunctionRef<MachineCode(const OwnedSource&)> compile) const {
  if (firstTier_ == nullptr) return false;
  const std::lock_guard lock(firstTier_->compiling);
  const std::unique_ptr<OwnedSource> source = std::move(firstTier_->source);
  if (source == nullptr) return false;
  code_ = compile(*source);
  published_.store(&*code_, std::memory_order_release);
  return true;
}

}  // namespace tuff
