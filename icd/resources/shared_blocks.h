#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "icd/resources/pages.h"

namespace tuff::icd {

// Lets blocks of private memory be mapped twice, by putting shared pages with the same contents in their place.
//
// Direct3D 12 binds any heap to a reserved buffer, so vkd3d-proton does not ask which memory types are for that. Were
// all memory shared, it would have no huge pages.
class SharedBlocks {
 public:
  // `memory` starts on a page.
  SharedBlocks(std::byte* memory, uint64_t bytes);

  // Gives shared pages for a range of whole blocks. Throws an Error.
  std::byte* share(uint64_t offset, uint64_t bytes);

  // Makes the memory private again, with no contents. Returns whether it could.
  bool restore() const;

 private:
  void replace(size_t firstBlock, size_t endBlock);

  std::byte* memory_;
  Pages pages_;
  std::vector<bool> isShared_;  // Of each block.
};

}  // namespace tuff::icd
