#include "icd/execution/command_buffer.h"

namespace tuff::icd {

void CommandBuffer::run(CommandExecutor& executor) const {
  for (const Command* command = first_; command != nullptr; command = command->next) command->call(*command, executor);
}

void CommandBuffer::reset(bool releaseMemory) {
  first_ = nullptr;
  end_ = &first_;
  recording_ = {};
  result_ = VK_SUCCESS;
  arena_.rewind();
  if (releaseMemory) arena_.release();
}

void CommandBuffer::trim() {
  if (first_ == nullptr) reset(true);
}

extern "C" {

// A secondary command buffer needs none of its inheritance info: the CommandExecutor has the actual state when it runs.
VkResult vkBeginCommandBuffer(VkCommandBuffer commands, const VkCommandBufferBeginInfo*) {
  return vkResetCommandBuffer(commands, 0);
}

VkResult vkEndCommandBuffer(VkCommandBuffer commands) { return CommandBuffer::from(commands)->result(); }

VkResult vkResetCommandBuffer(VkCommandBuffer commands, VkCommandBufferResetFlags flags) {
  CommandBuffer::from(commands)->reset((flags & VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT) != 0);
  return VK_SUCCESS;
}

void vkCmdExecuteCommands(VkCommandBuffer commands, uint32_t count, const VkCommandBuffer* secondaries) {
  append(commands, [kept = keep(commands, secondaries, count)](CommandExecutor& executor) {
    for (const VkCommandBuffer secondary : kept) CommandBuffer::from(secondary)->run(executor);
  });
}

// A device group has one device.
void vkCmdSetDeviceMask(VkCommandBuffer, uint32_t) {}

}  // extern "C"
}  // namespace tuff::icd
