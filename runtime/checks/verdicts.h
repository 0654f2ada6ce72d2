#pragma once

#include <vector>

#include "runtime/checks/call_checker.h"

namespace tuff {

// Where a command stands between two barriers.
struct CommandPlace {
  bool isFirst;
  bool followsWrites;
  bool precedesBarrier;  // Nothing comes between it and the next.
};

// The ProbeVerdicts of a shader for one command: which probes can find nothing, with the descriptors that are bound.
std::vector<uint32_t> judgeProbes(const CheckTools& tools, const ShaderInfo& shader, const ShaderCall& call,
                                  CommandPlace place);

}  // namespace tuff
