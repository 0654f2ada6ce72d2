// Makes dma-bufs of Tuff's memory, through the kernel's udmabuf device.
#pragma once

#include <cstdint>

#include "base/file_descriptor.h"

namespace tuff::icd {

// Whole pages of a memory file that is sealed against shrinking. It is not open where the kernel refuses.
FileDescriptor makeDmaBuf(int memoryFile, uint64_t offset, uint64_t bytes);

// Whether this process can make a dma-buf and map it. It tries once.
bool hasDmaBufs();

}  // namespace tuff::icd
