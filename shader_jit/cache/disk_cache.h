#pragma once

#include <optional>
#include <string>
#include <utility>

#include "shader_jit/cache/shader_key.h"
#include "shader_jit/shader_binary.h"

namespace tuff {

// Compiled shaders in a folder, a file each, which any number of threads and processes may share. Whatever goes wrong
// is a miss: nothing here fails or prints.
//
// The files are spread over 256 subfolders that share half of the size cap, so that making room means looking at only a
// few. Large files have one subfolder, and the other half. The files hold machine code, so a subfolder is used only if
// it is this user's and nobody else can write to it.
class DiskCache {
 public:
  static constexpr uint64_t kDefaultCapacity = uint64_t{512} << 20;

  // With no folder, it keeps nothing.
  explicit DiskCache(std::string folder, uint64_t capacity = kDefaultCapacity)
      : folder_(std::move(folder)), capacity_(capacity) {}

  std::optional<ShaderBinary> find(const ShaderKey& key) const;
  void add(const ShaderKey& key, const ShaderBinary& binary) const;

 private:
  std::optional<ShaderBinary> findIn(std::string_view name, const ShaderKey& key) const;

  std::string folder_;
  uint64_t capacity_;
};

}  // namespace tuff
