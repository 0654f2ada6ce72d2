#include "shader_jit/llvm/perf_map.h"

#include <elf.h>
#include <fcntl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "base/text.h"

namespace tuff::jit {
namespace {

size_t codeSize(std::string_view object) {
  Elf64_Ehdr file{};
  std::memcpy(&file, object.data(), sizeof file);
  size_t size = 0;
  for (size_t i = 0; i < file.e_shnum; ++i) {
    Elf64_Shdr section{};
    std::memcpy(&section, &object[file.e_shoff + i * sizeof section], sizeof section);
    if ((section.sh_flags & SHF_EXECINSTR) != 0) size += section.sh_size;
  }
  return size;
}

}  // namespace

void nameForPerf(const void* entry, std::string_view object, std::string_view name) {
  // perf sets this for the command that it runs, and reads the names of generated code from this file.
  if (secure_getenv("PERF_BUILDID_DIR") == nullptr) return;
  const int map = open(concat("/tmp/perf-", getpid(), ".map").c_str(),
                       O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0600);
  if (map < 0) return;
  dprintf(map, "%p %zx tuff-%.*s\n", entry, codeSize(object), static_cast<int>(name.size()), name.data());
  close(map);
}

}  // namespace tuff::jit
