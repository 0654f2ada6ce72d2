#pragma once

#include <memory>
#include <mutex>
#include <set>

#include "icd/core/object.h"

namespace tuff {
class Shader;
}  // namespace tuff

namespace tuff::icd {

// Keeps the shaders that were compiled through it alive, so that the Compiler finds them again. Its data is a header
// alone.
class PipelineCache : public Handled<PipelineCache, VkPipelineCache, VK_OBJECT_TYPE_PIPELINE_CACHE> {
 public:
  PipelineCache() = default;

  // Returns whether the shader is new to it.
  bool add(std::shared_ptr<const Shader> shader);
  void merge(PipelineCache& other);

 private:
  std::mutex mutex_;
  std::set<std::shared_ptr<const Shader>> shaders_;
};

}  // namespace tuff::icd
