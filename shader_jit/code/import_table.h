// How linked code reaches the driver: just before it in memory lies one Import for each of supportSymbols().
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "shader_jit/runtime_symbols.h"

namespace tuff::jit {

inline constexpr size_t kCodeAlignment = 64;

struct Import {
  const void* address;
  std::array<uint8_t, 8> jump{0xff, 0x25, 0xf2, 0xff, 0xff, 0xff};  // jmp *address(%rip)
};

// In bytes from the start of the code.
constexpr int64_t placeOfImport(int64_t index) { return -(index + 1) * static_cast<int64_t>(sizeof(Import)); }

}  // namespace tuff::jit
