// What commands do once a queue runs them, for those whose arguments may also come from device memory. Each is defined
// beside its entry point.
#pragma once

#include <cstring>

#include "icd/execution/command_executor.h"

namespace tuff::icd {

class Pipeline;

// The address need not be aligned.
template <class T>
T load(const std::byte* address) {
  T value;
  std::memcpy(&value, address, sizeof value);
  return value;
}

constexpr uint32_t bytesOf(VkIndexType type) {
  return type == VK_INDEX_TYPE_UINT32 ? 4 : type == VK_INDEX_TYPE_UINT16 ? 2 : 1;
}

void bindPipeline(CommandExecutor& executor, BindPointIndex point, const Pipeline& pipeline);
// `stage` is null to unbind it.
void bindShader(CommandExecutor& executor, StageIndex index, const ShaderStage* stage);

void dispatch(CommandExecutor& executor, const VkDispatchIndirectCommand& command);
void trace(CommandExecutor& executor, const VkTraceRaysIndirectCommand2KHR& command);

void draw(CommandExecutor& executor, const VkDrawIndirectCommand& command, uint32_t drawIndex);
void draw(CommandExecutor& executor, const VkDrawIndexedIndirectCommand& command, uint32_t drawIndex);
void draw(CommandExecutor& executor, const VkDrawMeshTasksIndirectCommandEXT& command, uint32_t drawIndex);

// No count takes it past the end of `commands`.
template <class Command>
void drawIndirect(CommandExecutor& executor, BufferRange commands, uint32_t count, uint32_t stride) {
  for (uint32_t i = 0; i < count && uint64_t{i} * stride + sizeof(Command) <= commands.size; ++i) {
    const std::byte* arguments = commands.address + uint64_t{i} * stride;
    executor.noteArguments(arguments, sizeof(Command));
    draw(executor, load<Command>(arguments), i);
  }
}

}  // namespace tuff::icd
