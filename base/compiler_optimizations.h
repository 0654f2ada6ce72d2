// What the shader compiler does only for speed. With any of these off, a valid shader gives the same bytes.
#pragma once

#include <array>

#include "base/switches.h"

namespace tuff {

enum class CompilerOptimization : uint8_t { TallyAtomics };

inline constexpr auto kCompilerOptimizations = std::to_array<NamedOptimization<CompilerOptimization>>({
    {CompilerOptimization::TallyAtomics, "tally-atomics"},
});

using CompilerSwitches = Switches<CompilerOptimization>;

}  // namespace tuff
