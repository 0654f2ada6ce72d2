// Replaces every access with the cheapest check that its mode and its lane shape allow, and the plain access
// that the check guards. Null descriptors and reports go through here too, and the back ends know none of the
// operations that this pass takes away, so no access can be forgotten.
#include <unordered_set>

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/passes/descriptor_binding.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/robustness/access.h"
#include "shader_jit/passes/shapes.h"

namespace tuff::ir {
namespace {

class AccessLowerer final : public Rewriter {
 public:
  AccessLowerer(Function& function, const Shapes& shapes, const ShaderOptions& options)
      : Rewriter(function, InPlace()), shapes_(shapes), options_(options) {}

  bool metImage() const { return metImage_; }

 private:
  void rewrite(const Instruction& old) override {
    // An access and its CheckIndex stand in one body, with nothing but arithmetic between them.
    if (!old.isPure() && (old.location != excusedAt_ || old.effect() == Effect::Control)) excused_.clear();
    if (!old.isPure()) excusedAt_ = old.location;
    if (old.image.texelBuffer) return bindResults(old, lowerTexelBufferAccess(pending(old)));
    metImage_ |= old.isA(kImageAccess);
    switch (old.op) {
      case Op::CheckIndex:
        if (!isProvedFalse(*old.operand(Role::Condition))) reportIndex(pending(old));
        excused_.clear();
        return;
      case Op::BufferSize: return bind(old, sizeOf(descriptorOf(old.operand(Role::Record)), old.type));
      case Op::Load:
      case Op::Store:
      case Op::Atomic: return bindResults(old, lowerMemoryAccess(pending(old)));
      case Op::ImageSample:
        return bindResults(old, lowerImageAccess(pending(old), descriptorOf(old.operand(Role::Sampler))));
      case Op::ImageRead:
      case Op::ImageWrite:
      case Op::ImageAtomic:
      case Op::ImageQuery: return bindResults(old, lowerImageAccess(pending(old), {}));
      default: hasBranched_ |= old.op == Op::If || old.op == Op::Demote; return copy(old);
    }
  }

  // Of the condition that an index is at least its array's length.
  bool isProvedFalse(const Instruction& condition) const {
    if (condition.op == Op::Or) return isProvedFalse(*condition.operands[0]) && isProvedFalse(*condition.operands[1]);
    if (condition.op != Op::ULessEqual || !program().allows(CompilerOptimization::ProveAccesses)) return false;
    const Instruction& length = *condition.operands[0];
    return length.isConstant() && shapes_.of(condition.operands[1]).max < length.immediate;
  }

  static Value sizeOf(const Descriptor& buffer, Type type) {
    return type == Type::I64 ? buffer.range() : buffer.field(Type::I32, offsetof(BufferRecord, size));
  }

  Descriptor descriptorOf(const Instruction* record) {
    Descriptor descriptor{.record = valueOf(record), .isUniform = shapes_.of(record).isUniform()};
    if (record->op != Op::Descriptor) return descriptor;
    descriptor.binding = &findBinding(options_, record->immediate);
    descriptor.element = builder().wrap(record->operand(Role::Element));
    if (!hasBranched_ && descriptor.isUniform && program().allows(CompilerOptimization::ConstantReads))
      surelyAccessed_.insert(record);
    descriptor.isSurelyAccessed = surelyAccessed_.contains(record);
    return descriptor;
  }

  PendingAccess pending(const Instruction& old) {
    SmallVector<LaneShape, 8> shapes;
    shapes.reserve(old.operands.size());
    for (const Instruction* operand : old.operands) shapes.push_back(shapes_.of(operand));
    return {builder(),     options_, old, operandsOf(old), std::move(shapes), descriptorOf(old.operands[0]),
            !hasBranched_, &excused_};
  }

  const Shapes& shapes_;
  const ShaderOptions& options_;
  bool metImage_ = false;
  bool hasBranched_ = false;
  std::unordered_set<const Instruction*> surelyAccessed_;
  Values excused_;
  uint32_t excusedAt_ = 0;  // The location of the access that those conditions belong to.
};

}  // namespace

bool PendingAccess::isMadeByHelpers() const {
  const Program& program = builder.program();
  const bool hasHelpers = program.info.stage == VK_SHADER_STAGE_FRAGMENT_BIT &&
                          (program.info.fragment.needsHelpers || program.hasDemotedLanes);
  return hasHelpers && (old.op == Op::Load || old.op == Op::ImageRead);
}

bool applyRobustness(Function& function, const ShaderOptions& options) {
  const Shapes shapes(function);
  AccessLowerer lowerer(function, shapes, options);
  lowerer.run();
  return lowerer.metImage();
}

}  // namespace tuff::ir
