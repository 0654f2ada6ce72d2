#include "tools/client/mesh.h"

#include <algorithm>

namespace tuff::client {
namespace {

// Taken a little inside the edges, because a pole has no tangent.
Vec3 normalAt(const std::function<Vec3(float, float)>& surface, float u, float v, Vec2 step) {
  v = std::clamp(v, step.y, 1 - step.y);
  return normalize(
      cross(surface(u + step.x, v) - surface(u - step.x, v), surface(u, v + step.y) - surface(u, v - step.y)));
}

}  // namespace

void MeshData::addSurface(uint32_t columns, uint32_t rows, const std::function<Vec3(float, float)>& surface,
                          Vec2 uvStart, Vec2 uvEnd) {
  const Vec2 step{0.25f / columns, 0.25f / rows};
  for (uint32_t row = 0; row <= rows; ++row) {
    for (uint32_t column = 0; column <= columns; ++column) {
      const float u = static_cast<float>(column) / columns;
      const float v = static_cast<float>(row) / rows;
      if (row < rows && column < columns) {
        const uint32_t here = countOf(vertices);
        const uint32_t above = here + columns + 1;
        indices.insert(indices.end(), {here, here + 1, above, above, here + 1, above + 1});
      }
      vertices.push_back({surface(u, v),
                          normalAt(surface, u, v, step),
                          {std::lerp(uvStart.x, uvEnd.x, u), std::lerp(uvStart.y, uvEnd.y, v)}});
    }
  }
}

Vec3 around(float turns, float radius, float y) {
  return {radius * std::sin(2 * kPi * turns), y, radius * std::cos(2 * kPi * turns)};
}

MeshData sphere(uint32_t segments) {
  MeshData mesh;
  mesh.addSurface(segments, segments / 2,
                  [](float u, float v) { return around(u, std::sin(kPi * v), -std::cos(kPi * v)); }, {0, 0}, {2, 1});
  return mesh;
}

MeshData torusKnot(uint32_t segments, uint32_t sides, float p, float q, float thickness) {
  const auto centre = [=](float turns) {
    const float angle = 2 * kPi * turns;
    const float radius = 2 + std::cos(q * angle);
    return Vec3{radius * std::sin(p * angle), radius * std::cos(p * angle), std::sin(q * angle)} *
           ((1 - thickness) / 3);
  };
  const auto surface = [=](float u, float v) {
    const Vec3 along = normalize(centre(u + 0.001f) - centre(u - 0.001f));
    const Vec3 side = normalize(cross(along, {0, 0, 1}));
    return centre(u) + (side * std::cos(2 * kPi * v) + cross(side, along) * std::sin(2 * kPi * v)) * thickness;
  };
  MeshData mesh;
  mesh.addSurface(segments, sides, surface, {0, 0}, {8, 1});
  return mesh;
}

Mesh::Mesh(const Device& device, const MeshData& data)
    : vertices_(device, data.vertices), indices_(device, data.indices) {}

GraphicsOptions Mesh::withVertexInput(GraphicsOptions options) {
  options.vertexBindings.push_back({0, sizeof(Vertex), VK_VERTEX_INPUT_RATE_VERTEX});
  options.vertexAttributes.push_back({0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, position)});
  options.vertexAttributes.push_back({1, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, normal)});
  options.vertexAttributes.push_back({2, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, uv)});
  return options;
}

void Mesh::bind(Commands& commands) const {
  commands.bindVertices(vertices_);
  vkCmdBindIndexBuffer(commands, indices_, 0, VK_INDEX_TYPE_UINT32);
}

void Mesh::draw(Commands& commands, uint32_t instances) const {
  vkCmdDrawIndexed(commands, indices_.size() / sizeof(uint32_t), instances, 0, 0, 0);
}

}  // namespace tuff::client
