#include "icd/resources/shared_pages.h"

#include <fcntl.h>
#include <sys/mman.h>

#include "icd/resources/pages.h"

namespace tuff::icd {
namespace {

// With an old size of zero, mremap makes a second mapping of the same pages.
bool duplicateMapping(std::byte* source, size_t bytes, std::byte* target) {
  return mremap(source, 0, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, target) != MAP_FAILED;
}

bool canDuplicateMappings() {
  const size_t page = getpagesize();
  const Pages pages(2 * page, MAP_SHARED | MAP_ANONYMOUS, -1, {});
  return duplicateMapping(pages.data(), page, pages.data() + page);
}

}  // namespace

bool sharedPagesNeedFiles() {
  static const bool kNeedFiles = !canDuplicateMappings();
  return kNeedFiles;
}

FileDescriptor createMemoryFile(size_t bytes) {
  FileDescriptor file(memfd_create("tuff-memory", MFD_CLOEXEC | MFD_ALLOW_SEALING));
  const bool isMade = file.isOpen() && ftruncate(file.get(), static_cast<off_t>(bytes)) == 0 &&
                      fcntl(file.get(), F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_SEAL) == 0;
  return isMade ? std::move(file) : FileDescriptor();
}

bool SharedPages::mapAgain(uint64_t offset, size_t bytes, std::byte* target) const {
  if (!sharedPagesNeedFiles()) return duplicateMapping(data + offset, bytes, target);
  const auto start = static_cast<off_t>(fileOffset + offset);
  return mmap(target, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file, start) != MAP_FAILED;
}

}  // namespace tuff::icd
