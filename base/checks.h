#pragma once

namespace tuff {

// What reports look for. All are off while reports are.
struct Checks {
  bool bounds = false;
  bool races = false;
  bool undefined = false;
  bool descriptors = false;

  // Whether shaders get probes (shader_jit/probes.h).
  bool needProbes() const { return races || undefined || descriptors; }

  bool operator==(const Checks&) const = default;
};

}  // namespace tuff
