#include "shader_jit/spirv/variable_uses.h"

#include <algorithm>
#include <unordered_set>

namespace tuff::spirv {
namespace {

using enum spv::Op;

// The operands that may be pointers. No literal is among them.
std::span<const uint32_t> pointerOperands(const Instruction& instruction) {
  const auto first = [&](size_t count) {
    return instruction.operands.first(std::min(count, instruction.operands.size()));
  };
  // These name a type, and then their pointer.
  constexpr spv::Op kUntyped[] = {kOpUntypedAccessChain,    kOpUntypedInBoundsAccessChain,
                                  kOpUntypedPtrAccessChain, kOpUntypedInBoundsPtrAccessChain,
                                  kOpUntypedArrayLength,    kOpUntypedImageTexelPointer};
  if (std::ranges::count(kUntyped, instruction.opcode) != 0) return first(2);
  switch (instruction.opcode) {
    case OpFunctionCall:
    case OpTraceRayKHR:
    case OpExecuteCallableKHR:
    case OpSelect:
    case OpPhi:
    case OpCompositeConstruct:
    case OpPtrEqual:
    case OpPtrNotEqual:
    case OpPtrDiff: return instruction.operands;
    case OpExtInst: return instruction.from(2).operands;
    case OpStore:
    case OpCopyMemory:
    case OpCopyMemorySized:
    case OpCompositeInsert: return first(2);
    default: return first(1);
  }
}

class Search {
 public:
  explicit Search(const Module& module) : module_(module) {}

  VariableUses run(Id entryPoint) {
    call(entryPoint);
    while (!pending_.empty()) {
      const Function& function = module_.function(pending_.back());
      pending_.pop_back();
      for (const Instruction* instruction : function.body) within(*instruction, [&] { visit(*instruction); });
    }
    return std::move(uses_);
  }

 private:
  void call(Id function) {
    if (called_.insert(function).second) pending_.push_back(function);
  }

  void visit(const Instruction& instruction) {
    switch (instruction.opcode) {
      case OpVariable: declare(instruction); return;
      case OpLoad: rootOf(instruction.operand(0)); return;
      case OpAccessChain:
      case OpInBoundsAccessChain: derive(instruction); return;
      case OpStore:
        if (storesConstant(instruction.operand(0), instruction.operand(1))) return;
        break;
      case OpFunctionCall: call(instruction.operand(0)); break;
      default: break;
    }
    for (const Id id : pointerOperands(instruction)) {
      if (VariableUse* use = rootOf(id)) use->changes = true;
    }
  }

  VariableUse* declare(const Instruction& variable) {
    VariableUse* use = roots_[variable.result] = &uses_[variable.result];
    if (variable.operands.size() <= initializerIndex(variable)) return use;
    const Id initializer = variable.operand(initializerIndex(variable));
    if (isVariable(initializer)) uses_[initializer].changes = true;
    use->constant = initializer;
    use->changes |= !isConstant(initializer);
    return use;
  }

  void derive(const Instruction& chain) {
    VariableUse* use = rootOf(chain.operand(0));
    if (use == nullptr) return;
    roots_[chain.result] = use;
    for (const Id index : chain.from(1).operands) use->isIndexedDynamically |= !module_.isGlobal(index);
  }

  bool storesConstant(Id pointer, Id value) {
    if (!isVariable(pointer) || !isConstant(value)) return false;
    VariableUse* use = rootOf(pointer);
    if (use == nullptr || (use->constant != 0 && use->constant != value)) return false;
    use->constant = value;
    return true;
  }

  // The variable that a pointer leads into, or null for any other ID.
  VariableUse* rootOf(Id id) {
    if (const auto root = roots_.find(id); root != roots_.end()) return root->second;
    return module_.isGlobal(id) && isVariable(id) ? declare(module_.definition(id)) : nullptr;
  }

  bool isVariable(Id id) const { return spirv::isVariable(module_.definition(id).opcode); }
  bool isConstant(Id id) const { return module_.isGlobal(id) && !isVariable(id); }

  const Module& module_;
  VariableUses uses_;
  std::unordered_map<Id, VariableUse*> roots_;
  std::unordered_set<Id> called_;
  std::vector<Id> pending_;
};

}  // namespace

VariableUses findVariableUses(const Module& module, Id entryPoint) { return Search(module).run(entryPoint); }

}  // namespace tuff::spirv
