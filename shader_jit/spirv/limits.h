// How large a shader may be. Past these it is refused, so that no module can exhaust the memory, the stack or the time.
#pragma once

#include <cstdint>

namespace tuff::spirv {

inline constexpr uint32_t kMaxModuleWords = 1 << 24;

// SPIR-V's own universal limit.
inline constexpr uint32_t kMaxIdBound = (1 << 22) - 1;

// Of control flow and calls together, and of constants that are made of constants.
inline constexpr uint32_t kMaxNesting = 1024;
inline constexpr uint32_t kMaxTypeNesting = 256;

// In one value that is held whole.
inline constexpr uint32_t kMaxValueScalars = 1 << 18;

// With every call inlined: the instructions of our own form, and the scalars that are handled on the way to them.
inline constexpr uint32_t kMaxInstructions = 1 << 20;
inline constexpr uint64_t kMaxWork = 1 << 24;

// The 32-bit slots of an invocation's Function and Private variables, with every call inlined.
inline constexpr uint32_t kMaxPrivateSlots = 1 << 20;

}  // namespace tuff::spirv
