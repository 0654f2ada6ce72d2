// A random scene, as plain values: render passes, their draws, and some transfers.
#pragma once

#include <array>
#include <optional>
#include <variant>
#include <vector>

#include "conformance/driver/random_scene_shaders.h"

namespace tuff::client {

inline constexpr uint32_t kSceneColors = 3;
inline constexpr uint32_t kSceneViewports = 2;
inline constexpr uint32_t kSceneQueries = 64;

template <class T>
using PerColor = std::array<T, kSceneColors>;

// Each dynamic state is one member with no padding, so that it can be compared and copied as bytes.
struct DrawState {
  struct DepthBias {
    float constant;
    float clamp;
    float slope;
  };

  struct StencilOps {
    VkStencilOp fail;
    VkStencilOp pass;
    VkStencilOp depthFail;
    VkCompareOp compare;
  };

  VkPrimitiveTopology topology;
  VkBool32 primitiveRestart;
  uint32_t patchControlPoints;
  VkTessellationDomainOrigin domainOrigin;
  std::array<VkViewport, kSceneViewports> viewports;
  std::array<VkRect2D, kSceneViewports> scissors;
  VkBool32 negativeOneToOne;
  VkBool32 depthClamp;
  VkBool32 rasterizerDiscard;
  VkPolygonMode polygonMode;
  VkCullModeFlags cullMode;
  VkFrontFace frontFace;
  VkBool32 depthBiasEnable;
  DepthBias depthBias;
  float lineWidth;
  VkProvokingVertexModeEXT provokingVertex;
  VkLineRasterizationModeEXT lineMode;
  VkBool32 stippleEnable;
  uint32_t stipplePattern;
  VkConservativeRasterizationModeEXT conservativeMode;
  VkExtent2D fragmentSize;
  VkSampleCountFlagBits samples;
  VkSampleMask sampleMask;
  VkBool32 sampleShading;
  VkBool32 alphaToCoverage;
  VkBool32 alphaToOne;
  VkBool32 sampleLocationsEnable;
  std::array<VkSampleLocationEXT, 16> sampleLocations;
  VkBool32 depthTest;
  VkBool32 depthWrite;
  VkCompareOp depthCompare;
  VkBool32 boundsTest;
  std::array<float, 2> bounds;
  VkBool32 stencilTest;
  std::array<StencilOps, 2> stencilOps;  // Front and back.
  uint32_t stencilCompareMask;
  uint32_t stencilWriteMask;
  uint32_t stencilReference;
  VkBool32 logicOpEnable;
  VkLogicOp logicOp;
  PerColor<VkBool32> blendEnable;
  PerColor<VkColorBlendEquationEXT> equations;
  PerColor<VkColorComponentFlags> writeMasks;
  PerColor<VkBool32> writeEnable;
  std::array<float, 4> blendConstants;
};

struct SceneVertex {
  std::array<float, 4> position;
  std::array<float, 4> color;
};

struct SceneDraw {
  VertexShader vertexShader;
  bool geometryShader;
  std::optional<uint32_t> fragmentShader;  // In the pool.
  DrawState state;
  bool swapsOutputs;  // The first two attachments take each other's.
  SceneConstants constants;

  uint32_t firstVertex;
  std::optional<uint32_t> firstIndex;
  uint32_t count;
  uint32_t instances;

  bool tessellates() const { return state.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST; }
};

struct SceneClear {
  VkClearAttachment attachment;
  VkClearRect rect;
};

struct SceneBarrier {};

// Ends the occlusion query, or begins the next.
struct SceneQuery {};

using SceneStep = std::variant<SceneDraw, SceneClear, SceneBarrier, SceneQuery>;

struct SceneAttachment {
  bool clears;
  bool discards;
  VkResolveModeFlagBits resolve;
  VkClearValue clearValue;
};

struct ScenePass {
  VkRect2D area;
  PerColor<SceneAttachment> colors;
  SceneAttachment depthStencil;
  std::vector<SceneStep> steps;
};

struct SceneTexture {
  VkFormat format;
  VkExtent2D size;
  uint32_t levels;
  VkSamplerCreateInfo sampler;
};

// From the first level of the array texture to an image of its own.
struct SceneBlit {
  VkFormat format;
  VkExtent2D size;
  std::array<VkOffset3D, 2> source;
  VkFilter filter;
};

struct Scene {
  uint32_t seed;
  VkExtent2D size;
  uint32_t layers;
  uint32_t viewMask;
  VkSampleCountFlagBits samples;
  PerColor<VkFormat> colorFormats;  // Any may be undefined,
  VkFormat depthStencilFormat;      // and so may this.
  SceneTexture array;
  SceneTexture cube;
  std::vector<SceneVertex> vertices;
  std::vector<uint16_t> indices;
  std::vector<ScenePass> passes;
  std::vector<SceneBlit> blits;
};

Scene makeRandomScene(uint32_t seed, const ShaderPool& shaders);

// A line for the attachments, and one for each draw.
std::string describe(const Scene& scene, const ShaderPool& shaders);

}  // namespace tuff::client
