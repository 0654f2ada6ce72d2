// The little linear algebra that a scene needs, laid out as GLSL lays it out.
#pragma once

#include <array>
#include <cmath>
#include <numbers>

namespace tuff::client {

inline constexpr float kPi = std::numbers::pi_v<float>;

struct Vec2 {
  float x, y;
};

struct Vec3 {
  float x, y, z;
};

struct Vec4 {
  float x, y, z, w;
};

inline Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vec3 operator*(Vec3 a, float s) { return {a.x * s, a.y * s, a.z * s}; }
inline float dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Vec3 cross(Vec3 a, Vec3 b) { return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }
inline Vec3 normalize(Vec3 a) { return a * (1 / std::sqrt(dot(a, a))); }
inline Vec4 extend(Vec3 a, float w) { return {a.x, a.y, a.z, w}; }

// Column by column.
struct Mat4 {
  std::array<float, 16> elements;

  static Mat4 fromRows(const std::array<Vec4, 4>& r) {
    return {{r[0].x, r[1].x, r[2].x, r[3].x, r[0].y, r[1].y, r[2].y, r[3].y,  //
             r[0].z, r[1].z, r[2].z, r[3].z, r[0].w, r[1].w, r[2].w, r[3].w}};
  }
};

inline Mat4 operator*(const Mat4& a, const Mat4& b) {
  Mat4 product{};
  for (int i = 0; i < 16; ++i) {
    for (int k = 0; k < 4; ++k) product.elements[i] += a.elements[k * 4 + i % 4] * b.elements[i / 4 * 4 + k];
  }
  return product;
}

// From a world in which y is up to a view in which, as in Vulkan's clip space, y is down and z is forward.
inline Mat4 lookAt(Vec3 eye, Vec3 target) {
  const Vec3 forward = normalize(target - eye);
  const Vec3 right = normalize(cross(forward, {0, 1, 0}));
  const Vec3 down = cross(forward, right);
  return Mat4::fromRows({extend(right, -dot(right, eye)), extend(down, -dot(down, eye)),
                         extend(forward, -dot(forward, eye)), Vec4{0, 0, 0, 1}});
}

inline Mat4 perspective(float verticalAngle, float aspect, float near, float far) {
  const float zoom = 1 / std::tan(verticalAngle / 2);
  const float depth = far / (far - near);
  return Mat4::fromRows({{{zoom / aspect, 0, 0, 0}, {0, zoom, 0, 0}, {0, 0, depth, -near * depth}, {0, 0, 1, 0}}});
}

inline Mat4 orthographic(float halfWidth, float far) {
  return Mat4::fromRows({{{1 / halfWidth, 0, 0, 0}, {0, 1 / halfWidth, 0, 0}, {0, 0, 1 / far, 0}, {0, 0, 0, 1}}});
}

}  // namespace tuff::client
