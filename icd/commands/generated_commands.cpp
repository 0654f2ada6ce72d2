// VK_EXT_device_generated_commands. The queue reads each sequence where it lies, and does what the recorded commands
// would, so there is nothing to preprocess.
#include <bit>
#include <vector>

#include "base/bits.h"
#include "base/error.h"
#include "base/vulkan_descriptors.h"
#include "icd/commands/actions.h"
#include "icd/device/device.h"
#include "icd/execution/command_buffer.h"
#include "icd/instance/physical_device.h"
#include "icd/pipeline/execution_set.h"
#include "shader_jit/shader.h"

namespace tuff::icd {
namespace {

// What the tokens of one vkCmdExecuteGeneratedCommandsEXT share.
struct Execution {
  CommandExecutor& executor;
  BindPointIndex bindPoint;
  const ExecutionSet* set;
  uint32_t maxDrawCount;
  uint32_t sequence = 0;
  const Pipeline* pipeline = nullptr;  // The last that a sequence bound.
  bool lacksShaders = false;           // The sequence chose an entry that its set does not have.
};

struct Token {
  void (*run)(Execution&, const Token&, const std::byte* input);
  uint32_t inputBytes;
  uint32_t target = 0;  // An offset into the push constants, a vertex binding, or shader stages.
  uint32_t offset = 0;  // Of its input, within a sequence.
};

BufferRange rangeAt(VkDeviceAddress address, uint64_t size) {
  return {reinterpret_cast<std::byte*>(address), address != 0 ? size : 0};
}

void choosePipeline(Execution& execution, const Token&, const std::byte* input) {
  const Pipeline* pipeline = execution.set != nullptr ? execution.set->pipeline(load<uint32_t>(input)) : nullptr;
  execution.lacksShaders = pipeline == nullptr;
  if (pipeline == nullptr || pipeline == execution.pipeline) return;
  execution.pipeline = pipeline;
  bindPipeline(execution.executor, execution.bindPoint, *pipeline);
}

void chooseShaders(Execution& execution, const Token& token, const std::byte* input) {
  forEachBit(token.target, [&](uint32_t bit) {
    const ShaderStage* stage = execution.set != nullptr ? execution.set->shader(load<uint32_t>(input)) : nullptr;
    input += sizeof(uint32_t);
    if (stage == nullptr || stage->shader->info().stage != 1U << bit) {
      execution.lacksShaders = true;
      return;
    }
    bindShader(execution.executor, findStage(1U << bit)->index, stage);
  });
}

void pushConstants(Execution& execution, const Token& token, const std::byte* input) {
  execution.executor.pushConstants(execution.bindPoint, token.target, {input, token.inputBytes});
}

void pushSequenceIndex(Execution& execution, const Token& token, const std::byte*) {
  execution.executor.pushConstants(execution.bindPoint, token.target, std::as_bytes(std::span(&execution.sequence, 1)));
}

// The values are those of DXGI_FORMAT_R32_UINT and DXGI_FORMAT_R8_UINT. The other is DXGI_FORMAT_R16_UINT.
uint32_t bytesOfDxgiIndex(uint32_t format) { return format == 42 ? 4 : format == 62 ? 1 : 2; }

template <bool kIsDxgi>
void bindIndexBuffer(Execution& execution, const Token&, const std::byte* input) {
  const auto command = load<VkBindIndexBufferIndirectCommandEXT>(input);
  const auto type = load<uint32_t>(input + offsetof(VkBindIndexBufferIndirectCommandEXT, indexType));
  execution.executor.indexBuffer = {rangeAt(command.bufferAddress, command.size),
                                    kIsDxgi ? bytesOfDxgiIndex(type) : bytesOf(command.indexType)};
}

void bindVertexBuffer(Execution& execution, const Token& token, const std::byte* input) {
  const auto command = load<VkBindVertexBufferIndirectCommandEXT>(input);
  constexpr uint32_t kStrideBytes = sizeof command.stride;
  const StateRange stride{rangeOf(&GraphicsState::vertexStrides).offset + token.target * kStrideBytes, kStrideBytes};
  execution.executor.bindVertexBuffer(token.target, rangeAt(command.bufferAddress, command.size));
  execution.executor.setState(stride, &command.stride);
}

template <class Command>
void drawOnce(Execution& execution, const Token&, const std::byte* input) {
  draw(execution.executor, load<Command>(input), 0);
}

template <class Command>
void drawSeveral(Execution& execution, const Token&, const std::byte* input) {
  const auto command = load<VkDrawIndirectCountIndirectCommandEXT>(input);
  drawIndirect<Command>(execution.executor, rangeAt(command.bufferAddress, UINT64_MAX),
                        std::min(command.commandCount, execution.maxDrawCount), command.stride);
}

void dispatchOnce(Execution& execution, const Token&, const std::byte* input) {
  dispatch(execution.executor, load<VkDispatchIndirectCommand>(input));
}

void traceOnce(Execution& execution, const Token&, const std::byte* input) {
  trace(execution.executor, load<VkTraceRaysIndirectCommand2KHR>(input));
}

struct Action {
  VkIndirectCommandsTokenTypeEXT type;
  BindPointIndex bindPoint;
  Token token;
};

template <class Command>
constexpr Token kDrawOnce{drawOnce<Command>, sizeof(Command)};
template <class Command>
constexpr Token kDrawSeveral{drawSeveral<Command>, sizeof(VkDrawIndirectCountIndirectCommandEXT)};

#define TOKEN(name) VK_INDIRECT_COMMANDS_TOKEN_TYPE_##name##_EXT

constexpr Action kActions[] = {
    {TOKEN(DRAW), kGraphicsBindPoint, kDrawOnce<VkDrawIndirectCommand>},
    {TOKEN(DRAW_INDEXED), kGraphicsBindPoint, kDrawOnce<VkDrawIndexedIndirectCommand>},
    {TOKEN(DRAW_MESH_TASKS), kGraphicsBindPoint, kDrawOnce<VkDrawMeshTasksIndirectCommandEXT>},
    {TOKEN(DRAW_COUNT), kGraphicsBindPoint, kDrawSeveral<VkDrawIndirectCommand>},
    {TOKEN(DRAW_INDEXED_COUNT), kGraphicsBindPoint, kDrawSeveral<VkDrawIndexedIndirectCommand>},
    {TOKEN(DRAW_MESH_TASKS_COUNT), kGraphicsBindPoint, kDrawSeveral<VkDrawMeshTasksIndirectCommandEXT>},
    {TOKEN(DISPATCH), kComputeBindPoint, {dispatchOnce, sizeof(VkDispatchIndirectCommand)}},
    {TOKEN(TRACE_RAYS2), kRayTracingBindPoint, {traceOnce, sizeof(VkTraceRaysIndirectCommand2KHR)}},
};

Token executionSetToken(const VkIndirectCommandsExecutionSetTokenEXT& info) {
  constexpr uint32_t kIndexBytes = sizeof(uint32_t);
  if (info.type == VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT) return {choosePipeline, kIndexBytes};
  return {chooseShaders, std::popcount(info.shaderStages) * kIndexBytes, info.shaderStages};
}

Token stateTokenOf(const VkIndirectCommandsLayoutTokenEXT& info) {
  const VkIndirectCommandsTokenDataEXT& data = info.data;
  switch (static_cast<int32_t>(info.type)) {
    case TOKEN(EXECUTION_SET): return executionSetToken(*data.pExecutionSet);
    case TOKEN(PUSH_DATA):
    case TOKEN(PUSH_CONSTANT):
      return {pushConstants, data.pPushConstant->updateRange.size, data.pPushConstant->updateRange.offset};
    case TOKEN(PUSH_DATA_SEQUENCE_INDEX):
    case TOKEN(SEQUENCE_INDEX): return {pushSequenceIndex, 0, data.pPushConstant->updateRange.offset};
    case TOKEN(INDEX_BUFFER): {
      const bool isDxgi = data.pIndexBuffer->mode == VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT;
      return {isDxgi ? bindIndexBuffer<true> : bindIndexBuffer<false>, sizeof(VkBindIndexBufferIndirectCommandEXT)};
    }
    case TOKEN(VERTEX_BUFFER): {
      const uint32_t binding = data.pVertexBuffer->vertexBindingUnit;
      if (binding >= kMaxVertexBindings) fail(VK_ERROR_UNKNOWN, "there is no vertex binding ", binding);
      return {bindVertexBuffer, sizeof(VkBindVertexBufferIndirectCommandEXT), binding};
    }
    default:
      fail(VK_ERROR_UNKNOWN, "a token of type ", static_cast<int32_t>(info.type),
           " cannot come before the last one of an indirect commands layout");
  }
}

#undef TOKEN

const Action& actionOf(std::span<const VkIndirectCommandsLayoutTokenEXT> tokens) {
  for (const Action& action : kActions) {
    if (!tokens.empty() && tokens.back().type == action.type) return action;
  }
  fail(VK_ERROR_UNKNOWN, "an indirect commands layout does not end with a draw, a dispatch or a trace");
}

// The tokens of a sequence: some that set state, and then one action.
class CommandsLayout
    : public Handled<CommandsLayout, VkIndirectCommandsLayoutEXT, VK_OBJECT_TYPE_INDIRECT_COMMANDS_LAYOUT_EXT> {
 public:
  explicit CommandsLayout(const VkIndirectCommandsLayoutCreateInfoEXT& info) : stride_(info.indirectStride) {
    const std::span infos(info.pTokens, info.tokenCount);
    const Action& action = actionOf(infos);
    bindPoint_ = action.bindPoint;
    for (const VkIndirectCommandsLayoutTokenEXT& each : infos) {
      Token& token = tokens_.emplace_back(&each == &infos.back() ? action.token : stateTokenOf(each));
      token.offset = each.offset;
      if (token.inputBytes != 0) inputBytes_ = std::max(inputBytes_, uint64_t{token.offset} + token.inputBytes);
    }
  }

  // No count takes it past the end of the input.
  void execute(CommandExecutor& executor, const VkGeneratedCommandsInfoEXT& info) const {
    const auto* count = reinterpret_cast<const std::byte*>(info.sequenceCountAddress);
    const uint32_t sequences = std::min(count != nullptr ? load<uint32_t>(count) : UINT32_MAX, info.maxSequenceCount);
    Execution execution{executor, bindPoint_, ExecutionSet::from(info.indirectExecutionSet), info.maxDrawCount};
    bool hasSkipped = false;
    for (; execution.sequence < sequences; ++execution.sequence) {
      const uint64_t start = uint64_t{execution.sequence} * stride_;
      if (start + inputBytes_ > info.indirectAddressSize) break;
      if (runSequence(execution, reinterpret_cast<const std::byte*>(info.indirectAddress + start)) || hasSkipped)
        continue;
      hasSkipped = true;
      executor.device().messengers().tell(
          {"Tuff-Error", concat("skipped generated sequence ", execution.sequence,
                                ", which chooses an entry that its indirect execution set does not have")});
    }
  }

 private:
  // Returns whether it got to its action.
  bool runSequence(Execution& execution, const std::byte* input) const {
    execution.lacksShaders = false;
    for (const Token& token : tokens_) {
      token.run(execution, token, input + token.offset);
      if (execution.lacksShaders) return false;
    }
    return true;
  }

  BindPointIndex bindPoint_;
  uint32_t stride_;
  uint64_t inputBytes_ = 0;  // Of one sequence.
  std::vector<Token> tokens_;
};

}  // namespace

extern "C" {

VkResult vkCreateIndirectCommandsLayoutEXT(VkDevice device, const VkIndirectCommandsLayoutCreateInfoEXT* info,
                                           const VkAllocationCallbacks* allocator, VkIndirectCommandsLayoutEXT* out) {
  return create<CommandsLayout>(device, allocator, out, *info);
}

void vkDestroyIndirectCommandsLayoutEXT(VkDevice device, VkIndirectCommandsLayoutEXT layout,
                                        const VkAllocationCallbacks* allocator) {
  destroy<CommandsLayout>(device, layout, allocator);
}

void vkGetGeneratedCommandsMemoryRequirementsEXT(VkDevice, const VkGeneratedCommandsMemoryRequirementsInfoEXT*,
                                                 VkMemoryRequirements2* requirements) {
  requirements->memoryRequirements = {.size = 0, .alignment = sizeof(uint32_t), .memoryTypeBits = kOrdinaryMemory};
}

void vkCmdPreprocessGeneratedCommandsEXT(VkCommandBuffer, const VkGeneratedCommandsInfoEXT*, VkCommandBuffer) {}

void vkCmdExecuteGeneratedCommandsEXT(VkCommandBuffer commands, VkBool32, const VkGeneratedCommandsInfoEXT* info) {
  append(commands, [info = *info](CommandExecutor& executor) {
    if (!executor.skipping) CommandsLayout::from(info.indirectCommandsLayout)->execute(executor, info);
  });
}

}  // extern "C"
}  // namespace tuff::icd
