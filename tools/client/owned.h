#pragma once

#include <utility>

#include "tools/client/error.h"

namespace tuff::client {

// Owns a child of a device, and converts to its handle:
//
//   Owned<VkEvent> event(device, vkCreateEvent, vkDestroyEvent, {.sType = VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
template <typename Handle>
class Owned {
 public:
  template <typename Info>
  using Create = VkResult (*)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*);
  using Destroy = void (*)(VkDevice, Handle, const VkAllocationCallbacks*);

  Owned() = default;
  Owned(VkDevice device, Handle handle, Destroy destroy) : device_(device), handle_(handle), destroy_(destroy) {}

  template <typename Info>
  Owned(VkDevice device, Create<Info> create, Destroy destroy, const Info& info) : device_(device), destroy_(destroy) {
    if (const VkResult result = create(device, &info, nullptr, &handle_); result != VK_SUCCESS) {
      throw VulkanError(result, "Creating an object from VkStructureType " + std::to_string(info.sType));
    }
  }

  Owned(Owned&& other) noexcept { *this = std::move(other); }
  Owned& operator=(Owned&& other) noexcept {
    std::swap(device_, other.device_);
    std::swap(handle_, other.handle_);
    std::swap(destroy_, other.destroy_);
    return *this;
  }
  ~Owned() {
    if (handle_) destroy_(device_, handle_, nullptr);
  }

  operator Handle() const { return handle_; }
  const Handle* address() const { return &handle_; }

 private:
  VkDevice device_ = VK_NULL_HANDLE;
  Handle handle_ = VK_NULL_HANDLE;
  Destroy destroy_ = nullptr;
};

// The length of a container, in the type that Vulkan's structures want.
template <typename Container>
uint32_t countOf(const Container& container) {
  return static_cast<uint32_t>(container.size());
}

}  // namespace tuff::client
