#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tools/client/device.h"
#include "tools/client/shaders.h"

namespace tuff::client {

// Every pipeline's layout has this many bytes of push constants, for all stages.
inline constexpr uint32_t kPushConstantSize = 128;

// One stage: GLSL or SPIR-V, and how to specialize it. An empty one leaves the stage out.
struct Shader {
  Shader() = default;
  Shader(const char* source) : glsl(source) {}
  Shader(std::string source) : glsl(std::move(source)) {}
  Shader(Spirv words) : spirv(std::move(words)) {}

  // The constants have IDs from zero.
  Shader withConstants(std::vector<uint32_t> values) const;
  // Extends the stage's VkPipelineShaderStageCreateInfo.
  Shader withNext(const void* structure) const;

  std::string glsl;
  Spirv spirv;
  std::vector<uint32_t> constants;
  const void* next = nullptr;
};

struct ComputeOptions {
  Shader shader;
  std::vector<VkDescriptorSetLayout> sets;
  VkPipelineCreateFlags flags = 0;
  const void* next = nullptr;
  VkPipelineCache cache = VK_NULL_HANDLE;
};

inline constexpr VkColorComponentFlags kAllComponents = 0xf;

struct GraphicsOptions {
  Shader vertex;
  Shader tessellationControl;
  Shader tessellationEvaluation;
  Shader geometry;
  Shader task;
  Shader mesh;
  Shader fragment;
  std::vector<VkDescriptorSetLayout> sets;

  std::vector<VkVertexInputBindingDescription> vertexBindings;
  std::vector<VkVertexInputAttributeDescription> vertexAttributes;
  VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
  bool primitiveRestart = false;
  uint32_t patchControlPoints = 3;
  VkCullModeFlags cullMode = VK_CULL_MODE_NONE;
  VkFrontFace frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE;

  std::vector<VkFormat> colorFormats{VK_FORMAT_R8G8B8A8_UNORM};
  VkFormat depthStencilFormat = VK_FORMAT_UNDEFINED;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  std::optional<VkCompareOp> depthTest;
  bool depthWrite = true;
  std::optional<VkStencilOpState> stencil;                                      // For both faces.
  VkPipelineColorBlendAttachmentState blend{.colorWriteMask = kAllComponents};  // For every attachment.
  std::vector<VkDynamicState> dynamicStates;                                    // Besides the viewport and the scissor.

  VkRenderPass renderPass = VK_NULL_HANDLE;  // Without one, the pipeline is for dynamic rendering.
  uint32_t subpass = 0;
  VkPipelineCreateFlags flags = 0;
  const void* next = nullptr;
  VkPipelineCache cache = VK_NULL_HANDLE;

  // Has the last word on the structures that the options above fill.
  std::function<void(struct GraphicsState&)> customize;
};

struct GraphicsState {
  VkPipelineVertexInputStateCreateInfo vertexInput;
  VkPipelineInputAssemblyStateCreateInfo inputAssembly;
  VkPipelineTessellationStateCreateInfo tessellation;
  VkPipelineViewportStateCreateInfo viewport;
  VkPipelineRasterizationStateCreateInfo rasterization;
  VkPipelineMultisampleStateCreateInfo multisample;
  VkPipelineDepthStencilStateCreateInfo depthStencil;
  VkPipelineColorBlendStateCreateInfo colorBlend;
  VkPipelineDynamicStateCreateInfo dynamic;
  VkPipelineRenderingCreateInfo rendering;
  VkGraphicsPipelineCreateInfo pipeline;
};

// A pipeline with a layout of its own.
class Pipeline {
 public:
  static Pipeline compute(const Device& device, const ComputeOptions& options);
  static Pipeline graphics(const Device& device, const GraphicsOptions& options);

  operator VkPipeline() const { return handle_; }
  VkPipelineLayout layout() const { return layout_; }
  VkPipelineBindPoint bindPoint() const { return bindPoint_; }

 private:
  Pipeline(const Device& device, VkPipelineBindPoint bindPoint, const std::vector<VkDescriptorSetLayout>& sets);

  VkPipelineBindPoint bindPoint_;
  Owned<VkPipelineLayout> layout_;
  Owned<VkPipeline> handle_;
};

Owned<VkPipelineCache> createPipelineCache(const Device& device, const std::vector<char>& data = {});
std::vector<char> pipelineCacheData(const Device& device, VkPipelineCache cache);

// Covers the viewport when drawn with three vertices, and gives location 0 a vec2 that runs from 0 to 1 across it.
inline constexpr const char* kFullScreenTriangle = R"(
  layout(location = 0) out vec2 uv;
  void main() {
    uv = vec2(gl_VertexIndex << 1 & 2, gl_VertexIndex & 2);
    gl_Position = vec4(uv * 2 - 1, 0, 1);
  })";

// The same factors and operation for colour and alpha.
constexpr VkPipelineColorBlendAttachmentState blending(VkBlendFactor source, VkBlendFactor destination,
                                                       VkBlendOp op = VK_BLEND_OP_ADD) {
  return {VK_TRUE, source, destination, op, source, destination, op, kAllComponents};
}

}  // namespace tuff::client
