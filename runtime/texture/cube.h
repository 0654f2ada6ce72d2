// Cube maps: which face a direction meets, and what lies beyond a face's edge.
#pragma once

#include "base/simd.h"
#include "runtime/texture/addressing.h"

namespace tuff::simd {

inline constexpr int32_t kCubeFaces = 6;

struct Direction {
  F32 x;
  F32 y;
  F32 z;
};

// A direction in the axes of a face: across it, down it and out through it.
struct FaceVector {
  F32 s;
  F32 t;
  F32 major;
};

// In the order of the layers: +X, -X, +Y, -Y, +Z, -Z. On a tie, Z wins over Y and Y over X.
TUFF_INLINE I32 faceOf(const Direction& direction) {
  const auto face = [](int32_t positive, F32 major) { return major < 0 ? I32(positive + 1) : I32(positive); };
  const F32 x = abs(direction.x);
  const F32 y = abs(direction.y);
  return abs(direction.z) >= max(x, y) ? face(4, direction.z) : y >= x ? face(2, direction.y) : face(0, direction.x);
}

TUFF_INLINE F32 negatedOnBackFaces(I32 face, F32 value) { return as<F32>(as<U32>(value) ^ as<U32>(face) << 31); }

// It is linear, so it serves for derivatives too.
TUFF_INLINE FaceVector toFace(I32 face, const Direction& direction) {
  const Mask onX = face < 2;
  const Mask onZ = face >= 4;
  const F32 z = negatedOnBackFaces(face, direction.z);
  return {onX   ? -z
          : onZ ? negatedOnBackFaces(face, direction.x)
                : direction.x,
          (onX | onZ) ? -direction.y : z, onZ ? z : negatedOnBackFaces(face, onX ? direction.x : direction.y)};
}

TUFF_INLINE Direction fromFace(I32 face, const FaceVector& vector) {
  const Mask onX = face < 2;
  const Mask onZ = face >= 4;
  const F32 major = negatedOnBackFaces(face, vector.major);
  const F32 s = negatedOnBackFaces(face, vector.s);
  return {onX   ? major
          : onZ ? s
                : vector.s,
          (onX | onZ) ? -vector.t : major,
          onX   ? -s
          : onZ ? major
                : negatedOnBackFaces(face, vector.t)};
}

struct CubeTexel {
  I32 face;
  I32 x;
  I32 y;
};

// A texel beyond an edge is the one on the edge of the neighbouring face. Beyond a corner, it is one of those that
// meet.
TUFF_INLINE CubeTexel overTheEdge(const CubeTexel& texel, I32 size) {
  // In half texels from the cube's centre, a texel past the edge lies further out than its own face does.
  const auto centred = [size](I32 at) { return toFloat(2 * at + 1 - size); };
  const auto index = [size](F32 at) { return clamp((convert<I32>(at) + size - 1) >> 1, I32(0), size - 1); };
  const Direction direction = fromFace(texel.face, {centred(texel.x), centred(texel.y), toFloat(size)});
  const I32 face = faceOf(direction);
  const FaceVector onFace = toFace(face, direction);
  return {face, index(onFace.s), index(onFace.t)};
}

}  // namespace tuff::simd
