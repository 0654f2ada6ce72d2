#pragma once

#include <exception>
#include <memory>
#include <utility>

#include "shader_jit/cache/shader_key.h"
#include "shader_jit/shader_binary.h"
#include "shader_jit/shader_call.h"

namespace tuff {

class Shader;

struct ShaderStopped : std::exception {
  explicit ShaderStopped(const Shader* stopped) : shader(stopped) {}
  const Shader* shader;
};

// One stage as machine code that has been loaded. Any number of threads may run it at once.
class Shader {
 public:
  using Entry = void(const ShaderCall&, const AccessSite* sites);

  // `code` keeps the memory of `entry` alive.
  Shader(const ShaderKey& key, ShaderBinary binary, Entry* entry, std::shared_ptr<void> code)
      : key_(key), binary_(std::move(binary)), entry_(entry), code_(std::move(code)) {}

  const ShaderKey& key() const { return key_; }
  const ShaderBinary& binary() const { return binary_; }
  const ShaderInfo& info() const { return binary_.info; }
  size_t scratchBytes() const { return binary_.scratchBytes; }

  // Throws ShaderStopped if ShaderBindings::stop has been raised by the time it ends.
  void run(const ShaderCall& call) const;

 private:
  ShaderKey key_;
  ShaderBinary binary_;
  Entry* entry_;
  std::shared_ptr<void> code_;
};

}  // namespace tuff
