// The later forms of the core's commands, and the objects and queries that draw nothing.
#include "conformance/support/features.h"

namespace tuff::client {
namespace {

constexpr auto kGeneral = VK_IMAGE_LAYOUT_GENERAL;

TEST_CASE("the second forms of the copy commands carry data from a buffer through images and back") {
  const TestDevice device;
  const Buffer source(device, Words{0, kRed, kGreen});
  const Buffer staging(device, Words(2));
  const Buffer result(device, Words(4));
  const Image first(device, {.width = 2});
  const Image second(device, {.width = 2});
  const Image wide(device, {.width = 4});
  const VkImageSubresourceLayers color = first.subresource();
  const VkBufferCopy2 bytes{VK_STRUCTURE_TYPE_BUFFER_COPY_2, nullptr, 4, 0, 8};
  const VkBufferImageCopy2 two{VK_STRUCTURE_TYPE_BUFFER_IMAGE_COPY_2, nullptr, 0, 0, 0, color, {}, {2, 1, 1}};
  const VkImageCopy2 texels{VK_STRUCTURE_TYPE_IMAGE_COPY_2, nullptr, color, {}, color, {}, {2, 1, 1}};
  const VkImageBlit2 mirrored{VK_STRUCTURE_TYPE_IMAGE_BLIT_2, nullptr, color, {{}, {2, 1, 1}}, color,
                              {{4, 0, 0}, {0, 1, 1}}};
  const VkBufferImageCopy2 four{VK_STRUCTURE_TYPE_BUFFER_IMAGE_COPY_2, nullptr, 0, 0, 0, color, {}, {4, 1, 1}};
  const VkCopyBufferInfo2 stage{VK_STRUCTURE_TYPE_COPY_BUFFER_INFO_2, nullptr, source, staging, 1, &bytes};
  const VkCopyBufferToImageInfo2 upload{
      VK_STRUCTURE_TYPE_COPY_BUFFER_TO_IMAGE_INFO_2, nullptr, staging, first, kGeneral, 1, &two};
  const VkCopyImageInfo2 copy{
      VK_STRUCTURE_TYPE_COPY_IMAGE_INFO_2, nullptr, first, kGeneral, second, kGeneral, 1, &texels};
  const VkBlitImageInfo2 blit{
      VK_STRUCTURE_TYPE_BLIT_IMAGE_INFO_2, nullptr, second, kGeneral, wide, kGeneral, 1, &mirrored};
  const VkCopyImageToBufferInfo2 download{
      VK_STRUCTURE_TYPE_COPY_IMAGE_TO_BUFFER_INFO_2, nullptr, wide, kGeneral, result, 1, &four};
  run(device, [&](Commands& commands) {
    vkCmdSetDeviceMask(commands, 1);
    vkCmdCopyBuffer2(commands, &stage);
    commands.barrier();
    vkCmdCopyBufferToImage2(commands, &upload);
    commands.barrier();
    vkCmdCopyImage2(commands, &copy);
    commands.barrier();
    vkCmdBlitImage2(commands, &blit);
    commands.barrier();
    vkCmdCopyImageToBuffer2(commands, &download);
  });
  CHECK(result.read() == Words{kGreen, kGreen, kRed, kRed});
}

TEST_CASE("the second forms of events and submissions order work, across the whole range of a timeline") {
  const TestDevice device;
  const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                       VK_SEMAPHORE_TYPE_TIMELINE};
  const Owned<VkSemaphore> timeline(device, vkCreateSemaphore, vkDestroySemaphore,
                                    VkSemaphoreCreateInfo{VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type});
  const Owned<VkEvent> event(device, vkCreateEvent, vkDestroyEvent,
                             VkEventCreateInfo{VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
  const Buffer words(device, Words(2));
  constexpr VkPipelineStageFlags2 kAll = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT;
  const VkMemoryBarrier2 memory{VK_STRUCTURE_TYPE_MEMORY_BARRIER_2, nullptr, kAll,
                                VK_ACCESS_2_MEMORY_WRITE_BIT,       kAll,    VK_ACCESS_2_MEMORY_READ_BIT};
  const VkDependencyInfo dependency{VK_STRUCTURE_TYPE_DEPENDENCY_INFO, nullptr, 0, 1, &memory};
  const VkBufferCopy region{0, 4, 4};
  Commands commands(device);
  vkCmdSetEvent2(commands, event, &dependency);
  vkCmdWaitEvents2(commands, 1, event.address(), &dependency);
  vkCmdCopyBuffer(commands, words, words, 1, &region);
  commands.barrier();
  vkCmdResetEvent2(commands, event, kAll);
  commands.end();

  const VkSemaphoreSubmitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, timeline, UINT64_MAX - 1, kAll};
  const VkSemaphoreSubmitInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, timeline, UINT64_MAX, kAll};
  const VkCommandBufferSubmitInfo work{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, commands};
  const VkSubmitInfo2 submit{VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 1, &wait, 1, &work, 1, &signal};
  const VkDeviceQueueInfo2 which{VK_STRUCTURE_TYPE_DEVICE_QUEUE_INFO_2};
  VkQueue queue = VK_NULL_HANDLE;
  vkGetDeviceQueue2(device, &which, &queue);
  check(vkQueueSubmit2(queue, 1, &submit, VK_NULL_HANDLE));
  words.mapped()[0] = 9;
  const VkSemaphoreSignalInfo go{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, timeline, wait.value};
  check(vkSignalSemaphore(device, &go));
  check(vkQueueWaitIdle(queue));
  uint64_t value = 0;
  check(vkGetSemaphoreCounterValue(device, timeline, &value));
  CHECK(value == UINT64_MAX);
  CHECK(words.read() == Words{9, 9});
  CHECK(vkGetEventStatus(device, event) == VK_EVENT_RESET);
}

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

TEST_CASE("a command buffer that is reset, alone or with its pool, runs only what is recorded after") {
  const TestDevice device;
  const Buffer words(device, Words(4));
  const Owned<VkCommandPool> pool(device, vkCreateCommandPool, vkDestroyCommandPool,
                                  VkCommandPoolCreateInfo{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr,
                                                          VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT});
  const VkCommandBufferAllocateInfo one{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                        VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
  VkCommandBuffer commands = VK_NULL_HANDLE;
  check(vkAllocateCommandBuffers(device, &one, &commands));
  const auto record = [&](uint32_t word) {
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    check(vkBeginCommandBuffer(commands, &begin));
    vkCmdFillBuffer(commands, words, 4 * word, 4, 1);
    check(vkEndCommandBuffer(commands));
  };
  record(0);
  check(vkResetCommandBuffer(commands, VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT));
  record(1);
  check(vkResetCommandPool(device, pool, 0));
  record(2);
  record(3);
  vkTrimCommandPool(device, pool, 0);
  device.submit(commands, VK_NULL_HANDLE);
  check(vkDeviceWaitIdle(device));
  vkFreeCommandBuffers(device, pool, 1, &commands);
  CHECK(words.read() == Words{0, 0, 0, 1});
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

TEST_CASE("private data belongs to one object and one slot, and starts as zero") {
  const TestDevice device;
  const VkPrivateDataSlotCreateInfo info{VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO};
  const Owned<VkPrivateDataSlot> first(device, vkCreatePrivateDataSlot, vkDestroyPrivateDataSlot, info);
  const Owned<VkPrivateDataSlot> second(device, vkCreatePrivateDataSlot, vkDestroyPrivateDataSlot, info);
  const Owned<VkFence> marked = createFence(device);
  const Owned<VkFence> other = createFence(device);
  const auto dataOf = [&](VkFence fence, VkPrivateDataSlot slot) {
    uint64_t data = 99;
    vkGetPrivateData(device, VK_OBJECT_TYPE_FENCE, reinterpret_cast<uint64_t>(fence), slot, &data);
    return data;
  };
  for (const uint64_t data : {6, 7})
    check(vkSetPrivateData(device, VK_OBJECT_TYPE_FENCE, reinterpret_cast<uint64_t>(*marked.address()), first, data));
  CHECK(Counts{dataOf(marked, first), dataOf(marked, second), dataOf(other, first)} == Counts{7, 0, 0});
}

TEST_CASE("the device is alone in its group, and has no tools and nothing sparse") {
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
  CHECK(counts == Words(6, 0));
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
      {VK_FORMAT_R8G8B8A8_UNORM, VK_IMAGE_TYPE_2D, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, 0, 13},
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

TEST_CASE("labels and tags change nothing, and a message that the application submits arrives once") {
  const Device14 device;
  const Buffer word(device, Words(1));
  const VkDebugUtilsLabelEXT label{VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr, "label"};
  const VkDebugUtilsObjectTagInfoEXT tag{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_TAG_INFO_EXT,
                                         nullptr,
                                         VK_OBJECT_TYPE_BUFFER,
                                         reinterpret_cast<uint64_t>(VkBuffer{word}),
                                         1,
                                         3,
                                         "tag"};
  check(COMMAND(device, vkSetDebugUtilsObjectTagEXT)(device, &tag));
  COMMAND(device, vkQueueBeginDebugUtilsLabelEXT)(device.queue(), &label);
  COMMAND(device, vkQueueInsertDebugUtilsLabelEXT)(device.queue(), &label);
  run(device, [&](Commands& commands) {
    COMMAND(device, vkCmdBeginDebugUtilsLabelEXT)(commands, &label);
    COMMAND(device, vkCmdInsertDebugUtilsLabelEXT)(commands, &label);
    vkCmdFillBuffer(commands, word, 0, 4, 5);
    COMMAND(device, vkCmdEndDebugUtilsLabelEXT)(commands);
  });
  COMMAND(device, vkQueueEndDebugUtilsLabelEXT)(device.queue());
  CHECK(word.read() == Words{5});

  const VkDebugUtilsMessengerCallbackDataEXT message{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
                                                     .pMessage = "hello"};
  reinterpret_cast<PFN_vkSubmitDebugUtilsMessageEXT>(vkGetInstanceProcAddr(device, "vkSubmitDebugUtilsMessageEXT"))(
      device, VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT, &message);
  CHECK(device.driverMessages() == std::vector<std::string>{"hello"});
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

TEST_CASE("blits within one format move texels or average four, and blits between formats convert") {
  const TestDevice device;
  const auto blitted = [&](VkFormat from, VkFormat to, uint32_t shrink, VkFilter filter) {
    const Image source(device, {.format = from, .width = 40, .height = 2});
    const Image target(device, {.format = to, .width = 40 / shrink, .height = 2 / shrink});
    shade(device, source, fragmentShader("color = vec4(int(gl_FragCoord.x) % 2, gl_FragCoord.x / 40, 0, 1);"));
    run(device, [&](Commands& commands) { commands.blit(source, 0, target, 0, filter); });
    return evaluateVectors(device, 1, "layout(binding = 0) uniform sampler2D t;", "texelFetch(t, ivec2(19, 0), 0)",
                           {combinedSampler(target.view(), createSampler(device))})[0];
  };
  for (const VkFormat format :
       {VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_B8G8R8A8_UNORM}) {
    CAPTURE(format);
    checkNear(blitted(format, format, 1, VK_FILTER_NEAREST), {1, 19.5 / 40, 0, 1}, 0.01);
    checkNear(blitted(format, format, 2, VK_FILTER_NEAREST), {1, 39.5 / 40, 0, 1}, 0.01);
    checkNear(blitted(format, format, 2, VK_FILTER_LINEAR), {0.5, 39.0 / 40, 0, 1}, 0.01);
    checkNear(blitted(VK_FORMAT_R8G8B8A8_UNORM, format, 2, VK_FILTER_LINEAR), {0.5, 39.0 / 40, 0, 1}, 0.01);
  }
}

}  // namespace
}  // namespace tuff::client
