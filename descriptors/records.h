// Descriptors as shaders read them.
//
// A set is a header and then an array of records. Every record has one size, so a mutable descriptor needs no tag and
// no padding, and zero bytes are a null descriptor of every type.
//
// Direct3D games read descriptors as the wrong type. An address has 48 bits, so the two records can overlap such that
// an image is a buffer of size zero, and a buffer is the null texture:
//
//   Byte     0       6       12     16
//   Buffer   address 0       size
//   Image    sampler texture 0
#pragma once

#include <cstddef>
#include <cstdint>

#include "descriptors/texture.h"

namespace tuff {

inline constexpr uint32_t kRecordBytes = 16;

// A uniform or storage buffer, with any dynamic offset already added. An inline uniform block is one of these too,
// pointing to its bytes, which follow it in the set.
struct BufferRecord {
  std::byte* address;
  uint32_t : 32;
  uint32_t size;
};

// An image, a texel buffer, a sampler, or an image and a sampler.
struct ImageRecord {
  static constexpr uint32_t kAddressBits = 48;
  static constexpr uint64_t kAddressMask = (uint64_t{1} << kAddressBits) - 1;
  // The texture is the upper kAddressBits of the eight bytes at this offset. It is a signed distance from kNullTexture,
  // so that zero leads there and a shader need not test for null. Its lowest bits are the texture's shape.
  static constexpr size_t kTextureOffset = 4;
  static constexpr uint64_t kShapeMask = alignof(Texture) - 1;

  // Either may be null.
  static ImageRecord of(const Texture* texture, const Sampler* sampler);

  const Texture& texture() const;
  const Sampler* sampler() const;

  uint64_t samplerAndTexture;
  uint32_t restOfTexture;
  uint32_t bufferSize;  // Zero.
};

// The address of an acceleration structure is the lowest ImageRecord::kAddressBits of its record, as of a buffer of
// size zero.

struct SetHeader {
  // The length of the set's variable-sized binding, which has room for one record even when this is zero.
  alignas(kRecordBytes) uint32_t variableCount;
};

static_assert(sizeof(BufferRecord) == kRecordBytes);
static_assert(sizeof(ImageRecord) == kRecordBytes);
static_assert(offsetof(BufferRecord, size) == offsetof(ImageRecord, bufferSize));
static_assert(sizeof(SetHeader) == kRecordBytes);

// A shader reaches its descriptors through tables. Table N is the memory of set N. Table kMaxDescriptorSets + N is
// that set's dynamic buffers, copied with their offsets added when it was bound.
inline constexpr uint32_t kTableCount = 2 * kMaxDescriptorSets;

// Where the records of one binding lie.
struct BindingLocation {
  uint32_t set;
  uint32_t binding;
  uint32_t table;
  uint32_t offset;  // In bytes, from the start of the table.
  uint32_t count;   // 1 for an inline uniform block.
  bool variableCount;
  bool partiallyBound;  // Or mutable: a record that no invocation uses may be stale, or of another type.
};

}  // namespace tuff
