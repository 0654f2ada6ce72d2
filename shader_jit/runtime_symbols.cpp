#include "shader_jit/runtime_symbols.h"

#include <algorithm>
#include <cfenv>
#include <chrono>
#include <cmath>
#include <cstring>

#include "base/address_map.h"
#include "base/cpu.h"
#include "base/garbage.h"
#include "base/residency.h"
#include "shader_jit/access_monitor.h"
#include "shader_jit/chaos.h"
#include "shader_jit/matrix_routines.h"
#include "shader_jit/ray_call.h"
#include "shader_jit/shader_call.h"
#include "shader_jit/sparse_writes.h"
#include "shader_jit/unaligned_atomics.h"

namespace tuff {
namespace {

constexpr Slot kZeros{};

void report(const ShaderCall& call, uint64_t site, const ReportRequest& request) {
  const bool isBare = (static_cast<uint64_t>(request.record) & kBareRecord) != 0;
  ShaderViolation violation{.site = &call.sites[site],
                            .owner = call.bindings->owner,
                            .record = isBare ? nullptr : reinterpret_cast<const void*>(request.record),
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

void fillMemoryWithGarbage(std::byte* memory, uint64_t seed, uint64_t bytes) { fillWithGarbage({memory, bytes}, seed); }

void writeAstray(const ShaderCall& call, uint64_t componentBytes, const StoreRequest& request) {
  call.bindings->chaos->addStrayWrites(componentBytes, request);
}

void multiplyMatrices(uint64_t cpu, uint64_t transposed, MatrixRequest& request) {
  kernels<MatrixRoutines>(static_cast<Cpu>(cpu)).multiplyAdd(transposed, request);
}

void transposeMatrix(uint64_t cpu, uint64_t, MatrixRows& rows) {
  kernels<MatrixRoutines>(static_cast<Cpu>(cpu)).transpose(rows);
}

template <class Float>
void fuseLanes(FusedRequest& request) {
#pragma STDC FENV_ACCESS ON
  const auto lanes = [&](size_t operand) { return reinterpret_cast<Float*>(request.operands[operand].data()); };
  for (uint32_t lane = 0; lane < kLanes; ++lane)
    lanes(0)[lane] = std::fma(lanes(0)[lane], lanes(1)[lane], lanes(2)[lane]);
}

void fuseMultiplyAdd(const ShaderCall&, uint64_t mode, FusedRequest& request) {
#pragma STDC FENV_ACCESS ON
  const IeeeFloatScope ieee;
  if ((mode & FusedRequest::kTowardZero) != 0) std::fesetround(FE_TOWARDZERO);
  ((mode & FusedRequest::kDoubles) != 0 ? fuseLanes<double> : fuseLanes<float>)(request);
  std::fesetround(FE_TONEAREST);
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
      {"tuff_fill_with_garbage", addressOf(fillMemoryWithGarbage)},
      {"tuff_write_astray", addressOf(writeAstray)},
      {"tuff_multiply_matrices", addressOf(multiplyMatrices)},
      {"tuff_transpose_matrix", addressOf(transposeMatrix)},
      {"tuff_fuse_multiply_add", addressOf(fuseMultiplyAdd)},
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
      {kLockUnalignedAtomics, addressOf(lockUnalignedAtomics)},
      {kUnlockUnalignedAtomics, addressOf(unlockUnalignedAtomics)},
  };
  return kSymbols;
}

}  // namespace tuff
