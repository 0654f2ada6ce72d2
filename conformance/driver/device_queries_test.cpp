// What a device says of itself, of its resources and of its pipelines.
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

TEST_CASE("every queue family runs transfers, and lists its priorities") {
  const TestInstance instance;
  uint32_t count = 0;
  vkGetPhysicalDeviceQueueFamilyProperties(instance.physicalDevice(), &count, nullptr);
  std::vector<VkQueueFamilyGlobalPriorityPropertiesKHR> priorities(
      count, {VK_STRUCTURE_TYPE_QUEUE_FAMILY_GLOBAL_PRIORITY_PROPERTIES_KHR});
  std::vector<VkQueueFamilyProperties2> families(count, {VK_STRUCTURE_TYPE_QUEUE_FAMILY_PROPERTIES_2});
  for (uint32_t i = 0; i < count; ++i) families[i].pNext = &priorities[i];
  vkGetPhysicalDeviceQueueFamilyProperties2(instance.physicalDevice(), &count, families.data());
  REQUIRE(count > 1);
  for (uint32_t i = 0; i < count; ++i) {
    CHECK(std::ranges::count(std::span(priorities[i].priorities, priorities[i].priorityCount),
                             VK_QUEUE_GLOBAL_PRIORITY_MEDIUM_KHR) == 1);
    const Device device(instance, {.extensions = {"VK_KHR_global_priority"}, .queueFamily = i});
    const Buffer word(device, Words(1));
    run(device, [&](Commands& commands) { vkCmdFillBuffer(commands, word, 0, 4, 5); });
    CHECK(word.read() == Words{5});
  }
}

TEST_CASE("a buffer's requirements are known before it exists, and dedicated memory with a priority holds it") {
  const TestDevice device({.extensions = {"VK_EXT_memory_priority"}});
  const VkBufferCreateInfo info{VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, 100,
                                VK_BUFFER_USAGE_TRANSFER_DST_BIT};
  const Owned<VkBuffer> buffer(device, vkCreateBuffer, vkDestroyBuffer, info);
  const VkDeviceBufferMemoryRequirements described{VK_STRUCTURE_TYPE_DEVICE_BUFFER_MEMORY_REQUIREMENTS, nullptr, &info};
  const VkBufferMemoryRequirementsInfo2 existing{VK_STRUCTURE_TYPE_BUFFER_MEMORY_REQUIREMENTS_INFO_2, nullptr, buffer};
  VkMemoryDedicatedRequirements wants{VK_STRUCTURE_TYPE_MEMORY_DEDICATED_REQUIREMENTS, nullptr, VK_TRUE, VK_TRUE};
  VkMemoryRequirements2 before{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
  VkMemoryRequirements2 after{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2, &wants};
  vkGetDeviceBufferMemoryRequirements(device, &described, &before);
  vkGetBufferMemoryRequirements2(device, &existing, &after);
  CHECK(before.memoryRequirements.size == after.memoryRequirements.size);
  CHECK_FALSE(wants.requiresDedicatedAllocation);

  const VkMemoryPriorityAllocateInfoEXT priority{VK_STRUCTURE_TYPE_MEMORY_PRIORITY_ALLOCATE_INFO_EXT, nullptr, 1};
  const VkMemoryDedicatedAllocateInfo dedicated{
      VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO, &priority, {}, buffer};
  const Owned<VkDeviceMemory> memory = device.allocate(before.memoryRequirements, true, &dedicated);
  const VkBindBufferMemoryInfo bind{VK_STRUCTURE_TYPE_BIND_BUFFER_MEMORY_INFO, nullptr, buffer, memory};
  check(vkBindBufferMemory2(device, 1, &bind));
  void* mapped = nullptr;
  check(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &mapped));
  const VkMappedMemoryRange all{VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, nullptr, memory, 0, VK_WHOLE_SIZE};
  static_cast<uint32_t*>(mapped)[0] = 4;
  check(vkFlushMappedMemoryRanges(device, 1, &all));
  run(device, [&](Commands& commands) { vkCmdFillBuffer(commands, buffer, 4, 4, 5); });
  check(vkInvalidateMappedMemoryRanges(device, 1, &all));
  CHECK(*static_cast<uint64_t*>(mapped) == 0x5'0000'0004);
  vkUnmapMemory(device, memory);
}

