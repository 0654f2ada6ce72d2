#pragma once

#include <functional>
#include <vector>

#include "tools/client/commands.h"
#include "tools/client/vectors.h"

namespace tuff::client {

struct Vertex {
  Vec3 position;
  Vec3 normal;
  Vec2 uv;
};

struct MeshData {
  std::vector<Vertex> vertices;
  std::vector<uint32_t> indices;

  // Adds a grid of quads over `surface`, whose arguments run from 0 to 1. Seen from the front, u runs to the right and
  // v runs up. The texture coordinates run from `uvStart` to `uvEnd`.
  void addSurface(uint32_t columns, uint32_t rows, const std::function<Vec3(float u, float v)>& surface,
                  Vec2 uvStart = {0, 0}, Vec2 uvEnd = {1, 1});
};

// The point at `turns` of a circle about the y axis.
Vec3 around(float turns, float radius, float y);

MeshData sphere(uint32_t segments);

// A tube that winds `p` times about the z axis and `q` times through the hole. It fits in the unit sphere.
MeshData torusKnot(uint32_t segments, uint32_t sides, float p, float q, float thickness);

class Mesh {
 public:
  Mesh(const Device& device, const MeshData& data);

  // Gives binding 0 the layout of Vertex, at locations 0 to 2.
  static GraphicsOptions withVertexInput(GraphicsOptions options);

  void bind(Commands& commands) const;
  void draw(Commands& commands, uint32_t instances = 1) const;

 private:
  Buffer vertices_;
  Buffer indices_;
};

}  // namespace tuff::client
