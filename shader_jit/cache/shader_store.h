#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "shader_jit/shader.h"

namespace tuff {

// The contents of a VkPipelineCache: records of compiled shaders. Several threads may use it at once.
class ShaderStore {
 public:
  // Takes the records of what save() gave, as far as they are whole and from this build.
  void restore(std::string_view bytes);

  // As many whole records as fit in `capacity` bytes, and whether those are all.
  std::pair<std::string, bool> save(size_t capacity = SIZE_MAX) const;

  bool contains(const ShaderKey& key) const;
  std::optional<ShaderBinary> find(const ShaderKey& key) const;
  void add(const Shader& shader);

 private:
  mutable std::mutex mutex_;
  std::map<ShaderKey, std::string> records_;
};

}  // namespace tuff
