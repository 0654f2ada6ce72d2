// How a shader calls the checks of TUFF_CHECK. passes/checks/ adds the calls, and runtime/checks/ answers them.
#pragma once

#include <array>
#include <cstdint>

#include "base/function_ref.h"
#include "base/lanes.h"
#include "base/vulkan.h"

namespace tuff {

struct CallProbes;
struct ShaderCall;
struct ShaderInfo;

struct ProbeRequest {
  static constexpr uint32_t kMaxElements = 8;
  // Of an image: the values start with u, v, w and the level, and what is stored follows.
  static constexpr uint32_t kLevel = 3;
  static constexpr uint32_t kFirstTexelWord = 4;

  std::array<uint64_t, kLanes> bases;  // Addresses, or descriptors' records. Shared memory has only the first.
  Slot offsets;                        // Or the sample of a texel, the layer of a sample, or descriptors' elements.
  std::array<Slot, kMaxElements> values;
  uint64_t sampler;  // Its record.
  uint32_t lanes;
  uint32_t batch;
  uint32_t firstIndex;  // The LocalIndex of lane 0.
  uint32_t phase;       // How many barriers the invocations have passed.

  // The results.
  std::array<LaneBits, kMaxElements> undefined;  // The lanes in which each element is.
  uint32_t isValid;                              // Whether the descriptor of every lane is.
};

// What an undefined value does that makes it a fault.
enum class UndefinedUse : uint8_t { Branch, Address, Store, Output };

// An origin tells where an undefined value was read: one more than the index of the site, or zero for a defined one.
// A routine's argument has an index in its low half, and in the high half what the comment names.
using ProbeRoutine = void(CallProbes& probes, uint64_t argument, ProbeRequest& request);

struct ProbeRoutines {
  // These take a probe.
  ProbeRoutine* memory;
  ProbeRoutine* sharedMemory;
  ProbeRoutine* texels;
  ProbeRoutine* sample;
  ProbeRoutine* fence;
  ProbeRoutine* descriptor;  // And a site.
  // These take a site.
  ProbeRoutine* indices;  // The elements differ between lanes.
  ProbeRoutine* barrier;  // And a number for each copy of the instruction.
  // This takes an UndefinedUse, and the use's own site as an origin. The offsets are the origins of the value,
  // and the first values are the slots of an output.
  ProbeRoutine* use;
};

// What is known of a probe for a whole command.
enum ProbeVerdict : uint32_t {
  kNeedsNoCall = 1,
  kIsDefined = 2,   // All the memory that it can reach is.
  kCannotRace = 4,  // No access of another invocation conflicts with it.
};

// The start of what the checks keep for one ShaderCall.
struct CallProbes {
  ProbeRoutines routines;
  uint32_t* verdicts;  // By probe. Only that of one with a fixed address changes while the command runs.
};

// The checks of one draw, dispatch or trace.
class CommandProbes {
 public:
  // Calls `shader` with ShaderCall::probes set.
  virtual void run(const ShaderInfo& info, ShaderCall& call, FunctionRef<void()> shader) = 0;

 protected:
  ~CommandProbes() = default;
};

inline constexpr uint32_t kNoSlot = UINT32_MAX;

// The inputs that name an invocation in a report. A stage that has workgroups has none.
std::array<uint32_t, 3> invocationSlots(VkShaderStageFlagBits stage);

}  // namespace tuff
