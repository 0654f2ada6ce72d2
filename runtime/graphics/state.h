// The one description of how to draw, which serves pipelines, dynamic state and shader objects.
//
// Each dynamic state is one member, of the type that its command takes, so that it can be copied by offset and size.
// Members that the others make irrelevant may hold anything.
#pragma once

#include <array>
#include <cstdint>
#include <type_traits>

#include "base/limits.h"
#include "base/robustness.h"
#include "base/vulkan.h"

namespace tuff {

class Shader;

// The limits that follow from how the rasterizer works.
inline constexpr uint32_t kSubpixelBits = 8;
inline constexpr uint32_t kSampleLocationBits = 4;  // On a grid of one pixel.
inline constexpr float kMaxPointSize = 256;         // Sizes and widths start at 1, in steps of 1/128.
inline constexpr float kMaxLineWidth = 64;
inline constexpr float kOverestimation = 1.0F / (1 << kSubpixelBits);  // In pixels. It makes up for snapping.
inline constexpr float kMaxExtraOverestimation = 1;
inline constexpr uint32_t kMaxDiscardRectangles = 8;
inline constexpr uint32_t kMaxTessellationLevel = 64;

// Null for a stage that is absent. The shaders must live until the Renderer has been flushed.
struct GraphicsShaders {
  const Shader* vertex = nullptr;
  const Shader* tessellationControl = nullptr;
  const Shader* tessellationEvaluation = nullptr;
  const Shader* geometry = nullptr;
  const Shader* fragment = nullptr;
  const Shader* task = nullptr;
  const Shader* mesh = nullptr;
};

struct VertexAttribute {
  VkFormat format = VK_FORMAT_UNDEFINED;  // Undefined where the location has no description.
  uint32_t binding = 0;
  uint32_t offset = 0;
};

struct VertexBinding {
  VkVertexInputRate rate = VK_VERTEX_INPUT_RATE_VERTEX;
  uint32_t divisor = 1;
};

struct VertexInput {
  std::array<VertexAttribute, kMaxLocations> attributes;  // By location.
  std::array<VertexBinding, kMaxVertexBindings> bindings;
};

struct DepthBias {
  float constantFactor = 0;
  float clamp = 0;
  float slopeFactor = 0;
  enum class Unit : uint32_t { Format, ForceUnorm, Float } unit = Unit::Format;  // VkDepthBiasRepresentationEXT.
  VkBool32 exact = VK_FALSE;
};

// Depth clipping is the opposite of depth clamping, unless the application says otherwise.
enum class DepthClip : uint32_t { Disabled, Enabled, UnlessClamped };

// Where it is not set, depth is clamped to the viewport's range.
struct DepthClampRange {
  VkBool32 isSet = VK_FALSE;
  float min = 0;
  float max = 0;
};

struct PipelineShadingRate {
  VkExtent2D fragmentSize{1, 1};
  std::array<VkFragmentShadingRateCombinerOpKHR, 2> combiners{};  // With the primitive's, and then the attachment's.
};

struct LineStipple {
  uint32_t factor = 1;
  uint32_t pattern = 0xffff;
};

struct StencilOps {
  VkStencilOp fail = VK_STENCIL_OP_KEEP;
  VkStencilOp pass = VK_STENCIL_OP_KEEP;
  VkStencilOp depthFail = VK_STENCIL_OP_KEEP;
  VkCompareOp compare = VK_COMPARE_OP_ALWAYS;
};

struct DepthBounds {
  float min = 0;
  float max = 1;
};

template <class T>
using PerFace = std::array<T, 2>;  // Front, then back.

template <class T>
using PerAttachment = std::array<T, kMaxColorAttachments>;

// A pipeline leaves alone the attachments that it gives no format, even if the render pass has them.
struct UsedAttachments {
  uint32_t colors = ~0U;  // A bit for each.
  VkBool32 depth = VK_TRUE;
  VkBool32 stencil = VK_TRUE;
};

struct GraphicsState {
  GraphicsShaders shaders;

