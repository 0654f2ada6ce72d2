// The relocations that LLVM leaves in a shader's code, for each architecture.
#pragma once

#include <cstdint>

namespace tuff::jit {

// What a relocation takes of a symbol that the code imports.
enum class ImportUse : uint8_t { None, Call, Address };

struct RelocationKind {
  uint16_t machine;
  uint32_t type;
  ImportUse importUse;

  // Gives the word at `place`, once it refers to `target`. Both count from the start of a page.
  uint32_t (*apply)(uint32_t word, int64_t place, int64_t target);
};

// Takes ELF's numbers. Null for a kind that no shader should have.
const RelocationKind* findRelocationKind(uint16_t machine, uint32_t type);

}  // namespace tuff::jit
