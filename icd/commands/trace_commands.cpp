#include <cstring>

#include "base/text.h"
#include "icd/commands/actions.h"
#include "icd/device/device.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/command_executor.h"
#include "icd/instance/limits.h"

namespace tuff::icd {
namespace {

using Region = VkStridedDeviceAddressRegionKHR;

template <class Arguments>
Arguments argumentsAt(VkDeviceAddress address) {
  Arguments arguments{};
  std::memcpy(&arguments, reinterpret_cast<const void*>(address), sizeof arguments);
  return arguments;
}

void trace(CommandExecutor& executor, const RayLaunch& launch) {
  const auto [width, height, depth] = launch.size;
  const double invocations = static_cast<double>(width) * height * depth;
  if (invocations == 0) return;
  if (invocations <= kMaxRayInvocations) return executor.traceRays(launch);
  executor.device().messengers().tell({"Tuff-Error", concat("skipped a trace of ", width, " by ", height, " by ", depth,
                                                            " rays, which is past maxRayDispatchInvocationCount")});
}

}  // namespace

void trace(CommandExecutor& executor, const VkTraceRaysIndirectCommand2KHR& command) {
  trace(executor,
        RayLaunch{.generation = {command.raygenShaderRecordAddress, command.raygenShaderRecordSize,
                                 command.raygenShaderRecordSize},
                  .miss = {command.missShaderBindingTableAddress, command.missShaderBindingTableStride,
                           command.missShaderBindingTableSize},
                  .hit = {command.hitShaderBindingTableAddress, command.hitShaderBindingTableStride,
                          command.hitShaderBindingTableSize},
                  .callable = {command.callableShaderBindingTableAddress, command.callableShaderBindingTableStride,
                               command.callableShaderBindingTableSize},
                  .size = {command.width, command.height, command.depth}});
}

extern "C" {

void vkCmdTraceRaysKHR(VkCommandBuffer commands, const Region* generation, const Region* miss, const Region* hit,
                       const Region* callable, uint32_t width, uint32_t height, uint32_t depth) {
  const RayLaunch launch{
      .generation = *generation, .miss = *miss, .hit = *hit, .callable = *callable, .size = {width, height, depth}};
  append(commands, [launch](CommandExecutor& executor) { trace(executor, launch); });
}

void vkCmdTraceRaysIndirectKHR(VkCommandBuffer commands, const Region* generation, const Region* miss,
                               const Region* hit, const Region* callable, VkDeviceAddress address) {
  const RayLaunch tables{.generation = *generation, .miss = *miss, .hit = *hit, .callable = *callable};
  append(commands, [tables, address](CommandExecutor& executor) {
    RayLaunch launch = tables;
    launch.size = argumentsAt<std::array<uint32_t, 3>>(address);
    trace(executor, launch);
  });
}

void vkCmdTraceRaysIndirect2KHR(VkCommandBuffer commands, VkDeviceAddress address) {
  append(commands, [address](CommandExecutor& executor) {
    trace(executor, argumentsAt<VkTraceRaysIndirectCommand2KHR>(address));
  });
}

// No shader takes any of the stack that this sizes.
void vkCmdSetRayTracingPipelineStackSizeKHR(VkCommandBuffer, uint32_t) {}

}  // extern "C"
}  // namespace tuff::icd
