#include <algorithm>

#include "base/cpu.h"
#include "conformance/support/driver.h"

namespace tuff::client {

TEST_CASE("TUFF_THREADS sets how many threads work, the queue's own among them") {
  const ScopedVariable variable("TUFF_THREADS", " 6 ");
  const TestDevice device;
  runCompute(device, "void main() {}", {}, {1000, 1, 1});
  CHECK(threadsNamed("tuff-queue").size() == 1);
  CHECK(threadsNamed("tuff-worker").size() == 5);
}

TEST_CASE("a setting that makes no sense fails creation, and the message lists the valid values") {
  const auto [name, value, hint] = GENERATE(table<const char*, const char*, const char*>({
      {"TUFF_THREADS", "0", "from 1"},
      {"TUFF_THREADS", "-2", "from 1"},
      {"TUFF_THREADS", "4x", "from 1"},
      {"TUFF_THREADS", "99999999999999999999", "from 1"},
      {"TUFF_CPU", "altivec", kThisCpu == Cpu::Neon ? "dotprod or neon" : "avx512, avx2 or baseline"},
      {"TUFF_ROBUSTNESS", "strict", "disabled, robust or robust2"},
      {"TUFF_ROBUSTNESS", "textures=robust", "storage, uniform, vertex, images"},
      {"TUFF_COMPILE", "lazy", "tiered, eager or never"},
      {"TUFF_SUBGROUP", "24", "4, 8, 16, 32 or 64"},
      {"TUFF_CHAOS", "on", "a whole number from 0"},
      {"TUFF_CHAOS", "99999999999999999999", "a whole number from 0"},
      {"TUFF_REPORT", "yes", "log or fatal"},
      {"TUFF_DUMP", "/dev/null/folder", "folder"},
  }));
  const ScopedVariable variable(name, value);
  const CapturedStderr errors;
  CHECK(resultOf([] { const TestDevice device({}, kMayFailToStart); }) < 0);
  CHECK_THAT(errors.text(), containsText(name) && containsText(value) && containsText(hint));
}

TEST_CASE("an empty setting is unset, case and spaces do not matter, and a healthy run is silent") {
  const ScopedVariable threads("TUFF_THREADS", "");
  const ScopedVariable cpu("TUFF_CPU", " ");
  const ScopedVariable robustness("TUFF_ROBUSTNESS", " Storage = ROBUST2 ");
  const CapturedStderr errors;
  CHECK(evaluate(TestDevice(), 2, "", "result = i + 1;") == Words{1, 2});
  CHECK(errors.text().empty());
}

TEST_CASE("TUFF_DUMP gets each shader's SPIR-V, IR, LLVM IR and assembly") {
  const TemporaryFolder folder;
  const ScopedVariable variable("TUFF_DUMP", (folder.path() + "/Made On Demand").c_str());
  evaluate(TestDevice(), 16, "", "result = i * 12345;");
  const std::vector<std::string> files = folder.files();
  const auto contentsOf = [&](std::string_view ending) {
    const auto file = std::ranges::find_if(files, [&](const std::string& path) { return path.ends_with(ending); });
    return file == files.end() ? "" : readFile(*file);
  };
  CHECK(contentsOf(".spv").starts_with("\x03\x02\x23\x07"));
  CHECK_THAT(contentsOf(".tuff"), containsText("12345"));
  CHECK_THAT(contentsOf(".ll"), containsText("<16 x i32>"));
  CHECK_THAT(contentsOf(".s"), containsText("ret"));
}

}  // namespace tuff::client
