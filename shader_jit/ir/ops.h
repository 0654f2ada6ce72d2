// The operations of the IR. ops.def describes each.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "shader_jit/ir/type.h"

namespace tuff::ir {

// How freely a pass may treat an operation.
enum class Effect : uint8_t {
  Pure,        // Depends on its operands alone, never fails, and is computed in inactive lanes too.
  Repeatable,  // Gives the same value again in the lanes that are still active. It may be reused, but not moved.
  Reads,       // Depends on memory or on which lanes are active. It may be removed, but not moved.
  Acts,        // Must stay.
  Control,     // Has a body, ends one, or jumps.
};

// How the lane shape of an operation's values follows from its operands'.
enum class ShapeRule : uint8_t {
  LaneWise,    // By the arithmetic of laneWiseShape().
  Uniform,     // Whatever they are.
  Varying,     // The same.
  AsOperands,  // Uniform if they all are.
  Special,     // The analysis has a case for it.
};

// What an operand is for. The operands of arithmetic have no roles.
enum class Role : uint8_t {
  Address,
  Base,
  BatchGuard,
  Condition,
  Element,
  Guard,
  Index,
  Length,
  Level,
  Offset,
  Record,
  Routine,
  Sampler,
  Slot,
  Texture,
  Value,  // It comes last, and may be several.
  None,
};

// The classes of operation that passes ask about.
enum OpClass : uint16_t {
  kCommutative = 1 << 0,
  kComparison = 1 << 1,
  kIntegerArithmetic = 1 << 2,  // Of two operands.
  kDivision = 1 << 3,           // Of integers.
  kFloatArithmetic = 1 << 4,    // It works on a float's value, and not only on its bits.
  kRounds = 1 << 5,
  kResize = 1 << 6,        // A conversion that does nothing between equal types.
  kPicksLane = 1 << 7,     // Each lane gets the first operand of some lane.
  kMemoryAccess = 1 << 8,  // As SPIR-V makes it.
  kImageAccess = 1 << 9,   // The same.
  kGuarded = 1 << 10,      // A plain access, which touches no memory in a lane whose guard is false, and reads zero.
};

enum class Op : uint8_t {
#define OP(name, ...) name,
#include "shader_jit/ir/ops.def"
#undef OP
};

struct OpTraits {
  std::string_view name;
  Effect effect;
  ShapeRule shape;
  uint16_t classes;
  std::array<Role, 5> roles;  // Up to the first Role::None.

  constexpr bool is(uint16_t anyOf) const { return (classes & anyOf) != 0; }

  // The operation must have an operand of that role.
  constexpr size_t positionOf(Role role) const {
    size_t position = 0;
    while (roles[position] != role) ++position;
    return position;
  }
};

inline constexpr auto kOpTraits = [] {
  using enum Role;
  return std::to_array<OpTraits>({
#define OP(name, effect, shape, classes, ...) \
  {#name, Effect::effect, ShapeRule::shape, classes, {__VA_ARGS__ __VA_OPT__(, ) None}},
#include "shader_jit/ir/ops.def"
#undef OP
  });
}();

constexpr const OpTraits& traits(Op op) { return kOpTraits[static_cast<size_t>(op)]; }

enum class AtomicOp : uint8_t {
  Exchange,
  CompareExchange,
  Add,
  SMin,
  SMax,
  UMin,
  UMax,
  And,
  Or,
  Xor,
  FAdd,
  FMin,
  FMax
};

// The operation that gives an atomic's new value from the old one and its own, or Select where no one operation does.
constexpr Op arithmeticOf(AtomicOp atomic) {
  switch (atomic) {
    case AtomicOp::Add: return Op::Add;
    case AtomicOp::SMin: return Op::SMin;
    case AtomicOp::SMax: return Op::SMax;
    case AtomicOp::UMin: return Op::UMin;
    case AtomicOp::UMax: return Op::UMax;
    case AtomicOp::And: return Op::And;
    case AtomicOp::Or: return Op::Or;
    case AtomicOp::Xor: return Op::Xor;
    case AtomicOp::FAdd: return Op::FAdd;
    default: return Op::Select;
  }
}

}  // namespace tuff::ir
