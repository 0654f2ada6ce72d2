#include "runtime/checks/shadow.h"

#include <sys/mman.h>

namespace tuff {

void* mapZeros(size_t bytes) {
  void* zeros = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return zeros != MAP_FAILED ? zeros : nullptr;
}

void unmapZeros(void* zeros, size_t bytes) { munmap(zeros, bytes); }

}  // namespace tuff
