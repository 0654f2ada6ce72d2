// Makes docs/support.md from what the driver reports.
#include <fstream>
#include <map>
#include <sstream>

#include "base/format_table.h"
#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

using Names = std::vector<std::string>;
using Members = std::vector<std::pair<std::string, std::string>>;

std::string join(const Names& names, const std::string& around = "`") {
  std::string text;
  for (const std::string& name : names)
    text.append(text.empty() ? "" : ", ").append(around).append(name).append(around);
  return text;
}

template <class T>
std::string textOf(const T& value) {
  return (std::ostringstream() << value).str();
}

template <class T, size_t kSize>
std::string textOf(const T (*array)[kSize]) {
  Names elements;
  for (const T& element : *array) elements.push_back(textOf(element));
  return join(elements, "");
}

// Clang calls this for each line of a structure's dump. Those of members end with a name and a value.
template <class... Arguments>
void collect(Members& members, const char*, const Arguments&... arguments) {
  if constexpr (sizeof...(Arguments) == 4) {
    const auto [indent, type, name, value] = std::tuple<std::decay_t<const Arguments>...>(arguments...);
    if (name != std::string_view("sType") && name != std::string_view("pNext"))
      members.emplace_back(name, textOf(value));
  }
}

template <class T>
Members membersOf(const T& structure) {
  Members members;
  __builtin_dump_struct(&structure, collect, members);
  return members;
}

std::string featureRow(const std::string& title, const Members& features) {
  Names supported;
  Names missing;
  for (const auto& [name, value] : features) (value == "1" ? supported : missing).push_back(name);
  return "| " + title + " | " + textOf(supported.size()) + " of " + textOf(features.size()) + " | " + join(missing) +
         " |\n";
}

template <class T>
std::string featureRow(VkPhysicalDevice device, const std::string& title, VkStructureType type) {
  T features{type};
  VkPhysicalDeviceFeatures2 head{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &features};
  vkGetPhysicalDeviceFeatures2(device, &head);
  return featureRow(title, membersOf(features));
}

#define FEATURES(title, Type, NAME) \
  featureRow<VkPhysicalDevice##Type>(device, title, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_##NAME)

std::string featureSection(VkPhysicalDevice device) {
  VkPhysicalDeviceFeatures core;
  vkGetPhysicalDeviceFeatures(device, &core);
  return "## Features\n\nAn extension that has no row here has all of its features.\n\n"
         "| Of | Supported | Not supported |\n|---|---|---|\n" +
         featureRow("Vulkan 1.0", membersOf(core)) + FEATURES("Vulkan 1.1", Vulkan11Features, VULKAN_1_1_FEATURES) +
         FEATURES("Vulkan 1.2", Vulkan12Features, VULKAN_1_2_FEATURES) +
         FEATURES("Vulkan 1.3", Vulkan13Features, VULKAN_1_3_FEATURES) +
         FEATURES("Vulkan 1.4", Vulkan14Features, VULKAN_1_4_FEATURES) +
         FEATURES("device_fault", FaultFeaturesEXT, FAULT_FEATURES_EXT) +
         FEATURES("extended_dynamic_state3", ExtendedDynamicState3FeaturesEXT, EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT) +
         FEATURES("fragment_shader_interlock", FragmentShaderInterlockFeaturesEXT,
                  FRAGMENT_SHADER_INTERLOCK_FEATURES_EXT) +
         FEATURES("shader_atomic_float", ShaderAtomicFloatFeaturesEXT, SHADER_ATOMIC_FLOAT_FEATURES_EXT) +
         FEATURES("shader_atomic_float2", ShaderAtomicFloat2FeaturesEXT, SHADER_ATOMIC_FLOAT_2_FEATURES_EXT) +
         FEATURES("shader_image_atomic_int64", ShaderImageAtomicInt64FeaturesEXT,
                  SHADER_IMAGE_ATOMIC_INT64_FEATURES_EXT) +
         FEATURES("unified_image_layouts", UnifiedImageLayoutsFeaturesKHR, UNIFIED_IMAGE_LAYOUTS_FEATURES_KHR);
}

#undef FEATURES

std::string extensionSection(VkPhysicalDevice device) {
  uint32_t count = 0;
  check(vkEnumerateDeviceExtensionProperties(device, nullptr, &count, nullptr));
  std::vector<VkExtensionProperties> extensions(count);
  check(vkEnumerateDeviceExtensionProperties(device, nullptr, &count, extensions.data()));
  // It depends on the kernel.
  count -= std::erase_if(extensions, [](const VkExtensionProperties& extension) {
    return std::string_view(extension.extensionName) == VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME;
  });

  std::map<std::string, Names> byPrefix;
  for (const VkExtensionProperties& extension : extensions) {
    const std::string name = extension.extensionName;
    const size_t length = name.find('_', sizeof "VK_") + 1;
    byPrefix[name.substr(0, length)].push_back(name.substr(length));
  }
  std::string text = "## Device extensions\n\nThere are " + textOf(count) + ".\n\n| Prefix | Extensions |\n|---|---|\n";
  for (auto& [prefix, names] : byPrefix) {
    std::ranges::sort(names);
    text += "| `" + prefix + "` | " + join(names) + " |\n";
  }
  return text;
}

