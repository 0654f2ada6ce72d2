#pragma once

#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "icd/core/object.h"

namespace tuff::icd {

struct Message {
  const char* id;  // Starts with "Tuff".
  std::string text;
  VkDebugUtilsMessageSeverityFlagBitsEXT severity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT;
  std::vector<const Object*> objects;
};

// Where the driver's messages go: to stderr, and to the application's VK_EXT_debug_utils messengers.
class Messengers {
 public:
  using Listener = VkDebugUtilsMessengerCreateInfoEXT;

  void add(const Listener& listener);
  void remove(const Listener& listener);

  void tell(const Message& message);
  void forward(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
               const VkDebugUtilsMessengerCallbackDataEXT& data);

  // Tells of the exception that is being handled, and gives its result.
  VkResult tellOfException() noexcept;

 private:
  std::mutex mutex_;
  std::vector<const Listener*> listeners_;
};

}  // namespace tuff::icd
