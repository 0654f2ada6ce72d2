#include "shader_jit/cache/memory_cache.h"

namespace tuff {

std::shared_ptr<const Shader> MemoryCache::find(const ShaderKey& key) {
  const std::lock_guard lock(mutex_);
  const auto found = index_.find(key);
  if (found == index_.end()) return nullptr;
  entries_.splice(entries_.begin(), entries_, found->second);
  return found->second->second;
}

void MemoryCache::add(const ShaderKey& key, std::shared_ptr<const Shader> shader) {
  Entries added;
  added.emplace_back(key, std::move(shader));
  const std::lock_guard lock(mutex_);
  if (!index_.try_emplace(key, added.begin()).second) return;
  entries_.splice(entries_.begin(), added);
  if (entries_.size() <= capacity_) return;
  index_.erase(entries_.back().first);
  entries_.pop_back();
}

}  // namespace tuff
