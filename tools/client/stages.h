// What the kinds of pipeline share.
#pragma once

#include <list>

#include "tools/client/pipeline.h"

namespace tuff::client {

// The stages of one pipeline, and all that their create-infos point to.
class Stages {
 public:
  explicit Stages(VkDevice device) : device_(device) {}

  void add(VkShaderStageFlagBits stage, const Shader& shader) {
    if (shader.glsl.empty() && shader.spirv.empty()) return;
    Storage& storage = storage_.emplace_back();
    storage.module = createModule(shader.glsl.empty() ? shader.spirv : compileGlsl(stage, shader.glsl));
    for (uint32_t id = 0; id < shader.constants.size(); ++id) storage.entries.push_back({id, id * 4, 4});
    storage.specialization = {countOf(storage.entries), storage.entries.data(), shader.constants.size() * 4,
                              shader.constants.data()};
    infos_.push_back({.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                      .pNext = shader.next,
                      .stage = stage,
                      .module = storage.module,
                      .pName = "main",
                      .pSpecializationInfo = shader.constants.empty() ? nullptr : &storage.specialization});
  }

  const std::vector<VkPipelineShaderStageCreateInfo>& infos() const { return infos_; }

 private:
  struct Storage {
    Owned<VkShaderModule> module;
    std::vector<VkSpecializationMapEntry> entries;
    VkSpecializationInfo specialization;
  };

  Owned<VkShaderModule> createModule(const Spirv& words) const {
    return {
        device_, vkCreateShaderModule, vkDestroyShaderModule,
        VkShaderModuleCreateInfo{
            .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = words.size() * 4, .pCode = words.data()}};
  }

  VkDevice device_;
  std::list<Storage> storage_;
  std::vector<VkPipelineShaderStageCreateInfo> infos_;
};

// It has kPushConstantSize bytes of push constants, for all stages.
Owned<VkPipelineLayout> createPipelineLayout(VkDevice device, const std::vector<VkDescriptorSetLayout>& sets);

}  // namespace tuff::client
