#pragma once

#include <optional>
#include <span>

#include "base/checks.h"
#include "base/compiler_optimizations.h"
#include "base/limits.h"
#include "base/robustness.h"
#include "descriptors/records.h"

namespace tuff {

// All that shapes a shader's code, besides its source and the CPU.
struct ShaderOptions {
  std::span<const BindingLocation> bindings;  // Every binding of the pipeline's layout.
  Robustness robustness;
  uint32_t subgroupSize = kLanes;  // Unless the source requires another.
  std::optional<uint64_t> chaosSeed;
  bool nullDescriptors = false;
  bool sparseResidency = false;  // Its writes may meet memory that is not bound.
  bool report = false;         // Check every access, and tell ShaderBindings::monitor of those that are out of bounds.
  Checks checks;               // What else to look for. It needs `report`.
  bool interruptible = false;  // Its loops end when ShaderBindings::stop is raised.
  bool showsCode = false;      // The application may ask about its machine code, so it is compiled at once.
  bool keepListings = false;
  CompilerSwitches switches;
};

}  // namespace tuff
