#include "icd/pipeline/pipeline.h"

#include "base/error.h"
#include "icd/core/chain.h"
#include "icd/pipeline/compilation.h"
#include "icd/pipeline/fixed_state.h"
#include "icd/pipeline/pipeline_cache.h"
#include "icd/pipeline/shader_module.h"

namespace tuff::icd {
namespace {

std::span<const VkPipeline> librariesOf(const VkGraphicsPipelineCreateInfo& info) {
  const auto* list = findInChain<VkPipelineLibraryCreateInfoKHR>(info.pNext);
  return list ? std::span(list->pLibraries, list->libraryCount) : std::span<const VkPipeline>();
}

// Those that this create info describes, rather than takes from libraries.
VkGraphicsPipelineLibraryFlagsEXT subsetsOf(const VkGraphicsPipelineCreateInfo& info, VkPipelineCreateFlags2 flags) {
  constexpr auto kAll = kVertexInputSubset | kPreRasterizationSubset | kFragmentShaderSubset | kFragmentOutputSubset;
  const bool whole = (flags & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR) == 0 && librariesOf(info).empty();
  return chainedOr(info.pNext, &VkGraphicsPipelineLibraryCreateInfoEXT::flags, whole ? kAll : 0);
}

std::span<const uint32_t> codeOf(const VkPipelineShaderStageCreateInfo& info) {
  if (info.module != VK_NULL_HANDLE) return ShaderModule::from(info.module)->words;
  const auto* inlined = findInChain<VkShaderModuleCreateInfo>(info.pNext);
  if (inlined == nullptr) fail(VK_ERROR_UNKNOWN, "a pipeline's stage has no shader module");
  return spirvWords(inlined->pCode, inlined->codeSize);
}

std::string moduleNameOf(const VkPipelineShaderStageCreateInfo& info) {
  if (const char* name = chainedOr(info.pNext, &VkDebugUtilsObjectNameInfoEXT::pObjectName, nullptr)) return name;
  return info.module ? ShaderModule::from(info.module)->name() : "";
}

}  // namespace

template <class Info>
Compilation Pipeline::plan(const Info& info) {
  return {chainedOr(info.pNext, &VkPipelineCreateFlags2CreateInfo::flags, info.flags),
          findInChain<VkPipelineCreationFeedbackCreateInfo>(info.pNext)};
}

void Pipeline::addStage(Device& device, const auto& pipeline, const VkPipelineShaderStageCreateInfo& info,
                        uint32_t place, Compilation& compilation) {
  ShaderStage& stage = stages_[indexOf(info.stage)];
  stage = {.bindings = pipeline.layout ? PipelineLayout::from(pipeline.layout)->locations() : locateBindings({}),
           .robustness = device.robustness().resolve(pipeline.pNext, info.pNext),
           .moduleName = moduleNameOf(info)};
  const bool viewIndexIsDeviceIndex = (compilation.flags() & VK_PIPELINE_CREATE_VIEW_INDEX_FROM_DEVICE_INDEX_BIT) != 0;
  compilation.add(stage, {codeOf(info), info.stage, info.pName, info.pSpecializationInfo, viewIndexIsDeviceIndex},
                  place);
}

Pipeline::Pipeline(Device& device, const VkComputePipelineCreateInfo& info, Compilation& compilation) {
  addStage(device, info, info.stage, 0, compilation);
  claimStages();
}

Pipeline::Pipeline(Device& device, const VkGraphicsPipelineCreateInfo& info, Compilation& compilation)
    : state_(std::make_unique<PartialState>()) {
  for (const VkPipeline library : librariesOf(info)) link(*from(library));
  const VkGraphicsPipelineLibraryFlagsEXT subsets = subsetsOf(info, compilation.flags());
  addFixedState(info, subsets, *state_);

  const bool preRasterization = (subsets & kPreRasterizationSubset) != 0;
  const bool fragment = (subsets & kFragmentShaderSubset) != 0 && !state_->discardsPrimitives();
  for (uint32_t i = 0; (preRasterization || fragment) && i < info.stageCount; ++i) {
    const VkPipelineShaderStageCreateInfo& stage = info.pStages[i];
    if (stage.stage == VK_SHADER_STAGE_FRAGMENT_BIT ? fragment : preRasterization)
      addStage(device, info, stage, i, compilation);
  }

  if (preRasterization) {
    strengthenVertexInputs(stages_[kVertex].robustness.vertexInputs);
  } else if ((subsets & kVertexInputSubset) != 0) {
    strengthenVertexInputs(device.robustness().resolve(info.pNext, nullptr).vertexInputs);
  }
  staticRanges_ = state_->definedRanges();
  omittedRanges_ = state_->omittedRanges();
  claimStages();
}

void Pipeline::link(const Pipeline& library) {
  const RobustnessMode vertexInputs = state().vertexRobustness;
  state_->merge(*library.state_);
  strengthenVertexInputs(vertexInputs);
  for (size_t index = 0; index < stages_.size(); ++index) {
    if (library.stages_[index].shader) stages_[index] = library.stages_[index];
  }
}

// The specification does not say whether the vertex input subset or the vertex stage owns this mode. Where they are
// built apart, the stronger one holds.
void Pipeline::strengthenVertexInputs(RobustnessMode mode) {
  RobustnessMode& current = state_->define(&GraphicsState::vertexRobustness);
  current = std::max(current, mode);
}

void Pipeline::claimStages() {
  const uint64_t serial = nextSerial();
  for (ShaderStage& stage : stages_) {
    stage.owner = this;
    stage.ownerSerial = serial;
  }
}

extern "C" {

VkResult vkCreateGraphicsPipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                   const VkGraphicsPipelineCreateInfo* infos, const VkAllocationCallbacks* allocator,
                                   VkPipeline* out) {
  return createCompiled<Pipeline>(device, PipelineCache::from(cache), std::span(infos, count), allocator, out);
}

VkResult vkCreateComputePipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                  const VkComputePipelineCreateInfo* infos, const VkAllocationCallbacks* allocator,
                                  VkPipeline* out) {
  return createCompiled<Pipeline>(device, PipelineCache::from(cache), std::span(infos, count), allocator, out);
}

void vkDestroyPipeline(VkDevice device, VkPipeline pipeline, const VkAllocationCallbacks* allocator) {
  destroy<Pipeline>(device, pipeline, allocator);
}

}  // extern "C"
}  // namespace tuff::icd
