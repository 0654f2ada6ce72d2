// Draws, and the buffers that only they use.
#include <cstring>

#include "base/residency.h"
#include "base/text.h"
#include "base/vulkan_commands.h"
#include "icd/commands/actions.h"
#include "icd/commands/address_range.h"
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
    if (count != nullptr) executor.noteArguments(count, sizeof(uint32_t));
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

FeedbackCounters countersOf(uint32_t first, uint32_t count, const VkBindTransformFeedbackBuffer2InfoEXT* infos) {
  FeedbackCounters counters{};
  for (uint32_t i = 0; infos != nullptr && i < count; ++i)
    counters.at(first + i) = bufferRangeOf(infos[i].addressRange).address;
  return counters;
}

// `stride` is null where the command leaves it as it is.
void bindVertexBuffer(VkCommandBuffer commands, uint32_t binding, BufferRange range, const VkDeviceSize* stride) {
  append(commands, [=](CommandExecutor& executor) { executor.bindVertexBuffer(binding, range); });
  if (stride == nullptr) return;
  const auto narrowStride = static_cast<uint32_t>(*stride);
  setElements(commands, &GraphicsState::vertexStrides, binding, 1, &narrowStride);
}

void bindIndexBuffer(VkCommandBuffer commands, BufferRange range, VkIndexType type) {
  const IndexBuffer indices{range, bytesOf(type)};
  append(commands, [=](CommandExecutor& executor) { executor.indexBuffer = indices; });
}

template <class Command>
void appendIndirect(VkCommandBuffer commands, const VkDrawIndirect2InfoKHR& info) {
  appendIndirect<Command>(commands, bufferRangeOf(info.addressRange), nullptr, info.drawCount,
                          info.addressRange.stride);
}

template <class Command>
void appendIndirect(VkCommandBuffer commands, const VkDrawIndirectCount2InfoKHR& info) {
  appendIndirect<Command>(commands, bufferRangeOf(info.addressRange), bytesAt(info.countAddressRange.address),
                          info.maxDrawCount, info.addressRange.stride);
}

void drawByByteCount(VkCommandBuffer commands, uint32_t instanceCount, uint32_t firstInstance, const std::byte* counter,
                     uint32_t counterOffset, uint32_t vertexStride) {
  append(commands, [=](CommandExecutor& executor) {
    const uint32_t bytes = std::max(load<uint32_t>(counter), counterOffset) - counterOffset;
    draw(executor, VkDrawIndirectCommand{bytes / std::max(vertexStride, 1U), instanceCount, 0, firstInstance}, 0);
  });
}

void bindFeedbackBuffer(VkCommandBuffer commands, uint32_t binding, BufferRange range) {
  append(commands, [=](CommandExecutor& executor) { executor.feedbackBuffers.at(binding) = range; });
}

void beginFeedback(VkCommandBuffer commands, const FeedbackCounters& counters) {
  append(commands, [=](CommandExecutor& executor) {
    FeedbackTargets targets{executor.feedbackBuffers};
    for (size_t i = 0; i < counters.size(); ++i) targets.offsets[i] = counters[i] ? load<uint32_t>(counters[i]) : 0;
    executor.renderer().beginFeedback(targets);
  });
}

void endFeedback(VkCommandBuffer commands, const FeedbackCounters& counters) {
  append(commands, [=](CommandExecutor& executor) {
    const auto written = executor.renderer().endFeedback();
    for (size_t i = 0; i < counters.size(); ++i) {
      const BufferRange& buffer = executor.feedbackBuffers[i];
      undoUnboundWrites(buffer.address, std::min<uint64_t>(buffer.size, written[i]));
      executor.noteDefined(buffer.address, std::min<uint64_t>(buffer.size, written[i]));
      if (counters[i] == nullptr) continue;
      const auto bytes = static_cast<uint32_t>(written[i]);
      copyToResource(counters[i], &bytes, sizeof bytes);
      executor.noteDefined(counters[i], sizeof bytes);
    }
  });
}

void beginCondition(VkCommandBuffer commands, const std::byte* predicate, VkConditionalRenderingFlagsEXT flags) {
  const bool inverted = (flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT) != 0;
  append(commands,
         [=](CommandExecutor& executor) { executor.skipping = (load<uint32_t>(predicate) != 0) == inverted; });
}

}  // namespace

