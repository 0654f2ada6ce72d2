// Gives the SPIR-V reader, the passes and the back end any bytes. They may refuse them with an Error, and do nothing
// else amiss.
#include <cstring>

#include "base/error.h"
#include "shader_jit/code/linker.h"
#include "shader_jit/flat/flat.h"
#include "shader_jit/interpreter/interpreter.h"
#include "shader_jit/llvm/code_generator.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/spirv/grammar.h"
#include "shader_jit/spirv/reader.h"

namespace tuff {
namespace {

constexpr uint32_t kHeaderWords = 5;

// The header's word for the generator means nothing to the reader, so it picks the options.
constexpr uint32_t kChoicesWord = 2;
constexpr uint32_t kCpuCount = 3;

// LLVM takes many times as long as all the rest, so it gets only the smaller programs.
constexpr uint32_t kLargestGenerated = 2000;

constexpr auto kLayout = [] {
  constexpr uint32_t kBindings = 8;
  std::array<BindingLocation, size_t{2} * kBindings> layout{};
  for (uint32_t i = 0; i < layout.size(); ++i) {
    layout[i] = {.set = i / kBindings,
                 .binding = i % kBindings,
                 .table = i / kBindings,
                 .offset = i % kBindings * 4 * kRecordBytes,
                 .count = i % 2 == 0 ? 4U : 1U,
                 .variableCount = i % kBindings == kBindings - 1,
                 .partiallyBound = i % 3 == 0};
  }
  return layout;
}();

// That of the first entry point.
VkShaderStageFlagBits stageOf(std::span<const uint32_t> words) {
  for (size_t at = kHeaderWords; at + 1 < words.size(); at += std::max(words[at] >> 16, 1U)) {
    if (static_cast<spv::Op>(words[at] & 0xffff) == spv::Op::OpEntryPoint)
      return static_cast<VkShaderStageFlagBits>(1 << words[at + 1] % 6);
  }
  return VK_SHADER_STAGE_COMPUTE_BIT;
}

ShaderOptions optionsOf(uint32_t choices) {
  const auto mode = [choices](uint32_t shift) { return static_cast<RobustnessMode>((choices >> shift & 3) % 3); };
  return {.bindings = kLayout,
          .robustness = {mode(0), mode(2), mode(4), mode(6)},
          .nullDescriptors = (choices >> 8 & 1) != 0,
          .report = (choices >> 9 & 3) == 1,
          .interruptible = (choices >> 11 & 1) != 0};
}

std::optional<ir::Program> lower(std::span<const uint32_t> words, Tier tier) try {
  const uint32_t choices = words.size() > kChoicesWord ? words[kChoicesWord] : 0;
  const ShaderOptions options = optionsOf(choices);
  const auto cpu = static_cast<Cpu>((choices >> 12) % kCpuCount);
  ir::Program program = spirv::read({.words = words, .stage = stageOf(words)}, options, targetOf(cpu));
  ir::runPasses(program, options, tier);
  ir::makeFlat(program, tier);
  return program;
} catch (const Error&) {
  return std::nullopt;
}

// What the passes let through must compile, so an Error here is a finding.
void generate(const ir::Program& program) {
  static std::array<jit::CodeGenerator, kCpuCount> generators;
  jit::link(generators[static_cast<size_t>(program.target->cpu)].generate(program));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, size_t size) {
  std::vector<uint32_t> words(size / sizeof(uint32_t));
  if (!words.empty()) std::memcpy(words.data(), bytes, words.size() * sizeof(uint32_t));
  const std::optional<ir::Program> program = lower(words, Tier::Compiled);
  if (program && program->instructionCount() <= kLargestGenerated) generate(*program);
  const std::optional<ir::Program> interpreted = lower(words, Tier::Interpreted);
  if (interpreted && isAvailable(interpreted->target->cpu)) const interpreter::Interpreter translated(*interpreted);
  return 0;
}

}  // namespace tuff
