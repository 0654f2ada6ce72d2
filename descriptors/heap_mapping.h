// How a shader's bindings map to the descriptor heaps: VkDescriptorSetAndBindingMappingEXT, as plain data that has no
// pointers and no padding, and so can be hashed and saved.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace tuff {

// A copy of a Sampler, with zeros in its padding and after it.
using SamplerBytes = std::array<std::byte, 128>;
inline constexpr uint32_t kSamplerAlignment = 16;

// Where an index or an address is read from.
struct MappedValue {
  enum Source : uint32_t {
    None,  // It is zero.
    PushData,
    ShaderRecord,
    Indirect,       // From `indirectOffset` past the address that the push data has at `offset`.
    IndirectArray,  // The same, and each element of the mapping has its own.
  };

  Source source = None;
  uint32_t offset = 0;
  uint32_t indirectOffset = 0;
};

// An offset into a heap: offset + index * indexStride + element * arrayStride.
struct HeapPlace {
  uint32_t offset = 0;
  uint32_t arrayStride = 0;
  uint32_t indexStride = 0;
  MappedValue index;
};

struct HeapMapping {
  // What backs the bindings.
  enum Backing : uint32_t {
    Descriptors,   // Those at `place`.
    HeapData,      // The bytes at `place`.
    PushData,      // From `address.offset` on.
    ShaderRecord,  // The same.
    Address,       // What `address` points to.
  };

  uint32_t set = 0;
  uint32_t firstBinding = 0;
  uint32_t bindingCount = 0;
  uint32_t resourceMask = 0;  // VkSpirvResourceTypeFlagsEXT.
  Backing backing = Descriptors;
  HeapPlace place;
  MappedValue address;

  // Of a combined image sampler.
  HeapPlace samplerPlace;
  uint32_t packsIndices = 0;  // Whether the index of `place` holds the sampler's in its upper bits.

  uint32_t embedsSampler = 0;
  SamplerBytes embeddedSampler{};
};

static_assert(std::has_unique_object_representations_v<HeapMapping>);

}  // namespace tuff
