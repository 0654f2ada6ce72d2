#include "shader_jit/spirv/non_uniform.h"

#include <algorithm>

namespace tuff::spirv {
namespace {

using enum spv::Op;

constexpr int kMostSteps = 8;

bool isMarked(const Module& module, Id id) { return module.decorations().of(id).has(spv::Decoration::NonUniform); }

// False where the way cannot be followed, as through a parameter or a local variable.
bool comesUnmarkedFromBinding(const Module& module, Id id, int steps) {
  if (steps == 0 || isMarked(module, id)) return false;
  const Instruction& definition = module.definition(id);
  const auto follow = [&](size_t operand) {
    return comesUnmarkedFromBinding(module, definition.operand(operand), steps - 1);
  };
  switch (definition.opcode) {
    case OpVariable: return module.decorations().of(id).has(spv::Decoration::Binding);
    case OpAccessChain:
    case OpInBoundsAccessChain:
      return follow(0) && std::ranges::none_of(definition.operands, [&](Id index) { return isMarked(module, index); });
    case OpSampledImage: return follow(0) && follow(1);
    case OpLoad:
    case OpImage:
    case OpCopyObject:
    case OpImageTexelPointer: return follow(0);
    default: return false;
  }
}

bool accessesFirstOperand(spv::Op opcode) {
  const auto isAmong = [opcode](spv::Op first, spv::Op last) { return opcode >= first && opcode <= last; };
  return opcode == OpLoad || opcode == OpStore || opcode == OpImageSparseRead || opcode == OpAtomicFAddEXT ||
         isAmong(OpAtomicLoad, OpAtomicXor) || isAmong(OpAtomicFMinEXT, OpAtomicFMaxEXT) ||
         isAmong(OpImageSampleImplicitLod, OpImageWrite) ||
         isAmong(OpImageSparseSampleImplicitLod, OpImageSparseDrefGather);
}

}  // namespace

bool lacksNonUniform(const Module& module, const Instruction& access) {
  if (!accessesFirstOperand(access.opcode) || isMarked(module, access.result)) return false;
  return comesUnmarkedFromBinding(module, access.operand(0), kMostSteps);
}

}  // namespace tuff::spirv
