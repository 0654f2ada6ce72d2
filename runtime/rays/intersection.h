// Rays against boxes and triangles, for *.simd.cpp files. One ray against eight things and sixteen rays against one
// go through the same unfused arithmetic, so they get the same bits, on every instruction set.
#pragma once

#include <array>

#include "runtime/rays/vectors.h"

namespace tuff::bvh {

// T is a float for one ray, or a vector for a packet.
template <class T>
struct Ray {
  std::array<T, 3> origin;
  std::array<T, 3> direction;
};

TUFF_INLINE float laneOf(float value, uint32_t) { return value; }
TUFF_INLINE float laneOf(simd::F32 values, uint32_t lane) { return values[lane]; }

template <class T>
TUFF_INLINE Ray<T> transformed(const Ray<T>& ray, const std::array<float, 12>& matrix) {
  Ray<T> result;
#pragma unroll
  for (uint32_t axis = 0; axis < 3; ++axis) {
    const float* row = &matrix[4 * axis];
    result.origin[axis] = row[0] * ray.origin[0] + row[1] * ray.origin[1] + row[2] * ray.origin[2] + row[3];
    result.direction[axis] = row[0] * ray.direction[0] + row[1] * ray.direction[1] + row[2] * ray.direction[2];
  }
  return result;
}

// False for a ray with a NaN, a huge value or no direction. Such a ray misses.
template <class T>
TUFF_INLINE auto isTraceable(const Ray<T>& ray) {
  const auto sum = [](const std::array<T, 3>& v) { return magnitude(v[0]) + magnitude(v[1]) + magnitude(v[2]); };
  const T length = sum(ray.direction);
  return sum(ray.origin) + length < 0x1p125F && length > 0;
}

// The axis along which the ray moves fastest.
TUFF_INLINE uint32_t majorAxis(float x, float y, float z) {
  const float larger = magnitude(y) > magnitude(x) ? magnitude(y) : magnitude(x);
  const uint32_t axis = magnitude(y) > magnitude(x) ? 1 : 0;
  return magnitude(z) > larger ? 2 : axis;
}

// These bits of the distance to a box are zero, which leaves room to sort its slot with it.
inline constexpr int32_t kSlotBits = 7;

// What the test against boxes needs of a ray. Its interval is widened by more than this test and the triangles' round.
template <class T>
struct Slabs {
  std::array<T, 3> origin;
  std::array<T, 3> inverse;
  std::array<T, 3> nearScale;
  std::array<T, 3> farScale;
  std::array<uint32_t, 3> nearRow;  // Of a node's planes. The far row is its neighbour.
  T start;                          // Not negative.

  // In a packet, the directions of all the rays that count have the signs of that in `lane`.
  TUFF_INLINE Slabs(const Ray<T>& ray, T from, uint32_t lane = 0) : origin(ray.origin), start(from) {
#pragma unroll
    for (uint32_t axis = 0; axis < 3; ++axis) {
      inverse[axis] = 1.0F / ray.direction[axis];
      nearScale[axis] = inverse[axis] * (1 - 0x1p-20F);
      farScale[axis] = inverse[axis] * (1 + 0x1p-20F);
      nearRow[axis] = 2 * axis + (simd::as<uint32_t>(laneOf(ray.direction[axis], lane)) >> 31);
    }
  }

