// What the search of one ray and that of a packet share, for *.simd.cpp files.
#pragma once

#include <tuple>

#include "base/vulkan.h"
#include "runtime/rays/intersection.h"
#include "runtime/rays/layout.h"

namespace tuff::bvh {

// SPIR-V's RayFlags, and two more that come of an instance.
enum RayFlag : uint32_t {
  kOpaque = 0x1,
  kNoOpaque = 0x2,
  kTerminateOnFirstHit = 0x4,
  kCullBackFacing = 0x10,
  kCullFrontFacing = 0x20,
  kCullOpaque = 0x40,
  kCullNoOpaque = 0x80,
  kSkipTriangles = 0x100,
  kSkipBoxes = 0x200,
  kForceTwoStates = 0x400,
  kFlipFacing = 0x10000,
  kDisableMicromaps = 0x20000,
};

TUFF_INLINE uint32_t flagsWithin(const Instance& instance, uint32_t rayFlags) {
  uint32_t flags = rayFlags & (kFlipFacing - 1);
  if (instance.flags == 0) return flags;
  const auto has = [&](uint32_t flag) { return (instance.flags & flag) != 0; };
  if (has(VK_GEOMETRY_INSTANCE_TRIANGLE_FACING_CULL_DISABLE_BIT_KHR)) flags &= ~(kCullBackFacing | kCullFrontFacing);
  if (has(VK_GEOMETRY_INSTANCE_TRIANGLE_FLIP_FACING_BIT_KHR)) flags |= kFlipFacing;
  if (has(VK_GEOMETRY_INSTANCE_FORCE_OPACITY_MICROMAP_2_STATE_EXT)) flags |= kForceTwoStates;
  if (has(VK_GEOMETRY_INSTANCE_DISABLE_OPACITY_MICROMAPS_EXT)) flags |= kDisableMicromaps;
  if ((flags & (kOpaque | kNoOpaque)) != 0) return flags;
  if (has(VK_GEOMETRY_INSTANCE_FORCE_OPAQUE_BIT_KHR)) flags |= kOpaque;
  if (has(VK_GEOMETRY_INSTANCE_FORCE_NO_OPAQUE_BIT_KHR)) flags |= kNoOpaque;
  return flags;
}

// Whether it is a bottom-level structure whose primitives the ray does not skip.
TUFF_INLINE bool isSearched(const Header& structure, uint32_t flags) {
  if (structure.kind == Kind::Triangles) return (flags & kSkipTriangles) == 0;
  return structure.kind == Kind::Boxes && (flags & kSkipBoxes) == 0;
}

// Applies the flags to the lanes' faces, and returns the lanes that are culled.
TUFF_INLINE uint32_t cullFaces(uint32_t flags, uint32_t& frontFaces) {
  if ((flags & kFlipFacing) != 0) frontFaces = ~frontFaces;
  return ((flags & kCullFrontFacing) != 0 ? frontFaces : 0) | ((flags & kCullBackFacing) != 0 ? ~frontFaces : 0);
}

// One triangle of a leaf.
struct LeafTriangle {
  const uint32_t* column;
  uint32_t stride;

  static LeafTriangle firstIn(const std::byte* leaves, uint32_t leaf) {
    return {reinterpret_cast<const uint32_t*>(leaves) + uint64_t{firstOf(leaf)} * kTriangleWords, countOf(leaf)};
  }

  // A hit keeps the stride above the address.
  static LeafTriangle unpack(uint64_t bits) {
    return {reinterpret_cast<const uint32_t*>(bits << 8 >> 8), static_cast<uint32_t>(bits >> 56)};
  }
  uint64_t pack() const { return reinterpret_cast<uint64_t>(column) | uint64_t{stride} << 56; }

  const uint32_t& word(uint32_t row) const { return column[row * stride]; }
  uint32_t geometry() const { return word(kGeometryRow) & kGeometryIndexMask; }
  uint32_t primitive() const { return word(kPrimitiveRow); }
};

// Of opaque triangles at one distance, that with the lowest instance, geometry and primitive index wins.
inline bool winsTie(const RayHit& committed, uint32_t lane, const Instance& instance, LeafTriangle triangle) {
  if (committed.type.lanes[lane] != static_cast<uint32_t>(HitType::Triangle)) return false;
  const auto& rival = *reinterpret_cast<const RayInstance*>(committed.instance.of(lane));
  return std::tuple(instance.shaderView.index, triangle.geometry(), triangle.primitive()) <
         std::tuple(rival.index, committed.geometry.lanes[lane], committed.primitive.lanes[lane]);
}

// The lanes that stopped before they had seen everything.
struct Stops {
  uint32_t suspended = 0;
  uint32_t terminated = 0;
};

// A part of a tree for each ray, and where the ray enters it.
struct Branch {
  simd::U32 child;
  simd::F32 near;
};

// Each ray goes its own way. The `fresh` ones, which are traceable and have top-level structures, start at `from`.
Stops searchSingly(RayQuery& query, uint32_t fresh, const Branch& from, uint32_t resumed);

// The same within one instance, which the rays enter at `start`.
Stops searchSingly(RayQuery& query, uint32_t lanes, const Branch& from, const Instance& instance,
                   const simd::F32& start);

// Takes new, traceable rays together if they are alike. Returns the lanes that it finished, and leaves the others new.
uint32_t searchAsPacket(RayQuery& query, uint32_t lanes);

TUFF_INLINE Ray<simd::F32> raysOf(const RayQuery& query) {
  const auto load = [](const std::array<Slot, 3>& slots) { return simd::as<std::array<simd::F32, 3>>(slots); };
  return {load(query.rays.origin), load(query.rays.direction)};
}

}  // namespace tuff::bvh