TEST_CASE("the device is alone in its group, has no tools, and has no sparse requirements for an ordinary image") {
  const Device14 device;
  const VkPhysicalDevice physical = device.physicalDevice();
  uint32_t count = 1;
  VkPhysicalDeviceGroupProperties group{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GROUP_PROPERTIES};
  check(vkEnumeratePhysicalDeviceGroups(device, &count, &group));
  CHECK(std::vector(group.physicalDevices, group.physicalDevices + group.physicalDeviceCount) == std::vector{physical});
  CHECK(evaluate(device, 1, "#extension GL_EXT_device_group : require", "result = gl_DeviceIndex + 1;") == Words{1});

  const Image image(device, {});
  const VkImageCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                               .imageType = VK_IMAGE_TYPE_2D,
                               .format = VK_FORMAT_R8_UNORM,
                               .extent = {1, 1, 1},
                               .mipLevels = 1,
                               .arrayLayers = 1,
                               .samples = VK_SAMPLE_COUNT_1_BIT,
                               .usage = VK_IMAGE_USAGE_SAMPLED_BIT};
  const VkPhysicalDeviceSparseImageFormatInfo2 format{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SPARSE_IMAGE_FORMAT_INFO_2,
                                                      nullptr,
                                                      info.format,
                                                      info.imageType,
                                                      info.samples,
                                                      info.usage};
  const VkImageSparseMemoryRequirementsInfo2 existing{VK_STRUCTURE_TYPE_IMAGE_SPARSE_MEMORY_REQUIREMENTS_INFO_2,
                                                      nullptr, image};
  const VkDeviceImageMemoryRequirements described{VK_STRUCTURE_TYPE_DEVICE_IMAGE_MEMORY_REQUIREMENTS, nullptr, &info};
  Words counts(6, 99);
  check(vkGetPhysicalDeviceToolProperties(physical, &counts[0], nullptr));
  vkGetPhysicalDeviceSparseImageFormatProperties(physical, info.format, info.imageType, info.samples, info.usage,
                                                 info.tiling, &counts[1], nullptr);
  vkGetPhysicalDeviceSparseImageFormatProperties2(physical, &format, &counts[2], nullptr);
  vkGetImageSparseMemoryRequirements(device, image, &counts[3], nullptr);
  vkGetImageSparseMemoryRequirements2(device, &existing, &counts[4], nullptr);
  vkGetDeviceImageSparseMemoryRequirements(device, &described, &counts[5], nullptr);
  CHECK(counts == Words{0, 1, 1, 0, 0, 0});
}

TEST_CASE("an image's description is supported if its format, or with extended usage a view's, has every usage") {
  struct Row {
    VkFormat format;
    VkImageType type;
    VkImageUsageFlags usage;
    VkImageCreateFlags flags;
    VkSampleCountFlags samples;  // Zero if it is not supported.
  };
  constexpr VkImageCreateFlags kExtended = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
  constexpr VkImageUsageFlags kStorage = VK_IMAGE_USAGE_STORAGE_BIT;
  constexpr Row kRows[] = {
      {VK_FORMAT_R8G8B8A8_UNORM, VK_IMAGE_TYPE_2D, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, 0, 31},
      {VK_FORMAT_R8G8B8A8_UNORM, VK_IMAGE_TYPE_3D, kStorage, 0, 1},
      {VK_FORMAT_R8G8B8A8_UNORM, VK_IMAGE_TYPE_2D, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, 0, 0},
      {VK_FORMAT_D32_SFLOAT, VK_IMAGE_TYPE_3D, VK_IMAGE_USAGE_SAMPLED_BIT, 0, 0},
      {VK_FORMAT_BC7_UNORM_BLOCK, VK_IMAGE_TYPE_2D, kStorage, kExtended, 0},
      {VK_FORMAT_BC7_UNORM_BLOCK, VK_IMAGE_TYPE_2D, kStorage,
       kExtended | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT, 1},
      {VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, VK_IMAGE_TYPE_2D, kStorage, 0, 0},
      {VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, VK_IMAGE_TYPE_2D, kStorage, kExtended, 1},
  };
  const TestInstance instance;
  for (const Row& row : kRows) {
    CAPTURE(row.format, row.type, row.usage, row.flags);
    VkImageFormatProperties properties{};
    CHECK(vkGetPhysicalDeviceImageFormatProperties(instance.physicalDevice(), row.format, row.type,
                                                   VK_IMAGE_TILING_OPTIMAL, row.usage, row.flags, &properties) ==
          (row.samples ? VK_SUCCESS : VK_ERROR_FORMAT_NOT_SUPPORTED));
    CHECK(properties.sampleCounts == row.samples);
  }

  const auto withStencilUsage = [&](VkImageUsageFlags usage) {
    const VkImageStencilUsageCreateInfo stencil{VK_STRUCTURE_TYPE_IMAGE_STENCIL_USAGE_CREATE_INFO, nullptr, usage};
    const VkPhysicalDeviceImageFormatInfo2 info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2,
                                                &stencil,
                                                VK_FORMAT_D24_UNORM_S8_UINT,
                                                VK_IMAGE_TYPE_2D,
                                                VK_IMAGE_TILING_OPTIMAL,
                                                VK_IMAGE_USAGE_TRANSFER_DST_BIT};
    VkImageFormatProperties2 properties{VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2};
    return vkGetPhysicalDeviceImageFormatProperties2(instance.physicalDevice(), &info, &properties);
  };
  CHECK(withStencilUsage(VK_IMAGE_USAGE_SAMPLED_BIT) == VK_SUCCESS);
  CHECK(withStencilUsage(kStorage) == VK_ERROR_FORMAT_NOT_SUPPORTED);
}

