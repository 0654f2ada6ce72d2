// No pass of LLVM's runs before instruction selection: ours have done that work, in a fraction of the time.
#include "shader_jit/llvm/code_generator.h"

#include <llvm/IR/DiagnosticInfo.h>
#include <llvm/IR/DiagnosticPrinter.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/Verifier.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/Transforms/Utils/Cloning.h>

#include "base/error.h"
#include "shader_jit/ir/program.h"
#include "shader_jit/llvm/emit_shader.h"
#include "shader_jit/llvm/pass_list.h"
#include "shader_jit/llvm/setup.h"

namespace tuff::jit {
namespace {

#if LLVM_VERSION_MAJOR >= 21
using TripleArgument = llvm::Triple;
#else
using TripleArgument = std::string;
#endif

std::unique_ptr<llvm::TargetMachine> createMachine(const Target& target) {
  setUpLlvm();
  std::string error;
  const TripleArgument triple(target.triple);
  const llvm::Target* family = llvm::TargetRegistry::lookupTarget(triple, error);
  if (family == nullptr) fail(VK_ERROR_UNKNOWN, "LLVM has no target for ", target.triple, ": ", error);
  llvm::TargetOptions options;
  options.AllowFPOpFusion = llvm::FPOpFusion::Strict;
  return std::unique_ptr<llvm::TargetMachine>(family->createTargetMachine(
      triple, target.llvmCpu, target.llvmFeatures, options, llvm::Reloc::PIC_, llvm::CodeModel::Small));
}

// Left to itself, LLVM would print an error and end the process.
void keepErrors(const llvm::DiagnosticInfo* diagnostic, void* errors) {
  if (diagnostic->getSeverity() != llvm::DS_Error && diagnostic->getKind() != llvm::DK_StackSize) return;
  llvm::raw_string_ostream stream(*static_cast<std::string*>(errors));
  llvm::DiagnosticPrinterRawOStream printer(stream);
  diagnostic->print(printer);
}

// The passes that turn modules into one kind of file.
class Pipeline {
 public:
  Pipeline(llvm::TargetMachine& machine, llvm::CodeGenFileType kind) {
    machine.addPassesToEmitFile(passes_, stream_, nullptr, kind);
  }

  std::string run(llvm::Module& module) {
    output_.clear();
    passes_.run(module);
    return {output_.begin(), output_.end()};
  }

 private:
  llvm::SmallVector<char, 0> output_;
  llvm::raw_svector_ostream stream_{output_};
  PassList passes_;
};

}  // namespace

class CodeGenerator::Backend {
 public:
  explicit Backend(const Target& target) : machine_(createMachine(target)) {}

  // Leaves `errors` empty if all went well.
  std::string generate(const ir::Program& program, Listings* listings, std::string& errors) {
    context_ = std::make_unique<llvm::LLVMContext>();
    context_->setDiagnosticHandlerCallBack(keepErrors, &errors);
    llvm::Module& module = *new llvm::Module("tuff", *context_);  // Its context owns it.
    module.setTargetTriple(TripleArgument(program.target->triple));
    module.setDataLayout(machine_->createDataLayout());
    emitShader(program, module);
    std::string code;

    // Code generation may crash on a broken module, and this takes little beside it.
    llvm::raw_string_ostream errorStream(errors);
    if (!llvm::verifyModule(module, &errorStream)) {
      if (listings != nullptr) list(module, *listings);
      code = objects_.run(module);
    }
    context_.reset();
    return code;
  }

 private:
  void list(const llvm::Module& module, Listings& listings) {
    llvm::raw_string_ostream(listings.llvmIr) << module;
    listings.assembly = Pipeline(*machine_, llvm::CodeGenFileType::AssemblyFile).run(*llvm::CloneModule(module));
  }

  const std::unique_ptr<llvm::TargetMachine> machine_;
  Pipeline objects_{*machine_, llvm::CodeGenFileType::ObjectFile};
  std::unique_ptr<llvm::LLVMContext> context_;
};

CodeGenerator::CodeGenerator() = default;
CodeGenerator::~CodeGenerator() = default;

std::string CodeGenerator::generate(const ir::Program& program, Listings* listings) {
  std::unique_ptr<Backend> backend;
  std::unique_lock lock(mutex_);
  if (!idle_.empty()) {
    backend = std::move(idle_.back());
    idle_.pop_back();
  }
  lock.unlock();

  if (!backend) backend = std::make_unique<Backend>(*program.target);
  // LLVM cleans nothing up as an exception passes, and what it leaves is not safe to destroy. So then it is abandoned.
  Backend* busy = backend.release();
  std::string errors;
  std::string code = busy->generate(program, listings, errors);
  backend.reset(busy);
  if (!errors.empty()) fail(VK_ERROR_UNKNOWN, "LLVM could not compile the shader: ", errors);

  lock.lock();
  idle_.push_back(std::move(backend));
  return code;
}

}  // namespace tuff::jit
