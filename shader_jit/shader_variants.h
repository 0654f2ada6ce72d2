#pragma once

#include <array>
#include <functional>
#include <memory>
#include <mutex>

#include "shader_jit/owned_source.h"
#include "shader_jit/shader.h"

namespace tuff {

// The same shader with guards on its writes to sparse resources, with 64-bit offsets into storage buffers, or with
// both. Each slows a small kernel, and few programs ever need one. So a variant is made when it is first needed.
class Shader::Variants {
 public:
  using Compile = std::function<std::shared_ptr<const Shader>(const ShaderSource&, const ShaderOptions&)>;

  Variants(const ShaderSource& source, const ShaderOptions& options, Compile compile)
      : source_(source, options), compile_(std::move(compile)) {}

  // The one that stands for `plain` as the process's resources are now.
  const Shader* current(const Shader& plain);

 private:
  struct Variant {
    std::shared_ptr<const Shader> shader;
    std::atomic<const Shader*> published = nullptr;
  };

  const OwnedSource source_;
  const Compile compile_;
  std::mutex compiling_;
  std::array<Variant, 3> variants_;
};

}  // namespace tuff
