#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "base/checks.h"
#include "base/compiler_optimizations.h"
#include "base/cpu.h"
#include "base/limits.h"
#include "base/renderer_optimizations.h"
#include "base/robustness.h"

namespace tuff {

enum class CompileMode : uint8_t { Tiered, Eager, Never };
enum class ReportMode : uint8_t { Off, Log, Fatal };

// The modes that replace the application's. An empty one leaves its class alone.
struct RobustnessOverride {
  std::optional<RobustnessMode> storageBuffers;
  std::optional<RobustnessMode> uniformBuffers;
  std::optional<RobustnessMode> vertexInputs;
  std::optional<RobustnessMode> images;

  Robustness applyTo(const Robustness& modes) const;
};

// What the device claims that is not true, for programs that would pass it over.
struct Pretence {
  bool conformant = false;
  bool gpu = false;
};

// What the TUFF_* environment variables ask for.
struct Settings {
  uint32_t threads = 1;                       // TUFF_THREADS
  Cpu cpu = kCpus.back();                     // TUFF_CPU
  std::string dumpFolder;                     // TUFF_DUMP; empty for none
  std::string cacheFolder;                    // TUFF_CACHE; empty for none
  uint64_t decodeBytes = uint64_t{1} << 30;   // TUFF_DECODE
  RobustnessOverride robustness;              // TUFF_ROBUSTNESS
  ReportMode report = ReportMode::Off;        // TUFF_REPORT
  Checks checks;                              // TUFF_CHECK
  std::string suppressionFile;                // TUFF_SUPPRESSIONS; empty for none
  std::string sarifFile;                      // TUFF_SARIF; empty for none
  std::optional<double> timeoutSeconds;       // TUFF_TIMEOUT
  CompileMode compile = CompileMode::Tiered;  // TUFF_COMPILE
  uint32_t subgroupSize = kLanes;             // TUFF_SUBGROUP
  std::optional<uint64_t> chaosSeed;          // TUFF_CHAOS
  Pretence pretend;                           // TUFF_PRETEND
  CompilerSwitches compilerSwitches;          // TUFF_DISABLE
  RendererSwitches rendererSwitches;          // TUFF_DISABLE
};

// Gives a variable's value, or null.
using Environment = std::function<const char*(const char* name)>;

// Throws an Error that lists the valid values when one makes no sense.
Settings readSettings(const Environment& environment);

// The settings of this process's environment.
Settings readSettings();

}  // namespace tuff
