// The interpreter's form of a shader: a list of steps over registers, each of which holds one value for all the lanes.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/lanes.h"
#include "shader_jit/ir/ops.h"

namespace tuff::interpreter {

// A register's offset in bytes from the start of its function's registers. A boolean is one bit a lane, and any other
// value is a vector of its type.
using Register = uint32_t;

struct Step;

// What the steps of one run share.
struct Machine {
  std::byte* registers;  // Of the function that is running. They start with its Linkage.
  uint32_t batch;
  bool hasActed = false;    // This batch has done something that would show if it ran again.
  bool shouldStop = false;  // At the start of the next batch.
};

struct alignas(Slot) Linkage {
  const Step* returnTo;  // Null for the entry point.
  std::byte* callerRegisters;
  uint64_t call;   // The ShaderCall.
  uint64_t frame;  // SystemValue::Frame.
};

// Gives the next step, or null to stop.
using Handler = const Step*(const Step*, Machine&);

struct Step {
  Handler* run;
  Register result;  // Of a store, the value.
  std::array<Register, 3> operands;
  uint64_t immediate;  // A jump's counts steps from this one.
};

// The steps that no operation of the IR has alone.
enum class Special : uint8_t {
  LoadLinkage,  // The immediate is the field's offset.
  Case,         // Jumps if its operands are equal.
  NoteAction,   // Sets Machine::hasActed.
  AtomicRead,   // A Read that moves each lane's value at once, which a vector load need not.
  AtomicWrite,  // The same.
};

// The handlers for one instruction set.
struct Handlers {
  // An operation that works on each lane alone, or across the lanes. `from` is its first operand's type.
  Handler* (*ofArithmetic)(ir::Op op, ir::Type type, ir::Type from);
  // Any other, but for an Update, with the type that it moves.
  Handler* (*ofOther)(ir::Op op, ir::Type type);
  Handler* (*ofSpecial)(Special special, ir::Type type);
  // The immediate has the register of the value, and above it that of any comparator.
  Handler* (*ofUpdate)(ir::AtomicOp op, ir::Type type);
};

}  // namespace tuff::interpreter
