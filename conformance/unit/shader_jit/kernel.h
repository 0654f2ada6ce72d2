// A compute shader in GLSL, to look at or to run without a device. Its set 0 has bindings 0 to 7, of four elements
// each.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "shader_jit/compiler.h"
#include "shader_jit/ir/program.h"
#include "shader_jit/tier.h"
#include "tools/client/shaders.h"

namespace tuff {

inline constexpr Robustness kAllRobust{RobustnessMode::Robust2, RobustnessMode::Robust2, RobustnessMode::Robust2,
                                       RobustnessMode::Robust2};

// The instruction sets whose generated code this machine can run.
std::vector<Cpu> runnableCpus();

// How often `part` stands in `text`.
size_t countOf(std::string_view text, std::string_view part);

// Runs so many workgroups. Buffer N is element 0 of binding N.
using Runner = std::function<void(uint32_t workgroups, const std::vector<std::span<uint32_t>>& buffers)>;

class Kernel {
 public:
  explicit Kernel(std::string_view glsl, const ShaderOptions& options = {});
  explicit Kernel(client::Spirv module, const ShaderOptions& options = {});

  ir::Program lowered(Cpu cpu = bestCpu()) const;

  // The IR after every pass, with each value's shape: whole, and only what runs for each batch.
  std::string form() const;
  std::string batchForm() const;

  ir::Program flat(Cpu cpu = bestCpu()) const;

  // For any architecture. The code must link, too.
  Listings listings(Cpu cpu) const;

  Runner runner(Cpu cpu, Tier tier) const;
  void run(Cpu cpu, uint32_t workgroups, const std::vector<std::span<uint32_t>>& buffers,
           Tier tier = Tier::Compiled) const {
    runner(cpu, tier)(workgroups, buffers);
  }

 private:
  ShaderSource source() const { return {spirv_, VK_SHADER_STAGE_COMPUTE_BIT}; }

  client::Spirv spirv_;
  ShaderOptions options_;
};

}  // namespace tuff
