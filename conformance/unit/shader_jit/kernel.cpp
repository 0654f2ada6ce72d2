#include "conformance/unit/shader_jit/kernel.h"

#include <mutex>
#include <ranges>

#include "base/aligned_buffer.h"
#include "shader_jit/code/linker.h"
#include "shader_jit/flat/flat.h"
#include "shader_jit/llvm/setup.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/shapes.h"
#include "shader_jit/spirv/reader.h"

// The driver sets up only its own architecture's target.
extern "C" {
void LLVMInitializeAArch64TargetInfo();
void LLVMInitializeAArch64Target();
void LLVMInitializeAArch64TargetMC();
void LLVMInitializeAArch64AsmPrinter();
void LLVMInitializeX86TargetInfo();
void LLVMInitializeX86Target();
void LLVMInitializeX86TargetMC();
void LLVMInitializeX86AsmPrinter();
}

namespace tuff {
namespace {

void setUpBothArchitectures() {
  jit::setUpLlvm();
  for (const auto initialize :
       {LLVMInitializeAArch64TargetInfo, LLVMInitializeAArch64Target, LLVMInitializeAArch64TargetMC,
        LLVMInitializeAArch64AsmPrinter, LLVMInitializeX86TargetInfo, LLVMInitializeX86Target,
        LLVMInitializeX86TargetMC, LLVMInitializeX86AsmPrinter})
    initialize();
}

constexpr uint32_t kBindings = 8;
constexpr uint32_t kElements = 4;

constexpr auto kLayout = [] {
  std::array<BindingLocation, kBindings> layout{};
  for (uint32_t i = 0; i < kBindings; ++i)
    layout[i] = {.binding = i, .offset = i * kElements * kRecordBytes, .count = kElements};
  return layout;
}();

}  // namespace

std::vector<Cpu> runnableCpus() {
  std::vector<Cpu> cpus;
  for (const Cpu cpu : kCpus | std::views::reverse) {
    if (cpu <= bestCpu()) cpus.push_back(cpu);
  }
  return cpus;
}

size_t countOf(std::string_view text, std::string_view part) {
  size_t count = 0;
  for (size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

Kernel::Kernel(std::string_view glsl, const ShaderOptions& options)
    : Kernel(client::compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, glsl), options) {}

Kernel::Kernel(client::Spirv module, const ShaderOptions& options) : spirv_(std::move(module)), options_(options) {
  options_.bindings = kLayout;
}

ir::Program Kernel::lowered(Cpu cpu) const {
  ir::Program program = spirv::read(source(), options_, targetOf(cpu));
  ir::runPasses(program, options_);
  return program;
}

std::string Kernel::form() const { return printWithShapes(lowered()); }

std::string Kernel::batchForm() const {
  const std::string whole = form();
  return whole.substr(whole.find("for each batch"));
}

ir::Program Kernel::flat(Cpu cpu) const {
  ir::Program program = lowered(cpu);
  ir::makeFlat(program);
  return program;
}

Listings Kernel::listings(Cpu cpu) const {
  static std::once_flag once;
  std::call_once(once, setUpBothArchitectures);
  Listings listings;
  jit::link(jit::CodeGenerator().generate(flat(cpu), &listings));
  return listings;
}

Runner Kernel::runner(Cpu cpu, Tier tier) const {
  const CompileMode mode = tier == Tier::Compiled ? CompileMode::Eager : CompileMode::Never;
  const auto shader = Compiler({.cpu = cpu, .compile = mode}).compile(source(), options_).shader;
  return [shader](uint32_t workgroups, const std::vector<std::span<uint32_t>>& buffers) {
    std::array<BufferRecord, size_t{kBindings} * kElements> records{};
    for (size_t i = 0; i < buffers.size(); ++i) {
      records[i * kElements] = {reinterpret_cast<std::byte*>(buffers[i].data()),
                                static_cast<uint32_t>(buffers[i].size_bytes())};
    }
    const ShaderBindings bindings{.tables = {reinterpret_cast<const std::byte*>(records.data())}};
    AlignedBuffer scratch;
    ShaderCall call{.bindings = &bindings, .batchCount = workgroups, .workgroupCount = {workgroups, 1, 1}};
    shader->run(call, scratch);
  };
}

}  // namespace tuff
