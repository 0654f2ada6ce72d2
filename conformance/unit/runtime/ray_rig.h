// Builds acceleration structures from plain vectors, and traces rays through them as a shader would.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "base/aligned_buffer.h"
#include "runtime/rays/structure.h"
#include "shader_jit/ray_query.h"

namespace tuff::ray_rig {

using Point = std::array<float, 3>;
using Triangle = std::array<Point, 3>;

std::vector<Cpu> availableCpus();

// It starts full of `filling`.
class Memory {
 public:
  explicit Memory(size_t size, uint8_t filling = 0xcd);
  std::byte* data() const { return bytes_.data(); }
  std::span<std::byte> bytes() const { return bytes_; }
  uint64_t address() const { return reinterpret_cast<uint64_t>(data()); }
  // Those that the structure in it takes.
  std::vector<std::byte> used() const;

 private:
  AlignedBuffer buffer_;
  std::span<std::byte> bytes_;
};

// It points into what it was made from.
struct Input {
  VkAccelerationStructureGeometryKHR geometry;
  VkAccelerationStructureBuildRangeInfoKHR range;
};

Input inputOf(const std::vector<Triangle>& triangles, VkGeometryFlagsKHR flags = VK_GEOMETRY_OPAQUE_BIT_KHR);
Input inputOf(const std::vector<VkAabbPositionsKHR>& boxes, VkGeometryFlagsKHR flags = 0);
Input inputOf(const std::vector<VkAccelerationStructureInstanceKHR>& instances);

struct BuildOptions {
  Cpu cpu = bestCpu();
  uint32_t threads = 1;
  const Memory* updateOf = nullptr;
  uint8_t filling = 0xcd;
};

// A micromap's handle is its address.
Memory build(const std::vector<Input>& inputs, const BuildOptions& options = {});

VkAccelerationStructureInstanceKHR instanceOf(const Memory& structure, VkGeometryInstanceFlagsKHR flags = 0);
Memory topLevelOf(const Memory& structure, VkGeometryInstanceFlagsKHR flags = 0);

struct Ray {
  Point origin;
  Point direction;
  float tMin = 0;
  float tMax = 1e30F;
  uint32_t flags = 0;
  uint32_t cullMask = 0xff;
};

struct Hit {
  HitType type = HitType::None;
  float t = 0;
  float u = 0;
  float v = 0;
  uint32_t instance = 0;
  uint32_t geometry = 0;
  uint32_t primitive = 0;
  bool isFrontFace = false;
  Triangle positions{};

  bool operator==(const Hit&) const = default;
};

// Says whether the ray of that index accepts a candidate.
using AnyHit = std::function<bool(size_t ray, const Hit& candidate)>;

std::vector<Hit> trace(uint64_t structure, const std::vector<Ray>& rays, const AnyHit& anyHit = {},
                       const RayRoutines& routines = kernels<RayRoutines>(bestCpu()));

}  // namespace tuff::ray_rig
