#include <thread>

#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

Owned<VkSemaphore> createSemaphore(const Device& device, VkSemaphoreType type) {
  const VkSemaphoreTypeCreateInfo typeInfo{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr, type};
  return {device, vkCreateSemaphore, vkDestroySemaphore,
          VkSemaphoreCreateInfo{VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &typeInfo}};
}

VkSemaphoreSubmitInfo at(VkSemaphore semaphore, uint64_t value = 0) {
  return {VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, semaphore, value, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
}

void submit(const Device& device, Commands& commands, const std::vector<VkSemaphoreSubmitInfo>& waits,
            const std::vector<VkSemaphoreSubmitInfo>& signals, VkFence fence = VK_NULL_HANDLE) {
  commands.barrier();
  commands.end();
  const VkCommandBufferSubmitInfo buffer{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, commands};
  const VkSubmitInfo2 info{VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                           nullptr,
                           0,
                           countOf(waits),
                           waits.data(),
                           1,
                           &buffer,
                           countOf(signals),
                           signals.data()};
  check(vkQueueSubmit2(device.queue(), 1, &info, fence));
}

VkResult waitFor(const Device& device, VkSemaphore semaphore, uint64_t value, uint64_t timeout) {
  const VkSemaphoreWaitInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, &semaphore, &value};
  return vkWaitSemaphores(device, &info, timeout);
}

}  // namespace

TEST_CASE("a fence is signalled by its submission, and stays so until it is reset") {
  const TestDevice device;
  const Owned<VkFence> fence = createFence(device);
  CHECK(vkGetFenceStatus(device, fence) == VK_NOT_READY);
  check(vkQueueSubmit(device.queue(), 0, nullptr, fence));
  CHECK(vkWaitForFences(device, 1, fence.address(), VK_TRUE, UINT64_MAX) == VK_SUCCESS);
  CHECK(vkGetFenceStatus(device, fence) == VK_SUCCESS);
  check(vkResetFences(device, 1, fence.address()));
  CHECK(vkGetFenceStatus(device, fence) == VK_NOT_READY);
}

TEST_CASE("a wait for any fence needs one, and a wait for all times out without the other") {
  const TestDevice device;
  const Owned<VkFence> never = createFence(device);
  const Owned<VkFence> signalled = createFence(device, VK_FENCE_CREATE_SIGNALED_BIT);
  const VkFence both[] = {never, signalled};
  CHECK(vkWaitForFences(device, 2, both, VK_FALSE, UINT64_MAX) == VK_SUCCESS);
  CHECK(vkWaitForFences(device, 2, both, VK_TRUE, 1000) == VK_TIMEOUT);
}

TEST_CASE("a submission returns before its work, which waits for a timeline value that the host signals later") {
  const TestDevice device;
  const Buffer source(device, Words{1});
  const Buffer target(device, Words{0});
  const Owned<VkSemaphore> timeline = createSemaphore(device, VK_SEMAPHORE_TYPE_TIMELINE);
  Commands commands(device);
  const VkBufferCopy word{0, 0, 4};
  vkCmdCopyBuffer(commands, source, target, 1, &word);
  submit(device, commands, {at(timeline, 5)}, {at(timeline, 9)});
  CHECK(waitFor(device, timeline, 9, 1000000) == VK_TIMEOUT);

  source.mapped()[0] = 2;
  const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, timeline, 6};
  check(vkSignalSemaphore(device, &signal));
  CHECK(waitFor(device, timeline, 9, UINT64_MAX) == VK_SUCCESS);
  CHECK(target.read() == Words{2});
  check(vkDeviceWaitIdle(device));
}

TEST_CASE("a binary semaphore orders two submissions") {
  const TestDevice device;
  const Buffer data(device, Words(1 << 18));
  const Owned<VkSemaphore> filled = createSemaphore(device, VK_SEMAPHORE_TYPE_BINARY);
  Commands first(device);
  Commands second(device);
  const VkBufferCopy lastToFirst{data.size() - 4, 0, 4};
  vkCmdFillBuffer(first, data, 4, VK_WHOLE_SIZE, 7);
  vkCmdCopyBuffer(second, data, data, 1, &lastToFirst);
  submit(device, first, {}, {at(filled)});
  submit(device, second, {at(filled)}, {});
  check(vkQueueWaitIdle(device.queue()));
  CHECK(data.mapped()[0] == 7);
}

TEST_CASE("an event is set and reset by the host and by the queue") {
  const TestDevice device;
  const Owned<VkEvent> event(device, vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
  CHECK(vkGetEventStatus(device, event) == VK_EVENT_RESET);
  run(device, [&](Commands& commands) { vkCmdSetEvent(commands, event, VK_PIPELINE_STAGE_TRANSFER_BIT); });
  CHECK(vkGetEventStatus(device, event) == VK_EVENT_SET);
  check(vkResetEvent(device, event));
  CHECK(vkGetEventStatus(device, event) == VK_EVENT_RESET);
  check(vkSetEvent(device, event));
  run(device, [&](Commands& commands) {
    vkCmdWaitEvents(commands, 1, event.address(), VK_PIPELINE_STAGE_HOST_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0,
                    nullptr, 0, nullptr, 0, nullptr);
    vkCmdResetEvent(commands, event, VK_PIPELINE_STAGE_TRANSFER_BIT);
  });
  CHECK(vkGetEventStatus(device, event) == VK_EVENT_RESET);
}

TEST_CASE("a barrier makes one dispatch's stores the next one's input, at every submission") {
  const TestDevice device;
  const Buffer data(device, Words(2 * 4096));
  const DescriptorSet set(device, {storageBuffer(data)});
  const Pipeline pipeline = Pipeline::compute(device, {.shader = R"(
    layout(local_size_x = 32) in;
    layout(binding = 0) buffer Data { uint halves[2][4096]; };
    layout(push_constant) uniform Step { uint from; };
    void main() { halves[1 - from][gl_GlobalInvocationID.x] = halves[from][4095 - gl_GlobalInvocationID.x] + 1; })",
                                                       .sets = {set.layout()}});
  Commands commands(device);
  commands.bind(pipeline, {set});
  for (uint32_t step = 0; step < 20; ++step) {
    commands.push(step % 2);
    commands.dispatch(4096 / 32);
    commands.barrier();
  }
  commands.submitAndWait();
  commands.submitAndWait();
  CHECK(data.read() == tabulate(2 * 4096, [](uint32_t i) { return i < 4096 ? 40 : 39; }));
}

}  // namespace tuff::client
