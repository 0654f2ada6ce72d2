#include "base/settings.h"

#include <map>

#include "conformance/support/catch.h"

namespace tuff {
namespace {

Settings settingsOf(const std::map<std::string, std::string>& variables) {
  return readSettings(
      [&](const char* name) { return variables.contains(name) ? variables.at(name).c_str() : nullptr; });
}

TEST_CASE("an empty variable is an unset one") {
  const Settings settings = settingsOf({{"TUFF_THREADS", ""}, {"TUFF_CPU", " "}, {"TUFF_REPORT", "\r\n"}});
  CHECK(settings.threads == usableCores());
  CHECK(settings.cpu == bestCpu());
  CHECK(settings.report == ReportMode::Off);
}

TEST_CASE("letter case and spaces in a value do not matter") {
  const Settings settings =
      settingsOf({{"TUFF_THREADS", " 7 "}, {"TUFF_REPORT", " Fatal\r"}, {"TUFF_ROBUSTNESS", "Storage = ROBUST2"}});
  CHECK(settings.threads == 7);
  CHECK(settings.report == ReportMode::Fatal);
  CHECK(settings.robustness.storageBuffers == RobustnessMode::Robust2);
}

TEST_CASE("a robustness override replaces only the classes that it names") {
  using enum RobustnessMode;
  const Robustness application{Robust, Robust, Robust, Robust};
  const auto under = [&](const char* value) {
    return settingsOf({{"TUFF_ROBUSTNESS", value}}).robustness.applyTo(application);
  };
  CHECK(under("storage=robust2,images=disabled") == Robustness{Robust2, Robust, Robust, Disabled});
  CHECK(under("uniform=disabled, vertex=robust2") == Robustness{Robust, Disabled, Robust2, Robust});
  CHECK(under("disabled") == Robustness{});
  CHECK(under("disabled,images=robust2") == Robustness{.images = Robust2});
}

TEST_CASE("the disk cache is under XDG_CACHE_HOME unless TUFF_CACHE moves it or turns it off") {
  CHECK(settingsOf({{"HOME", "/home/a"}}).cacheFolder == "/home/a/.cache/tuff");
  CHECK(settingsOf({{"HOME", "/home/a"}, {"XDG_CACHE_HOME", "/cache"}}).cacheFolder == "/cache/tuff");
  CHECK(settingsOf({{"HOME", "/home/a"}, {"TUFF_CACHE", "/My Cache"}}).cacheFolder == "/My Cache");
  CHECK(settingsOf({{"HOME", "/home/a"}, {"TUFF_CACHE", " OFF"}}).cacheFolder.empty());
  CHECK(settingsOf({}).cacheFolder.empty());
}

TEST_CASE("TUFF_CHECK and TUFF_REPORT each have a default for the other") {
  const auto under = [](const char* check, const char* report) {
    const Settings settings = settingsOf({{"TUFF_CHECK", check}, {"TUFF_REPORT", report}});
    return std::pair(settings.checks, settings.report);
  };
  CHECK(under("", "") == std::pair(Checks{}, ReportMode::Off));
  CHECK(under("", "fatal") == std::pair(Checks{.bounds = true}, ReportMode::Fatal));
  CHECK(under("Races, descriptors", "") == std::pair(Checks{.races = true, .descriptors = true}, ReportMode::Log));
  CHECK(under("all", "fatal") == std::pair(Checks{true, true, true, true}, ReportMode::Fatal));
  CHECK(under("all", "off") == std::pair(Checks{}, ReportMode::Off));
  for (const char* list : {"race", "on", "races,,bounds", ","})
    CHECK_THROWS_WITH(under(list, "off"), containsText("bounds, races, undefined and descriptors"));
}

TEST_CASE("the device pretends only what TUFF_PRETEND lists") {
  CHECK_FALSE(settingsOf({}).pretend.conformant);
  CHECK_FALSE(settingsOf({{"TUFF_PRETEND", "conformant"}}).pretend.gpu);
  const Pretence both = settingsOf({{"TUFF_PRETEND", " GPU, Conformant"}}).pretend;
  CHECK(both.conformant);
  CHECK(both.gpu);
  CHECK_THROWS_WITH(settingsOf({{"TUFF_PRETEND", "gpu,fast"}}), containsText("conformant, gpu"));
}

TEST_CASE("TUFF_DISABLE turns optimizations off by name and by group") {
  const auto under = [](const char* value) {
    const Settings settings = settingsOf({{"TUFF_DISABLE", value}});
    return std::pair(settings.compilerSwitches.isOn(CompilerOptimization::TallyAtomics),
                     settings.rendererSwitches.isOn(RendererOptimization::Backlog));
  };
  CHECK(under("") == std::pair(true, true));
  CHECK(under("Tally-Atomics") == std::pair(false, true));
  CHECK(under("renderer") == std::pair(true, false));
  CHECK(under("compiler, backlog") == std::pair(false, false));
  CHECK(under("all") == std::pair(false, false));
  CHECK_THROWS_WITH(under("speed"), containsText("all, compiler, renderer"));
}

TEST_CASE("a value that makes no sense is refused with the valid ones") {
  for (const char* threads : {"0", "-1", "two", "2x", "1 2", "99999999999999999999"}) {
    CHECK_THROWS_WITH(settingsOf({{"TUFF_THREADS", threads}}), containsText("a number from 1 to"));
  }
  for (const char* modes : {"on", "storage", "storage=", "=robust", "textures=robust", "robust,,robust"}) {
    CHECK_THROWS_WITH(settingsOf({{"TUFF_ROBUSTNESS", modes}}), containsText("disabled, robust or robust2"));
  }
  for (const char* seconds : {"0", "-1", "5s", "nan", "inf", "1,5"}) {
    CHECK_THROWS_WITH(settingsOf({{"TUFF_TIMEOUT", seconds}}), containsText("a number of seconds"));
  }
  for (const char* size : {"-1", "1G", "0.5", "99999999999999999999"}) {
    CHECK_THROWS_WITH(settingsOf({{"TUFF_DECODE", size}}), containsText("a number of mebibytes"));
  }
  CHECK_THROWS_WITH(settingsOf({{"TUFF_CPU", kThisCpu == Cpu::Neon ? "avx2" : "neon"}}),
                    containsText(kThisCpu == Cpu::Neon ? "use dotprod or neon" : "use avx512, avx2 or baseline"));
  CHECK_THROWS_WITH(settingsOf({{"TUFF_REPORT", "yes"}}), containsText("log or fatal"));
  CHECK_THROWS_WITH(settingsOf({{"TUFF_DUMP", "/dev/null/shaders"}}), containsText("TUFF_DUMP"));
}

}  // namespace
}  // namespace tuff
