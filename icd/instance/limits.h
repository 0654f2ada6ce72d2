#pragma once

#include <array>

#include "base/limits.h"
#include "base/vulkan.h"

namespace tuff::icd {

inline constexpr VkSampleCountFlags kSampleCounts = 2 * kMaxSamples - 1;  // Every power of two.
inline constexpr uint32_t kMaxVolumeExtent = 2048;
inline constexpr uint64_t kMaxBufferBytes = uint64_t{1} << 36;
inline constexpr uint32_t kMaxWorkgroups = 65535;  // In each dimension.
inline constexpr uint32_t kMaxRayInvocations = 1 << 30;

// The largest page that Linux may have on this architecture, and so a multiple of this machine's.
#ifdef __aarch64__
inline constexpr uint32_t kPageBytes = 65536;
#else
inline constexpr uint32_t kPageBytes = 4096;
#endif

// Of device memory and of buffers: a cache line, which is also a whole batch of 32-bit values.
inline constexpr uint32_t kMemoryAlignment = 64;
// Of acceleration structures and micromaps, and so of the buffers that hold them.
inline constexpr uint32_t kStructureAlignment = 256;

// Of each type, in a stage or a layout.
inline constexpr uint32_t kMaxDescriptors = 1 << 20;
inline constexpr uint32_t kMaxDynamicBuffers = 64;

// Of the opaque data with which a resource's descriptors are replayed.
inline constexpr uint32_t kCaptureDataBytes = 8;

using Uuid = std::array<uint8_t, VK_UUID_SIZE>;

const VkPhysicalDeviceLimits& limits();

// Names this version of the driver, for all data that only it can read.
Uuid driverUuid();

}  // namespace tuff::icd
