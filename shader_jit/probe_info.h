// What TUFF_CHECK has added to a shader. It is made before the tiers part, so both have the same.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "shader_jit/access_monitor.h"

namespace tuff {

// The types of descriptor that a shader can tell apart.
enum class DescriptorClass : uint8_t {
  None,
  Sampler,
  CombinedSampler,
  SampledImage,
  StorageImage,
  InputAttachment,
  UniformTexelBuffer,
  StorageTexelBuffer,
  UniformBuffer,
  StorageBuffer,
  AccelerationStructure,
};

// All that is constant about one call of a ProbeRoutine.
struct Probe {
  enum Target : uint8_t { kMemory, kSharedMemory, kTexelBuffer, kImage, kDescriptor, kFence };

  enum Flag : uint32_t {
    kReads = 1 << 0,
    kWrites = 1 << 1,
    kIsAtomic = 1 << 2,
    kUpdates = 1 << 3,  // What it writes depends on what was there.
    kAcquires = 1 << 4,
    kReleases = 1 << 5,
    kIsDeviceWide = 1 << 6,      // It acquires or releases beyond its workgroup.
    kWaitsForSubgroup = 1 << 7,  // Of a fence.
    kMaySynchronize = 1 << 8,    // Of an atomic: it may order other accesses, by itself or with a fence.
    kAcquiresByItself = 1 << 9,  // It is coherent in the older memory model, which has no need of an acquire.
    kIsOnlyRead = 1 << 10,       // The shader writes nothing through its binding.
    kIsNotRecorded = 1 << 11,    // It is compared with earlier writes, and later ones do not learn of it.
    kHasFixedAddress = 1 << 12,  // Every invocation of a command has the same.
    kIsDeviceAddress = 1 << 13,  // It may lie in no buffer.
    kIsInBuffer = 1 << 14,       // Its descriptor lies in a descriptor buffer or a heap.
    kHasImplicitLod = 1 << 15,   // Of a sample. One that has neither of these may reach any level.
    kHasExplicitLod = 1 << 16,
  };

  static constexpr uint32_t kNoTable = UINT32_MAX;

  uint32_t site = 0;
  uint32_t flags = 0;
  uint32_t table = kNoTable;  // Of its descriptor, where every invocation has the same one.
  uint32_t offset = 0;        // Of that record in its table, or of a shared variable in the workgroup's memory.
  Target target = kMemory;
  uint8_t elementBytes = 4;  // An access is consecutive elements of 1, 2 or 4 bytes.
  uint8_t elements = 1;
  uint8_t shape = 0;  // The TextureShape of an image's descriptor.
  DescriptorClass descriptor = DescriptorClass::None;
  uint8_t unused = 0;
  uint16_t ownStride = 0;  // Of a buffer's array, where each invocation keeps to the element of its global ID.

  bool has(uint32_t anyOf) const { return (flags & anyOf) != 0; }
  uint32_t bytes() const { return uint32_t{elementBytes} * elements; }

  bool operator==(const Probe&) const = default;
};

struct ProbeInfo {
  std::vector<AccessSite> sites;
  std::vector<Probe> probes;

  bool isEmpty() const { return sites.empty(); }
};

}  // namespace tuff
