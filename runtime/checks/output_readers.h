#pragma once

#include "runtime/graphics/state.h"
#include "runtime/graphics/targets.h"
#include "shader_jit/shader_info.h"

namespace tuff {

// The channels that the format of each colour attachment has.
using AttachmentChannels = PerAttachment<VkColorComponentFlags>;

AttachmentChannels channelsOf(const RenderTargets& targets);

// What takes the outputs of a draw's shaders. An output that nothing takes may be undefined.
class OutputReaders {
 public:
  OutputReaders() = default;
  OutputReaders(const GraphicsState& state, const AttachmentChannels& channels);

  // False where that is not certain.
  bool take(const ShaderInfo& writer, uint32_t slot) const;

 private:
  const Shader* geometryStageAfter(VkShaderStageFlagBits stage) const;

  GraphicsShaders shaders_;
  bool rasterizes_ = false;
  uint32_t colorComponents_ = 0;  // Four bits for each location.
};

}  // namespace tuff
