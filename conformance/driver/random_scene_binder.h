// Gives a command buffer the shaders and the state of a random scene's draws.
#pragma once

#include "base/vulkan.h"
#include "conformance/driver/random_scene.h"
#include "conformance/driver/random_scene_dice.h"
#include "tools/client/device.h"

namespace tuff::client {

inline constexpr VkPushConstantRange kSceneConstants{VK_SHADER_STAGE_ALL, 0, sizeof(SceneConstants)};

struct SceneLayout {
  VkDescriptorSetLayout set;
  VkPipelineLayout pipeline;
};

struct ShaderModule {
  ShaderModule(const Device& device, VkShaderStageFlagBits of, const Spirv& words);

  VkShaderStageFlagBits stage;
  Spirv code;
  Owned<VkShaderModule> handle;
};

// A ShaderPool on one device.
struct ShaderModules {
  ShaderModules(const Device& device, const ShaderPool& pool);

  std::vector<const ShaderModule*> usedBy(const SceneDraw& draw) const;

  std::vector<ShaderModule> vertex;
  ShaderModule control;
  ShaderModule evaluation;
  ShaderModule geometry;
  std::vector<ShaderModule> fragment;
};

enum class BindingStyle : uint8_t {
  // Each draw has a pipeline with all of its state.
  Static,
  // Any state may be dynamic, and is set before or after the bind, or not at all where it still holds. Structures are
  // null where they may be, and other pipelines are bound in between. Some draws have libraries or shader objects.
  Mixed,
};

// It owns the pipelines and the shader objects, so it must outlive the command buffer's work.
class StateBinder {
 public:
  StateBinder(const Device& device, const ShaderModules& shaders, SceneLayout layout, const Scene& scene,
              BindingStyle style);

  void prepare(VkCommandBuffer commands, const SceneDraw& draw);

 private:
  using StateSet = uint64_t;  // A bit for each row of the table of dynamic states.

  StateSet chooseDynamic();
  void set(VkCommandBuffer commands, StateSet states, const DrawState& values);
  void bind(VkCommandBuffer commands, const SceneDraw& draw, StateSet dynamic, bool hasAttachments);
  void bindShaderObjects(VkCommandBuffer commands, const SceneDraw& draw);
  VkPipeline create(const VkGraphicsPipelineCreateInfo& info);
  VkPipeline createFromLibraries(const VkGraphicsPipelineCreateInfo& whole);

  const Device& device_;
  const ShaderModules& shaders_;
  SceneLayout layout_;
  const Scene& scene_;
  BindingStyle style_;
  Dice dice_;
  std::vector<Owned<VkPipeline>> pipelines_;
  std::vector<Owned<VkShaderEXT>> objects_;
  DrawState lastSet_{};
  StateSet stillSet_ = 0;  // Those of lastSet_ that no pipeline has overwritten.
};

}  // namespace tuff::client
