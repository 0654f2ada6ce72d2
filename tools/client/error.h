#pragma once

#include <vulkan/vulkan_core.h>

#include <stdexcept>
#include <string>

namespace tuff::client {

class VulkanError : public std::runtime_error {
 public:
  VulkanError(VkResult result, const std::string& what);
  VkResult result() const { return result_; }

 private:
  VkResult result_;
};

std::string resultName(VkResult result);

// Throws unless `result` is VK_SUCCESS.
void check(VkResult result, const char* what = "A Vulkan call");

}  // namespace tuff::client
