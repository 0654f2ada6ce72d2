// Binding pipelines, shaders, descriptors and push constants.
#include <cstring>

#include "base/error.h"
#include "base/vulkan_descriptors.h"
#include "icd/binding/descriptor_pool.h"
#include "icd/binding/descriptor_updates.h"
#include "icd/commands/actions.h"
#include "icd/device/device.h"
#include "icd/execution/command_buffer.h"
#include "icd/execution/command_executor.h"
#include "icd/pipeline/pipeline.h"
#include "icd/pipeline/shader_object.h"
#include "icd/report/reporter.h"
#include "runtime/checks/descriptor_notes.h"

namespace tuff::icd {
namespace {

// A bind point that Tuff lacks is not valid usage, and counts as graphics.
BindPointIndex bindPointOf(VkPipelineBindPoint value) { return findBindPoint(value).value_or(kGraphicsBindPoint); }

template <class Visit>
void forEachBindPoint(VkShaderStageFlags stages, Visit visit) {
  static constexpr PerBindPoint<VkShaderStageFlags> kStages{stagesOf(kGraphicsBindPoint), stagesOf(kComputeBindPoint),
                                                            stagesOf(kRayTracingBindPoint)};
  for (const BindPointRow& point : kBindPoints) {
    if ((stages & kStages[point.index]) != 0) visit(point.index);
  }
}

// Draws that were recorded earlier keep their descriptors, so each push makes a new set, starting from the last one.
template <class Write>
void pushSet(VkCommandBuffer handle, BindPointIndex point, VkPipelineLayout pipelineLayout, uint32_t number,
             Write write) {
  CommandBuffer& commands = *CommandBuffer::from(handle);
  const SetLayout& layout = PipelineLayout::from(pipelineLayout)->set(number);
  const std::span<std::byte> memory = commands.arena().allocate<std::byte>(layout.bytes(0));

  RecordingState::PushedSet& last = commands.recording().pushedSets[point];
  DescriptorNotes* notes = descriptorNotesOf(commands.device());
  if (last.number == number && last.memory.size() == memory.size()) {
    std::ranges::copy(last.memory, memory.begin());
    if (notes != nullptr) notes->copy(last.memory.data(), memory.data(), memory.size());
  } else {
    std::ranges::fill(memory, std::byte{0});
    if (notes != nullptr) notes->clear(memory.data(), memory.size());
  }
  last = {number, memory};
  write(SetView(layout, memory.data(), 0), notes);
  commands.append(
      [=, table = memory.data()](CommandExecutor& executor) { executor.bindSet(point, number, {.memory = table}); });
}

void bindSet(VkCommandBuffer commands, VkShaderStageFlags stages, uint32_t number, const BoundSet& set) {
  append(commands, [=](CommandExecutor& executor) {
    forEachBindPoint(stages, [&](BindPointIndex point) { executor.bindSet(point, number, set); });
  });
}

void bindHeap(VkCommandBuffer commands, DescriptorHeap heap, const VkDeviceAddressRangeEXT& range) {
  const std::span memory(reinterpret_cast<const std::byte*>(range.address), range.size);
  append(commands, [=](CommandExecutor& executor) { executor.bindHeap(heap, memory); });
}

}  // namespace

void bindPipeline(CommandExecutor& executor, BindPointIndex point, const Pipeline& pipeline) {
  for (const StageRow& row : kShaderStages) {
    if (row.bindPoint == point) executor.bindStage(row.index, &pipeline.stage(row.index));
  }
  if (pipeline.rays() != nullptr) executor.bindRayStages(pipeline.rays());
  if (point != kGraphicsBindPoint) return;
  for (const StateRange& range : pipeline.staticRanges()) {
    executor.setState(range, reinterpret_cast<const std::byte*>(&pipeline.state()) + range.offset);
  }
  executor.omitState(pipeline.omittedRanges());
}

void bindShader(CommandExecutor& executor, StageIndex index, const ShaderStage* stage) {
  executor.bindStage(index, stage);
  if (kShaderStages[index].bindPoint != kGraphicsBindPoint) return;
  // No command sets these, so a pipeline's values would stay.
  executor.omitState({});
  executor.setState(&GraphicsState::usedAttachments, {});
  if (index == kVertex && stage) executor.setState(&GraphicsState::vertexRobustness, stage->robustness.vertexInputs);
  if (index == kFragment) executor.setState(&GraphicsState::sampleShading, VK_FALSE);
}

extern "C" {

void vkCmdBindPipeline(VkCommandBuffer commands, VkPipelineBindPoint bindPoint, VkPipeline handle) {
  append(commands, [pipeline = Pipeline::from(handle), point = bindPointOf(bindPoint)](CommandExecutor& executor) {
    bindPipeline(executor, point, *pipeline);
  });
}

void vkCmdBindShadersEXT(VkCommandBuffer commands, uint32_t count, const VkShaderStageFlagBits* stages,
                         const VkShaderEXT* shaders) {
  for (uint32_t i = 0; i < count; ++i) {
    const StageRow* row = findStage(stages[i]);
    if (row == nullptr) continue;  // Applications may unbind the stages of extensions that Tuff lacks.
    const StageIndex index = row->index;
    const ShaderStage* stage = shaders && shaders[i] ? &ShaderObject::from(shaders[i])->stage() : nullptr;
    append(commands, [=](CommandExecutor& executor) { bindShader(executor, index, stage); });
  }
}

void vkCmdBindDescriptorSets2(VkCommandBuffer commands, const VkBindDescriptorSetsInfo* info) {
  std::span<const uint32_t> offsets(info->pDynamicOffsets, info->dynamicOffsetCount);
  for (uint32_t i = 0; i < info->descriptorSetCount; ++i) {
    const DescriptorSet* set = DescriptorSet::from(info->pDescriptorSets[i]);
    if (set == nullptr) continue;

    // Dynamic buffers cannot be updated after they are bound, so they can be read now.
    const auto dynamic =
        CommandBuffer::from(commands)->arena().allocate<BufferRecord>(set->view().layout().dynamicCount());
    set->view().bindDynamicBuffers(offsets, dynamic);
    if (DescriptorNotes* notes = descriptorNotesOf(CommandBuffer::from(commands)->device()))
      notes->copy(set->view().memory() + sizeof(SetHeader), dynamic.data(), dynamic.size_bytes());
    offsets = offsets.subspan(dynamic.size());

    const BoundSet bound{set, set->view().memory(), dynamic.empty() ? nullptr : dynamic.data()};
    bindSet(commands, info->stageFlags, info->firstSet + i, bound);
  }
}

void vkCmdBindDescriptorSets(VkCommandBuffer commands, VkPipelineBindPoint point, VkPipelineLayout layout,
                             uint32_t firstSet, uint32_t setCount, const VkDescriptorSet* sets, uint32_t offsetCount,
                             const uint32_t* offsets) {
  const VkShaderStageFlags stages = stagesOf(bindPointOf(point));
  const VkBindDescriptorSetsInfo info{{}, nullptr, stages, layout, firstSet, setCount, sets, offsetCount, offsets};
  vkCmdBindDescriptorSets2(commands, &info);
}

void vkCmdPushConstants2(VkCommandBuffer commands, const VkPushConstantsInfo* info) {
  const auto bytes = keep(commands, static_cast<const std::byte*>(info->pValues), info->size);
  append(commands, [bytes, stages = info->stageFlags, offset = info->offset](CommandExecutor& executor) {
    forEachBindPoint(stages, [&](BindPointIndex point) { executor.pushConstants(point, offset, bytes); });
  });
}

void vkCmdPushConstants(VkCommandBuffer commands, VkPipelineLayout layout, VkShaderStageFlags stages, uint32_t offset,
                        uint32_t size, const void* values) {
  const VkPushConstantsInfo info{{}, nullptr, layout, stages, offset, size, values};
  vkCmdPushConstants2(commands, &info);
}

void vkCmdPushDescriptorSet2(VkCommandBuffer commands, const VkPushDescriptorSetInfo* info) {
  forEachBindPoint(info->stageFlags, [&](BindPointIndex point) {
    pushSet(commands, point, info->layout, info->set, [&](const SetView& set, DescriptorNotes* notes) {
      for (const auto& write : std::span(info->pDescriptorWrites, info->descriptorWriteCount))
        applyWrite(set, write, notes);
    });
  });
}

void vkCmdPushDescriptorSet(VkCommandBuffer commands, VkPipelineBindPoint point, VkPipelineLayout layout, uint32_t set,
                            uint32_t count, const VkWriteDescriptorSet* writes) {
  const VkShaderStageFlags stages = stagesOf(bindPointOf(point));
  const VkPushDescriptorSetInfo info{{}, nullptr, stages, layout, set, count, writes};
  vkCmdPushDescriptorSet2(commands, &info);
}

void vkCmdPushDescriptorSetWithTemplate2(VkCommandBuffer commands, const VkPushDescriptorSetWithTemplateInfo* info) {
  const DescriptorUpdateTemplate& update = *DescriptorUpdateTemplate::from(info->descriptorUpdateTemplate);
  pushSet(commands, bindPointOf(update.bindPoint()), info->layout, info->set,
          [&](const SetView& set, DescriptorNotes* notes) { update.apply(set, info->pData, notes); });
}

void vkCmdPushDescriptorSetWithTemplate(VkCommandBuffer commands, VkDescriptorUpdateTemplate update,
                                        VkPipelineLayout layout, uint32_t set, const void* data) {
  const VkPushDescriptorSetWithTemplateInfo info{{}, nullptr, update, layout, set, data};
  vkCmdPushDescriptorSetWithTemplate2(commands, &info);
}

// A shader reads no further than the end of the buffer, which only the device's map knows.
void vkCmdBindDescriptorBuffersEXT(VkCommandBuffer handle, uint32_t count,
                                   const VkDescriptorBufferBindingInfoEXT* infos) {
  CommandBuffer& commands = *CommandBuffer::from(handle);
  const auto buffers = commands.arena().allocate<std::span<const std::byte>>(count);
  for (uint32_t i = 0; i < count; ++i) {
    const VkDeviceAddress address = infos[i].address;
    buffers[i] = {reinterpret_cast<const std::byte*>(address), commands.device().buffers().bytesFrom(address)};
  }
  commands.recording().descriptorBuffers = buffers;
}

void vkCmdSetDescriptorBufferOffsets2EXT(VkCommandBuffer commands, const VkSetDescriptorBufferOffsetsInfoEXT* info) {
  const auto buffers = CommandBuffer::from(commands)->recording().descriptorBuffers;
  for (uint32_t i = 0; i < info->setCount; ++i) {
    const uint32_t number = info->firstSet + i;
    const uint32_t index = info->pBufferIndices[i];
    if (index >= buffers.size() || buffers[index].empty()) {
      fail(VK_ERROR_UNKNOWN, "set ", number, " is to lie in descriptor buffer ", index, ", where no buffer is bound");
    }
    const std::span<const std::byte> buffer = buffers[index];
    const std::span<const std::byte> rest = buffer.subspan(std::min<uint64_t>(info->pOffsets[i], buffer.size()));
    bindSet(commands, info->stageFlags, number, {.memory = rest.data(), .bufferEnd = rest.data() + rest.size()});
  }
}

void vkCmdSetDescriptorBufferOffsetsEXT(VkCommandBuffer commands, VkPipelineBindPoint point, VkPipelineLayout layout,
                                        uint32_t firstSet, uint32_t count, const uint32_t* indices,
                                        const VkDeviceSize* offsets) {
  const VkShaderStageFlags stages = stagesOf(bindPointOf(point));
  const VkSetDescriptorBufferOffsetsInfoEXT info{{}, nullptr, stages, layout, firstSet, count, indices, offsets};
  vkCmdSetDescriptorBufferOffsets2EXT(commands, &info);
}

// A new set holds its immutable samplers from the start.
void vkCmdBindDescriptorBufferEmbeddedSamplers2EXT(VkCommandBuffer commands,
                                                   const VkBindDescriptorBufferEmbeddedSamplersInfoEXT* info) {
  const SetLayout& layout = PipelineLayout::from(info->layout)->set(info->set);
  const std::span<std::byte> memory = CommandBuffer::from(commands)->arena().allocate<std::byte>(layout.bytes(0));
  std::ranges::fill(memory, std::byte{0});
  if (DescriptorNotes* notes = descriptorNotesOf(CommandBuffer::from(commands)->device()))
    notes->clear(memory.data(), memory.size());
  bindSet(commands, info->stageFlags, info->set, {.memory = SetView(layout, memory.data(), 0).memory()});
}

void vkCmdBindDescriptorBufferEmbeddedSamplersEXT(VkCommandBuffer commands, VkPipelineBindPoint point,
                                                  VkPipelineLayout layout, uint32_t set) {
  const VkBindDescriptorBufferEmbeddedSamplersInfoEXT info{{}, nullptr, stagesOf(bindPointOf(point)), layout, set};
  vkCmdBindDescriptorBufferEmbeddedSamplers2EXT(commands, &info);
}

void vkCmdBindResourceHeapEXT(VkCommandBuffer commands, const VkBindHeapInfoEXT* info) {
  bindHeap(commands, DescriptorHeap::Resources, info->heapRange);
}

void vkCmdBindSamplerHeapEXT(VkCommandBuffer commands, const VkBindHeapInfoEXT* info) {
  bindHeap(commands, DescriptorHeap::Samplers, info->heapRange);
}

void vkCmdPushDataEXT(VkCommandBuffer commands, const VkPushDataInfoEXT* info) {
  vkCmdPushConstants(commands, VK_NULL_HANDLE, VK_SHADER_STAGE_ALL, info->offset,
                     static_cast<uint32_t>(info->data.size), info->data.address);
}

}  // extern "C"
}  // namespace tuff::icd
