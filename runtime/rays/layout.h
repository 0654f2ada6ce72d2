// The bytes of acceleration structures and micromaps. docs/acceleration_structures.md describes them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "base/arithmetic.h"
#include "shader_jit/ray_query.h"

namespace tuff::bvh {

// Raise it with any change to this file's layouts, or to the serialized form.
inline constexpr uint32_t kFormatVersion = 1;
inline constexpr uint64_t kMagic = 0x0048'5642'6666'7554 | uint64_t{kFormatVersion} << 56;

inline constexpr uint32_t kWidth = 8;      // Children of a node.
inline constexpr uint32_t kMaxDepth = 12;  // Nodes from the root to a leaf.
inline constexpr uint32_t kMaxPrimitives = (1U << 28) - 1;

enum class Kind : uint32_t { Empty, Triangles, Boxes, Instances, Micromap };

// A child is a node's index, or a leaf: up to eight primitives in a row.
inline constexpr uint32_t kLeafBit = 1U << 31;
inline constexpr uint32_t kNoChild = ~0U;

constexpr bool isLeaf(uint32_t child) { return (child & kLeafBit) != 0; }
constexpr uint32_t leafChild(uint32_t first, uint32_t count) { return kLeafBit | first << 3 | (count - 1); }
constexpr uint32_t firstOf(uint32_t leaf) { return (leaf & ~kLeafBit) >> 3; }
constexpr uint32_t countOf(uint32_t leaf) { return (leaf & 7) + 1; }

using Children = std::array<uint32_t, kWidth>;

// Absent children come last. They, and children with nothing to hit, reach from +infinity to -infinity.
struct Node {
  std::array<std::array<float, kWidth>, 6> planes;  // Lower x, upper x, lower y, and so on.
  Children children;
};
static_assert(sizeof(Node) == 224);

// A primitive's geometry word is the geometry's index and these.
inline constexpr uint32_t kGeometryIndexMask = (1U << 24) - 1;
inline constexpr uint32_t kOpaqueGeometry = 1U << 24;
inline constexpr uint32_t kMicromapGeometry = 1U << 25;

// A leaf of n triangles is rows of n words: nine of coordinates, by vertex, and then these two.
inline constexpr uint32_t kGeometryRow = 9;
inline constexpr uint32_t kPrimitiveRow = 10;
inline constexpr uint32_t kTriangleWords = 11;

// Its bounds are in its parent.
struct Box {
  uint32_t geometry;
  uint32_t primitive;
};

struct Instance {
  RayInstance shaderView;
  uint16_t mask;
  uint16_t flags;      // VkGeometryInstanceFlagsKHR.
  uint64_t structure;  // The only address in a top-level structure.
  uint64_t reserved;
};
static_assert(sizeof(Instance) == 128);

// Where a structure has micromaps, one of these for each geometry follows the header, and then an int32_t for each
// triangle: its index in the micromap, or a special one.
struct GeometryMicromap {
  uint64_t micromap;
  uint64_t firstTriangle;
};

// In a micromap these follow the header, and the states follow them.
struct MicromapTriangle {
  uint64_t offset;  // Of its states, from the header.
  uint32_t level;
  uint32_t bitsPerState;

  constexpr uint64_t bytes() const { return divideRoundingUp(uint64_t{bitsPerState} << 2 * level, 8); }
};

constexpr uint32_t leafCapacity(Kind kind) { return kind == Kind::Triangles ? 8 : 1; }

constexpr uint64_t primitiveBytes(Kind kind) {
  if (kind == Kind::Triangles) return kTriangleWords * sizeof(float);
  return kind == Kind::Boxes ? sizeof(Box) : sizeof(Instance);
}

struct Header {
  uint64_t magic = kMagic;
  uint64_t size = sizeof(Header);
  uint64_t leavesOffset = 0;
  uint64_t nodesOffset = 0;  // Nodes come last, so a vector load may run past a leaf. The root is the first.
  Kind kind = Kind::Empty;
  uint32_t primitiveCount = 0;  // With the inactive ones.
  uint32_t nodeCount = 0;
  uint32_t geometryCount = 0;
  uint32_t hasMicromaps = 0;
  uint32_t isOpaque = 0;  // Whether every geometry is, and none has a micromap.
  uint64_t reserved = 0;

  bool operator==(const Header&) const = default;

  constexpr uint64_t micromapIndicesOffset() const { return sizeof(Header) + geometryCount * sizeof(GeometryMicromap); }

  // Sets the offsets and the size of a tree from its counts.
  constexpr void layOut() {
    leavesOffset = sizeof(Header);
    if (hasMicromaps != 0) leavesOffset = alignUp(micromapIndicesOffset() + primitiveCount * sizeof(int32_t), 64);
    nodesOffset = alignUp(leavesOffset + primitiveCount * primitiveBytes(kind), 64);
    size = nodesOffset + nodeCount * sizeof(Node);
  }

  template <class T>
  const T* at(uint64_t offset) const {
    return reinterpret_cast<const T*>(reinterpret_cast<const std::byte*>(this) + offset);
  }
  template <class T>
  T* at(uint64_t offset) {
    return reinterpret_cast<T*>(reinterpret_cast<std::byte*>(this) + offset);
  }
};
static_assert(sizeof(Header) == 64);

inline constexpr Header kEmptyHeader;

// A null address, and memory in which nothing was built, give an empty structure.
inline const Header& headerAt(const void* address) {
  const auto* header = static_cast<const Header*>(address);
  return header != nullptr && header->magic == kMagic ? *header : kEmptyHeader;
}

inline const Header& headerAt(uint64_t address) { return headerAt(reinterpret_cast<const void*>(address)); }

}  // namespace tuff::bvh
