// Random compute shaders, each as GLSL and as a plain scalar evaluation of the same thing.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace tuff {

struct RandomShader {
  // Binding 0 is read, often out of bounds; binding 1 has kWordsPerInvocation for each invocation; binding 2 takes
  // atomic additions.
  struct Buffers {
    std::vector<uint32_t> input;
    std::vector<uint32_t> output;
    std::vector<uint32_t> counters;
  };

  static constexpr uint32_t kWordsPerInvocation = 8;
  static constexpr uint32_t kCounters = 4;

  std::string glsl;
  uint32_t invocations;  // Of a workgroup.
  std::function<void(uint32_t workgroups, Buffers&)> evaluate;
};

// It has divergent branches, loops, switches and returns, a private array, shared memory and barriers, and no race.
RandomShader makeRandomShader(uint32_t seed, uint32_t extraStatements = 0);

}  // namespace tuff
