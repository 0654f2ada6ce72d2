#pragma once

#include <list>
#include <map>
#include <memory>
#include <mutex>

#include "shader_jit/cache/shader_key.h"
#include "shader_jit/shader.h"

namespace tuff {

// The shaders that were asked for most recently. Several threads may use it at once.
class MemoryCache {
 public:
  explicit MemoryCache(size_t capacity) : capacity_(capacity) {}

  std::shared_ptr<const Shader> find(const ShaderKey& key);
  void add(const ShaderKey& key, std::shared_ptr<const Shader> shader);

 private:
  using Entries = std::list<std::pair<ShaderKey, std::shared_ptr<const Shader>>>;

  const size_t capacity_;
  std::mutex mutex_;
  Entries entries_;  // The most recent first.
  std::map<ShaderKey, Entries::iterator> index_;
};

}  // namespace tuff
