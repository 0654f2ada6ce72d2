// What the renderer, the textures and the transfers do only for speed. With any of these off, a valid program gives the
// same bytes.
#pragma once

#include <array>

#include "base/switches.h"

namespace tuff {

enum class RendererOptimization : uint8_t { Backlog };

inline constexpr auto kRendererOptimizations = std::to_array<NamedOptimization<RendererOptimization>>({
    {RendererOptimization::Backlog, "backlog"},
});

using RendererSwitches = Switches<RendererOptimization>;

}  // namespace tuff
