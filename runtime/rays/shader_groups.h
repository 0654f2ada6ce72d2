#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "shader_jit/shader.h"

namespace tuff {

// Null where the group has no such shader.
struct ShaderGroup {
  const Shader* general = nullptr;
  const Shader* closestHit = nullptr;
  const Shader* anyHit = nullptr;
  const Shader* intersection = nullptr;
};

// A hash of a group's shaders. So it is the same in a library and in the pipelines that link it, and from one run to
// the next. It is never zero, which stands for no shaders in a shader binding table.
using GroupHandle = std::array<uint64_t, 4>;

GroupHandle handleOf(const ShaderGroup& group);

// The groups of a ray-tracing pipeline, with those of its libraries. The shaders must outlive it.
class ShaderGroups {
 public:
  static constexpr uint32_t kNotFound = UINT32_MAX;

  explicit ShaderGroups(std::vector<ShaderGroup> groups);

  const std::vector<ShaderGroup>& all() const { return groups_; }

  // The index of the first group that has the handle.
  uint32_t find(const GroupHandle& handle) const { return buckets_[bucketOf(handle)]; }

 private:
  size_t bucketOf(const GroupHandle& handle) const;

  std::vector<ShaderGroup> groups_;
  std::vector<GroupHandle> handles_;
  std::vector<uint32_t> buckets_;  // Indices, in a hash table with open addressing.
};

}  // namespace tuff
