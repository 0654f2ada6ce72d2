#pragma once

#include <map>

#include "conformance/driver/random_scene_binder.h"
#include "conformance/support/test_device.h"
#include "tools/client/descriptors.h"

namespace tuff::client {

// The bytes of each image, buffer and query pool that a scene may write, by name.
using SceneResults = std::map<std::string, std::vector<std::byte>>;

// Draws random scenes on a device of its own.
class ScenePlayer {
 public:
  // The device has the settings that the environment has now.
  ScenePlayer(const ShaderPool& shaders, BindingStyle style, Validation validation);

  SceneResults play(const Scene& scene) const;

 private:
  TestDevice device_;
  ShaderModules shaders_;
  DescriptorSet set_;
  Owned<VkPipelineLayout> layout_;
  BindingStyle style_;
};

}  // namespace tuff::client
