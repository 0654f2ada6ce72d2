// How the loader finds the driver's entry points.
#include <vulkan/vk_icd.h>

#include <algorithm>

#include "icd/device/device.h"
#include "icd/loader/entry_points.h"

namespace tuff::icd {
namespace {

constexpr uint32_t kOldestLoaderInterface = 3;
constexpr uint32_t kNewestLoaderInterface = 7;

constexpr size_t kSuffixLength = 3;

// "KHR" or "EXT" from a function's name, or nothing.
std::string_view suffixOf(std::string_view name) {
  return name.ends_with("KHR") || name.ends_with("EXT") ? name.substr(name.size() - kSuffixLength) : "";
}

std::string_view stemOf(std::string_view name) { return name.substr(0, name.size() - suffixOf(name).size()); }

// With `api`, only what it enables is found.
const EntryPoint* findEntryPoint(std::string_view name, const EnabledApi* api) {
  const std::string_view stem = stemOf(name);
  const std::string_view suffix = suffixOf(name);
  const auto entries = entryPoints();
  const auto entry = std::ranges::find(entries, stem, [](const EntryPoint& each) { return stemOf(each.name); });
  if (entry == entries.end()) return nullptr;

  if (suffix.empty() && entry->version != kNotCore) {
    return entry->version <= (api ? api->version : kApiVersion) ? &*entry : nullptr;
  }
  const auto gives = [&](std::string_view extension) {
    if (extension.empty() || (api != nullptr && std::ranges::count(api->extensions, extension) == 0)) return false;
    return name == entry->name || extension.substr(sizeof "VK_" - 1, kSuffixLength) == suffix;
  };
  return std::ranges::any_of(entry->extensions, gives) ? &*entry : nullptr;
}

PFN_vkVoidFunction functionAt(Level level, const EntryPoint* entry) {
  return entry != nullptr && entry->level == level ? entry->function : nullptr;
}

}  // namespace

extern "C" {

PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance, const char* name) {
  const EntryPoint* entry = findEntryPoint(name, nullptr);
  if (entry == nullptr) return nullptr;
  const bool needsNoInstance = entry->level == Level::Global || entry->name == "vkGetInstanceProcAddr";
  return instance != VK_NULL_HANDLE || needsNoInstance ? entry->function : nullptr;
}

PFN_vkVoidFunction vkGetDeviceProcAddr(VkDevice device, const char* name) {
  return functionAt(Level::Device, findEntryPoint(name, &Device::from(device)->api()));
}

[[gnu::visibility("default")]] VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* version) {
  if (*version < kOldestLoaderInterface) return VK_ERROR_INCOMPATIBLE_DRIVER;
  *version = std::min(*version, kNewestLoaderInterface);
  return VK_SUCCESS;
}

[[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance, const char* name) {
  return functionAt(Level::PhysicalDevice, findEntryPoint(name, nullptr));
}

[[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char* name) {
  // From version 7 of the interface, the loader asks for these two here.
  if (name == std::string_view("vk_icdNegotiateLoaderICDInterfaceVersion")) {
    return reinterpret_cast<PFN_vkVoidFunction>(vk_icdNegotiateLoaderICDInterfaceVersion);
  }
  if (name == std::string_view("vk_icdGetPhysicalDeviceProcAddr")) {
    return reinterpret_cast<PFN_vkVoidFunction>(vk_icdGetPhysicalDeviceProcAddr);
  }
  return vkGetInstanceProcAddr(instance, name);
}

}  // extern "C"
}  // namespace tuff::icd
