// The shaders of random scenes. Compiling is most of a scene's cost, so many scenes share one ShaderPool.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "tools/client/shaders.h"

namespace tuff::client {

// What a fragment shader does. Each is a macro in its source.
enum FragmentTrait : uint8_t {
  kEarlyTests,
  kPostDepthCoverage,
  kDiscards,
  kDemotes,
  kWritesSampleMask,
  kWritesDepth,
  kPromisesGreaterDepth,
  kWritesStencil,
  kPerSample,
  kCentroid,
  kNoPerspective,
  kInterpolatesAtOffset,
  kTakesDerivatives,
  kSamplesArray,
  kSamplesCube,
  kReadsTable,
  kReadsBuiltIns,
  kReadsPrimitiveId,
  kCounts,
  kInterlocks,
  kReadsAttachment,
  kReadsSamples,  // The attachment that it reads is multisampled.
  kDualSource,
  kSkipsOutputs,
  kFetchesTexels,
  kFragmentTraitCount,
};

struct FragmentShader {
  bool has(FragmentTrait trait) const { return (traits >> trait & 1) != 0; }

  uint32_t traits;
  Spirv code;
};

enum VertexShader : uint8_t { kPlainVertices, kClippedVertices, kLayeredVertices, kVertexShaderCount };

// The bindings of set 0.
enum SceneBinding : uint8_t {
  kCountersBinding,
  kTableBinding,
  kArrayBinding,
  kCubeBinding,
  kAttachmentBinding,
  kTexelsBinding
};

inline constexpr uint32_t kSceneCounters = 512;
inline constexpr uint32_t kSceneTableSize = 256;

struct SceneConstants {
  uint32_t salt;
  uint32_t lookup;  // Which sampling instruction to use.
  float textureScale;
  float lod;
  float pointSize;
};

// Fragment outputs 0 and 1 are floats, and 2 is unsigned integers.
struct ShaderPool {
  explicit ShaderPool(uint32_t seed);

  std::array<Spirv, kVertexShaderCount> vertex;
  Spirv control;
  Spirv evaluation;
  Spirv geometry;  // It takes triangles, which is also what `evaluation` makes.
  std::vector<FragmentShader> fragment;
};

// Such as "EARLY_TESTS DISCARDS".
std::string describeTraits(uint32_t traits);

}  // namespace tuff::client
