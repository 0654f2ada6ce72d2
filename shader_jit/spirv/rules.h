// The tables that say how each instruction is translated. Each stands at the end of its file in instructions/.
#pragma once

#include <span>

#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

struct Rule {
  spv::Op opcode;
  Handler handler;
};

using Rules = std::span<const Rule>;

Rules arithmeticRules();
Rules atomicRules();
Rules compositeRules();
Rules constantRules();
Rules conversionRules();
Rules cooperativeMatrixRules();
Rules extendedRules();
Rules imageRules();
Rules matrixRules();
Rules pointerRules();
Rules rayQueryRules();
Rules rayTracingRules();
Rules stageRules();
Rules subgroupRules();

// Constants are built like any other composite.
void constructComposite(Operation& op);
void replicateComposite(Operation& op);

// The floats of a scalar, a vector or a cooperative matrix. Those that are held as integers come as F32s.
Values decodedFloats(Operation& op, size_t index);

// Applies the memory operands at `index`, if there are any, and gives the index that follows them.
size_t applyMemoryOperands(Operation& op, size_t index, Pointer& pointer);

// The first half of OpKill.
void demote(Operation& op);

// The first half of OpIgnoreIntersectionKHR and of OpTerminateRayKHR.
void giveVerdict(Operation& op);

// Makes each query of a new variable one that has ended without a hit, so that no use of it can go astray.
void clearRayQueries(Operation& op, const Pointer& variable);

// Refuses an opcode that has no rule.
Handler handlerOf(spv::Op opcode);

bool definesConstant(spv::Op opcode);

}  // namespace tuff::spirv
