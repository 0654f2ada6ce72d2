#pragma once

#include <array>
#include <atomic>
#include <mutex>
#include <span>
#include <vector>

#include "icd/core/object.h"
#include "runtime/graphics/draw.h"

namespace tuff::icd {

class CommandExecutor;

// The runtime's counters never stop, so a query is the difference between two readings of them.
class QueryPool : public Handled<QueryPool, VkQueryPool, VK_OBJECT_TYPE_QUERY_POOL> {
 public:
  explicit QueryPool(const VkQueryPoolCreateInfo& info);

  void begin(CommandExecutor& executor, uint32_t query, uint32_t stream);
  void end(CommandExecutor& executor, uint32_t query, uint32_t stream);
  void writeTimestamp(CommandExecutor& executor, uint32_t query);
  void write(CommandExecutor& executor, uint32_t query, uint64_t value);
  void reset(uint32_t first, uint32_t count);

  // Does not wait. Returns whether all were available. With VK_QUERY_RESULT_WAIT_BIT it writes nothing unless they are,
  // so it can be a wait's condition.
  bool copyResults(uint32_t first, uint32_t count, std::byte* results, uint64_t stride, VkQueryResultFlags flags) const;

 private:
  using Reading = std::array<uint64_t, kGraphicsStatisticCount + 1>;

  Reading read(CommandExecutor& executor, uint32_t stream) const;
  std::span<uint64_t> valuesOf(size_t query) { return std::span(values_).subspan(query * valueCount_, valueCount_); }
  bool areAvailable(uint32_t first, uint32_t count) const;
  void publish(CommandExecutor& executor, uint32_t query);

  VkQueryType type_;
  VkQueryPipelineStatisticFlags statistics_;
  size_t valueCount_;  // Of each query.
  std::vector<uint64_t> values_;
  std::vector<std::atomic<bool>> available_;
  mutable std::mutex resetMutex_;  // Keeps queries from being reset while their results are copied.
};

}  // namespace tuff::icd
