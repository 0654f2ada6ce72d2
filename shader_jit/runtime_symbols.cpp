#include "shader_jit/runtime_symbols.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstring>

#include "base/address_map.h"
#include "base/residency.h"
#include "shader_jit/access_monitor.h"
#include "shader_jit/ray_call.h"
#include "shader_jit/shader_call.h"
#include "shader_jit/sparse_writes.h"

namespace tuff {
namespace {

constexpr Slot kZeros{};

void report(const ShaderCall& call, uint64_t site, const ReportRequest& request) {
  ShaderViolation violation{.site = &call.sites[site],
                            .owner = call.bindings->owner,
                            .record = reinterpret_cast<const void*>(request.record),
                            .element = static_cast<uint32_t>(request.element),
                            .lanes = static_cast<uint32_t>(request.lanes),
                            .bytes = static_cast<uint32_t>(request.bytes),
                            .position = request.position,
                            .limit = request.limit,
                            .group = call.ray != nullptr ? call.ray->group : 0};
  std::ranges::copy(request.invocation, violation.invocation.begin());
  call.bindings->monitor->report(violation);
}

void findAddresses(const ShaderCall& call, uint64_t bytes, AddressRequest& request) {
  forEachLane(request.lanes, [&](uint32_t lane) {
    if (!call.bindings->addresses->contains(request.addresses[lane], bytes)) request.lanes &= ~(1U << lane);
  });
}

void readClock(const ShaderCall&, uint64_t, uint64_t& nanoseconds) {
  nanoseconds = std::chrono::steady_clock::now().time_since_epoch() / std::chrono::nanoseconds(1);
}

void emitVertex(const ShaderCall& call, uint64_t batch, const StreamRequest& request) {
  call.host->emitVertex(*call.host, batch, request.lanes, request.stream);
}

void endPrimitive(const ShaderCall& call, uint64_t batch, const StreamRequest& request) {
  call.host->endPrimitive(*call.host, batch, request.lanes, request.stream);
}

void interpolate(const ShaderCall& call, uint64_t batch, InterpolationRequest& request) {
  call.host->interpolate(*call.host, batch, request);
}

void trace(const ShaderCall& call, uint64_t lanes, const TraceRequest& request) {
  call.ray->trace(*call.ray, lanes, request);
}

void executeCallable(const ShaderCall& call, uint64_t lanes, const CallableRequest& request) {
  call.ray->executeCallable(*call.ray, lanes, request);
}

void reportHit(const ShaderCall& call, uint64_t lanes, HitRequest& request) {
  call.ray->reportHit(*call.ray, lanes, request);
}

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
      {"tuff_report", addressOf(report)},
      {"tuff_find_addresses", addressOf(findAddresses)},
      {"tuff_find_bound", addressOf(findBound)},
      {"tuff_store_where_bound", addressOf(storeWhereBound)},
      {"tuff_clock", addressOf(readClock)},
      {"tuff_emit_vertex", addressOf(emitVertex)},
      {"tuff_end_primitive", addressOf(endPrimitive)},
      {"tuff_interpolate", addressOf(interpolate)},
      {"tuff_trace", addressOf(trace)},
      {"tuff_execute_callable", addressOf(executeCallable)},
      {"tuff_report_hit", addressOf(reportHit)},
      {"tuff_fill", addressOf(memset)},
      {"tuff_null_texture", &kNullTexture},
      {"tuff_residency_bounds", &residencyBounds},
      {"tuff_zeros", &kZeros},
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
