#include <cstring>

#include "icd/commands/command_buffer.h"
#include "icd/queue/executor.h"
#include "icd/resources/buffer.h"

namespace tuff::icd {
extern "C" {

void vkCmdDispatchBase(VkCommandBuffer commands, uint32_t baseX, uint32_t baseY, uint32_t baseZ, uint32_t x, uint32_t y,
                       uint32_t z) {
  record(commands, [=](Executor& executor) { executor.dispatch({baseX, baseY, baseZ}, {x, y, z}); });
}

void vkCmdDispatch(VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z) {
  vkCmdDispatchBase(commands, 0, 0, 0, x, y, z);
}

void vkCmdDispatchIndirect(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset) {
  record(commands, [arguments = Buffer::from(buffer)->at(offset)](Executor& executor) {
    std::array<uint32_t, 3> count{};
    std::memcpy(count.data(), arguments, sizeof count);
    executor.dispatch({}, count);
  });
}

}  // extern "C"
}  // namespace tuff::icd
