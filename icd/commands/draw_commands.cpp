// Draws, and the buffers that only they use.
#include <cstring>

#include "base/text.h"
#include "base/vulkan_commands.h"
#include "icd/commands/actions.h"
#include "icd/commands/set_state.h"
#include "icd/device/device.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/command_executor.h"
#include "icd/resources/buffer.h"

namespace tuff::icd {

void draw(CommandExecutor& executor, const VkDrawIndirectCommand& command, uint32_t drawIndex) {
  executor.draw({command.vertexCount, command.firstVertex, command.instanceCount, command.firstInstance, drawIndex});
}

void draw(CommandExecutor& executor, const VkDrawIndexedIndirectCommand& command, uint32_t drawIndex) {
  executor.draw({.count = command.indexCount,
                 .first = command.firstIndex,
                 .instanceCount = command.instanceCount,
                 .firstInstance = command.firstInstance,
                 .drawIndex = drawIndex,
                 .indexBytes = executor.indexBuffer.indexBytes,
                 .vertexOffset = command.vertexOffset,
                 .indices = executor.indexBuffer.range,
                 .restartIndex = executor.indexBuffer.restartIndex});
}

void draw(CommandExecutor& executor, const VkDrawMeshTasksIndirectCommandEXT& command, uint32_t drawIndex) {
  const Grid grid{command.groupCountX, command.groupCountY, command.groupCountZ};
  if (!isWildGrid(grid)) return executor.drawMeshes(grid, drawIndex);
  executor.device().messengers().tell(
      {"Tuff-Error",
       concat("skipped a draw of ", grid[0], " by ", grid[1], " by ", grid[2],
              " workgroups, which is far past maxTaskWorkGroupTotalCount and maxMeshWorkGroupTotalCount")});
}

namespace {

template <class Command>
void appendDraw(VkCommandBuffer commands, const Command& command, uint32_t drawIndex = 0) {
  append(commands, [=](CommandExecutor& executor) { draw(executor, command, drawIndex); });
}

// `count` is null for a draw that is not counted.
template <class Command>
void appendIndirect(VkCommandBuffer commands, BufferRange buffer, const std::byte* count, uint32_t maxCount,
                    uint32_t stride) {
  append(commands, [=](CommandExecutor& executor) {
    const uint32_t draws = count ? std::min(load<uint32_t>(count), maxCount) : maxCount;
    drawIndirect<Command>(executor, buffer, draws, stride);
  });
}

// Where each buffer's byte count is kept between captures, or null.
using FeedbackCounters = std::array<std::byte*, kMaxFeedbackBuffers>;

FeedbackCounters countersOf(uint32_t first, uint32_t count, const VkBuffer* buffers, const VkDeviceSize* offsets) {
  FeedbackCounters counters{};
  for (uint32_t i = 0; buffers != nullptr && i < count; ++i) {
    counters.at(first + i) = Buffer::rangeOf(buffers[i], offsets ? offsets[i] : 0).address;
  }
  return counters;
}

}  // namespace

extern "C" {

void vkCmdBindVertexBuffers2(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                             const VkDeviceSize* offsets, const VkDeviceSize* sizes, const VkDeviceSize* strides) {
  for (uint32_t i = 0; i < count; ++i) {
    const uint32_t binding = first + i;
    const BufferRange range = Buffer::rangeOf(buffers[i], offsets[i], sizes ? sizes[i] : VK_WHOLE_SIZE);
    append(commands, [=](CommandExecutor& executor) { executor.bindVertexBuffer(binding, range); });
    if (strides == nullptr) continue;
    const auto stride = static_cast<uint32_t>(strides[i]);
    setElements(commands, &GraphicsState::vertexStrides, binding, 1, &stride);
  }
}

void vkCmdBindVertexBuffers(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                            const VkDeviceSize* offsets) {
  vkCmdBindVertexBuffers2(commands, first, count, buffers, offsets, nullptr, nullptr);
}

void vkCmdBindIndexBuffer2(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                           VkIndexType type) {
  const IndexBuffer indices{Buffer::rangeOf(buffer, offset, size), bytesOf(type)};
  append(commands, [=](CommandExecutor& executor) { executor.indexBuffer = indices; });
}

void vkCmdBindIndexBuffer(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkIndexType type) {
  vkCmdBindIndexBuffer2(commands, buffer, offset, VK_WHOLE_SIZE, type);
}

// It lasts until an index buffer is bound.
void vkCmdSetPrimitiveRestartIndexEXT(VkCommandBuffer commands, uint32_t index) {
  append(commands, [=](CommandExecutor& executor) { executor.indexBuffer.restartIndex = index; });
}

void vkCmdDraw(VkCommandBuffer commands, uint32_t vertexCount, uint32_t instanceCount, uint32_t firstVertex,
               uint32_t firstInstance) {
  appendDraw(commands, VkDrawIndirectCommand{vertexCount, instanceCount, firstVertex, firstInstance});
}

void vkCmdDrawIndexed(VkCommandBuffer commands, uint32_t indexCount, uint32_t instanceCount, uint32_t firstIndex,
                      int32_t vertexOffset, uint32_t firstInstance) {
  appendDraw(commands,
             VkDrawIndexedIndirectCommand{indexCount, instanceCount, firstIndex, vertexOffset, firstInstance});
}

void vkCmdDrawMultiEXT(VkCommandBuffer commands, uint32_t count, const VkMultiDrawInfoEXT* draws,
                       uint32_t instanceCount, uint32_t firstInstance, uint32_t stride) {
  for (uint32_t i = 0; i < count; ++i) {
    const auto each = load<VkMultiDrawInfoEXT>(reinterpret_cast<const std::byte*>(draws) + size_t{i} * stride);
    appendDraw(commands, VkDrawIndirectCommand{each.vertexCount, instanceCount, each.firstVertex, firstInstance}, i);
  }
}

void vkCmdDrawMultiIndexedEXT(VkCommandBuffer commands, uint32_t count, const VkMultiDrawIndexedInfoEXT* draws,
                              uint32_t instanceCount, uint32_t firstInstance, uint32_t stride,
                              const int32_t* vertexOffset) {
  for (uint32_t i = 0; i < count; ++i) {
    // Its own vertexOffset need not be in memory when another is given.
    const auto& each = *reinterpret_cast<const VkMultiDrawIndexedInfoEXT*>(reinterpret_cast<const std::byte*>(draws) +
                                                                           size_t{i} * stride);
    const int32_t offset = vertexOffset ? *vertexOffset : each.vertexOffset;
    appendDraw(commands,
               VkDrawIndexedIndirectCommand{each.indexCount, instanceCount, each.firstIndex, offset, firstInstance}, i);
  }
}

void vkCmdDrawIndirect(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, uint32_t count,
                       uint32_t stride) {
  vkCmdDrawIndirectCount(commands, buffer, offset, VK_NULL_HANDLE, 0, count, stride);
}

void vkCmdDrawIndexedIndirect(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, uint32_t count,
                              uint32_t stride) {
  vkCmdDrawIndexedIndirectCount(commands, buffer, offset, VK_NULL_HANDLE, 0, count, stride);
}

void vkCmdDrawIndirectCount(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkBuffer countBuffer,
                            VkDeviceSize countOffset, uint32_t maxCount, uint32_t stride) {
  appendIndirect<VkDrawIndirectCommand>(commands, Buffer::rangeOf(buffer, offset),
                                        Buffer::rangeOf(countBuffer, countOffset).address, maxCount, stride);
}

void vkCmdDrawIndexedIndirectCount(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkBuffer countBuffer,
                                   VkDeviceSize countOffset, uint32_t maxCount, uint32_t stride) {
  appendIndirect<VkDrawIndexedIndirectCommand>(commands, Buffer::rangeOf(buffer, offset),
                                               Buffer::rangeOf(countBuffer, countOffset).address, maxCount, stride);
}

void vkCmdDrawMeshTasksEXT(VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z) {
  appendDraw(commands, VkDrawMeshTasksIndirectCommandEXT{x, y, z});
}

void vkCmdDrawMeshTasksIndirectEXT(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, uint32_t count,
                                   uint32_t stride) {
  vkCmdDrawMeshTasksIndirectCountEXT(commands, buffer, offset, VK_NULL_HANDLE, 0, count, stride);
}

void vkCmdDrawMeshTasksIndirectCountEXT(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset,
                                        VkBuffer countBuffer, VkDeviceSize countOffset, uint32_t maxCount,
                                        uint32_t stride) {
  appendIndirect<VkDrawMeshTasksIndirectCommandEXT>(
      commands, Buffer::rangeOf(buffer, offset), Buffer::rangeOf(countBuffer, countOffset).address, maxCount, stride);
}

void vkCmdDrawIndirectByteCountEXT(VkCommandBuffer commands, uint32_t instanceCount, uint32_t firstInstance,
                                   VkBuffer buffer, VkDeviceSize offset, uint32_t counterOffset,
                                   uint32_t vertexStride) {
  append(commands, [=, counter = Buffer::from(buffer)->at(offset)](CommandExecutor& executor) {
    const uint32_t bytes = std::max(load<uint32_t>(counter), counterOffset) - counterOffset;
    draw(executor, VkDrawIndirectCommand{bytes / std::max(vertexStride, 1U), instanceCount, 0, firstInstance}, 0);
  });
}

void vkCmdBindTransformFeedbackBuffersEXT(VkCommandBuffer commands, uint32_t first, uint32_t count,
                                          const VkBuffer* buffers, const VkDeviceSize* offsets,
                                          const VkDeviceSize* sizes) {
  for (uint32_t i = 0; i < count; ++i) {
    const BufferRange range = Buffer::rangeOf(buffers[i], offsets[i], sizes ? sizes[i] : VK_WHOLE_SIZE);
    append(commands, [=](CommandExecutor& executor) { executor.feedbackBuffers.at(first + i) = range; });
  }
}

void vkCmdBeginTransformFeedbackEXT(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                                    const VkDeviceSize* offsets) {
  append(commands, [counters = countersOf(first, count, buffers, offsets)](CommandExecutor& executor) {
    FeedbackTargets targets{executor.feedbackBuffers};
    for (size_t i = 0; i < counters.size(); ++i) targets.offsets[i] = counters[i] ? load<uint32_t>(counters[i]) : 0;
    executor.renderer().beginFeedback(targets);
  });
}

void vkCmdEndTransformFeedbackEXT(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                                  const VkDeviceSize* offsets) {
  append(commands, [counters = countersOf(first, count, buffers, offsets)](CommandExecutor& executor) {
    const auto written = executor.renderer().endFeedback();
    for (size_t i = 0; i < counters.size(); ++i) {
      const auto bytes = static_cast<uint32_t>(written[i]);
      if (counters[i] != nullptr) std::memcpy(counters[i], &bytes, sizeof bytes);
    }
  });
}

void vkCmdBeginConditionalRenderingEXT(VkCommandBuffer commands, const VkConditionalRenderingBeginInfoEXT* info) {
  const bool inverted = (info->flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT) != 0;
  append(commands, [=, predicate = Buffer::from(info->buffer)->at(info->offset)](CommandExecutor& executor) {
    executor.skipping = (load<uint32_t>(predicate) != 0) == inverted;
  });
}

void vkCmdEndConditionalRenderingEXT(VkCommandBuffer commands) {
  append(commands, [](CommandExecutor& executor) { executor.skipping = false; });
}

}  // extern "C"
}  // namespace tuff::icd
