// How linked code reaches the driver: just before it in memory lies one Import for each of supportSymbols().
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "base/arithmetic.h"
#include "shader_jit/runtime_symbols.h"

namespace tuff::jit {

inline constexpr size_t kCodeAlignment = 64;

struct Import {
  const void* address;
#ifdef __aarch64__
  // Branch protection lets a jump through x16 land where a call may.
  std::array<uint32_t, 2> jump{0x58ffffd0, 0xd61f0200};  // ldr x16, address; br x16
#else
  std::array<uint8_t, 8> jump{0xff, 0x25, 0xf2, 0xff, 0xff, 0xff};  // jmp *address(%rip)
#endif
};

// The table starts a page, so this is also where the code lies in its own.
inline size_t importTableBytes() { return alignUp(supportSymbols().size() * sizeof(Import), kCodeAlignment); }

// In bytes from the start of the code.
constexpr int64_t placeOfImport(int64_t index) { return -(index + 1) * static_cast<int64_t>(sizeof(Import)); }

}  // namespace tuff::jit
