#pragma once

#include <vector>

#include "tools/client/mesh.h"

namespace tuff::sample {

using namespace client;

// Each is a layer of the texture array. shaders/materials.glsl has the same list.
enum class Material : uint32_t { Marble, Masonry, Copper, Foliage, Rock, Gold, Paper, Noise };
inline constexpr uint32_t kMaterialCount = 8;

struct Placement {
  Vec3 position{};
  float scale = 1;
  float turns = 0;
};

struct Model {
  MeshData mesh;
  Material material;
  std::vector<Placement> placements{Placement{}};
};

// The water is the plane y = 0.
struct Scene {
  std::vector<Model> models;
  Vec3 eye;
  Vec3 target;
  Vec3 toSun;
  Vec3 lamp;
};

Scene buildScene();

}  // namespace tuff::sample
