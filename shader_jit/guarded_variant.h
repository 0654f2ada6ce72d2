#pragma once

#include <functional>
#include <memory>
#include <mutex>

#include "shader_jit/owned_source.h"
#include "shader_jit/shader.h"

namespace tuff {

// The same shader with guardSparseWrites(). The guards slow a small kernel by a sixth or more, and most programs that
// enable sparse residency never write such a resource from a shader. So it is made when one first exists.
class Shader::GuardedVariant {
 public:
  using Compile = std::function<std::shared_ptr<const Shader>(const OwnedSource&)>;

  GuardedVariant(const ShaderSource& source, const ShaderOptions& options, Compile compile)
      : source_(source, options), compile_(std::move(compile)) {}

  const Shader& shader() {
    if (const Shader* made = published_.load(std::memory_order_acquire)) return *made;
    const std::lock_guard lock(compiling_);
    if (!shader_) shader_ = compile_(source_);
    published_.store(shader_.get(), std::memory_order_release);
    return *shader_;
  }

 private:
  const OwnedSource source_;
  const Compile compile_;
  std::mutex compiling_;
  std::shared_ptr<const Shader> shader_;
  std::atomic<const Shader*> published_ = nullptr;
};

}  // namespace tuff
