#include "shader_jit/code/loader.h"

#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <sstream>

#include "conformance/support/catch.h"
#include "conformance/support/process.h"

namespace tuff::jit {
namespace {

// mov eax, 42; ret
constexpr std::string_view kReturns42{"\xb8\x2a\0\0\0\xc3", 6};

TEST_CASE("loaded code runs, and under perf its address and name are listed") {
  const std::string map = "/tmp/perf-" + std::to_string(getpid()) + ".map";
  std::filesystem::remove(map);
  CHECK(reinterpret_cast<int (*)()>(load(kReturns42, "unlisted").get())() == 42);
  CHECK_FALSE(std::filesystem::exists(map));

  const ScopedVariable underPerf("PERF_BUILDID_DIR", "/");
  const std::shared_ptr<void> code = load(kReturns42, "answer");
  std::ostringstream line;
  line << code.get() << " 6 tuff-answer\n";
  CHECK(readFile(map) == line.str());
  std::filesystem::remove(map);
}

TEST_CASE("code that there is no room for is refused with the reason") {
  const std::string code(32 << 20, '\xc3');
  rlimit original{};
  getrlimit(RLIMIT_AS, &original);
  const rlimit tight{std::stoull(readFile("/proc/self/statm")) * getpagesize() + code.size() / 2, original.rlim_max};
  REQUIRE(setrlimit(RLIMIT_AS, &tight) == 0);
  CHECK_THROWS_WITH(load(code, "large"), containsText("no memory for the shader's code"));
  setrlimit(RLIMIT_AS, &original);
}

}  // namespace
}  // namespace tuff::jit
