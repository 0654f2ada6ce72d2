// The later forms of the core's commands, and the objects that draw nothing.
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
