#include "conformance/support/driver.h"

namespace tuff::client {

TEST_CASE("TUFF_PRETEND changes what it names, in every structure that has it, and nothing else") {
  const auto [value, isConformant, isGpu] = GENERATE(table<const char*, bool, bool>(
      {{"", false, false}, {"conformant", true, false}, {"gpu", false, true}, {"gpu,conformant", true, true}}));
  const ScopedVariable variable("TUFF_PRETEND", value);
  const TestDevice device;

  VkPhysicalDeviceDriverProperties driver{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
  VkPhysicalDeviceVulkan12Properties core{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES, &driver};
  VkPhysicalDeviceProperties2 all{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &core};
  vkGetPhysicalDeviceProperties2(device.physicalDevice(), &all);

  for (const VkConformanceVersion version : {driver.conformanceVersion, core.conformanceVersion})
    CHECK(Words{version.major, version.minor} == (isConformant ? Words{1, 4} : Words{0, 0}));
  for (const VkPhysicalDeviceProperties& properties : {all.properties, device.properties()}) {
    CHECK(properties.deviceType == (isGpu ? VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU : VK_PHYSICAL_DEVICE_TYPE_CPU));
    CHECK(std::string(properties.deviceName).starts_with("Tuff"));
  }
}

}  // namespace tuff::client
