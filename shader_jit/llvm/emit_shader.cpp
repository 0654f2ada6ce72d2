#include "shader_jit/llvm/emit_shader.h"

#include <llvm/IR/Module.h>

#include "base/thread.h"
#include "shader_jit/llvm/emitter.h"

namespace tuff::jit {
namespace {

llvm::Function* declare(llvm::Module& module, const Target& target, const llvm::Twine& name) {
  llvm::Type* pointer = llvm::PointerType::getUnqual(module.getContext());
  auto* type = llvm::FunctionType::get(llvm::Type::getInt32Ty(module.getContext()), {pointer, pointer}, false);
  // The first is the entry point, and comes first in the code.
  const auto linkage = module.empty() ? llvm::Function::ExternalLinkage : llvm::Function::InternalLinkage;
  llvm::Function* function = llvm::Function::Create(type, linkage, name, module);
  function->setDoesNotThrow();
  function->addDereferenceableParamAttr(0, sizeof(ShaderCall));
  if (!target.isArm()) {
    // Or each vector that is spilled would lie across two cache lines.
    function->addFnAttr(llvm::Attribute::getWithStackAlignment(function->getContext(), llvm::Align(sizeof(Slot))));
    function->addFnAttr("prefer-vector-width", "512");
    function->addFnAttr("min-legal-vector-width", "512");
  }
  // A larger frame is an error, because the stack might have no room for it and for a part's.
  function->addFnAttr("warn-stack-size", std::to_string(Thread::kStackBytes * 3 / 8));
  return function;
}

void emitFunction(const ir::Function& source, llvm::Function& function, const Callees& callees) {
  Callees parts(source.parts.size());
  for (llvm::Function*& part : parts)
    part = declare(*function.getParent(), *source.program().target, function.getName() + ".part");
  EmittedValues values(source.idCount());
  const auto fill = [&](llvm::Function& target, const ir::Instructions& code) {
    Emitter e(target, source, values);
    emitCode(e, code, callees, parts);
  };
  fill(function, source.body);
  for (size_t i = 0; i < parts.size(); ++i) fill(*parts[i], source.parts[i]);
}

}  // namespace

void emitShader(const ir::Program& program, llvm::Module& module) {
  const std::vector<uint32_t> order = callersFirst(program);
  Callees callees(program.functions.size());
  for (const uint32_t index : order)
    callees[index] = declare(module, *program.target, index == 0 ? "shader" : "function" + std::to_string(index));
  for (const uint32_t index : order) emitFunction(*program.functions[index], *callees[index], callees);
}

}  // namespace tuff::jit