// The compiler spells the template argument out in the function's name.
template <VkFormat kFormat>
std::string nameOf() {
  if (kFormat == VK_FORMAT_A8_UNORM) return "A8_UNORM";  // These two are not enumerators in old headers.
  if (kFormat == VK_FORMAT_A1B5G5R5_UNORM_PACK16) return "A1B5G5R5_UNORM_PACK16";
  const std::string_view signature = __PRETTY_FUNCTION__;
  const size_t start = signature.rfind("VK_FORMAT_") + sizeof "VK_FORMAT_" - 1;
  return std::string(signature.substr(start, signature.size() - 1 - start));
}

std::string usesOf(VkPhysicalDevice device, VkFormat format) {
  VkFormatProperties properties;
  vkGetPhysicalDeviceFormatProperties(device, format, &properties);
  const VkFormatFeatureFlags features = properties.optimalTilingFeatures | properties.bufferFeatures;
  constexpr std::pair<VkFormatFeatureFlags, const char*> kUses[] = {
      {VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT, "sampled"},
      {VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT, "filtered"},
      {VK_FORMAT_FEATURE_MIDPOINT_CHROMA_SAMPLES_BIT, "Y′CbCr"},
      {VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT, "attachment"},
      {VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT, "blended"},
      {VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT, "storage"},
      {VK_FORMAT_FEATURE_STORAGE_IMAGE_ATOMIC_BIT, "atomics"},
      {VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT, "texel buffer"},
      {VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT, "vertex"},
  };
  Names uses;
  for (const auto& [bits, use] : kUses) {
    if ((features & bits) != 0) uses.emplace_back(use);
  }
  return join(uses, "");
}

template <size_t... kRow>
std::string formatSection(VkPhysicalDevice device, std::index_sequence<kRow...>) {
  const std::array names{nameOf<format_table::kRows[kRow].id>...};
  std::map<std::string, Names> byUses;
  for (size_t row = 0; row < names.size(); ++row)
    byUses[usesOf(device, format_table::kRows[row].id)].push_back(names[row]());
  byUses.erase("");

  std::string text = "## Formats\n\nLinear and optimal tiling can do the same.\n\n| Uses | Formats |\n|---|---|\n";
  for (const auto& [uses, formats] : byUses) text += "| " + uses + " | " + join(formats) + " |\n";
  return text;
}

std::string limitSection(const VkPhysicalDeviceLimits& limits) {
  std::string text = "## Limits\n\nSample counts are masks: 13 is 1, 4 and 8.\n\n| Limit | Value |\n|---|---|\n";
  for (const auto& [name, value] : membersOf(limits))
    text.append("| `").append(name).append("` | ").append(value).append(" |\n");
  return text;
}

std::string supportPage(VkPhysicalDevice device) {
  VkPhysicalDeviceProperties properties;
  vkGetPhysicalDeviceProperties(device, &properties);
  return "# What Tuff supports\n\nTuff implements Vulkan 1." + textOf(VK_API_VERSION_MINOR(properties.apiVersion)) +
         ". It is not certified and has no registered vendor or driver ID, so it reports zero for\n"
         "those and for its conformance version.\n\n"
         "This page is made from the driver's tables by `conformance/driver/support_page_test.cpp`, which fails when "
         "the\n"
         "page is out of date and says where it wrote the new one.\n\n" +
         featureSection(device) + "\n" + extensionSection(device) + "\n" +
         formatSection(device, std::make_index_sequence<std::size(format_table::kRows)>()) + "\n" +
         limitSection(properties.limits);
}

}  // namespace

TEST_CASE("the page of what is supported says what the driver reports") {
  const TestInstance instance({.offBecause = "the queries use structures that are newer than the layer"});
  const std::string page = supportPage(instance.physicalDevice());
  const bool upToDate = (std::ostringstream() << std::ifstream(TUFF_SUPPORT_PAGE).rdbuf()).str() == page;
  if (!upToDate) std::ofstream(TUFF_NEW_SUPPORT_PAGE) << page;
  INFO("To update it: cp " TUFF_NEW_SUPPORT_PAGE " " TUFF_SUPPORT_PAGE);
  CHECK(upToDate);
}

}  // namespace tuff::client
