#include "icd/execution/query_pool.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "base/bits.h"
#include "base/thread_sanitizer.h"
#include "icd/device/clock.h"
#include "icd/device/device.h"
#include "icd/execution/command_executor.h"

namespace tuff::icd {
namespace {

constexpr VkQueryPipelineStatisticFlags kAllStatistics =
    (VK_QUERY_PIPELINE_STATISTIC_MESH_SHADER_INVOCATIONS_BIT_EXT << 1) - 1;

// `bit` is the statistic's place among Vulkan's flags.
uint64_t statisticAt(uint32_t bit, const DrawCounters& counters, const CommandExecutor& executor) {
  constexpr uint32_t kComputeBit =
      std::countr_zero(uint32_t{VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT});
  if (bit == kComputeBit) return executor.computeInvocations();
  return counters.statistics[bit < kComputeBit ? bit : bit - 1];
}

size_t valueCountOf(VkQueryType type, VkQueryPipelineStatisticFlags statistics) {
  if (type == VK_QUERY_TYPE_PIPELINE_STATISTICS) return std::popcount(statistics);
  return type == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT ? 2 : 1;
}

}  // namespace

QueryPool::QueryPool(const VkQueryPoolCreateInfo& info)
    : type_(info.queryType),
      statistics_(info.pipelineStatistics & kAllStatistics),
      valueCount_(valueCountOf(type_, statistics_)),
      values_(info.queryCount * valueCount_),
      available_(info.queryCount) {}

QueryPool::Reading QueryPool::read(CommandExecutor& executor, uint32_t stream) const {
  const DrawCounters& counters = executor.renderer().counters();
  switch (type_) {
    case VK_QUERY_TYPE_OCCLUSION: return {counters.samplesPassed};
    case VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT: return {counters.primitivesGenerated.at(stream)};
    case VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT: return {counters.meshPrimitives};
    case VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT:
      return {counters.primitivesWritten.at(stream), counters.primitivesNeeded.at(stream)};
    default: break;
  }
  Reading reading{};
  size_t count = 0;
  forEachBit(statistics_, [&](uint32_t bit) { reading[count++] = statisticAt(bit, counters, executor); });
  return reading;
}

void QueryPool::begin(CommandExecutor& executor, uint32_t query, uint32_t stream) {
  std::copy_n(read(executor, stream).begin(), valueCount_, valuesOf(query).begin());
}

void QueryPool::end(CommandExecutor& executor, uint32_t query, uint32_t stream) {
  const Reading now = read(executor, stream);
  const std::span<uint64_t> values = valuesOf(query);
  for (size_t i = 0; i < values.size(); ++i) values[i] = now[i] - values[i];
  publish(executor, query);
}

void QueryPool::writeTimestamp(CommandExecutor& executor, uint32_t query) {
  executor.renderer().flush();
  write(executor, query, deviceTime());
}

void QueryPool::write(CommandExecutor& executor, uint32_t query, uint64_t value) {
  valuesOf(query)[0] = value;
  publish(executor, query);
}

// With multiview, the first query has the result of all views and the others have zero.
void QueryPool::publish(CommandExecutor& executor, uint32_t query) {
  const size_t end = std::min<size_t>(query + executor.viewCount(), available_.size());
  for (size_t other = query + 1; other < end; ++other) std::ranges::fill(valuesOf(other), 0);
  thread_sanitizer::release(this);
  for (size_t each = query; each < end; ++each) available_[each] = true;
  executor.device().wakeWaiters();
}

void QueryPool::reset(uint32_t first, uint32_t count) {
  const std::lock_guard lock(resetMutex_);
  for (std::atomic<bool>& available : std::span(available_).subspan(first, count)) available = false;
}

bool QueryPool::areAvailable(uint32_t first, uint32_t count) const {
  return std::ranges::all_of(std::span(available_).subspan(first, count), [](const auto& each) { return each.load(); });
}

bool QueryPool::copyResults(uint32_t first, uint32_t count, std::byte* results, uint64_t stride,
                            VkQueryResultFlags flags) const {
  const std::lock_guard lock(resetMutex_);
  if ((flags & VK_QUERY_RESULT_WAIT_BIT) != 0 && !areAvailable(first, count)) return false;

  // The low bytes come first, so copying fewer of them wraps the value.
  const size_t bytes = (flags & VK_QUERY_RESULT_64_BIT) != 0 ? sizeof(uint64_t) : sizeof(uint32_t);
  bool all = true;
  for (size_t query = first; query < first + count; ++query, results += stride) {
    const auto write = [&](size_t index, uint64_t value) { std::memcpy(results + index * bytes, &value, bytes); };
    const bool available = available_[query];
    all = all && available;
    if (available || (flags & VK_QUERY_RESULT_PARTIAL_BIT) != 0) {
      for (size_t i = 0; i < valueCount_; ++i) write(i, available ? values_[query * valueCount_ + i] : 0);
    }
    if ((flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) != 0) write(valueCount_, available ? 1 : 0);
  }
  thread_sanitizer::acquire(this);
  return all;
}

extern "C" {

VkResult vkCreateQueryPool(VkDevice device, const VkQueryPoolCreateInfo* info, const VkAllocationCallbacks* allocator,
                           VkQueryPool* out) {
  return create<QueryPool>(device, allocator, out, *info);
}

void vkDestroyQueryPool(VkDevice device, VkQueryPool pool, const VkAllocationCallbacks* allocator) {
  destroy<QueryPool>(device, pool, allocator);
}

void vkResetQueryPool(VkDevice, VkQueryPool pool, uint32_t first, uint32_t count) {
  QueryPool::from(pool)->reset(first, count);
}

VkResult vkGetQueryPoolResults(VkDevice device, VkQueryPool handle, uint32_t first, uint32_t count, size_t,
                               void* results, VkDeviceSize stride, VkQueryResultFlags flags) {
  const QueryPool& pool = *QueryPool::from(handle);
  const uint64_t patience = (flags & VK_QUERY_RESULT_WAIT_BIT) != 0 ? kForever : 0;
  const VkResult result = Device::from(device)->wait(
      patience, [&] { return pool.copyResults(first, count, static_cast<std::byte*>(results), stride, flags); });
  return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

}  // extern "C"
}  // namespace tuff::icd
