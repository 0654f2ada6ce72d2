#include "shader_jit/code/loader.h"

#include <sys/mman.h>

#include <cerrno>
#include <cstring>

#include "base/error.h"
#include "shader_jit/code/import_table.h"
#include "shader_jit/code/perf_map.h"

namespace tuff::jit {
namespace {

[[noreturn]] void failToMap() {
  if (errno != ENOMEM) throw ExecutionRefused();
  fail(VK_ERROR_OUT_OF_HOST_MEMORY, "there is no memory for the shader's code");
}

}  // namespace

std::shared_ptr<void> load(std::string_view code, std::string_view name) {
  const std::span<const SupportSymbol> symbols = supportSymbols();
  const size_t tableBytes = importTableBytes();
  const size_t bytes = tableBytes + code.size();
  void* mapping = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
  if (mapping == MAP_FAILED) failToMap();
  char* start = static_cast<char*>(mapping) + tableBytes;
  std::shared_ptr<void> memory(start, [mapping, bytes](void*) { munmap(mapping, bytes); });

  for (int64_t i = 0; i < std::ssize(symbols); ++i) new (start + placeOfImport(i)) Import{symbols[i].address};
  code.copy(start, code.size());
  // No core can fetch from these pages yet, so none has stale instructions once the caches are clean.
  __builtin___clear_cache(static_cast<char*>(mapping), start + code.size());
  if (mprotect(mapping, bytes, PROT_READ | PROT_EXEC) != 0) failToMap();
  nameForPerf(start, code.size(), name);
  return memory;
}

}  // namespace tuff::jit
