// Replaces every access with the cheapest check that its mode and its lane shape allow, and the plain reads, writes and
// calls that the check guards. Null descriptors and reports go through here too, and the back end knows none of the
// operations that this pass takes away, so no access can be forgotten.
#include <unordered_map>

#include "shader_jit/ir/rewriter.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/robustness/access.h"
#include "shader_jit/passes/shapes.h"

namespace tuff::ir {
namespace {

class AccessLowerer final : public Rewriter {
 public:
  AccessLowerer(Program& program, const Shapes& shapes, const ShaderOptions& options)
      : Rewriter(program), shapes_(shapes), options_(options) {}

 private:
  void rewrite(const Instruction& old) override {
    // An access and its CheckIndex stand in one body, with nothing but arithmetic between them.
    if (!old.isPure() && (old.location != excusedAt_ || infoOf(old.op).purity == Purity::Control)) excused_.clear();
    if (!old.isPure()) excusedAt_ = old.location;
    switch (old.op) {
      case Op::CheckIndex:
        reportIndex(pending(old));
        excused_.clear();
        return;
      case Op::Descriptor: return lowerDescriptor(old);
      case Op::BufferSize:
        return bind(old, descriptorOf(old.operands[0]).field(Type::I32, offsetof(BufferRecord, size)));
      case Op::Load:
      case Op::Store:
      case Op::Atomic: return bindResults(old, lowerMemoryAccess(pending(old)));
      case Op::ImageSample: return bindResults(old, lowerImageAccess(pending(old), descriptorOf(old.operands[1])));
      case Op::ImageRead:
      case Op::ImageWrite:
      case Op::ImageAtomic:
      case Op::ImageQuery: return bindResults(old, lowerImageAccess(pending(old), {}));
      default: hasBranched_ |= old.op == Op::If || old.op == Op::Demote; return copy(old);
    }
  }

  void lowerDescriptor(const Instruction& old) {
    Descriptor descriptor = findDescriptor(findBinding(options_, old.immediate), valueOf(old.operands[0]));
    descriptor.isUniform = shapes_.of(&old).isUniform();
    descriptors_[&old] = descriptor;
    bind(old, descriptor.base + resizeUnsigned(Type::I64, descriptor.offset));
  }

  Descriptor descriptorOf(const Instruction* record) {
    const auto known = descriptors_.find(record);
    if (known != descriptors_.end()) return known->second;
    return {.base = valueOf(record), .offset = builder().u32(0), .isUniform = shapes_.of(record).isUniform()};
  }

  PendingAccess pending(const Instruction& old) {
    std::vector<Shape> shapes;
    shapes.reserve(old.operands.size());
    for (const Instruction* operand : old.operands) shapes.push_back(shapes_.of(operand));
    return {builder(),     options_, old, operandsOf(old), std::move(shapes), descriptorOf(old.operands[0]),
            !hasBranched_, &excused_};
  }

  const Shapes& shapes_;
  const ShaderOptions& options_;
  std::unordered_map<const Instruction*, Descriptor> descriptors_;
  bool hasBranched_ = false;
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

void applyRobustness(Program& program, const ShaderOptions& options) {
  const Shapes shapes(program);
  AccessLowerer(program, shapes, options).run();
}

}  // namespace tuff::ir
