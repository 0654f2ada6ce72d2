#include "shader_jit/support_routines.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstring>

#include "base/address_map.h"
#include "shader_jit/access_monitor.h"
#include "shader_jit/shader_call.h"

namespace tuff {
namespace {

constexpr Slot kZeros{};

void reportViolation(const ShaderCall& call, const AccessSite& site, const int64_t* values) {
  ShaderViolation violation{.site = &site,
                            .owner = call.bindings->owner,
                            .record = reinterpret_cast<const void*>(values[kReportRecord]),
                            .element = static_cast<uint32_t>(values[kReportElement]),
                            .lanes = static_cast<uint32_t>(values[kReportLanes]),
                            .bytes = static_cast<uint32_t>(values[kReportBytes])};
  std::copy_n(values + kReportPosition, violation.position.size(), violation.position.begin());
  std::copy_n(values + kReportLimit, violation.limit.size(), violation.limit.begin());
  std::copy_n(values + kReportInvocation, violation.invocation.size(), violation.invocation.begin());
  call.bindings->monitor->report(violation);
}

uint32_t isInBuffer(const ShaderCall& call, uint64_t address, uint32_t bytes) {
  return call.bindings->addresses->contains(address, bytes) ? 1 : 0;
}

uint64_t readClock() { return std::chrono::steady_clock::now().time_since_epoch() / std::chrono::nanoseconds(1); }

template <class To, class From>
To convertFloat(From value) {
  return static_cast<To>(value);
}

template <class Function>
const void* addressOf(Function* function) {
  return reinterpret_cast<const void*>(function);
}

}  // namespace

std::span<const SupportSymbol> supportSymbols() {
  static const SupportSymbol kSymbols[] = {
      {kReportRoutine, addressOf(reportViolation)},
      {kInBufferRoutine, addressOf(isInBuffer)},
      {kClockRoutine, addressOf(readClock)},
      {kNullTextureSymbol, &kNullTexture},
      {kZerosSymbol, &kZeros},
      {"memcpy", addressOf(memcpy)},
      {"memset", addressOf(memset)},
      {"floorf", addressOf(floorf)},
      {"ceilf", addressOf(ceilf)},
      {"truncf", addressOf(truncf)},
      {"nearbyintf", addressOf(nearbyintf)},
      {"floor", addressOf<double(double)>(floor)},
      {"ceil", addressOf<double(double)>(ceil)},
      {"trunc", addressOf<double(double)>(trunc)},
      {"nearbyint", addressOf<double(double)>(nearbyint)},
      {"__extendhfsf2", addressOf(convertFloat<float, _Float16>)},
      {"__truncsfhf2", addressOf(convertFloat<_Float16, float>)},
      {"__truncdfhf2", addressOf(convertFloat<_Float16, double>)},
  };
  return kSymbols;
}

}  // namespace tuff