  // Returns the lanes that meet their box before `limit`. A ray that lies in a plane makes a NaN, which is passed over.
  template <class V, class Plane>
  TUFF_INLINE auto test(Plane plane, V limit, V& near) const {
    near = start;
    V far = limit;
#pragma unroll
    for (uint32_t axis = 0; axis < 3; ++axis) {
      near = simd::max(V((plane(nearRow[axis]) - origin[axis]) * nearScale[axis]), near);
      far = simd::min(V((plane(nearRow[axis] ^ 1) - origin[axis]) * farScale[axis]), far);
    }
    near = simd::as<V>(simd::as<decltype(near < far)>(near) & ~kSlotBits);
    return near <= far;
  }
};

// Which side of the edge from p to q the origin is on, exactly. An origin on the edge counts as moved by a tiny step
// in x and a far smaller one in y, so that just one of the triangles around an edge or a vertex has it.
inline int sideOfEdge(double px, double py, double qx, double qy) {
  double side = px * qy - py * qx;
  if (side == 0) side = py - qy;
  if (side == 0) side = qx - px;
  return static_cast<int>(side > 0) - static_cast<int>(side < 0);
}

template <class V>
struct TriangleHits {
  V t;
  V u;
  V v;
  uint32_t frontFaces;
};

// The watertight test of Woop, Benthin and Wald: vertices are sheared so that the ray runs along z from the origin.
template <class T>
struct Shear {
  std::array<uint32_t, 3> axes;
  std::array<T, 3> origin;
  std::array<T, 3> scale;

  TUFF_INLINE Shear(const Ray<T>& ray, const Slabs<T>& slabs, uint32_t major)
      : axes{(major + 1) % 3, (major + 2) % 3, major},
        origin{ray.origin[axes[0]], ray.origin[axes[1]], ray.origin[major]},
        scale{ray.direction[axes[0]] * slabs.inverse[major], ray.direction[axes[1]] * slabs.inverse[major],
              slabs.inverse[major]} {}

  // Returns those of `lanes` that hit after `tMin`. coordinate(row) gives a row of the leaf. No hit is put before
  // `near`, where its leaf's box begins, so the order in which boxes are culled cannot change the closest one.
  template <class V, class Coordinate>
  TUFF_INLINE uint32_t test(Coordinate coordinate, uint32_t lanes, V tMin, V near, TriangleHits<V>& hits) const {
    std::array<V, 3> x;
    std::array<V, 3> y;
    std::array<V, 3> z;
#pragma unroll
    for (uint32_t vertex = 0; vertex < 3; ++vertex) {
      z[vertex] = coordinate(3 * vertex + axes[2]) - origin[2];
      x[vertex] = coordinate(3 * vertex + axes[0]) - origin[0] - scale[0] * z[vertex];
      y[vertex] = coordinate(3 * vertex + axes[1]) - origin[1] - scale[1] * z[vertex];
    }
    // Since both products are rounded, each weight has the right sign or is zero.
    const V w = x[1] * y[2] - y[1] * x[2];
    const V u = x[2] * y[0] - y[2] * x[0];
    const V v = x[0] * y[1] - y[0] * x[1];
    lanes &= bitsOf(simd::min(simd::min(u, v), w) >= 0 || simd::max(simd::max(u, v), w) <= 0);
    if (lanes == 0) return 0;

    const V area = w + u + v;
    hits.u = magnitude(u / area);
    hits.v = magnitude(v / area);
    const V t = (z[0] + hits.u * (z[1] - z[0]) + hits.v * (z[2] - z[0])) * scale[2];
    hits.t = simd::max(t, near);
    hits.frontFaces = bitsOf(area < 0) ^ bitsOf(V(scale[2]) < 0);
    lanes &= bitsOf(t > tMin);
    const uint32_t unsure = lanes & bitsOf(u == 0 || v == 0 || w == 0);
    if (unsure != 0) [[unlikely]]
      lanes &= ~outside(unsure, x[0], y[0], x[1], y[1], x[2], y[2]);
    return lanes;
  }

 private:
  template <class V>
  [[gnu::noinline]] static uint32_t outside(uint32_t lanes, V ax, V ay, V bx, V by, V cx, V cy) {
    uint32_t result = 0;
    forEachBit(lanes, [&](uint32_t lane) {
      const int sides = sideOfEdge(ax[lane], ay[lane], bx[lane], by[lane]) +
                        sideOfEdge(bx[lane], by[lane], cx[lane], cy[lane]) +
                        sideOfEdge(cx[lane], cy[lane], ax[lane], ay[lane]);
      if (sides != 3 && sides != -3) result |= 1U << lane;
    });
    return result;
  }
};

}  // namespace tuff::bvh