TEST_CASE("a device can be made with all of its extensions, but not with a feature that it lacks") {
  const CapturedStderr messages;
  const TestInstance instance({.offBecause = "the layer does not know the newest extensions"});
  uint32_t count = 0;
  check(vkEnumerateDeviceExtensionProperties(instance.physicalDevice(), nullptr, &count, nullptr));
  std::vector<VkExtensionProperties> all(count);
  check(vkEnumerateDeviceExtensionProperties(instance.physicalDevice(), nullptr, &count, all.data()));
  DeviceOptions options;
  for (const VkExtensionProperties& extension : all) options.extensions.push_back(extension.extensionName);
  const Device device(instance, options);
  // A promoted extension's command is the core's.
  for (const std::string name :
       {"vkBindBufferMemory2KHR", "vkCmdDrawIndirectCountKHR", "vkResetQueryPoolEXT", "vkCmdCopyImage2KHR"})
    CHECK(device.function<PFN_vkVoidFunction>(name.c_str()) ==
          device.function<PFN_vkVoidFunction>(name.substr(0, name.size() - 3).c_str()));

  VkPhysicalDeviceProtectedMemoryFeatures lacking{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROTECTED_MEMORY_FEATURES, nullptr,
                                                  VK_TRUE};
  CHECK(resultOf([&] { const Device refused(instance, {.next = &lacking}); }) == VK_ERROR_FEATURE_NOT_PRESENT);
  CHECK_THAT(messages.text(), containsText("is not supported"));
}

TEST_CASE("lazily allocated memory is not committed before it is used") {
  const TestDevice device;
  constexpr VkDeviceSize kBytes = 64 << 20;
  const Owned<VkDeviceMemory> memory = device.allocate({kBytes, 1, 0b10}, false);
  VkDeviceSize committed = kBytes;
  vkGetDeviceMemoryCommitment(device, memory, &committed);
  CHECK(committed < kBytes / 8);
}

TEST_CASE("the handle types that a buffer can import are reported, and a host pointer has a memory type") {
  const TestDevice device({.extensions = {"VK_EXT_external_memory_host"}});
  const auto featuresOf = [&](VkExternalMemoryHandleTypeFlagBits type) {
    const VkPhysicalDeviceExternalBufferInfo info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_BUFFER_INFO, nullptr, 0,
                                                  VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, type};
    VkExternalBufferProperties properties{VK_STRUCTURE_TYPE_EXTERNAL_BUFFER_PROPERTIES};
    vkGetPhysicalDeviceExternalBufferProperties(device.physicalDevice(), &info, &properties);
    return properties.externalMemoryProperties.externalMemoryFeatures;
  };
  constexpr auto kHost = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
  CHECK(featuresOf(kHost) == VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT);
  CHECK(featuresOf(VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_WIN32_BIT) == 0);

  alignas(4096) static std::byte page[4096];
  VkMemoryHostPointerPropertiesEXT types{VK_STRUCTURE_TYPE_MEMORY_HOST_POINTER_PROPERTIES_EXT};
  check(COMMAND(device, vkGetMemoryHostPointerPropertiesEXT)(device, kHost, page, &types));
  CHECK(types.memoryTypeBits == 1);
}

