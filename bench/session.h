#pragma once

#include <stdexcept>

#include "tools/client/pipeline.h"
#include "tools/client/robustness.h"

namespace tuff::bench {

using namespace client;

// Its text is what the driver lacks.
struct Unsupported : std::runtime_error {
  using std::runtime_error::runtime_error;
};

void require(bool supported, const char* what);

template <typename Features>
Features featuresOf(VkPhysicalDevice device, VkStructureType type) {
  Features features{.sType = type};
  VkPhysicalDeviceFeatures2 head{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, .pNext = &features};
  vkGetPhysicalDeviceFeatures2(device, &head);
  return features;
}

// An instance and a device that give each class its mode: by the device's features where they can say it, and
// otherwise by VK_EXT_pipeline_robustness.
class Session {
 public:
  explicit Session(const Modes& modes, bool tracesRays = false);

  const Device& device() const { return device_; }
  const void* pipelineNext() const { return perPipeline_ ? &robustness_ : nullptr; }

  // There is no cache until this is called.
  void useCache(const std::vector<char>& data) { cache_ = createPipelineCache(device_, data); }
  VkPipelineCache cache() const { return cache_; }

 private:
  bool perPipeline_;
  VkPipelineRobustnessCreateInfoEXT robustness_;
  Instance instance_;
  Device device_;
  Owned<VkPipelineCache> cache_;
};

}  // namespace tuff::bench
