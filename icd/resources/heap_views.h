#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>

#include "base/vulkan.h"

namespace tuff {
struct Texture;
}  // namespace tuff

namespace tuff::icd {

class Device;

// The views that descriptors in heaps have of one image. It keeps each different view once, for as long as the image
// lives. Any thread may use it.
class HeapViews {
 public:
  explicit HeapViews(const VkImageCreateInfo& info);

  const Texture& intern(Device& device, const VkImageViewCreateInfo& info, VkDescriptorType type);

  // Zero unless the image is created for capture and replay.
  uint64_t captureData() const { return captureData_; }

 private:
  struct View;
  using Key = std::array<uint32_t, 32>;

  Key keyOf(const VkImageViewCreateInfo& info) const;

  uint64_t captureData_ = 0;
  bool isReplay_ = false;
  std::mutex mutex_;
  std::map<Key, std::shared_ptr<const View>> views_;  // A unique_ptr would need the class to be defined here.
};

}  // namespace tuff::icd
