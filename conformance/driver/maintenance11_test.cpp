// VK_KHR_maintenance11, and the small extensions for memory and for debugging.
#include "base/vulkan_maintenance.h"
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

TEST_CASE("a view of one layer can be read both as an array and as none") {
  const Device14 device({.extensions = {"VK_KHR_maintenance11"}});
  const Image image(device, {.format = VK_FORMAT_R32_UINT,
                             .width = 2,
                             .type = GENERATE(VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_VIEW_TYPE_2D_ARRAY),
                             .flags = VK_IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR});
  image.write(Words{3, 4});
  CHECK(evaluate(device, 2, R"(
    layout(binding = 1, r32ui) uniform uimage2D single;
    layout(binding = 2, r32ui) uniform uimage2DArray layers;)",
                 "result = imageLoad(single, ivec2(i, 0)).x * 10 + imageLoad(layers, ivec3(i, 0, 0)).x;",
                 {storageImage(image.view()), storageImage(image.view())}) == Words{33, 44});
}

TEST_CASE("every queue family copies single texels at full speed") {
  const Device14 device;
  std::array<VkQueueFamilyOptimalImageTransferGranularityPropertiesKHR, 3> optimal{};
  std::array<VkQueueFamilyProperties2, 3> families{};
  for (size_t i = 0; i < families.size(); ++i) {
    optimal[i].sType = VK_STRUCTURE_TYPE_QUEUE_FAMILY_OPTIMAL_IMAGE_TRANSFER_GRANULARITY_PROPERTIES_KHR;
    families[i] = {VK_STRUCTURE_TYPE_QUEUE_FAMILY_PROPERTIES_2, &optimal[i]};
  }
  uint32_t count = families.size();
  vkGetPhysicalDeviceQueueFamilyProperties2(device.physicalDevice(), &count, families.data());
  for (const auto& family : optimal) {
    const VkExtent3D granularity = family.optimalImageTransferGranularity;
    CHECK(Words{granularity.width, granularity.height, granularity.depth} == Words{1, 1, 1});
  }
}

TEST_CASE("memory that is asked to be zero is, even where other memory has just been, and at any priority") {
  const Device14 device({.extensions = {"VK_EXT_zero_initialize_device_memory", "VK_EXT_memory_priority",
                                        "VK_EXT_pageable_device_local_memory"}});
  const VkDeviceSize bytes = GENERATE(100, 100000);
  const VkMemoryAllocateFlagsInfo flags{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, nullptr,
                                        VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT};
  for (int round = 0; round < 3; ++round) {
    const Owned<VkDeviceMemory> memory = device.allocate({bytes, 0, ~0U}, true, &flags);
    COMMAND(device, vkSetDeviceMemoryPriorityEXT)(device, memory, 0);
    void* mapped = nullptr;
    check(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &mapped));
    const std::span contents(static_cast<uint8_t*>(mapped), bytes);
    CHECK(std::ranges::count(contents, 0) == std::ssize(contents));
    std::ranges::fill(contents, 0xff);
  }
}

TEST_CASE("a debug report callback hears the driver, which knows a buffer by the name of its debug marker") {
  const CapturedStderr messages;
  const ScopedVariable reports("TUFF_REPORT", "log");
  MessageLog log({.offBecause = "the shader reads out of bounds on purpose"});
  InstanceOptions options = log.instanceOptions();
  options.extensions.push_back("VK_EXT_debug_report");
  const Instance instance(options);
  std::string heard;
  const VkDebugReportCallbackCreateInfoEXT info{
      .sType = VK_STRUCTURE_TYPE_DEBUG_REPORT_CALLBACK_CREATE_INFO_EXT,
      .flags = VK_DEBUG_REPORT_ERROR_BIT_EXT | VK_DEBUG_REPORT_WARNING_BIT_EXT,
      .pfnCallback =
          [](VkDebugReportFlagsEXT, VkDebugReportObjectTypeEXT, uint64_t, size_t, int32_t, const char*,
             const char* text, void* into) {
            *static_cast<std::string*>(into) += text;
            return VkBool32{VK_FALSE};
          },
      .pUserData = &heard};
  const auto create = reinterpret_cast<PFN_vkCreateDebugReportCallbackEXT>(
      vkGetInstanceProcAddr(instance, "vkCreateDebugReportCallbackEXT"));
  const auto destroy = reinterpret_cast<PFN_vkDestroyDebugReportCallbackEXT>(
      vkGetInstanceProcAddr(instance, "vkDestroyDebugReportCallbackEXT"));
  VkDebugReportCallbackEXT callback = VK_NULL_HANDLE;
  check(create(instance, &info, nullptr, &callback));
  {
    const Device device(instance, {.extensions = {"VK_EXT_debug_marker"}});
    const Buffer buffer(device, Words(1));
    const VkDebugMarkerObjectNameInfoEXT name{VK_STRUCTURE_TYPE_DEBUG_MARKER_OBJECT_NAME_INFO_EXT, nullptr,
                                              VK_DEBUG_REPORT_OBJECT_TYPE_BUFFER_EXT,
                                              reinterpret_cast<uint64_t>(VkBuffer{buffer}), "one word"};
    check(COMMAND(device, vkDebugMarkerSetObjectNameEXT)(device, &name));
    evaluate(device, 2, "layout(binding = 1) buffer Short { uint words[]; };", "result = words[i];",
             {storageBuffer(buffer)});
  }
  destroy(instance, callback, nullptr);
  CHECK_THAT(heard, containsText("one word"));
}

}  // namespace
}  // namespace tuff::client
