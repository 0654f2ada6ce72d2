// VK_KHR_pipeline_executable_properties: each stage's bounds checks, and its code.
#include "base/error.h"
#include "base/text.h"
#include "icd/core/enumerate.h"
#include "icd/core/fixed_text.h"
#include "icd/pipeline/pipeline.h"
#include "shader_jit/shader.h"

namespace tuff::icd {
namespace {

struct Statistic {
  const char* name;
  const char* description;
  uint64_t value;
};

struct Listing {
  const char* name;
  const char* description;
  std::string_view text;
};

// A pipeline has one executable for each of its stages.
std::vector<const ShaderStage*> executablesOf(const Pipeline& pipeline) {
  std::vector<const ShaderStage*> stages;
  for (const StageRow& row : kShaderStages) {
    if (pipeline.stage(row.index).shader) stages.push_back(&pipeline.stage(row.index));
  }
  if (pipeline.rays() == nullptr) return stages;
  for (const ShaderStage& stage : pipeline.rays()->stages()) stages.push_back(&stage);
  return stages;
}

// A ray-tracing pipeline can have several stages of a kind, so each gets its number.
std::string executableName(const Pipeline& pipeline, const ShaderStage& stage) {
  const std::string name = nameOf(indexOf(stage.shader->info().stage));
  return pipeline.rays() ? concat(name, " ", &stage - pipeline.rays()->stages().data()) : name;
}

const ShaderBinary& binaryOf(const VkPipelineExecutableInfoKHR& info) {
  const Pipeline& pipeline = *Pipeline::from(info.pipeline);
  const MachineCode* code = executablesOf(pipeline).at(info.executableIndex)->shader->code();
  if (code == nullptr)
    fail(VK_ERROR_UNKNOWN,
         "the pipeline has no machine code: it was created without a capture flag, or executable memory is refused");
  return code->binary;
}

std::string describe(const Robustness& modes) {
  constexpr std::array kNames{"disabled", "robust", "robust2"};
  const auto word = [&](RobustnessMode mode) { return kNames[static_cast<size_t>(mode)]; };
  return concat("storage=", word(modes.storageBuffers), ",uniform=", word(modes.uniformBuffers),
                ",images=", word(modes.images));
}

// Returns whether the text fitted.
bool fill(VkPipelineExecutableInternalRepresentationKHR& out, const Listing& listing) {
  copyText(listing.name, out.name);
  copyText(listing.description, out.description);
  out.isText = VK_TRUE;
  const size_t needed = listing.text.size() + 1;
  out.dataSize = out.pData ? std::min(out.dataSize, needed) : needed;
  if (out.pData != nullptr && out.dataSize != 0) copyText(listing.text, {static_cast<char*>(out.pData), out.dataSize});
  return out.dataSize == needed;
}

}  // namespace

extern "C" {

VkResult vkGetPipelineExecutablePropertiesKHR(VkDevice, const VkPipelineInfoKHR* info, uint32_t* count,
                                              VkPipelineExecutablePropertiesKHR* properties) {
  const Pipeline& pipeline = *Pipeline::from(info->pipeline);
  return enumerate(executablesOf(pipeline), count, properties, [&](auto& out, const ShaderStage* stage) {
    out.stages = stage->shader->info().stage;
    out.subgroupSize = stage->shader->info().subgroupSize;
    copyText(executableName(pipeline, *stage), out.name);
    copyText("Compiled with " + describe(stage->robustness), out.description);
  });
}

VkResult vkGetPipelineExecutableStatisticsKHR(VkDevice, const VkPipelineExecutableInfoKHR* info, uint32_t* count,
                                              VkPipelineExecutableStatisticKHR* statistics) {
  const ShaderBinary& binary = binaryOf(*info);
  const Statistic values[] = {
      {"Uniform checks", "Accesses checked with one scalar compare", binary.checks.uniform},
      {"Affine checks", "Accesses checked with one compare for a whole batch", binary.checks.affine},
      {"Varying checks", "Accesses checked with a vector compare", binary.checks.varying},
      {"Removed checks", "Accesses that need no check, because they cannot be out of bounds", binary.checks.proved},
      {"Unchecked accesses", "Accesses whose robustness mode is disabled", binary.checks.disabled},
      {"Scratch bytes", "Working memory for each thread that runs the shader", binary.scratchBytes},
  };
  return enumerate(values, count, statistics, [](auto& out, const Statistic& statistic) {
    copyText(statistic.name, out.name);
    copyText(statistic.description, out.description);
    out.format = VK_PIPELINE_EXECUTABLE_STATISTIC_FORMAT_UINT64_KHR;
    out.value.u64 = statistic.value;
  });
}

VkResult vkGetPipelineExecutableInternalRepresentationsKHR(
    VkDevice, const VkPipelineExecutableInfoKHR* info, uint32_t* count,
    VkPipelineExecutableInternalRepresentationKHR* representations) {
  const Listings& kept = binaryOf(*info).listings;
  std::vector<Listing> listings{
      {"Tuff IR", "The IR after every pass, with each value's lane shape", kept.form},
      {"LLVM IR", "What LLVM was given", kept.llvmIr},
      {"Assembly", "The machine code", kept.assembly},
  };
  std::erase_if(listings, [](const Listing& listing) { return listing.text.empty(); });

  bool whole = true;
  const VkResult result = enumerate(listings, count, representations,
                                    [&](auto& out, const Listing& listing) { whole &= fill(out, listing); });
  return whole ? result : VK_INCOMPLETE;
}

}  // extern "C"
}  // namespace tuff::icd
