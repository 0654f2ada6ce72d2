#include "shader_jit/llvm/setup.h"

#include <llvm/Support/ErrorHandling.h>
#include <llvm/Support/ManagedStatic.h>
#include <llvm/Support/TargetSelect.h>
#include <sys/mman.h>

#include <mutex>
#include <span>

#include "base/error.h"

// From deferred_constructors.ld.
using Constructor = void (*)();
extern "C" const Constructor tuffLlvmConstructors[];
extern "C" const Constructor tuffLlvmConstructorsEnd[];

namespace tuff::jit {
namespace {

// Several times what setting up takes, even where malloc() has to map each block apart.
constexpr size_t kRoomToSetUp = size_t{128} << 20;

// Setting up cannot be tried again once it has begun, so a lack of memory is better found before.
void requireRoom() {
  void* room = mmap(nullptr, kRoomToSetUp, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED) throw std::bad_alloc();
  munmap(room, kRoomToSetUp);
}

void setUp() {
  // Left to itself, LLVM would end the process. This is the driver's own copy, so nobody else's handlers are replaced.
  llvm::install_fatal_error_handler(
      [](void*, const char* cause, bool) { fail(VK_ERROR_UNKNOWN, "LLVM gave up on the shader: ", cause); });
  llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { throw std::bad_alloc(); });

  // This comes first so that it goes last, when the library is unloaded.
  static const llvm::llvm_shutdown_obj kShutdown;
  for (const Constructor construct : std::span(tuffLlvmConstructors, tuffLlvmConstructorsEnd)) construct();
#ifdef __aarch64__
  LLVMInitializeAArch64TargetInfo();
  LLVMInitializeAArch64Target();
  LLVMInitializeAArch64TargetMC();
  LLVMInitializeAArch64AsmPrinter();
#else
  LLVMInitializeX86TargetInfo();
  LLVMInitializeX86Target();
  LLVMInitializeX86TargetMC();
  LLVMInitializeX86AsmPrinter();
#endif
}

}  // namespace

void setUpLlvm() {
  static std::mutex mutex;
  static bool isBegun = false;
  static bool isDone = false;
  const std::lock_guard lock(mutex);
  if (isDone) return;
  if (isBegun) fail(VK_ERROR_OUT_OF_HOST_MEMORY, "LLVM ran out of memory while it was being set up");
  requireRoom();
  isBegun = true;
  setUp();
  isDone = true;
}

}  // namespace tuff::jit
