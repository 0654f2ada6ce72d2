#include "runtime/checks/output_readers.h"

#include <algorithm>

#include "runtime/image/surface.h"
#include "shader_jit/shader.h"

namespace tuff {
namespace {

static_assert(4 * kMaxColorAttachments <= 32);

bool reads(const Shader* shader, uint32_t slot) {
  return shader != nullptr && (shader->info().inputs[slot] || shader->info().vertexInputs[slot]);
}

// Every domain has the first two outer levels.
bool isForEveryTessellation(uint32_t slot) { return slot == kTessLevelOuterSlot || slot == kTessLevelOuterSlot + 1; }

// Only points have a size.
bool isForEveryPrimitive(uint32_t slot) { return slot < kFirstLocationSlot && slot != kPointSizeSlot; }

}  // namespace

AttachmentChannels channelsOf(const RenderTargets& targets) {
  AttachmentChannels channels{};
  for (size_t i = 0; i < channels.size(); ++i) {
    const Surface* surface = targets.colors[i].surface;
    for (uint32_t channel = 0; channel < 4; ++channel) {
      if (surface != nullptr && surface->format->hasChannel(channel)) channels[i] |= 1U << channel;
    }
  }
  return channels;
}

OutputReaders::OutputReaders(const GraphicsState& state, const AttachmentChannels& channels)
    : shaders_(state.shaders), rasterizes_(state.rasterizerDiscard == VK_FALSE) {
  for (size_t i = 0; i < channels.size(); ++i) {
    const bool isWritten = (state.usedAttachments.colors >> i & 1) != 0 && state.colorWriteEnable[i] != VK_FALSE;
    if (isWritten && state.colorLocations[i] < kMaxColorAttachments)
      colorComponents_ |= (channels[i] & state.colorWriteMasks[i]) << 4 * state.colorLocations[i];
  }
}

const Shader* OutputReaders::geometryStageAfter(VkShaderStageFlagBits stage) const {
  for (const Shader* shader : {shaders_.tessellationControl, shaders_.tessellationEvaluation, shaders_.geometry}) {
    if (shader != nullptr && shader->info().stage > stage) return shader;
  }
  return nullptr;
}

bool OutputReaders::take(const ShaderInfo& writer, uint32_t slot) const {
  if (writer.stage == VK_SHADER_STAGE_FRAGMENT_BIT) {
    if (slot < kFirstLocationSlot) return true;
    return slot < locationSlot(kMaxColorAttachments) && (colorComponents_ >> (slot - kFirstLocationSlot) & 1) != 0;
  }
  if (const Shader* next = geometryStageAfter(writer.stage)) return reads(next, slot) || isForEveryTessellation(slot);
  if (std::ranges::count(writer.feedback.outputs, slot, &FeedbackOutput::slot) != 0) return true;
  return rasterizes_ && (isForEveryPrimitive(slot) || reads(shaders_.fragment, slot));
}

}  // namespace tuff