extern "C" {

void vkCmdBindVertexBuffers2(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                             const VkDeviceSize* offsets, const VkDeviceSize* sizes, const VkDeviceSize* strides) {
  for (uint32_t i = 0; i < count; ++i) {
    const BufferRange range = Buffer::rangeOf(buffers[i], offsets[i], sizes ? sizes[i] : VK_WHOLE_SIZE);
    bindVertexBuffer(commands, first + i, range, strides ? &strides[i] : nullptr);
  }
}

void vkCmdBindVertexBuffers3KHR(VkCommandBuffer commands, uint32_t first, uint32_t count,
                                const VkBindVertexBuffer3InfoKHR* infos) {
  for (uint32_t i = 0; i < count; ++i) {
    const VkStridedDeviceAddressRangeKHR& range = infos[i].addressRange;
    bindVertexBuffer(commands, first + i, bufferRangeOf(range), infos[i].setStride ? &range.stride : nullptr);
  }
}

void vkCmdBindVertexBuffers(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                            const VkDeviceSize* offsets) {
  vkCmdBindVertexBuffers2(commands, first, count, buffers, offsets, nullptr, nullptr);
}

void vkCmdBindIndexBuffer2(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                           VkIndexType type) {
  bindIndexBuffer(commands, Buffer::rangeOf(buffer, offset, size), type);
}

void vkCmdBindIndexBuffer3KHR(VkCommandBuffer commands, const VkBindIndexBuffer3InfoKHR* info) {
  bindIndexBuffer(commands, bufferRangeOf(info->addressRange), info->indexType);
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

void vkCmdDrawMeshTasksIndirect2EXT(VkCommandBuffer commands, const VkDrawIndirect2InfoKHR* info) {
  appendIndirect<VkDrawMeshTasksIndirectCommandEXT>(commands, *info);
}

void vkCmdDrawMeshTasksIndirectCount2EXT(VkCommandBuffer commands, const VkDrawIndirectCount2InfoKHR* info) {
  appendIndirect<VkDrawMeshTasksIndirectCommandEXT>(commands, *info);
}

void vkCmdDrawIndirect2KHR(VkCommandBuffer commands, const VkDrawIndirect2InfoKHR* info) {
  appendIndirect<VkDrawIndirectCommand>(commands, *info);
}

void vkCmdDrawIndexedIndirect2KHR(VkCommandBuffer commands, const VkDrawIndirect2InfoKHR* info) {
  appendIndirect<VkDrawIndexedIndirectCommand>(commands, *info);
}

void vkCmdDrawIndirectCount2KHR(VkCommandBuffer commands, const VkDrawIndirectCount2InfoKHR* info) {
  appendIndirect<VkDrawIndirectCommand>(commands, *info);
}

void vkCmdDrawIndexedIndirectCount2KHR(VkCommandBuffer commands, const VkDrawIndirectCount2InfoKHR* info) {
  appendIndirect<VkDrawIndexedIndirectCommand>(commands, *info);
}

void vkCmdDrawIndirectByteCountEXT(VkCommandBuffer commands, uint32_t instanceCount, uint32_t firstInstance,
                                   VkBuffer buffer, VkDeviceSize offset, uint32_t counterOffset,
                                   uint32_t vertexStride) {
  drawByByteCount(commands, instanceCount, firstInstance, Buffer::from(buffer)->at(offset), counterOffset,
                  vertexStride);
}

void vkCmdDrawIndirectByteCount2EXT(VkCommandBuffer commands, uint32_t instanceCount, uint32_t firstInstance,
                                    const VkBindTransformFeedbackBuffer2InfoEXT* counter, uint32_t counterOffset,
                                    uint32_t vertexStride) {
  drawByByteCount(commands, instanceCount, firstInstance, bytesAt(counter->addressRange.address), counterOffset,
                  vertexStride);
}

void vkCmdBindTransformFeedbackBuffersEXT(VkCommandBuffer commands, uint32_t first, uint32_t count,
                                          const VkBuffer* buffers, const VkDeviceSize* offsets,
                                          const VkDeviceSize* sizes) {
  for (uint32_t i = 0; i < count; ++i)
    bindFeedbackBuffer(commands, first + i, Buffer::rangeOf(buffers[i], offsets[i], sizes ? sizes[i] : VK_WHOLE_SIZE));
}

void vkCmdBindTransformFeedbackBuffers2EXT(VkCommandBuffer commands, uint32_t first, uint32_t count,
                                           const VkBindTransformFeedbackBuffer2InfoEXT* infos) {
  for (uint32_t i = 0; i < count; ++i)
    bindFeedbackBuffer(commands, first + i, infos ? bufferRangeOf(infos[i].addressRange) : BufferRange{});
}

void vkCmdBeginTransformFeedbackEXT(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                                    const VkDeviceSize* offsets) {
  beginFeedback(commands, countersOf(first, count, buffers, offsets));
}

void vkCmdBeginTransformFeedback2EXT(VkCommandBuffer commands, uint32_t first, uint32_t count,
                                     const VkBindTransformFeedbackBuffer2InfoEXT* infos) {
  beginFeedback(commands, countersOf(first, count, infos));
}

void vkCmdEndTransformFeedbackEXT(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                                  const VkDeviceSize* offsets) {
  endFeedback(commands, countersOf(first, count, buffers, offsets));
}

void vkCmdEndTransformFeedback2EXT(VkCommandBuffer commands, uint32_t first, uint32_t count,
                                   const VkBindTransformFeedbackBuffer2InfoEXT* infos) {
  endFeedback(commands, countersOf(first, count, infos));
}

void vkCmdBeginConditionalRenderingEXT(VkCommandBuffer commands, const VkConditionalRenderingBeginInfoEXT* info) {
  beginCondition(commands, Buffer::from(info->buffer)->at(info->offset), info->flags);
}

void vkCmdBeginConditionalRendering2EXT(VkCommandBuffer commands, const VkConditionalRenderingBeginInfo2EXT* info) {
  beginCondition(commands, bytesAt(info->addressRange.address), info->flags);
}

void vkCmdEndConditionalRenderingEXT(VkCommandBuffer commands) {
  append(commands, [](CommandExecutor& executor) { executor.skipping = false; });
}

}  // extern "C"
}  // namespace tuff::icd
