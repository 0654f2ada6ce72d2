#include "base/settings.h"

#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdlib>
#include <filesystem>
#include <initializer_list>
#include <vector>

#include "base/error.h"

namespace tuff {
namespace {

constexpr uint32_t kMaxThreads = 1024;
constexpr std::string_view kSpaces = " \t\r\n";

// One variable that is set.
struct Variable {
  const char* name;
  std::string text;  // Without the spaces around it.

  // In lower case and without any space.
  std::string word() const {
    std::string letters;
    for (const unsigned char letter : text) {
      if (std::isspace(letter) == 0) letters += static_cast<char>(std::tolower(letter));
    }
    return letters;
  }

  // The parts of word() between commas.
  std::vector<std::string> items() const {
    const std::string list = word();
    std::vector<std::string> parts;
    for (size_t begin = 0; begin < list.size();) {
      const size_t end = std::min(list.find(',', begin), list.size());
      parts.push_back(list.substr(begin, end - begin));
      begin = end + 1;
    }
    return parts;
  }

  [[noreturn]] void reject(std::string_view why) const {
    fail(VK_ERROR_INITIALIZATION_FAILED, name, "=", quote(text), " ", why);
  }
};

std::optional<Variable> find(const Environment& environment, const char* name) {
  const char* value = environment(name);
  const std::string_view text = value != nullptr ? value : "";
  const size_t first = text.find_first_not_of(kSpaces);
  if (first == std::string_view::npos) return std::nullopt;
  return Variable{name, std::string(text.substr(first, text.find_last_not_of(kSpaces) + 1 - first))};
}

template <class T>
std::optional<T> choose(std::string_view word, std::initializer_list<std::pair<std::string_view, T>> choices) {
  const auto choice = std::ranges::find(choices, word, &std::pair<std::string_view, T>::first);
  return choice == choices.end() ? std::nullopt : std::optional(choice->second);
}

uint32_t parseThreads(const Variable& variable) {
  const std::string& digits = variable.text;
  uint32_t threads = 0;
  const char* end = digits.data() + digits.size();
  if (std::from_chars(digits.data(), end, threads).ptr != end || threads == 0 || threads > kMaxThreads) {
    variable.reject(concat("is not valid; use a number from 1 to ", kMaxThreads));
  }
  return threads;
}

double parseTimeout(const Variable& variable) {
  constexpr int kMaxSeconds = 1000000;
  const char* end = variable.text.data() + variable.text.size();
  double seconds = 0;
  if (std::from_chars(variable.text.data(), end, seconds).ptr != end || !(seconds > 0 && seconds <= kMaxSeconds)) {
    variable.reject(
        concat("is not valid; use a number of seconds above 0 and up to ", kMaxSeconds, ", such as 30 or 0.5"));
  }
  return seconds;
}

uint64_t parseDecodeBytes(const Variable& variable) {
  constexpr uint64_t kMaxMebibytes = 1 << 24;
  const std::string& digits = variable.text;
  uint64_t mebibytes = UINT64_MAX;
  const char* end = digits.data() + digits.size();
  if (std::from_chars(digits.data(), end, mebibytes).ptr != end || mebibytes > kMaxMebibytes)
    variable.reject(concat("is not valid; use a number of mebibytes from 0 to ", kMaxMebibytes));
  return mebibytes << 20;
}

Cpu parseCpu(const Variable& variable) {
  std::string names;
  for (const Cpu cpu : kCpus) {
    names += concat(names.empty() ? "" : cpu == kCpus.back() ? " or " : ", ", nameOf(cpu));
    if (variable.word() != nameOf(cpu)) continue;
    if (!isAvailable(cpu)) variable.reject(concat("is not available here; the best that is, is ", nameOf(bestCpu())));
    return cpu;
  }
  variable.reject(concat("is not valid; use ", names));
}

std::string parseDumpFolder(const Variable& variable) {
  std::error_code error;
  // Absolute, because the application may change its working folder.
  const std::filesystem::path folder = std::filesystem::absolute(variable.text, error);
  if (!error) std::filesystem::create_directories(folder, error);
  if (!error && access(folder.c_str(), W_OK | X_OK) != 0) error.assign(errno, std::generic_category());
  if (error) variable.reject(concat("is not a folder that can be written to: ", error.message()));
  return folder;
}

// The application may change its working folder before the file is opened.
std::string parseFile(const Variable& variable) {
  std::error_code error;
  const std::filesystem::path file = std::filesystem::absolute(variable.text, error);
  if (error) variable.reject(concat("cannot be found from the working folder: ", error.message()));
  return file;
}

// A folder that cannot be used is no error: the cache only misses.
std::string findCacheFolder(const Environment& environment) {
  if (const auto chosen = find(environment, "TUFF_CACHE")) {
    std::error_code ignored;
    return chosen->word() == "off" ? "" : std::filesystem::absolute(chosen->text, ignored);
  }
  for (const auto& [name, below] : {std::pair("XDG_CACHE_HOME", "/tuff"), std::pair("HOME", "/.cache/tuff")}) {
    const auto root = find(environment, name);
    if (root && root->text.starts_with('/')) return root->text + below;
  }
  return "";
}

// Applies "mode" or "class=mode". Returns whether it was either.
bool parseRobustnessItem(std::string_view item, RobustnessOverride& modes) {
  using enum RobustnessMode;
  const size_t equals = item.find('=');
  const auto mode = choose<RobustnessMode>(item.substr(equals + 1),
                                           {{"disabled", Disabled}, {"robust", Robust}, {"robust2", Robust2}});
  if (equals == std::string_view::npos) {
    modes = {mode, mode, mode, mode};
    return mode.has_value();
  }
  const auto target =
      choose<std::optional<RobustnessMode>*>(item.substr(0, equals), {{"storage", &modes.storageBuffers},
                                                                      {"uniform", &modes.uniformBuffers},
                                                                      {"vertex", &modes.vertexInputs},
                                                                      {"images", &modes.images}});
  if (target) **target = mode;
  return target && mode;
}

RobustnessOverride parseRobustness(const Variable& variable) {
  RobustnessOverride modes;
  for (const std::string& item : variable.items()) {
    if (!parseRobustnessItem(item, modes)) {
      variable.reject(
          "is not valid; use disabled, robust or robust2, or give them by class (storage, uniform, vertex, images), as "
          "in storage=robust2,images=disabled");
    }
  }
  return modes;
}

ReportMode parseReport(const Variable& variable) {
  using enum ReportMode;
  const auto mode = choose<ReportMode>(variable.word(), {{"off", Off}, {"log", Log}, {"fatal", Fatal}});
  if (!mode) variable.reject("is not valid; use off, log or fatal");
  return *mode;
}

Checks parseChecks(const Variable& variable) {
  Checks checks;
  for (const std::string& item : variable.items()) {
    const auto check = choose<bool*>(item, {{"bounds", &checks.bounds},
                                            {"races", &checks.races},
                                            {"undefined", &checks.undefined},
                                            {"descriptors", &checks.descriptors}});
    if (check) {
      **check = true;
    } else if (item == "all") {
      checks = {true, true, true, true};
    } else {
      variable.reject("is not valid; use all, or a list of bounds, races, undefined and descriptors");
    }
  }
  return checks;
}

// Either variable turns reports on, and has a default for the other.
void readReports(const Environment& environment, Settings& settings) {
  Checks checks{.bounds = true};
  if (const auto variable = find(environment, "TUFF_CHECK")) {
    checks = parseChecks(*variable);
    settings.report = ReportMode::Log;
  }
  if (const auto variable = find(environment, "TUFF_REPORT")) settings.report = parseReport(*variable);
  if (settings.report != ReportMode::Off) settings.checks = checks;
}

CompileMode parseCompile(const Variable& variable) {
  using enum CompileMode;
  const auto mode = choose<CompileMode>(variable.word(), {{"tiered", Tiered}, {"eager", Eager}, {"never", Never}});
  if (!mode) variable.reject("is not valid; use tiered, eager or never");
  return *mode;
}

uint32_t parseSubgroupSize(const Variable& variable) {
  for (uint32_t size = kMinSubgroupSize; size <= kMaxSubgroupSize; size *= 2) {
    if (variable.text == concat(size)) return size;
  }
  variable.reject("is not valid; use 4, 8, 16, 32 or 64");
}

uint64_t parseSeed(const Variable& variable) {
  const char* end = variable.text.data() + variable.text.size();
  uint64_t seed = 0;
  const auto [stop, error] = std::from_chars(variable.text.data(), end, seed);
  if (stop != end || error != std::errc())
    variable.reject(concat("is not valid; use a whole number from 0 to ", UINT64_MAX, " as the seed"));
  return seed;
}

Pretence parsePretence(const Variable& variable) {
  Pretence pretence;
  for (const std::string& item : variable.items()) {
    const auto claim = choose<bool*>(item, {{"conformant", &pretence.conformant}, {"gpu", &pretence.gpu}});
    if (!claim) variable.reject("is not valid; use conformant, gpu or conformant,gpu");
    **claim = true;
  }
  return pretence;
}

// Turns off what `item` names: one optimization of the table, or the whole `group`. Returns whether it named any.
template <class Table, class Optimization>
bool turnOff(std::string_view item, std::string_view group, const Table& table, Switches<Optimization>& switches) {
  bool found = false;
  for (const auto& [optimization, name] : table) {
    if (item != name && item != group && item != "all") continue;
    switches.turnOff(optimization);
    found = true;
  }
  return found;
}

void parseDisabled(const Variable& variable, Settings& settings) {
  for (const std::string& item : variable.items()) {
    const bool inCompiler = turnOff(item, "compiler", kCompilerOptimizations, settings.compilerSwitches);
    const bool inRenderer = turnOff(item, "renderer", kRendererOptimizations, settings.rendererSwitches);
    if (inCompiler || inRenderer) continue;
    std::string names = "all, compiler, renderer";
    for (const auto& row : kCompilerOptimizations) names += concat(", ", row.name);
    for (const auto& row : kRendererOptimizations) names += concat(", ", row.name);
    variable.reject(concat("is not valid; use a list of these: ", names));
  }
}

}  // namespace

Robustness RobustnessOverride::applyTo(const Robustness& modes) const {
  return {storageBuffers.value_or(modes.storageBuffers), uniformBuffers.value_or(modes.uniformBuffers),
          vertexInputs.value_or(modes.vertexInputs), images.value_or(modes.images)};
}

Settings readSettings(const Environment& environment) {
  Settings settings{
      .threads = std::min(usableCores(), kMaxThreads), .cpu = bestCpu(), .cacheFolder = findCacheFolder(environment)};
  if (const auto variable = find(environment, "TUFF_THREADS")) settings.threads = parseThreads(*variable);
  if (const auto variable = find(environment, "TUFF_CPU")) settings.cpu = parseCpu(*variable);
  if (const auto variable = find(environment, "TUFF_DUMP")) settings.dumpFolder = parseDumpFolder(*variable);
  if (const auto variable = find(environment, "TUFF_DECODE")) settings.decodeBytes = parseDecodeBytes(*variable);
  if (const auto variable = find(environment, "TUFF_ROBUSTNESS")) settings.robustness = parseRobustness(*variable);
  if (const auto variable = find(environment, "TUFF_SUPPRESSIONS")) settings.suppressionFile = parseFile(*variable);
  if (const auto variable = find(environment, "TUFF_SARIF")) {
    settings.sarifFile = parseFile(*variable);
    settings.report = ReportMode::Log;
  }
  readReports(environment, settings);
  if (const auto variable = find(environment, "TUFF_TIMEOUT")) settings.timeoutSeconds = parseTimeout(*variable);
  if (const auto variable = find(environment, "TUFF_COMPILE")) settings.compile = parseCompile(*variable);
  if (const auto variable = find(environment, "TUFF_SUBGROUP")) settings.subgroupSize = parseSubgroupSize(*variable);
  if (const auto variable = find(environment, "TUFF_CHAOS")) settings.chaosSeed = parseSeed(*variable);
  if (const auto variable = find(environment, "TUFF_PRETEND")) settings.pretend = parsePretence(*variable);
  if (const auto variable = find(environment, "TUFF_DISABLE")) parseDisabled(*variable, settings);
  return settings;
}

Settings readSettings() { return readSettings(secure_getenv); }

}  // namespace tuff
