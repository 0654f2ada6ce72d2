// Barriers and events.
//
// Every command but a draw is done before the next starts, and layouts and caches need no work. So whatever its stages
// and accesses, a dependency only has to finish the draws that are queued, and settle the aliases of sparse images.
#include "icd/commands/garbage_commands.h"
#include "icd/device/device.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/command_executor.h"
#include "icd/sync/event.h"
#include "runtime/image/sparse_images.h"

namespace tuff::icd {
extern "C" {

void vkCmdPipelineBarrier2(VkCommandBuffer commands, const VkDependencyInfo* dependency) {
  CommandBuffer& buffer = *CommandBuffer::from(commands);
  if (buffer.position() == buffer.recording().afterDispatch) *buffer.recording().precedesBarrier = true;
  append(commands, [](CommandExecutor& executor) {
    executor.renderer().flush();
    executor.noteBarrier();
    executor.device().sparseImages().settle();
    executor.noteWrites();
  });
  spoilUndefinedImages(commands, {dependency, dependency != nullptr ? 1U : 0U});
}

void vkCmdSetEvent2(VkCommandBuffer commands, VkEvent event, const VkDependencyInfo*) {
  append(commands, [=](CommandExecutor& executor) { Event::from(event)->set(executor.device()); });
}

void vkCmdResetEvent2(VkCommandBuffer commands, VkEvent event, VkPipelineStageFlags2) {
  append(commands, [=](CommandExecutor&) { Event::from(event)->reset(); });
}

void vkCmdWaitEvents2(VkCommandBuffer commands, uint32_t count, const VkEvent* events,
                      const VkDependencyInfo* dependencies) {
  append(commands, [kept = keep(commands, events, count)](CommandExecutor& executor) {
    executor.renderer().flush();
    executor.noteBarrier();
    for (const VkEvent event : kept) executor.device().waitOnQueue([=] { return Event::from(event)->isSet(); });
    executor.device().sparseImages().settle();
    executor.noteWrites();
  });
  spoilUndefinedImages(commands, {dependencies, dependencies != nullptr ? count : 0});
}

void vkCmdPipelineBarrier(VkCommandBuffer commands, VkPipelineStageFlags, VkPipelineStageFlags, VkDependencyFlags,
                          uint32_t, const VkMemoryBarrier*, uint32_t, const VkBufferMemoryBarrier*, uint32_t imageCount,
                          const VkImageMemoryBarrier* images) {
  vkCmdPipelineBarrier2(commands, nullptr);
  spoilUndefinedImages(commands, {images, imageCount});
}

void vkCmdSetEvent(VkCommandBuffer commands, VkEvent event, VkPipelineStageFlags) {
  vkCmdSetEvent2(commands, event, nullptr);
}

void vkCmdResetEvent(VkCommandBuffer commands, VkEvent event, VkPipelineStageFlags stages) {
  vkCmdResetEvent2(commands, event, stages);
}

void vkCmdWaitEvents(VkCommandBuffer commands, uint32_t count, const VkEvent* events, VkPipelineStageFlags,
                     VkPipelineStageFlags, uint32_t, const VkMemoryBarrier*, uint32_t, const VkBufferMemoryBarrier*,
                     uint32_t imageCount, const VkImageMemoryBarrier* images) {
  vkCmdWaitEvents2(commands, count, events, nullptr);
  spoilUndefinedImages(commands, {images, imageCount});
}

}  // extern "C"
}  // namespace tuff::icd
