#pragma once

#include <vulkan/vulkan_core.h>

#include <span>
#include <vector>

namespace tuff::client {

// The features that change what a program observes. They are off unless asked for.
struct RobustnessFeatures {
  bool bufferAccess = false;
  bool imageAccess = false;
  bool bufferAccess2 = false;  // Implies bufferAccess.
  bool imageAccess2 = false;
  bool nullDescriptor = false;

  bool needsRobustness2() const { return bufferAccess2 || imageAccess2 || nullDescriptor; }
};

// The pNext chain of a VkDeviceCreateInfo: every supported feature of Vulkan 1.0 to 1.3 and of `extensions`, with
// robustness as given, and then `next`.
class FeatureChain {
 public:
  FeatureChain(VkPhysicalDevice device, std::span<const char* const> extensions, const RobustnessFeatures& robustness,
               void* next);
  const void* head() const { return structures_.front().data(); }

 private:
  VkBaseOutStructure* append(VkStructureType type, size_t size);

  template <typename Structure>
  Structure& append(VkStructureType type) {
    return *reinterpret_cast<Structure*>(append(type, sizeof(Structure)));
  }

  std::vector<std::vector<VkBaseOutStructure>> structures_;
};

}  // namespace tuff::client
