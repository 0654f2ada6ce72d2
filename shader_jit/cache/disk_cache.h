#pragma once

#include <optional>
#include <string>
#include <utility>

#include "shader_jit/shader.h"

namespace tuff {

// Compiled shaders in a folder, a file each, which any number of threads and processes may share. Whatever goes wrong
// is a miss: nothing here fails or prints.
//
// The files are spread over 256 subfolders, each with its share of the size cap, so that making room means looking at
// only a few. They hold machine code, so a subfolder is used only if it is this user's and nobody else can write to it.
class DiskCache {
 public:
  static constexpr uint64_t kDefaultCapacity = uint64_t{512} << 20;

  // With no folder, it keeps nothing.
  explicit DiskCache(std::string folder, uint64_t capacity = kDefaultCapacity)
      : folder_(std::move(folder)), capacity_(capacity) {}

  bool exists() const;
  std::optional<ShaderBinary> find(const ShaderKey& key) const;
  void add(const Shader& shader) const;

 private:
  std::string folder_;
  uint64_t capacity_;
};

}  // namespace tuff
