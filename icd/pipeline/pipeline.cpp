#include "icd/pipeline/pipeline.h"

#include <algorithm>
#include <cstring>

#include "base/error.h"
#include "icd/binding/heap_mappings.h"
#include "icd/core/chain.h"
#include "icd/pipeline/compilation.h"
#include "icd/pipeline/fixed_state.h"
#include "icd/pipeline/pipeline_binary.h"
#include "icd/pipeline/pipeline_cache.h"
#include "icd/pipeline/shader_module.h"
#include "shader_jit/cache/hasher.h"

namespace tuff::icd {
namespace {

std::span<const VkPipeline> librariesIn(const VkPipelineLibraryCreateInfoKHR* list) {
  return list ? std::span(list->pLibraries, list->libraryCount) : std::span<const VkPipeline>();
}

std::span<const VkPipeline> librariesOf(const VkGraphicsPipelineCreateInfo& info) {
  return librariesIn(findInChain<VkPipelineLibraryCreateInfoKHR>(info.pNext));
}

// Those that this create info describes, rather than takes from libraries.
VkGraphicsPipelineLibraryFlagsEXT subsetsOf(const VkGraphicsPipelineCreateInfo& info, VkPipelineCreateFlags2 flags) {
  constexpr auto kAll = kVertexInputSubset | kPreRasterizationSubset | kFragmentShaderSubset | kFragmentOutputSubset;
  const bool whole = (flags & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR) == 0 && librariesOf(info).empty();
  return chainedOr(info.pNext, &VkGraphicsPipelineLibraryCreateInfoEXT::flags, whole ? kAll : 0);
}

// A pipeline with a mesh shader ignores its vertex input state, whose pointers may then be anything.
bool hasMeshShader(const VkGraphicsPipelineCreateInfo& info, VkGraphicsPipelineLibraryFlagsEXT subsets) {
  const auto isMesh = [](const auto& stage) { return stage.stage == VK_SHADER_STAGE_MESH_BIT_EXT; };
  return (subsets & kPreRasterizationSubset) != 0 &&
         std::ranges::any_of(std::span(info.pStages, info.stageCount), isMesh);
}

// An identifier of another size than Tuff's is that of no module.
std::optional<ModuleIdentifier> identifierIn(const VkPipelineShaderStageCreateInfo& info) {
  const auto* given = findInChain<VkPipelineShaderStageModuleIdentifierCreateInfoEXT>(info.pNext);
  const bool hasModule = info.module != VK_NULL_HANDLE || findInChain<VkShaderModuleCreateInfo>(info.pNext) != nullptr;
  if (given == nullptr || hasModule) return std::nullopt;
  ModuleIdentifier identifier{};
  if (given->identifierSize == sizeof identifier) std::memcpy(identifier.data(), given->pIdentifier, sizeof identifier);
  return identifier;
}

// `number` counts the pipeline's own stages.
Compilation::Origin originOf(const void* pipelineChain, const VkPipelineShaderStageCreateInfo& info, size_t number) {
  const auto* binaries = findInChain<VkPipelineBinaryInfoKHR>(pipelineChain);
  if (binaries == nullptr || binaries->binaryCount == 0) return {.identifier = identifierIn(info)};
  if (number >= binaries->binaryCount)
    fail(VK_ERROR_UNKNOWN, "a pipeline has more stages than its ", binaries->binaryCount, " binaries");
  return {.binary = PipelineBinary::from(binaries->pPipelineBinaries[number])};
}

std::span<const uint32_t> codeOf(const VkPipelineShaderStageCreateInfo& info, const Compilation::Origin& origin) {
  if (origin.binary != nullptr) return origin.binary->words();
  if (origin.identifier) return {};
  if (info.module != VK_NULL_HANDLE) return ShaderModule::from(info.module)->words;
  const auto* inlined = findInChain<VkShaderModuleCreateInfo>(info.pNext);
  if (inlined == nullptr) fail(VK_ERROR_UNKNOWN, "a pipeline's stage has no shader module");
  return spirvWords(inlined->pCode, inlined->codeSize);
}

std::string moduleNameOf(const VkPipelineShaderStageCreateInfo& info) {
  if (const char* name = chainedOr(info.pNext, &VkDebugUtilsObjectNameInfoEXT::pObjectName, nullptr)) return name;
  return info.module ? ShaderModule::from(info.module)->name() : "";
}

BindingLocations locationsOf(VkPipelineLayout layout) {
  return layout != VK_NULL_HANDLE ? PipelineLayout::from(layout)->locations() : locateBindings({});
}

void addStage(ShaderStage& stage, Device& device, const auto& pipeline, const VkPipelineShaderStageCreateInfo& info,
              uint32_t place, Compilation& compilation) {
  const auto has = [&](VkPipelineCreateFlags2 flag) { return (compilation.flags() & flag) != 0; };
  const bool usesHeaps = has(VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT);
  const Compilation::Origin origin = originOf(pipeline.pNext, info, compilation.stageCount());
  stage = {.bindings = usesHeaps ? heapLocations() : locationsOf(pipeline.layout),
           .robustness = device.robustness().resolve(pipeline.pNext, info.pNext),
           .moduleName = origin.binary == nullptr ? moduleNameOf(info) : ""};
  const std::vector<HeapMapping> mappings = heapMappingsOf(usesHeaps ? info.pNext : nullptr);
  const ShaderSource source{.words = codeOf(info, origin),
                            .stage = info.stage,
                            .entryPoint = info.pName,
                            .specialization = info.pSpecializationInfo,
                            .requiredSubgroupSize = requiredSubgroupSizeIn(info.pNext),
                            .viewIndexIsDeviceIndex = has(VK_PIPELINE_CREATE_VIEW_INDEX_FROM_DEVICE_INDEX_BIT),
                            .has64BitIndexing = has(VK_PIPELINE_CREATE_2_64_BIT_INDEXING_BIT_EXT),
                            .usesHeaps = usesHeaps,
                            .mappings = mappings};
  compilation.add(stage, source, place, origin);
}

template <class Info>
ShaderKey keyOfPipeline(Device& device, const void* createInfo) {
  const Info& info = *static_cast<const Info*>(createInfo);
  Compilation compilation = Pipeline::plan(info);
  const Pipeline uncompiled(device, info, compilation);
  return compilation.key(device);
}

// With no create info, it is the key of this build.
ShaderKey keyOfPipeline(Device& device, const VkPipelineCreateInfoKHR* info) {
  if (info == nullptr) return Hasher().hash();
  switch (static_cast<const VkBaseInStructure*>(info->pNext)->sType) {
    case VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO:
      return keyOfPipeline<VkComputePipelineCreateInfo>(device, info->pNext);
    case VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO:
      return keyOfPipeline<VkGraphicsPipelineCreateInfo>(device, info->pNext);
    case VK_STRUCTURE_TYPE_RAY_TRACING_PIPELINE_CREATE_INFO_KHR:
      return keyOfPipeline<VkRayTracingPipelineCreateInfoKHR>(device, info->pNext);
    default: fail(VK_ERROR_UNKNOWN, "a pipeline's key is asked for with a structure that is no pipeline's create info");
  }
}

}  // namespace

template <class Info>
Compilation Pipeline::plan(const Info& info) {
  return {chainedOr(info.pNext, &VkPipelineCreateFlags2CreateInfo::flags, info.flags),
          findInChain<VkPipelineCreationFeedbackCreateInfo>(info.pNext)};
}

Pipeline::Pipeline(Device& device, const VkComputePipelineCreateInfo& info, Compilation& compilation) {
  addStage(stages_[indexOf(info.stage.stage)], device, info, info.stage, 0, compilation);
  compilation.captureInto(captured_);
  claimStages();
}

Pipeline::Pipeline(Device& device, const VkGraphicsPipelineCreateInfo& info, Compilation& compilation)
    : state_(std::make_unique<PartialState>()) {
  for (const VkPipeline library : librariesOf(info)) link(*from(library));
  VkGraphicsPipelineLibraryFlagsEXT subsets = subsetsOf(info, compilation.flags());
  if (stages_[kMesh].shader || hasMeshShader(info, subsets)) subsets &= ~kVertexInputSubset;
  addFixedState(info, subsets, *state_);

  const bool preRasterization = (subsets & kPreRasterizationSubset) != 0;
  const bool fragment = (subsets & kFragmentShaderSubset) != 0 && !state_->discardsPrimitives();
  for (uint32_t i = 0; (preRasterization || fragment) && i < info.stageCount; ++i) {
    const VkPipelineShaderStageCreateInfo& stage = info.pStages[i];
    if (stage.stage == VK_SHADER_STAGE_FRAGMENT_BIT ? fragment : preRasterization)
      addStage(stages_[indexOf(stage.stage)], device, info, stage, i, compilation);
  }

  if (preRasterization) {
    strengthenVertexInputs(stages_[kVertex].robustness.vertexInputs);
  } else if ((subsets & kVertexInputSubset) != 0) {
    strengthenVertexInputs(device.robustness().resolve(info.pNext, nullptr).vertexInputs);
  }
  staticRanges_ = state_->definedRanges();
  omittedRanges_ = state_->omittedRanges();
  compilation.captureInto(captured_);
  claimStages();
}

Pipeline::Pipeline(Device& device, const VkRayTracingPipelineCreateInfoKHR& info, Compilation& compilation) {
  std::vector<const RayStages*> libraries;
  for (const VkPipeline library : librariesIn(info.pLibraryInfo)) libraries.push_back(from(library)->rays());
  rays_ = std::make_unique<RayStages>(info, compilation.flags(), libraries);
  for (uint32_t i = 0; i < info.stageCount; ++i)
    addStage(rays_->stages()[i], device, info, info.pStages[i], i, compilation);
  compilation.whenCompiled([this] { rays_->link(); });
  compilation.captureInto(captured_);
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
  if (!rays_) return;
  // Reports must tell apart the sites of several stages of one kind.
  for (ShaderStage& stage : rays_->stages()) {
    stage.owner = this;
    stage.ownerSerial = nextSerial();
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

VkResult vkCreateRayTracingPipelinesKHR(VkDevice device, VkDeferredOperationKHR operation, VkPipelineCache cache,
                                        uint32_t count, const VkRayTracingPipelineCreateInfoKHR* createInfos,
                                        const VkAllocationCallbacks* allocator, VkPipeline* out) {
  const std::span infos(createInfos, count);
  const auto createAll = [=](std::optional<ParallelFor> joiners) {
    return createCompiled<Pipeline>(device, PipelineCache::from(cache), infos, allocator, out, joiners);
  };
  const auto onlyLooksUp = [](const VkRayTracingPipelineCreateInfoKHR& info) {
    return (Pipeline::plan(info).flags() & VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT) != 0;
  };
  if (std::ranges::all_of(infos, onlyLooksUp))
    return DeferredOperation::notDeferred(operation, createAll(std::nullopt));
  return DeferredOperation::defer(device, operation, createAll);
}

VkResult vkGetRayTracingShaderGroupHandlesKHR(VkDevice, VkPipeline pipeline, uint32_t first, uint32_t count,
                                              size_t size, void* data) {
  const std::vector<ShaderGroup>& groups = Pipeline::from(pipeline)->rays()->shaders().all();
  if (size_t{first} + count > groups.size() || size < count * sizeof(GroupHandle)) {
    fail(VK_ERROR_UNKNOWN, "cannot put the handles of ", count, " shader groups from group ", first, " in ", size,
         " bytes: the pipeline has ", groups.size(), ", and each takes ", sizeof(GroupHandle));
  }
  for (size_t i = 0; i < count; ++i) {
    const GroupHandle handle = handleOf(groups[first + i]);
    std::memcpy(static_cast<std::byte*>(data) + i * sizeof handle, handle.data(), sizeof handle);
  }
  return VK_SUCCESS;
}

// A handle follows from its group's shaders, so a replay gets the same one without being told.
VkResult vkGetRayTracingCaptureReplayShaderGroupHandlesKHR(VkDevice device, VkPipeline pipeline, uint32_t first,
                                                           uint32_t count, size_t size, void* data) {
  return vkGetRayTracingShaderGroupHandlesKHR(device, pipeline, first, count, size, data);
}

// Each thread gets the working memory of a call when it first makes one that deep, so none need be set aside.
VkDeviceSize vkGetRayTracingShaderGroupStackSizeKHR(VkDevice, VkPipeline, uint32_t, VkShaderGroupShaderKHR) {
  return 0;
}

VkResult vkGetPipelineKeyKHR(VkDevice device, const VkPipelineCreateInfoKHR* info, VkPipelineBinaryKeyKHR* key) {
  writeKey(keyOfPipeline(*Device::from(device), info), *key);
  return VK_SUCCESS;
}

void vkDestroyPipeline(VkDevice device, VkPipeline pipeline, const VkAllocationCallbacks* allocator) {
  destroy<Pipeline>(device, pipeline, allocator);
}

}  // extern "C"
}  // namespace tuff::icd
