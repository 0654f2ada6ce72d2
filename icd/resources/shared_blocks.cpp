#include "icd/resources/shared_blocks.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>

#include "base/error.h"
#include "base/residency.h"
#include "icd/instance/limits.h"

namespace tuff::icd {

SharedBlocks::SharedBlocks(std::byte* memory, uint64_t bytes)
    : memory_(memory),
      pages_(bytes, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, {}),
      isShared_(bytes / kSparseBlockBytes) {}

std::byte* SharedBlocks::share(uint64_t offset, uint64_t bytes) {
  const size_t end = (offset + bytes) / kSparseBlockBytes;
  for (size_t first = offset / kSparseBlockBytes; first < end;) {
    size_t next = first + 1;
    while (next < end && isShared_[next] == isShared_[first]) ++next;
    if (!isShared_[first]) replace(first, next);
    first = next;
  }
  return pages_.data() + offset;
}

// Pages of zeros are left out, so that what the system has not had to provide still costs nothing.
void SharedBlocks::replace(size_t firstBlock, size_t endBlock) {
  const size_t start = firstBlock * kSparseBlockBytes;
  const size_t bytes = (endBlock - firstBlock) * kSparseBlockBytes;
  for (size_t offset = start; offset < start + bytes; offset += kPageBytes) {
    const std::byte* page = memory_ + offset;
    const bool isZero = page[0] == std::byte{0} && std::memcmp(page, page + 1, kPageBytes - 1) == 0;
    if (!isZero) std::memcpy(pages_.data() + offset, page, kPageBytes);
  }
  if (mremap(pages_.data() + start, 0, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, memory_ + start) == MAP_FAILED) {
    fail(VK_ERROR_DEVICE_LOST, "the system refused to share memory for a sparse bind; vm.max_map_count may be too low");
  }
  std::fill_n(isShared_.begin() + static_cast<ptrdiff_t>(firstBlock), endBlock - firstBlock, true);
}

bool SharedBlocks::restore() const {
  const size_t bytes = isShared_.size() * kSparseBlockBytes;
  return mmap(memory_, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED;
}

}  // namespace tuff::icd