  VertexInput vertexInput;
  std::array<uint32_t, kMaxVertexBindings> vertexStrides{};
  RobustnessMode vertexRobustness = RobustnessMode::Disabled;
  VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
  VkBool32 primitiveRestart = VK_FALSE;

  uint32_t patchControlPoints = 1;
  VkTessellationDomainOrigin domainOrigin = VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT;

  uint32_t viewportCount = 1;
  std::array<VkViewport, kMaxViewports> viewports{};
  std::array<VkRect2D, kMaxViewports> scissors{};
  VkBool32 depthNegativeOneToOne = VK_FALSE;
  VkBool32 depthClamp = VK_FALSE;
  DepthClampRange depthClampRange;
  DepthClip depthClip = DepthClip::UnlessClamped;

  VkBool32 rasterizerDiscard = VK_FALSE;
  uint32_t rasterizationStream = 0;
  VkPolygonMode polygonMode = VK_POLYGON_MODE_FILL;
  VkCullModeFlags cullMode = VK_CULL_MODE_NONE;
  VkFrontFace frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE;
  VkProvokingVertexModeEXT provokingVertex = VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT;
  VkBool32 depthBiasEnable = VK_FALSE;
  DepthBias depthBias;
  float lineWidth = 1;
  VkLineRasterizationModeEXT lineMode = VK_LINE_RASTERIZATION_MODE_DEFAULT_EXT;
  VkBool32 lineStippleEnable = VK_FALSE;
  LineStipple lineStipple;
  VkConservativeRasterizationModeEXT conservativeMode = VK_CONSERVATIVE_RASTERIZATION_MODE_DISABLED_EXT;
  float extraOverestimation = 0;
  PipelineShadingRate shadingRate;

  VkBool32 discardRectangleEnable = VK_FALSE;
  VkDiscardRectangleModeEXT discardRectangleMode = VK_DISCARD_RECTANGLE_MODE_INCLUSIVE_EXT;
  uint32_t discardRectangleCount = kMaxDiscardRectangles;
  std::array<VkRect2D, kMaxDiscardRectangles> discardRectangles{};

  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  VkSampleMask sampleMask = ~0U;
  VkBool32 sampleShading = VK_FALSE;
  float minSampleShading = 0;
  VkBool32 alphaToCoverage = VK_FALSE;
  VkBool32 alphaToOne = VK_FALSE;
  VkBool32 sampleLocationsEnable = VK_FALSE;
  std::array<VkSampleLocationEXT, kMaxSamples> sampleLocations{};

  VkBool32 depthTest = VK_FALSE;
  VkBool32 depthWrite = VK_FALSE;
  VkCompareOp depthCompare = VK_COMPARE_OP_ALWAYS;
  VkBool32 depthBoundsTest = VK_FALSE;
  DepthBounds depthBounds;
  VkBool32 stencilTest = VK_FALSE;
  PerFace<StencilOps> stencilOps;
  PerFace<uint32_t> stencilCompareMask{};
  PerFace<uint32_t> stencilWriteMask{};
  PerFace<uint32_t> stencilReference{};

  VkBool32 logicOpEnable = VK_FALSE;
  VkLogicOp logicOp = VK_LOGIC_OP_COPY;
  PerAttachment<VkBool32> blendEnable{};
  PerAttachment<VkColorBlendEquationEXT> blendEquations{};
  // Replaces the attachment's equation when its operation is an advanced one. Setting an equation must reset it to ADD.
  PerAttachment<VkColorBlendAdvancedEXT> advancedBlends{};
  PerAttachment<VkColorComponentFlags> colorWriteMasks{};
  PerAttachment<VkBool32> colorWriteEnable{1, 1, 1, 1, 1, 1, 1, 1};
  std::array<float, 4> blendConstants{};

  UsedAttachments usedAttachments;
  // The fragment output that each attachment takes, or VK_ATTACHMENT_UNUSED.
  PerAttachment<uint32_t> colorLocations{0, 1, 2, 3, 4, 5, 6, 7};
};

static_assert(std::is_trivially_copyable_v<GraphicsState> && std::is_standard_layout_v<GraphicsState>);

}  // namespace tuff
