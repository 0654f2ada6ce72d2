#include "conformance/hardening/fault_injection.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <link.h>
#include <pthread.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <new>
#include <string_view>

#define INTERPOSED [[gnu::visibility("default"), gnu::noinline]]

namespace tuff {
namespace {

struct CodeRange {
  uintptr_t start = 0;
  uintptr_t end = 0;

  bool holds(const void* code) const { return reinterpret_cast<uintptr_t>(code) - start < end - start; }
};

CodeRange codeOf(std::string_view library) {
  std::pair<std::string_view, CodeRange> search{library, {}};
  dl_iterate_phdr(
      [](dl_phdr_info* info, size_t, void* data) {
        auto& [name, range] = *static_cast<decltype(search)*>(data);
        if (std::string_view(info->dlpi_name).find(name) == std::string_view::npos) return 0;
        range.start = info->dlpi_addr;
        for (size_t i = 0; i < info->dlpi_phnum; ++i)
          range.end = std::max(range.end, range.start + info->dlpi_phdr[i].p_vaddr + info->dlpi_phdr[i].p_memsz);
        return 1;
      },
      &search);
  return search.second;
}

CodeRange driver;
CodeRange standardLibrary;
std::atomic<bool> isArmed = false;
std::atomic<int64_t> successesLeft = 0;
std::atomic<int64_t> live = 0;

// The standard library allocates for the driver too, as for its strings.
bool isFromDriver(const void* caller) {
  if (!standardLibrary.holds(caller)) return driver.holds(caller);
  std::array<void*, 12> frames{};
  backtrace(frames.data(), frames.size());
  const auto first = std::ranges::find(frames, caller);
  const auto outside = std::find_if(first, frames.end(), [](void* frame) { return !standardLibrary.holds(frame); });
  return outside != frames.end() && driver.holds(*outside);
}

bool refuses(const void* caller) {
  if (!isArmed || successesLeft < 0 || !isFromDriver(caller)) return false;
  return successesLeft-- == 0;
}

void* allocate(size_t bytes, size_t alignment, const void* caller) {
  void* block = nullptr;
  if (refuses(caller) || posix_memalign(&block, std::max(alignment, sizeof block), bytes) != 0) throw std::bad_alloc();
  ++live;
  return block;
}

void release(void* block) {
  live -= block != nullptr ? 1 : 0;
  std::free(block);
}

template <class Function>
Function* original(Function*, const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

InjectedFault::InjectedFault(int64_t successes) : liveBefore_(live) {
  driver = codeOf("libvulkan_tuff");
  standardLibrary = codeOf("libstdc++");
  successesLeft = successes;
  isArmed = true;
}

InjectedFault::~InjectedFault() { isArmed = false; }

bool InjectedFault::hasHappened() const { return successesLeft < 0; }
int64_t InjectedFault::leaks() const { return live - liveBefore_; }

}  // namespace tuff

using namespace tuff;

// The library's other forms call these.
INTERPOSED void* operator new(size_t bytes) { return allocate(bytes, 16, __builtin_return_address(0)); }
INTERPOSED void* operator new(size_t bytes, std::align_val_t alignment) {
  return allocate(bytes, static_cast<size_t>(alignment), __builtin_return_address(0));
}
INTERPOSED void operator delete(void* block) noexcept { release(block); }
INTERPOSED void operator delete(void* block, std::align_val_t) noexcept { release(block); }

extern "C" {

void* __libc_calloc(size_t count, size_t size);

INTERPOSED void* calloc(size_t count, size_t size) noexcept {
  return refuses(__builtin_return_address(0)) ? nullptr : __libc_calloc(count, size);
}

INTERPOSED void* mmap(void* address, size_t bytes, int protection, int flags, int file, off_t offset) noexcept {
  if (refuses(__builtin_return_address(0))) return errno = ENOMEM, MAP_FAILED;
  ++live;
  return original(mmap, "mmap")(address, bytes, protection, flags, file, offset);
}

INTERPOSED int munmap(void* address, size_t bytes) noexcept {
  --live;
  return original(munmap, "munmap")(address, bytes);
}

INTERPOSED int mprotect(void* address, size_t bytes, int protection) noexcept {
  if (refuses(__builtin_return_address(0))) return errno = ENOMEM, -1;
  return original(mprotect, "mprotect")(address, bytes, protection);
}

INTERPOSED int pthread_create(pthread_t* thread, const pthread_attr_t* attributes, void* (*start)(void*),
                              void* argument) noexcept {
  if (refuses(__builtin_return_address(0))) return EAGAIN;
  return original(pthread_create, "pthread_create")(thread, attributes, start, argument);
}

}  // extern "C"
