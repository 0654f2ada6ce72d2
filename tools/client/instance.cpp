#include "tools/client/instance.h"

#include <algorithm>

#include "tools/client/owned.h"

namespace tuff::client {
namespace {

constexpr const char* kValidationLayer = "VK_LAYER_KHRONOS_validation";

// The layer would otherwise keep a file in the user's home, and skip the modules that it has seen.
constexpr VkValidationFeatureDisableEXT kNoCache = VK_VALIDATION_FEATURE_DISABLE_SHADER_VALIDATION_CACHE_EXT;

VKAPI_ATTR VkBool32 VKAPI_CALL forwardMessage(VkDebugUtilsMessageSeverityFlagBitsEXT,
                                              VkDebugUtilsMessageTypeFlagsEXT types,
                                              const VkDebugUtilsMessengerCallbackDataEXT* data, void* handler) {
  (*static_cast<MessageHandler*>(handler))(types, *data);
  return VK_FALSE;
}

VkDebugUtilsMessengerCreateInfoEXT messengerInfo(MessageHandler& handler) {
  return {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
          .messageSeverity =
              VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
          .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
          .pfnUserCallback = forwardMessage,
          .pUserData = &handler};
}

template <typename Function>
Function load(VkInstance instance, const char* name) {
  return reinterpret_cast<Function>(vkGetInstanceProcAddr(instance, name));
}

}  // namespace

Instance::Instance(InstanceOptions options) : onMessage_(std::move(options.onMessage)) {
  const VkDebugUtilsMessengerCreateInfoEXT messenger = messengerInfo(onMessage_);
  const void* next = nullptr;
  if (onMessage_) {
    options.extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
    next = &messenger;
  }
  const VkValidationFeaturesEXT validation{.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                           .pNext = next,
                                           .disabledValidationFeatureCount = 1,
                                           .pDisabledValidationFeatures = &kNoCache};
  if (options.validation) {
    options.extensions.push_back(VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME);
    next = &validation;
  }
  const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = options.apiVersion};
  const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                  .pNext = next,
                                  .pApplicationInfo = &application,
                                  .enabledLayerCount = options.validation ? 1u : 0u,
                                  .ppEnabledLayerNames = &kValidationLayer,
                                  .enabledExtensionCount = countOf(options.extensions),
                                  .ppEnabledExtensionNames = options.extensions.data()};
  check(vkCreateInstance(&info, nullptr, &handle_), "vkCreateInstance");
  if (!onMessage_) return;

  const auto create = load<PFN_vkCreateDebugUtilsMessengerEXT>(handle_, "vkCreateDebugUtilsMessengerEXT");
  if (const VkResult result = create(handle_, &messenger, nullptr, &messenger_); result != VK_SUCCESS) {
    vkDestroyInstance(handle_, nullptr);
    throw VulkanError(result, "vkCreateDebugUtilsMessengerEXT");
  }
}

Instance::~Instance() {
  if (messenger_) {
    load<PFN_vkDestroyDebugUtilsMessengerEXT>(handle_, "vkDestroyDebugUtilsMessengerEXT")(handle_, messenger_, nullptr);
  }
  vkDestroyInstance(handle_, nullptr);
}

VkPhysicalDevice Instance::physicalDevice() const {
  uint32_t count = 1;
  VkPhysicalDevice first = VK_NULL_HANDLE;
  const VkResult result = vkEnumeratePhysicalDevices(handle_, &count, &first);
  if (result < 0 || count == 0) throw VulkanError(result, "The search for a Vulkan device found none, and");
  return first;
}

bool Instance::hasDeviceExtension(std::string_view name) const {
  const VkPhysicalDevice device = physicalDevice();
  uint32_t count = 0;
  check(vkEnumerateDeviceExtensionProperties(device, nullptr, &count, nullptr));
  std::vector<VkExtensionProperties> extensions(count);
  check(vkEnumerateDeviceExtensionProperties(device, nullptr, &count, extensions.data()));
  return std::ranges::any_of(extensions, [&](const auto& extension) { return extension.extensionName == name; });
}

}  // namespace tuff::client
