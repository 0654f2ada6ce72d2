// The scenes of the ray workloads, as data that both Vulkan and Embree are given.
#pragma once

#include "tools/client/acceleration_structure.h"
#include "tools/client/vectors.h"

namespace tuff::bench {

using namespace client;

enum class Surface { Opaque, AlphaTested, Spheres };

struct RayMesh {
  std::vector<Position> vertices;
  std::vector<uint32_t> indices;
  std::vector<VkAabbPositionsKHR> boxes;  // Around the spheres, of a mesh that has no triangles.
  uint32_t firstShape = 0;
};

struct RayInstance {
  uint32_t mesh = 0;
  uint32_t material = 0;
  VkTransformMatrixKHR transform = kIdentityTransform;  // It scales every axis alike.
};

// The last three have a length of 1. It is laid out as the shaders' push constants are.
struct Camera {
  Vec4 eye;
  Vec4 forward;
  Vec4 right;
  Vec4 down;
};

inline constexpr uint32_t kMaterials = 4;

struct RayScene {
  Surface surface = Surface::Opaque;
  std::vector<RayMesh> meshes;
  std::vector<Vec4> shapes;  // For each primitive, a triangle's normal or a sphere's centre and radius.
  std::vector<RayInstance> instances;
  Camera camera{};
};

// 64 instances of one knot, over a floor.
RayScene knotLattice(uint32_t trianglesOfKnot);
// 16 instances of one bush. A leaf is a pair of triangles.
RayScene foliage(uint32_t leavesOfBush);
RayScene sphereCloud(uint32_t spheres);
// Instances of a ball of 256 triangles.
RayScene pebbles(uint32_t instances);
RayScene oneKnot(uint32_t triangles);

// The vertices after a wave has passed through them.
std::vector<Position> rippled(std::vector<Position> vertices);

inline constexpr uint32_t kLeafTextureSide = 64;
std::vector<float> leafAlpha();

}  // namespace tuff::bench
