#pragma once

#include <vulkan/vulkan_core.h>

#include <functional>
#include <string_view>
#include <vector>

namespace tuff::client {

// It may be called on any thread.
using MessageHandler =
    std::function<void(VkDebugUtilsMessageTypeFlagsEXT, const VkDebugUtilsMessengerCallbackDataEXT&)>;

struct InstanceOptions {
  bool validation = false;
  MessageHandler onMessage;  // Receives warnings and errors through VK_EXT_debug_utils.
  std::vector<const char*> extensions;
  uint32_t apiVersion = VK_API_VERSION_1_3;
};

// An instance and the first physical device that the loader gives it.
class Instance {
 public:
  explicit Instance(InstanceOptions options = {});
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance();

  operator VkInstance() const { return handle_; }
  VkPhysicalDevice physicalDevice() const;
  bool hasDeviceExtension(std::string_view name) const;

 private:
  MessageHandler onMessage_;
  VkInstance handle_ = VK_NULL_HANDLE;
  VkDebugUtilsMessengerEXT messenger_ = VK_NULL_HANDLE;
};

}  // namespace tuff::client
