// Descriptors as shaders read them.
//
// A set is a header and then an array of records. Every record has one size, so a mutable descriptor needs no tag and
// no padding, and zero bytes are a null descriptor of every type. Descriptor buffers and heaps hold the same records.
//
// Direct3D games read descriptors as the wrong type. An address has 48 bits, so the records can overlap such that all
// but a buffer have a size of zero, and a buffer has no shape:
//
//   Byte          0       6             8      12   16
//   Buffer        address 0             excess size
//   Image         sampler shape, texture       0
//   Texel buffer  address shape, format texels 0
#pragma once

#include <cstddef>
#include <cstdint>

#include "descriptors/texture.h"

namespace tuff {

struct Format;

inline constexpr uint32_t kRecordBytes = 16;

// A uniform or storage buffer, with any dynamic offset already added. An inline uniform block in a set is one of these
// too, pointing to its bytes, which follow it.
struct BufferRecord {
  static constexpr uint32_t kExcessShift = 16;

  BufferRecord() = default;
  // A null address or an empty range gives a null descriptor.
  BufferRecord(std::byte* start, uint64_t range);

  uint64_t range() const { return size == 0 ? 0 : size + (uint64_t{excess} << kExcessShift); }

  std::byte* address;
  uint32_t excess;  // What the range has beyond `size`. Only a shader with 64-bit offsets looks at it.
  uint32_t size;    // The range, or a little under kMaxResourceBytes where the range is more than that.
};

// An image, a sampler, or an image and a sampler.
struct ImageRecord {
  static constexpr uint32_t kAddressBits = 48;
  static constexpr uint64_t kAddressMask = (uint64_t{1} << kAddressBits) - 1;
  // The texture is the upper kAddressBits of the eight bytes at this offset. It is a signed distance from kNullTexture,
  // so that zero leads there and a shader need not test for null. Its lowest bits are the code of its shape.
  static constexpr size_t kTextureOffset = 4;
  static constexpr uint64_t kShapeMask = 7;

  static constexpr uint32_t codeOf(TextureShape shape) { return static_cast<uint32_t>(shape) + 1; }

  // Either may be null.
  static ImageRecord of(const Texture* texture, const Sampler* sampler);

  const Texture& texture() const;  // The null texture, where this is another kind of record.
  const Sampler* sampler() const;

  uint64_t samplerAndTexture;
  uint32_t restOfTexture;
  uint32_t bufferSize;  // Zero.
};

// It is complete in itself, because a program may make any number of them, and never says when it is done with one.
struct TexelBufferRecord {
  // Above the address lie the code of the shape, the size of a texel up to kTexelBytesMask, and the format's row.
  static constexpr uint32_t kTexelBytesShift = ImageRecord::kAddressBits + 3;
  static constexpr uint32_t kTexelBytesMask = 15;
  static constexpr uint32_t kFormatShift = kTexelBytesShift + 4;

  // Holds the whole texels among `bytes`. A null address gives a null descriptor.
  static TexelBufferRecord of(VkFormat format, std::byte* address, uint64_t bytes);

  // The bits above the address, in a record of that format.
  static uint64_t tagOf(VkFormat format);

  bool isTexelBuffer() const;
  std::byte* address() const { return reinterpret_cast<std::byte*>(addressAndFormat & ImageRecord::kAddressMask); }
  const Format& format() const;

  uint64_t addressAndFormat;
  uint32_t texels;
  uint32_t bufferSize;  // Zero.
};

// As a buffer of size zero. Null gives a null descriptor.
BufferRecord accelerationStructureRecord(std::byte* address);

struct SetHeader {
  // The length of the set's variable-sized binding, which has room for one record even when this is zero.
  alignas(kRecordBytes) uint32_t variableCount;
};

static_assert(sizeof(BufferRecord) == kRecordBytes);
static_assert(sizeof(ImageRecord) == kRecordBytes);
static_assert(sizeof(TexelBufferRecord) == kRecordBytes);
static_assert(offsetof(BufferRecord, size) == offsetof(ImageRecord, bufferSize));
static_assert(offsetof(BufferRecord, size) == offsetof(TexelBufferRecord, bufferSize));
static_assert(alignof(Texture) > ImageRecord::kShapeMask);
static_assert(sizeof(SetHeader) == kRecordBytes);

// A shader holds a descriptor as the address of its record. Where there is no record, as for an embedded sampler, it
// holds what the record would point to, with kBareRecord set. For a buffer it sets kUnboundedRecord too.
inline constexpr uint64_t kBareRecord = uint64_t{1} << 63;
inline constexpr uint64_t kUnboundedRecord = uint64_t{1} << 62;

enum class DescriptorHeap : uint8_t { Resources, Samplers };
inline constexpr uint32_t kHeapCount = 2;

// A shader reaches its descriptors through tables. Table N is the memory of set N. Table kMaxDescriptorSets + N is
// that set's dynamic buffers, copied with their offsets added when it was bound. The heaps follow, and then their ends.
inline constexpr uint32_t kFirstHeapTable = 2 * kMaxDescriptorSets;
inline constexpr uint32_t kTableCount = kFirstHeapTable + 2 * kHeapCount;

constexpr uint32_t tableOf(DescriptorHeap heap) { return kFirstHeapTable + static_cast<uint32_t>(heap); }

// The entry that says where a heap or a descriptor buffer ends. A set in a descriptor buffer has no dynamic buffers.
constexpr uint32_t endOfTable(uint32_t table) {
  return table + (table < kFirstHeapTable ? kMaxDescriptorSets : kHeapCount);
}

// The most that a shader reaches of a heap, or of a descriptor buffer through one set.
inline constexpr uint32_t kMaxTableBytes = 1 << 30;

// To the compiler, the heaps are the bindings of this set, and an element is an offset in bytes.
inline constexpr uint32_t kHeapSet = kMaxDescriptorSets;

// Where the records of one binding lie.
struct BindingLocation {
  uint32_t set;
  uint32_t binding;
  uint32_t table;
  uint32_t offset;  // In bytes, from the start of the table.
  uint32_t count;   // 1 for an inline uniform block.
  bool variableCount;
  bool partiallyBound;  // Or mutable: a record that no invocation uses may be stale, or of another type.
  // The table is a descriptor buffer or a heap. It has no header, and a variable count reaches to its end.
  bool isInBuffer = false;
  uint32_t stride = kRecordBytes;
  uint32_t inlineBytes = 0;  // Of an inline uniform block in a descriptor buffer, which has no record.
};

}  // namespace tuff
