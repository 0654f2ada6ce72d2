// Under TUFF_CHAOS, a load or a store operation that is DONT_CARE clears its attachment to garbage.
#pragma once

#include <optional>

#include "runtime/graphics/targets.h"

namespace tuff {

void spoilUndefinedLoads(RenderTargets& targets, uint64_t seed);

// An instance with no draws, to follow this one, if this one discards anything.
std::optional<RenderTargets> spoilingOfDiscards(const RenderTargets& targets, uint64_t seed);

}  // namespace tuff
