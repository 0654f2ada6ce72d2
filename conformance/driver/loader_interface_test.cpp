// The driver as a loader sees it, with none in between to filter the calls.
#include <dlfcn.h>
#include <vulkan/vk_icd.h>

#include <memory>

#include "conformance/support/features.h"

namespace tuff::client {
namespace {

class Library {
 public:
  template <typename Function>
  Function find(const char* name, VkInstance instance = VK_NULL_HANDLE) const {
    const auto lookUp = reinterpret_cast<PFN_vkGetInstanceProcAddr>(dlsym(library_.get(), "vk_icdGetInstanceProcAddr"));
    return reinterpret_cast<Function>(lookUp(instance, name));
  }

 private:
  std::unique_ptr<void, int (*)(void*)> library_{
      dlopen((manifestPath().substr(0, manifestPath().rfind('/')) + "/libvulkan_tuff.so").c_str(), RTLD_NOW), dlclose};
};

#define FIND(name, ...) find<PFN_##name>(#name __VA_OPT__(, ) __VA_ARGS__)

TEST_CASE_METHOD(Library, "the driver agrees on the newest interface that both sides have, from version 3") {
  const auto negotiate = find<PFN_vkNegotiateLoaderICDInterfaceVersion>("vk_icdNegotiateLoaderICDInterfaceVersion");
  Words versions{2, 5, 99};
  CHECK(negotiate(&versions[0]) == VK_ERROR_INCOMPATIBLE_DRIVER);
  CHECK(negotiate(&versions[1]) == VK_SUCCESS);
  CHECK(negotiate(&versions[2]) == VK_SUCCESS);
  CHECK(versions == Words{2, 5, 7});
}

TEST_CASE_METHOD(Library, "each way to look a command up finds only those of its level") {
  CHECK(FIND(vkCreateInstance) != nullptr);
  CHECK(FIND(vkCreateDevice) == nullptr);
  const auto ofPhysicalDevice = find<PFN_GetPhysicalDeviceProcAddr>("vk_icdGetPhysicalDeviceProcAddr");
  CHECK(ofPhysicalDevice(VK_NULL_HANDLE, "vkGetPhysicalDeviceFeatures2KHR") != nullptr);
  CHECK(ofPhysicalDevice(VK_NULL_HANDLE, "vkCmdDraw") == nullptr);

  uint32_t version = 0;
  uint32_t layers = 99;
  check(FIND(vkEnumerateInstanceVersion)(&version));
  check(FIND(vkEnumerateInstanceLayerProperties)(&layers, nullptr));
  CHECK(VK_API_VERSION_MINOR(version) == 4);
  CHECK(layers == 0);
}

TEST_CASE_METHOD(Library, "an instance can have all of its extensions, and one that is lacking is refused by name") {
  const CapturedStderr messages;
  uint32_t count = 0;
  check(FIND(vkEnumerateInstanceExtensionProperties)(nullptr, &count, nullptr));
  std::vector<VkExtensionProperties> all(count);
  check(FIND(vkEnumerateInstanceExtensionProperties)(nullptr, &count, all.data()));
  std::vector<const char*> names{"VK_TUFF_no_such_thing"};
  for (const VkExtensionProperties& extension : all) names.push_back(extension.extensionName);
  VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                            .enabledExtensionCount = count,
                            .ppEnabledExtensionNames = names.data()};
  VkInstance instance = VK_NULL_HANDLE;
  CHECK(FIND(vkCreateInstance)(&info, nullptr, &instance) == VK_ERROR_EXTENSION_NOT_PRESENT);
  CHECK_THAT(messages.text(), containsText(names[0]));

  ++info.ppEnabledExtensionNames;
  REQUIRE(FIND(vkCreateInstance)(&info, nullptr, &instance) == VK_SUCCESS);
  const VkAllocationCallbacks exhausted{
      .pfnAllocation = [](void*, size_t, size_t, VkSystemAllocationScope) -> void* { return nullptr; }};
  const VkDebugUtilsMessengerCreateInfoEXT listener{VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT};
  VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
  CHECK(FIND(vkCreateDebugUtilsMessengerEXT, instance)(instance, &listener, &exhausted, &messenger) ==
        VK_ERROR_OUT_OF_HOST_MEMORY);
  FIND(vkDestroyInstance, instance)(instance, nullptr);
}

}  // namespace
}  // namespace tuff::client
