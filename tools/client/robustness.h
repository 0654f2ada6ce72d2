// Asks for robustness modes through Vulkan.
#pragma once

#include "tools/client/device.h"

namespace tuff::client {

// In the order of VkPipelineRobustnessBufferBehaviorEXT and VkPipelineRobustnessImageBehaviorEXT.
enum class Mode { DeviceDefault, Disabled, Robust, Robust2 };

struct Modes {
  Mode storage = Mode::Disabled;
  Mode uniform = Mode::Disabled;
  Mode vertex = Mode::Disabled;
  Mode images = Mode::Disabled;

  static Modes all(Mode mode) { return {mode, mode, mode, mode}; }
};

VkPipelineRobustnessCreateInfoEXT robustnessInfo(const Modes& modes, const void* next = nullptr);

// The features that give one mode to the three classes of buffers, and one to images.
RobustnessFeatures featuresFor(Mode buffers, Mode images);

// A device whose features give `mode` to every class.
DeviceOptions deviceWith(Mode mode, std::vector<const char*> extensions = {});

}  // namespace tuff::client
