#include "icd/resources/shared_blocks.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>

#include "base/error.h"
#include "base/residency.h"
#include "icd/instance/limits.h"

namespace tuff::icd {
namespace {

FileDescriptor fileIfNeeded(uint64_t bytes) {
  if (!sharedPagesNeedFiles()) return {};
  FileDescriptor file = createMemoryFile(bytes);
  if (!file.isOpen())
    fail(VK_ERROR_DEVICE_LOST, "cannot make a file for the ", bytes, " bytes of a sparse bind's memory");
  return file;
}

}  // namespace

SharedBlocks::SharedBlocks(std::byte* memory, uint64_t bytes)
    : memory_(memory),
      file_(fileIfNeeded(bytes)),
      pages_(bytes, MAP_SHARED | MAP_NORESERVE | (file_.isOpen() ? 0 : MAP_ANONYMOUS), file_.get(), {}),
      isShared_(bytes / kSparseBlockBytes) {}

SharedPages SharedBlocks::share(uint64_t offset, uint64_t bytes) {
  const size_t end = (offset + bytes) / kSparseBlockBytes;
  for (size_t first = offset / kSparseBlockBytes; first < end;) {
    size_t next = first + 1;
    while (next < end && isShared_[next] == isShared_[first]) ++next;
    if (!isShared_[first]) replace(first, next);
    first = next;
  }
  return sharedPages();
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
  if (!sharedPages().mapAgain(start, bytes, memory_ + start)) {
    fail(VK_ERROR_DEVICE_LOST, "the system refused to share memory for a sparse bind; vm.max_map_count may be too low");
  }
  std::fill_n(isShared_.begin() + static_cast<ptrdiff_t>(firstBlock), endBlock - firstBlock, true);
}

bool SharedBlocks::restore() const {
  const size_t bytes = isShared_.size() * kSparseBlockBytes;
  return mmap(memory_, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED;
}

}  // namespace tuff::icd
