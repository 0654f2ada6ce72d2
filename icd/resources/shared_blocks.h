#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "icd/resources/pages.h"
#include "icd/resources/shared_pages.h"

namespace tuff::icd {

// Lets blocks of private memory be mapped twice, by putting shared pages with the same contents in their place.
//
// Direct3D 12 binds any heap to a reserved buffer, so vkd3d-proton does not ask which memory types are for that. Were
// all memory shared, it would have no huge pages.
class SharedBlocks {
 public:
  // `memory` starts on a page.
  SharedBlocks(std::byte* memory, uint64_t bytes);

  // Shares a range of whole blocks, and gives the pages that stand for all of the memory. Throws an Error.
  SharedPages share(uint64_t offset, uint64_t bytes);

  // Makes the memory private again, with no contents. Returns whether it could.
  bool restore() const;

 private:
  SharedPages sharedPages() const { return {pages_.data(), file_.get(), 0}; }
  void replace(size_t firstBlock, size_t endBlock);

  std::byte* memory_;
  FileDescriptor file_;
  Pages pages_;
  std::vector<bool> isShared_;  // Of each block.
};

}  // namespace tuff::icd
