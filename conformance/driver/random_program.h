// Random shaders of every stage that are valid and have no race, so that every way to run one must give the same bytes.
#pragma once

#include <string>

#include "base/vulkan.h"
#include "tools/client/shaders.h"

namespace tuff::client {

struct RandomProgram {
  // The bindings of set 0. Those after kOwnWords and kCounters name the same memory again.
  enum Binding : uint32_t { kInput, kOwnWords, kOwnRows, kCounters, kCountersAgain, kConstants, kOwnTexels, kTexture };

  static constexpr uint32_t kInputWords = 204;
  static constexpr uint32_t kWordsPerInvocation = 16;
  static constexpr uint32_t kMaxInvocations = 512;
  static constexpr uint32_t kCounterWords = 32;
  static constexpr uint32_t kWorkgroups = 8;
  static constexpr uint32_t kTargetSide = 16;  // A fragment shader's invocations are its pixels.

  VkShaderStageFlagBits stage;
  bool needsRobustness;  // It reads out of bounds, and counts on robustBufferAccess2.
  std::string glsl;
  Spirv module;  // With random float controls.
};

RandomProgram makeRandomProgram(uint32_t seed);

}  // namespace tuff::client
