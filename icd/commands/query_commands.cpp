#include "base/residency.h"
#include "icd/commands/address_range.h"
#include "icd/device/device.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/command_executor.h"
#include "icd/execution/query_pool.h"
#include "icd/resources/buffer.h"

namespace tuff::icd {
namespace {

// The values of one query, and whether it is available, take less than this.
constexpr uint64_t kMaxResultBytes = 256;

void copyResults(VkCommandBuffer commands, const QueryPool* pool, uint32_t first, uint32_t count, std::byte* results,
                 uint64_t stride, VkQueryResultFlags flags) {
  if (count == 0) return;
  append(commands, [=](CommandExecutor& executor) {
    const uint64_t patience = (flags & VK_QUERY_RESULT_WAIT_BIT) != 0 ? kForever : 0;
    executor.device().waitUnlessLost(patience, [&] { return pool->copyResults(first, count, results, stride, flags); });
    undoUnboundWrites(results, (count - 1) * stride + kMaxResultBytes);
    executor.noteDefined(results, (count - 1) * stride + kMaxResultBytes);
  });
}

}  // namespace

extern "C" {

void vkCmdBeginQueryIndexedEXT(VkCommandBuffer commands, VkQueryPool pool, uint32_t query, VkQueryControlFlags,
                               uint32_t stream) {
  append(commands, [=](CommandExecutor& executor) { QueryPool::from(pool)->begin(executor, query, stream); });
}

void vkCmdEndQueryIndexedEXT(VkCommandBuffer commands, VkQueryPool pool, uint32_t query, uint32_t stream) {
  append(commands, [=](CommandExecutor& executor) { QueryPool::from(pool)->end(executor, query, stream); });
}

void vkCmdBeginQuery(VkCommandBuffer commands, VkQueryPool pool, uint32_t query, VkQueryControlFlags flags) {
  vkCmdBeginQueryIndexedEXT(commands, pool, query, flags, 0);
}

void vkCmdEndQuery(VkCommandBuffer commands, VkQueryPool pool, uint32_t query) {
  vkCmdEndQueryIndexedEXT(commands, pool, query, 0);
}

void vkCmdWriteTimestamp2(VkCommandBuffer commands, VkPipelineStageFlags2, VkQueryPool pool, uint32_t query) {
  append(commands, [=](CommandExecutor& executor) { QueryPool::from(pool)->writeTimestamp(executor, query); });
}

void vkCmdWriteTimestamp(VkCommandBuffer commands, VkPipelineStageFlagBits stage, VkQueryPool pool, uint32_t query) {
  vkCmdWriteTimestamp2(commands, stage, pool, query);
}

void vkCmdResetQueryPool(VkCommandBuffer commands, VkQueryPool pool, uint32_t first, uint32_t count) {
  append(commands, [=](CommandExecutor&) { QueryPool::from(pool)->reset(first, count); });
}

void vkCmdCopyQueryPoolResults(VkCommandBuffer commands, VkQueryPool pool, uint32_t first, uint32_t count,
                               VkBuffer buffer, VkDeviceSize offset, VkDeviceSize stride, VkQueryResultFlags flags) {
  copyResults(commands, QueryPool::from(pool), first, count, Buffer::from(buffer)->at(offset), stride, flags);
}

void vkCmdCopyQueryPoolResultsToMemoryKHR(VkCommandBuffer commands, VkQueryPool pool, uint32_t first, uint32_t count,
                                          const VkStridedDeviceAddressRangeKHR* range, VkAddressCommandFlagsKHR,
                                          VkQueryResultFlags flags) {
  copyResults(commands, QueryPool::from(pool), first, count, bytesAt(range->address), range->stride, flags);
}

}  // extern "C"
}  // namespace tuff::icd
