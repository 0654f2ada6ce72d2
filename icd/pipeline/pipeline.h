#pragma once

#include "icd/pipeline/partial_state.h"
#include "icd/pipeline/ray_stages.h"
#include "icd/pipeline/shader_stage.h"

namespace tuff::icd {

class Compilation;
class Device;

// A compute, graphics or ray-tracing pipeline, or a library. Stages are compiled apart from each other and from the
// fixed-function state, so linking libraries only copies them.
class Pipeline : public Handled<Pipeline, VkPipeline, VK_OBJECT_TYPE_PIPELINE> {
 public:
  Pipeline(Device& device, const VkComputePipelineCreateInfo& info, Compilation& compilation);
  Pipeline(Device& device, const VkGraphicsPipelineCreateInfo& info, Compilation& compilation);
  Pipeline(Device& device, const VkRayTracingPipelineCreateInfoKHR& info, Compilation& compilation);

  template <class Info>
  static Compilation plan(const Info& info);

  const ShaderStage& stage(StageIndex index) const { return stages_[index]; }

  // Null unless it is a ray-tracing pipeline, whose stage() are all empty.
  const RayStages* rays() const { return rays_.get(); }

  // What binding a graphics pipeline sets.
  const GraphicsState& state() const { return state_->values(); }
  std::span<const StateRange> staticRanges() const { return staticRanges_; }
  // What its draws take the defaults of, whatever has been set.
  std::span<const StateRange> omittedRanges() const { return omittedRanges_; }

  // The data of its binaries, if it was created to capture that.
  const std::vector<std::string>& captured() const { return captured_; }
  void releaseCaptured() { captured_.clear(); }

 private:
  void link(const Pipeline& library);
  void strengthenVertexInputs(RobustnessMode mode);
  void claimStages();

  PerStage<ShaderStage> stages_;
  std::unique_ptr<RayStages> rays_;
  std::unique_ptr<PartialState> state_;
  std::vector<StateRange> staticRanges_;
  std::vector<StateRange> omittedRanges_;
  std::vector<std::string> captured_;
};

}  // namespace tuff::icd
