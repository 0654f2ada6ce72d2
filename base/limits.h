// The limits that shape data structures in more than one layer.
#pragma once

#include <cstdint>

namespace tuff {

// Invocations in a batch on every CPU, and in a subgroup unless another size is asked for.
inline constexpr uint32_t kLanes = 16;
inline constexpr uint32_t kMinSubgroupSize = 4;
inline constexpr uint32_t kMaxSubgroupSize = 64;

// One bit for each lane of a batch.
using LaneBits = uint16_t;
inline constexpr LaneBits kAllLanes = 0xffff;

// The most that an image, or a range that 32-bit offsets reach, has: an offset fits a gather's signed 32 bits.
inline constexpr uint64_t kMaxResourceBytes = uint64_t{1} << 31;

// This much can be read before and after each allocation of device memory, so a routine may load a whole vector around
// the texels or vertices that it needs.
inline constexpr uint32_t kMemoryPadding = 64;

inline constexpr uint32_t kMaxDescriptorSets = 32;
inline constexpr uint32_t kMaxPushConstantBytes = 256;
inline constexpr uint32_t kMaxSharedBytes = 65536;
inline constexpr uint32_t kMaxWorkgroupInvocations = 1024;

inline constexpr uint32_t kMaxImageLevels = 15;
inline constexpr uint32_t kMaxImageExtent = 1 << (kMaxImageLevels - 1);
inline constexpr uint32_t kMaxImageLayers = 2048;
inline constexpr uint32_t kMaxSamples = 16;

inline constexpr uint32_t kMaxLocations = 32;
inline constexpr uint32_t kMaxVertexBindings = 32;
inline constexpr uint32_t kMaxClipDistances = 8;
inline constexpr uint32_t kMaxPatchVertices = 32;
inline constexpr uint32_t kMaxFeedbackBuffers = 4;
inline constexpr uint32_t kMaxVertexStreams = 4;
inline constexpr uint32_t kMaxViewports = 16;
inline constexpr uint32_t kMaxColorAttachments = 8;

}  // namespace tuff
