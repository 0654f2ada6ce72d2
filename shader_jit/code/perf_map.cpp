#include "shader_jit/code/perf_map.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "base/text.h"

namespace tuff::jit {

void nameForPerf(const void* code, size_t bytes, std::string_view name) {
  // perf sets this for the command that it runs, and reads the names of generated code from this file.
  if (secure_getenv("PERF_BUILDID_DIR") == nullptr) return;
  const int map = open(concat("/tmp/perf-", getpid(), ".map").c_str(),
                       O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0600);
  if (map < 0) return;
  dprintf(map, "%p %zx tuff-%.*s\n", code, bytes, static_cast<int>(name.size()), name.data());
  close(map);
}

}  // namespace tuff::jit
