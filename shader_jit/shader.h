#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "shader_jit/access_monitor.h"
#include "shader_jit/shader_call.h"
#include "shader_jit/shader_info.h"

namespace tuff {

// One stage as machine code. Any number of threads may run it at once.
class Shader {
 public:
  using Entry = void(const ShaderCall&, const AccessSite* sites);

  // `code` keeps the memory of `entry` alive.
  Shader(ShaderInfo info, std::vector<AccessSite> sites, size_t scratchBytes, Entry* entry, std::shared_ptr<void> code)
      : info_(std::move(info)),
        sites_(std::move(sites)),
        scratchBytes_(scratchBytes),
        entry_(entry),
        code_(std::move(code)) {}

  const ShaderInfo& info() const { return info_; }
  size_t scratchBytes() const { return scratchBytes_; }
  void run(const ShaderCall& call) const { entry_(call, sites_.data()); }

 private:
  ShaderInfo info_;
  std::vector<AccessSite> sites_;
  size_t scratchBytes_;
  Entry* entry_;
  std::shared_ptr<void> code_;
};

}  // namespace tuff
