// Samplers that have no object.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <set>

#include "base/vulkan.h"
#include "descriptors/heap_mapping.h"
#include "icd/device/replayable_copy.h"

namespace tuff {
struct Sampler;
}  // namespace tuff

namespace tuff::icd {

SamplerBytes samplerBytesOf(const VkSamplerCreateInfo& info);

// The process's one copy of that state, at an address that follows from it, or at `captured` unless that is zero.
std::shared_ptr<const ReplayableCopy> replayableSampler(const SamplerBytes& state, uintptr_t captured = 0);

// What the descriptors in a device's sampler heaps point to. It keeps each different state once, until the device is
// destroyed. Any thread may use it.
class HeapSamplers {
 public:
  explicit HeapSamplers(const VkDeviceCreateInfo& info);

  const tuff::Sampler* intern(const VkSamplerCreateInfo& info);

  // A sampler holds its own border colour, so these only keep track of which indices are taken.
  uint32_t takeBorderColorIndex();
  void takeBorderColorIndex(uint32_t index);
  void releaseBorderColorIndex(uint32_t index);

 private:
  struct alignas(kSamplerAlignment) State : SamplerBytes {};

  const bool isReplayable_;
  std::mutex mutex_;
  // Descriptors point to the key, unless they can be replayed.
  std::map<State, std::shared_ptr<const ReplayableCopy>, std::less<SamplerBytes>> states_;
  std::set<uint32_t> borderColorIndices_;
};

}  // namespace tuff::icd
