#include "conformance/support/driver.h"

namespace tuff::client {

TEST_CASE("a wait for query results gives one whole set of them, while the queue resets and rewrites the queries") {
  constexpr uint32_t kQueries = 64;
  const TestDevice device({}, {.offBecause = "the layer forgets that a query was written once a reset is submitted"});
  const Owned<VkQueryPool> pool(
      device, vkCreateQueryPool, vkDestroyQueryPool,
      {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_TIMESTAMP, kQueries});
  const Buffer filler(device, 1 << 14);
  Commands commands(device);
  for (int round = 0; round < 1000; ++round) {
    vkCmdResetQueryPool(commands, pool, 0, kQueries);
    for (uint32_t query = 0; query < kQueries; ++query)
      vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, query);
    vkCmdFillBuffer(commands, filler, 0, VK_WHOLE_SIZE, 0);
  }
  commands.end();

  uint32_t wrong = 0;
  for (int submission = 0; submission < 20; ++submission) {
    const Owned<VkFence> fence = createFence(device);
    device.submit(commands, fence);
    do {
      std::array<uint64_t, kQueries> times{};
      const VkResult result = vkGetQueryPoolResults(device, pool, 0, kQueries, sizeof times, times.data(),
                                                    sizeof times[0], VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
      if (result != VK_SUCCESS || times[0] == 0 || !std::ranges::is_sorted(times)) ++wrong;
    } while (vkGetFenceStatus(device, fence) == VK_NOT_READY);
  }
  CHECK(wrong == 0);
}

}  // namespace tuff::client
