#include <algorithm>

#include "base/text.h"
#include "icd/commands/actions.h"
#include "icd/commands/address_range.h"
#include "icd/device/device.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/command_executor.h"
#include "icd/instance/limits.h"
#include "icd/resources/buffer.h"

namespace tuff::icd {
namespace {

// Programs do pass the limit by a little, and that works. This is for arguments that are garbage.
bool isWild(const std::array<uint32_t, 3>& count) {
  return std::ranges::max(count) > kMaxWorkgroups && static_cast<double>(count[0]) * count[1] * count[2] > INT32_MAX;
}

// The race check need not remember the reads of a dispatch that a barrier follows at once.
template <class Closure>
void appendDispatch(VkCommandBuffer handle, const Closure& closure) {
  CommandBuffer& commands = *CommandBuffer::from(handle);
  if (!commands.device().settings().checks.races) return commands.append(closure);
  bool* precedesBarrier = commands.arena().allocate<bool>(1).data();
  *precedesBarrier = false;
  commands.append([=](CommandExecutor& executor) {
    executor.precedesBarrier = *precedesBarrier;
    closure(executor);
  });
  commands.recording().precedesBarrier = precedesBarrier;
  commands.recording().afterDispatch = commands.position();
}

void dispatchIndirect(VkCommandBuffer commands, const std::byte* arguments) {
  appendDispatch(commands, [=](CommandExecutor& executor) {
    executor.noteArguments(arguments, sizeof(VkDispatchIndirectCommand));
    dispatch(executor, load<VkDispatchIndirectCommand>(arguments));
  });
}

}  // namespace

void dispatch(CommandExecutor& executor, const VkDispatchIndirectCommand& command) {
  const std::array count{command.x, command.y, command.z};
  if (!isWild(count)) return executor.dispatch({}, count);
  executor.device().messengers().tell(
      {"Tuff-Error", concat("skipped an indirect dispatch of ", count[0], " by ", count[1], " by ", count[2],
                            " workgroups, which is far past maxComputeWorkGroupCount")});
}

extern "C" {

void vkCmdDispatchBase(VkCommandBuffer commands, uint32_t baseX, uint32_t baseY, uint32_t baseZ, uint32_t x, uint32_t y,
                       uint32_t z) {
  appendDispatch(commands, [=](CommandExecutor& executor) { executor.dispatch({baseX, baseY, baseZ}, {x, y, z}); });
}

void vkCmdDispatch(VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z) {
  vkCmdDispatchBase(commands, 0, 0, 0, x, y, z);
}

void vkCmdDispatchIndirect(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset) {
  dispatchIndirect(commands, Buffer::from(buffer)->at(offset));
}

void vkCmdDispatchIndirect2KHR(VkCommandBuffer commands, const VkDispatchIndirect2InfoKHR* info) {
  dispatchIndirect(commands, bytesAt(info->addressRange.address));
}

}  // extern "C"
}  // namespace tuff::icd
