#include "shader_jit/code/loader.h"

#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <sstream>

#include <sys/auxv.h>
#include <sys/mman.h>
#include "conformance/support/catch.h"
#include "conformance/support/emulation.h"
#include "conformance/support/process.h"
#include "shader_jit/code/import_table.h"

namespace tuff::jit {
namespace {

#ifdef __aarch64__
constexpr std::string_view kReturns42{"\x40\x05\x80\x52\xc0\x03\x5f\xd6", 8};  // mov w0, 42; ret
#else
constexpr std::string_view kReturns42{"\xb8\x2a\0\0\0\xc3", 6};  // mov eax, 42; ret
#endif

TEST_CASE("loaded code runs, and under perf its address and name are listed") {
  const std::string map = "/tmp/perf-" + std::to_string(getpid()) + ".map";
  std::filesystem::remove(map);
  CHECK(reinterpret_cast<int (*)()>(load(kReturns42, "unlisted").get())() == 42);
  CHECK_FALSE(std::filesystem::exists(map));

  const ScopedVariable underPerf("PERF_BUILDID_DIR", "/");
  const std::shared_ptr<void> code = load(kReturns42, "answer");
  std::ostringstream line;
  line << code.get() << " " << kReturns42.size() << " tuff-answer\n";
  CHECK(readFile(map) == line.str());
  std::filesystem::remove(map);
}

TEST_CASE("code that there is no room for is refused with the reason") {
  if (skipsUnderEmulation("QEMU ignores a limit on address space")) return;
  const std::string code(32 << 20, '\xc3');
  rlimit original{};
  getrlimit(RLIMIT_AS, &original);
  const rlimit tight{std::stoull(readFile("/proc/self/statm")) * getpagesize() + code.size() / 2, original.rlim_max};
  REQUIRE(setrlimit(RLIMIT_AS, &tight) == 0);
  CHECK_THROWS_WITH(load(code, "large"), containsText("no memory for the shader's code"));
  setrlimit(RLIMIT_AS, &original);
}

#ifdef __aarch64__
TEST_CASE("an import reaches a function whose branches are protected") {
  if ((getauxval(AT_HWCAP2) & HWCAP2_BTI) == 0) return reportSkipped("this CPU has no branch protection");
  const std::string landingPad("\x5f\x24\x03\xd5");  // bti c
  const std::string code = landingPad + std::string(kReturns42);
  const size_t bytes = getpagesize();
  auto* page = static_cast<char*>(mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  code.copy(page, code.size());
  __builtin___clear_cache(page, page + code.size());
  REQUIRE(mprotect(page, bytes, PROT_READ | PROT_EXEC | PROT_BTI) == 0);

  const Import import{page};
  const std::shared_ptr<void> loaded = load({reinterpret_cast<const char*>(&import), sizeof import}, "import");
  CHECK(reinterpret_cast<int (*)()>(static_cast<char*>(loaded.get()) + offsetof(Import, jump))() == 42);
  munmap(page, bytes);
}
#endif

}  // namespace
}  // namespace tuff::jit
