// What generated code needs from the driver. It refers to these by name, so that the code holds no address of this
// process.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace tuff {

// The 64-bit words that a shader hands to kReportRoutine: the fields of a ShaderViolation.
enum ReportValue : uint8_t {
  kReportRecord,
  kReportElement,
  kReportLanes,
  kReportBytes,
  kReportPosition,
  kReportLimit = kReportPosition + 5,
  kReportInvocation = kReportLimit + 5,
  kReportValueCount = kReportInvocation + 3,
};

// void(const ShaderCall*, const AccessSite*, const int64_t* values)
inline constexpr std::string_view kReportRoutine = "tuff_report";
// uint32_t(const ShaderCall*, uint64_t address, uint32_t bytes)
inline constexpr std::string_view kInBufferRoutine = "tuff_in_buffer";
// uint64_t()
inline constexpr std::string_view kClockRoutine = "tuff_clock";
inline constexpr std::string_view kNullTextureSymbol = "tuff_null_texture";
inline constexpr std::string_view kZerosSymbol = "tuff_zeros";

struct SupportSymbol {
  std::string_view name;
  const void* address;
};

// Those above, and the library functions that LLVM calls where a CPU lacks an instruction.
std::span<const SupportSymbol> supportSymbols();

}  // namespace tuff
