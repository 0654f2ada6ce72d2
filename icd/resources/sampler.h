#pragma once

#include "icd/core/object.h"
#include "icd/resources/descriptor_capture.h"
#include "runtime/texture/sampler.h"
#include "runtime/texture/view_texture.h"

namespace tuff::icd {

class Sampler : public Handled<Sampler, VkSampler, VK_OBJECT_TYPE_SAMPLER> {
 public:
  explicit Sampler(const VkSamplerCreateInfo& info) : state_(info), replayable_(replayableStateOf(info)) {}

  static const tuff::Sampler* stateOf(VkSampler sampler) { return sampler ? &from(sampler)->state_ : nullptr; }
  const ReplayableCopy* replayable() const { return replayable_.get(); }

 private:
  tuff::Sampler state_;
  std::shared_ptr<const ReplayableCopy> replayable_;
};

class SamplerYcbcrConversion
    : public Handled<SamplerYcbcrConversion, VkSamplerYcbcrConversion, VK_OBJECT_TYPE_SAMPLER_YCBCR_CONVERSION> {
 public:
  explicit SamplerYcbcrConversion(const VkSamplerYcbcrConversionCreateInfo& info)
      : state{info.ycbcrModel,
              info.ycbcrRange,
              info.components,
              info.xChromaOffset,
              info.yChromaOffset,
              info.chromaFilter,
              info.forceExplicitReconstruction} {}

  const YcbcrConversion state;
};

}  // namespace tuff::icd
