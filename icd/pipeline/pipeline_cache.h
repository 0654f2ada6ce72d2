#pragma once

#include "icd/core/object.h"
#include "shader_jit/cache/shader_store.h"

namespace tuff::icd {

// Its data is Vulkan's header and then the store's entries. Data that is damaged, or from elsewhere, is left out.
class PipelineCache : public Handled<PipelineCache, VkPipelineCache, VK_OBJECT_TYPE_PIPELINE_CACHE> {
 public:
  explicit PipelineCache(const VkPipelineCacheCreateInfo& info);

  ShaderStore store;
};

}  // namespace tuff::icd