TEST_CASE("a device may give its features in the first form, and ask for a queue of any priority") {
  const TestInstance instance;
  const float priority = 1;
  const VkDeviceQueueGlobalPriorityCreateInfoKHR global{VK_STRUCTURE_TYPE_DEVICE_QUEUE_GLOBAL_PRIORITY_CREATE_INFO_KHR,
                                                        nullptr, VK_QUEUE_GLOBAL_PRIORITY_REALTIME_KHR};
  const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, &global, 0, 0, 1, &priority};
  const char* const extension = "VK_EXT_global_priority";
  VkPhysicalDeviceFeatures features{};
  vkGetPhysicalDeviceFeatures(instance.physicalDevice(), &features);
  const VkDeviceCreateInfo info{
      VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, nullptr, 0, 1, &queue, 0, nullptr, 1, &extension, &features};
  VkDevice device = VK_NULL_HANDLE;
  CHECK(vkCreateDevice(instance.physicalDevice(), &info, nullptr, &device) == VK_SUCCESS);
  vkDestroyDevice(device, nullptr);
}

TEST_CASE("the wide format features hold the narrow ones, and those that do not fit them") {
  const TestInstance instance;
  VkFormatProperties3 wide{VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3};
  VkFormatProperties2 narrow{VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, &wide};
  vkGetPhysicalDeviceFormatProperties2(instance.physicalDevice(), VK_FORMAT_D32_SFLOAT, &narrow);
  CHECK((wide.optimalTilingFeatures & INT32_MAX) == narrow.formatProperties.optimalTilingFeatures);
  CHECK((wide.optimalTilingFeatures & VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT) != 0);
}

TEST_CASE("fences can be shared as file descriptors, and in no other way") {
  const TestInstance instance;
  const auto featuresOf = [&](VkExternalFenceHandleTypeFlagBits type) {
    const VkPhysicalDeviceExternalFenceInfo info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_FENCE_INFO, nullptr, type};
    VkExternalFenceProperties properties{VK_STRUCTURE_TYPE_EXTERNAL_FENCE_PROPERTIES};
    vkGetPhysicalDeviceExternalFenceProperties(instance.physicalDevice(), &info, &properties);
    return properties.externalFenceFeatures;
  };
  CHECK(featuresOf(VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT) ==
        (VK_EXTERNAL_FENCE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_FENCE_FEATURE_IMPORTABLE_BIT));
  CHECK(featuresOf(VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_WIN32_BIT) == 0);
}

TEST_CASE("a pipeline lists an executable for each stage, and gives feedback on the creation of each") {
  VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR, nullptr, VK_TRUE};
  const TestDevice device({.extensions = {"VK_KHR_pipeline_executable_properties"}, .next = &features});
  VkPipelineCreationFeedback whole{};
  std::array<VkPipelineCreationFeedback, 2> stages{};
  const VkPipelineCreationFeedbackCreateInfo feedback{VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO, nullptr,
                                                      &whole, 2, stages.data()};
  const Pipeline pipeline = Pipeline::graphics(
      device, {.vertex = kFullScreenTriangle, .fragment = fragmentShader("color = vec4(1);"), .next = &feedback});
  CHECK(Words{whole.flags, stages[0].flags, stages[1].flags} == Words(3, VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT));

  const VkPipelineInfoKHR info{VK_STRUCTURE_TYPE_PIPELINE_INFO_KHR, nullptr, pipeline};
  uint32_t count = 3;
  std::vector<VkPipelineExecutablePropertiesKHR> listed(count, {VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_PROPERTIES_KHR});
  check(COMMAND(device, vkGetPipelineExecutablePropertiesKHR)(device, &info, &count, listed.data()));
  CHECK(Words{count, listed[0].stages, listed[1].stages} ==
        Words{2, VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_FRAGMENT_BIT});
  CHECK_THAT(listed[0].description, containsText("storage=disabled"));
}

}  // namespace
}  // namespace tuff::client
