// Maps shared pages at a second address.
//
// Linux needs only the first mapping for that, so sparse memory takes no file descriptor. QEMU's user mode refuses that
// call, and there the pages are mapped from a file that stays open.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/file_descriptor.h"

namespace tuff::icd {

bool sharedPagesNeedFiles();

// It is sealed, because a peer that shrank it would crash this process. It is not open if the system refuses.
FileDescriptor createMemoryFile(size_t bytes);

struct SharedPages {
  std::byte* data;
  int file;  // Needed only if sharedPagesNeedFiles().
  uint64_t fileOffset;

  // Replaces what is at `target`. Returns whether it could.
  bool mapAgain(uint64_t offset, size_t bytes, std::byte* target) const;
};

}  // namespace tuff::icd
