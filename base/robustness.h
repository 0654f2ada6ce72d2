#pragma once

#include <cstdint>

namespace tuff {

// In order of strength. For images, Robust is robustImageAccess and Robust2 is robustImageAccess2.
enum class RobustnessMode : uint8_t { Disabled, Robust, Robust2 };

// The mode of each class of access, with nothing left to a default.
struct Robustness {
  RobustnessMode storageBuffers = RobustnessMode::Disabled;
  RobustnessMode uniformBuffers = RobustnessMode::Disabled;
  RobustnessMode vertexInputs = RobustnessMode::Disabled;
  RobustnessMode images = RobustnessMode::Disabled;

  bool operator==(const Robustness&) const = default;
};

}  // namespace tuff
