#include "shader_jit/llvm/setup.h"

#include <llvm/Support/ErrorHandling.h>
#include <llvm/Support/TargetSelect.h>

#include <mutex>
#include <span>

#include "base/error.h"

// From deferred_constructors.ld.
using Constructor = void (*)();
extern "C" const Constructor tuffLlvmConstructors[];
extern "C" const Constructor tuffLlvmConstructorsEnd[];

namespace tuff::jit {

void catchLlvmErrors() {
  static std::once_flag done;
  std::call_once(done, [] {
    // Left to itself, LLVM would end the process. This is the driver's own copy, so nobody else's handlers are
    // replaced.
    llvm::install_fatal_error_handler(
        [](void*, const char* cause, bool) { fail(VK_ERROR_UNKNOWN, "LLVM gave up on the shader: ", cause); });
    llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { throw std::bad_alloc(); });
  });
}

void setUpCodeGeneration() {
  catchLlvmErrors();
  static std::once_flag done;
  std::call_once(done, [] {
    for (const Constructor construct : std::span(tuffLlvmConstructors, tuffLlvmConstructorsEnd)) construct();
    LLVMInitializeX86TargetInfo();
    LLVMInitializeX86Target();
    LLVMInitializeX86TargetMC();
    LLVMInitializeX86AsmPrinter();
  });
}

}  // namespace tuff::jit
