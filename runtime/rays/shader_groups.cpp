#include "runtime/rays/shader_groups.h"

#include <bit>

#include "shader_jit/cache/hasher.h"

namespace tuff {

GroupHandle handleOf(const ShaderGroup& group) {
  Hasher hasher;
  for (const Shader* shader : {group.general, group.closestHit, group.anyHit, group.intersection}) {
    hasher.add(shader != nullptr ? shader->key() : ShaderKey());
  }
  const auto [low, high] = hasher.hash();
  return {low, high, 1, 0};
}

ShaderGroups::ShaderGroups(std::vector<ShaderGroup> groups)
    : groups_(std::move(groups)), buckets_(std::bit_ceil(2 * groups_.size() + 1), kNotFound) {
  for (const ShaderGroup& group : groups_) {
    const GroupHandle& handle = handles_.emplace_back(handleOf(group));
    uint32_t& bucket = buckets_[bucketOf(handle)];
    if (bucket == kNotFound) bucket = handles_.size() - 1;
  }
}

size_t ShaderGroups::bucketOf(const GroupHandle& handle) const {
  const size_t mask = buckets_.size() - 1;
  size_t at = handle[0] & mask;
  while (buckets_[at] != kNotFound && handles_[buckets_[at]] != handle) at = (at + 1) & mask;
  return at;
}

}  // namespace tuff
