#pragma once

#include "base/settings.h"
#include "base/vulkan.h"

namespace tuff::icd {

// Decides the robustness modes of a device's shaders.
class RobustnessPolicy {
 public:
  RobustnessPolicy(const VkDeviceCreateInfo& info, const RobustnessOverride& forced);

  // Takes the pNext chains of a pipeline's and of a stage's create info, either of which may be null. TUFF_ROBUSTNESS
  // beats the stage's structure, which replaces the pipeline's, which beats the device's features.
  Robustness resolve(const void* pipelineChain, const void* stageChain) const;

  bool nullDescriptors() const { return nullDescriptors_; }
  bool sparseResidency() const { return sparseResidency_; }

 private:
  RobustnessOverride forced_;
  RobustnessMode buffers_;
  RobustnessMode images_;
  bool nullDescriptors_;
  bool sparseResidency_;
};

}  // namespace tuff::icd
