#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "shader_jit/cache/shader_key.h"
#include "shader_jit/shader_binary.h"

namespace tuff {

// The contents of a VkPipelineCache: a record for each shader that was created through it. That of one
// with no machine code has only its key. Several threads may use it at once.
class ShaderStore {
 public:
  // Takes the records of what save() gave, as far as they are whole and from this build.
  void restore(std::string_view bytes);

  // As many whole records as fit in `capacity` bytes, and whether those are all.
  std::pair<std::string, bool> save(size_t capacity = SIZE_MAX) const;

  bool contains(const ShaderKey& key) const;
  std::optional<ShaderBinary> find(const ShaderKey& key) const;
  std::vector<ShaderKey> keysWithoutCode() const;

  // `binary` may be null.
  void add(const ShaderKey& key, const ShaderBinary* binary);

 private:
  mutable std::mutex mutex_;
  std::map<ShaderKey, std::string> records_;
};

}  // namespace tuff
