#pragma once

#include <cstdint>

#include "base/cpu.h"

namespace tuff {

// What the compiler needs to know of an instruction set.
struct Target {
  Cpu cpu;
  const char* triple;
  const char* llvmCpu;  // A level and not the host's own model, so that the code is the same on every machine of it.
  const char* llvmFeatures;
  bool hasFma = false;
  bool hasMaskRegisters = false;  // One bit a lane. A masked store then costs what a plain one does.
  bool hasWideRegisters = false;  // One holds a whole batch's words.
  bool hasGather = false;
  bool hasScatter = false;
  bool hasWideShuffles = false;  // Transposing rows of four words is quicker than moving the words one by one.
  uint32_t narrowestMaskedBytes = UINT32_MAX;  // Of the elements of a masked load or store.
  uint32_t byteDotLanes = 0;                   // Of the instruction that multiplies and sums bytes, if there is one.
  bool hasHalfArithmetic = false;

  bool isArm() const { return cpu == Cpu::Neon || cpu == Cpu::Dotprod; }
};

// With what this machine has beyond that level, where no result depends on it.
const Target& targetOf(Cpu cpu);

}  // namespace tuff
