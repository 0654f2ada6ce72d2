#pragma once

#include <cstdint>

namespace tuff::ir {

// Every value is one scalar for each invocation. Vectors, matrices and structures are gone by the time they get here.
enum class Type : uint8_t { Void, Bool, I8, I16, I32, I64, F16, F32, F64 };

inline constexpr uint32_t kTypeCount = static_cast<uint32_t>(Type::F64) + 1;

constexpr bool isFloat(Type type) { return type >= Type::F16; }

constexpr uint32_t bitWidth(Type type) {
  constexpr uint32_t kWidths[] = {0, 1, 8, 16, 32, 64, 16, 32, 64};
  return kWidths[static_cast<int>(type)];
}

constexpr uint32_t byteWidth(Type type) { return bitWidth(type) / 8; }

// The integer type of that many bits.
constexpr Type integerType(uint32_t bits) {
  return bits == 8 ? Type::I8 : bits == 16 ? Type::I16 : bits == 32 ? Type::I32 : Type::I64;
}

// The value with all of a type's bits set.
constexpr uint64_t allBits(Type type) { return type == Type::Void ? 0 : ~uint64_t{0} >> (64 - bitWidth(type)); }

}  // namespace tuff::ir
