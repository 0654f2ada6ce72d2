// Reads a build's primitives and finds their bounds, for *.simd.cpp files.
#pragma once

#include "runtime/rays/geometry.h"
#include "runtime/rays/vectors.h"

namespace tuff::bvh {

// The lower corner, and then the upper corner negated, so that one minimum joins two. Lanes 3 and 7 are spare.
using Bounds = F8;

inline constexpr Bounds kNoBounds = kInfinity;

TUFF_INLINE Bounds boundsBetween(F4 lower, F4 upper) {
  return __builtin_shufflevector(lower, -upper, 0, 1, 2, 3, 4, 5, 6, 7);
}

TUFF_INLINE Bounds join(Bounds a, Bounds b) { return simd::min(a, b); }

TUFF_INLINE F4 extentOf(Bounds bounds) { return simd::max(-bounds.hi - bounds.lo, F4(0)); }

TUFF_INLINE F4 loadPoint(const void* address) {
  const auto* bytes = static_cast<const std::byte*>(address);
  F4 point = 0;
  point.xy = simd::load<simd::Vector<float, 2>>(bytes);
  point.z = simd::load<float>(bytes + 8);
  return point;
}

using Triangle = std::array<F4, 3>;

template <class Index>
TUFF_INLINE std::array<uint64_t, 3> readIndices(const Geometry& geometry, uint64_t primitive) {
  const auto at = [&](uint64_t corner) {
    return simd::load<Index>(geometry.indices + (3 * primitive + corner) * sizeof(Index));
  };
  return {at(0), at(1), at(2)};
}

TUFF_INLINE std::array<uint64_t, 3> indicesOf(const Geometry& geometry, uint64_t primitive) {
  if (geometry.indexBytes == 4) return readIndices<uint32_t>(geometry, primitive);
  if (geometry.indexBytes == 2) return readIndices<uint16_t>(geometry, primitive);
  if (geometry.indexBytes == 1) return readIndices<uint8_t>(geometry, primitive);
  return {3 * primitive, 3 * primitive + 1, 3 * primitive + 2};
}

[[gnu::noinline]] inline F4 convertVertex(const Geometry& geometry, const std::byte* vertex) {
  const F4 point = geometry.packedFormat == nullptr ? loadPoint(vertex)
                                                    : loadPoint(unpackVertex(*geometry.packedFormat, vertex).data());
  if (geometry.transform == nullptr) return point;
  const auto matrix = simd::load<std::array<float, 12>>(geometry.transform);
  const auto column = [&](uint32_t at) { return F4{matrix[at], matrix[4 + at], matrix[8 + at], 0}; };
  return column(0) * point.x + column(1) * point.y + column(2) * point.z + column(3);
}

TUFF_INLINE Triangle readVertices(const Geometry& geometry, uint64_t primitive) {
  const std::array<uint64_t, 3> indices = indicesOf(geometry, primitive);
  const std::byte* a = geometry.data + indices[0] * geometry.stride;
  const std::byte* b = geometry.data + indices[1] * geometry.stride;
  const std::byte* c = geometry.data + indices[2] * geometry.stride;
  if (geometry.packedFormat == nullptr && geometry.transform == nullptr)
    return {loadPoint(a), loadPoint(b), loadPoint(c)};
  return {convertVertex(geometry, a), convertVertex(geometry, b), convertVertex(geometry, c)};
}

// No ray hits it.
inline constexpr Triangle kInactiveTriangle = {F4(std::numeric_limits<float>::quiet_NaN()),
                                               F4(std::numeric_limits<float>::quiet_NaN()),
                                               F4(std::numeric_limits<float>::quiet_NaN())};

// A triangle with any coordinate that is not finite is inactive, and has no bounds.
TUFF_INLINE Bounds readTriangle(const Geometry& geometry, uint64_t primitive, Triangle& triangle) {
  const auto [a, b, c] = readVertices(geometry, primitive);
  const F4 zeros = a * 0 + b * 0 + c * 0;
  if (__builtin_reduce_or(zeros != 0) != 0) {
    triangle = kInactiveTriangle;
    return kNoBounds;
  }
  triangle = {a, b, c};
  return boundsBetween(simd::min(simd::min(a, b), c), simd::max(simd::max(a, b), c));
}

TUFF_INLINE Bounds readBox(const Geometry& geometry, uint32_t primitive) {
  const std::byte* box = geometry.data + primitive * geometry.stride;
  const F4 lower = loadPoint(box);
  const F4 upper = loadPoint(box + 3 * sizeof(float));
  const bool isActive = lower.x <= upper.x && lower.y <= upper.y && lower.z <= upper.z;
  return isActive ? boundsBetween(lower, upper) : kNoBounds;
}

// Transforms each child of the root, which is tighter than the root's own box when the instance is rotated.
inline Bounds boundsOf(const Instance& instance) {
  const Header& header = headerAt(instance.structure);
  if (instance.mask == 0 || (header.kind != Kind::Triangles && header.kind != Kind::Boxes)) return kNoBounds;
  const std::array<float, 12>& matrix = instance.shaderView.objectToWorld;
  float zero = 0;
  for (const float element : matrix) zero += element * 0;
  if (zero != 0) return kNoBounds;

  const Node& root = *header.at<Node>(header.nodesOffset);
  const auto plane = [&](uint32_t row) {
    return simd::clamp(simd::load<F8>(&root.planes[row]), F8(-kLargest), F8(kLargest));
  };
  const I8 isPresent = plane(0) <= plane(1);
  const auto least = [&](F8 values) {
    const F8 numbers = simd::max(values, F8(-kInfinity));
    const F8 present = isPresent ? numbers : F8(kInfinity);
    const F4 four = simd::min(present.lo, present.hi);
    return simd::min(simd::min(four.xx, four.yy), simd::min(four.zz, four.ww)).x;
  };
  Bounds bounds = kNoBounds;
  for (uint32_t row = 0; row < 3; ++row) {
    F8 lower = matrix[4 * row + 3];
    F8 upper = lower;
    F8 size = magnitude(lower);
    for (uint32_t axis = 0; axis < 3; ++axis) {
      const F8 a = plane(2 * axis) * matrix[4 * row + axis];
      const F8 b = plane(2 * axis + 1) * matrix[4 * row + axis];
      lower += simd::min(a, b);
      upper += simd::max(a, b);
      size += simd::max(magnitude(a), magnitude(b));
    }
    const F8 margin = size * 0x1p-21F;
    bounds[row] = least(lower - margin);
    bounds[4 + row] = least(-upper - margin);
  }
  return bounds;
}

}  // namespace tuff::bvh
