// What a shader needs from the driver. Machine code refers to these by name, so that it holds no address of this
// process.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "base/limits.h"

namespace tuff {

// A routine takes the ShaderCall, a number and a request.
enum class RuntimeSymbol : uint8_t {
  Report,            // The index of an AccessSite, and a ReportRequest.
  FindAddresses,     // The size of an access, and an AddressRequest.
  FindBound,         // Zero, and an AddressRequest of an atomic.
  StoreWhereBound,   // The bytes of a component, and a StoreRequest.
  ReadClock,         // It leaves a uint64_t.
  EmitVertex,        // The batch, and a StreamRequest.
  EndPrimitive,      // The same.
  Interpolate,       // The batch, and an InterpolationRequest.
  Trace,             // The lanes, and a TraceRequest.
  ExecuteCallable,   // The lanes, and a CallableRequest.
  ReportHit,         // The lanes, and a HitRequest.
  Fill,              // memset(), with its own arguments.
  FillWithGarbage,   // An address, a seed and a size.
  WriteAstray,       // The bytes of a component, and a StoreRequest.
  MultiplyMatrices,  // A Cpu in place of the ShaderCall, MatrixRequest::Transposed, and a MatrixRequest.
  TransposeMatrix,   // A Cpu, nothing, and MatrixRows.
  FuseMultiplyAdd,   // FusedRequest::Mode, and a FusedRequest.
  NullTexture,
  ResidencyBounds,
  Zeros,  // As many zero bytes as one access can read.
};

// The fields of a ShaderViolation.
struct ReportRequest {
  int64_t record;
  int64_t element;
  int64_t lanes;
  int64_t bytes;
  std::array<int64_t, 5> position;
  std::array<int64_t, 5> limit;
  std::array<int64_t, 3> invocation;
};

struct AddressRequest {
  std::array<uint64_t, kLanes> addresses;
  uint32_t lanes;  // The routine clears those whose access lies in no buffer, or in no bound memory.
};

struct StoreRequest {
  static constexpr uint32_t kMaxComponents = 4;

  std::array<uint64_t, kLanes> addresses;
  std::array<std::array<uint64_t, kLanes>, kMaxComponents> components;
  uint32_t componentCount;
  uint32_t lanes;  // Where all is bound the routine stores nothing, and clears these.
};

struct StreamRequest {
  uint32_t lanes;
  uint32_t stream;
};

// a * b + c, rounded once. The lanes are floats or doubles, and the result takes the place of `a`.
struct FusedRequest {
  enum Mode : uint8_t { kDoubles = 1, kTowardZero = 2 };

  std::array<std::array<std::byte, kLanes * sizeof(double)>, 3> operands;
};

struct SupportSymbol {
  std::string_view name;
  const void* address;
};

// Each RuntimeSymbol, and then the library functions that LLVM calls where a CPU lacks an instruction.
std::span<const SupportSymbol> supportSymbols();

inline const SupportSymbol& supportSymbol(RuntimeSymbol symbol) {
  return supportSymbols()[static_cast<size_t>(symbol)];
}

}  // namespace tuff
