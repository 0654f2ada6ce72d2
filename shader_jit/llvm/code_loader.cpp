#include "shader_jit/llvm/code_loader.h"

#include <llvm/Config/llvm-config.h>
#include <llvm/ExecutionEngine/Orc/Core.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>
#if LLVM_VERSION_MAJOR >= 20
#include <llvm/ExecutionEngine/Orc/AbsoluteSymbols.h>
#endif
#if LLVM_VERSION_MAJOR >= 21
#include <llvm/ExecutionEngine/Orc/SelfExecutorProcessControl.h>
#endif

#include "base/error.h"
#include "shader_jit/llvm/emit_shader.h"
#include "shader_jit/llvm/perf_map.h"
#include "shader_jit/llvm/setup.h"
#include "shader_jit/support_routines.h"

namespace tuff::jit {
namespace {

namespace orc = llvm::orc;

void check(llvm::Error error) {
  if (error) fail(VK_ERROR_UNKNOWN, "cannot load the shader's code: ", llvm::toString(std::move(error)));
}

template <class T>
T check(llvm::Expected<T> expected) {
  check(expected.takeError());
  return std::move(*expected);
}

}  // namespace

class CodeLoader::Session : public std::enable_shared_from_this<Session> {
 public:
  Session()
      : session_(
            check(orc::SelfExecutorProcessControl::Create(nullptr, std::make_unique<orc::InPlaceTaskDispatcher>()))),
        linker_(session_),
        support_(session_.createBareJITDylib("support")) {
    session_.setErrorReporter([this](llvm::Error error) { cause_ = llvm::toString(std::move(error)); });
    orc::SymbolMap symbols;
    for (const auto& [name, address] : supportSymbols()) {
      symbols[session_.intern(name)] = {orc::ExecutorAddr::fromPtr(address), llvm::JITSymbolFlags::Exported};
    }
    check(support_.define(orc::absoluteSymbols(std::move(symbols))));
  }

  ~Session() { llvm::consumeError(session_.endSession()); }

  // Each shader is a library of its own, so that all can name their entry alike, and each can be unloaded alone.
  LoadedCode load(std::string_view object) {
    orc::JITDylib& library = session_.createBareJITDylib(std::to_string(++libraryCount_));
    const std::shared_ptr<void> memory(&library, [self = shared_from_this()](orc::JITDylib* unused) {
      llvm::consumeError(self->session_.removeJITDylib(*unused));
    });
    library.addToLinkOrder(support_);
    check(linker_.add(library, llvm::MemoryBuffer::getMemBufferCopy(object)));
    auto entry = session_.lookup({&library}, kEntryName);
    if (!entry) check(llvm::joinErrors(llvm::createStringError(std::exchange(cause_, {})), entry.takeError()));
    return {entry->getAddress().toPtr<void*>(), memory};
  }

 private:
  orc::ExecutionSession session_;
  orc::ObjectLinkingLayer linker_;
  orc::JITDylib& support_;
  std::string cause_;  // Of a failed link, which ORC gives apart from the failure.
  uint64_t libraryCount_ = 0;
};

LoadedCode CodeLoader::load(std::string_view object, std::string_view name) {
  catchLlvmErrors();
  const std::lock_guard lock(mutex_);
  if (!session_) session_ = std::make_shared<Session>();
  LoadedCode code = session_->load(object);
  nameForPerf(code.entry, object, name);
  return code;
}

}  // namespace tuff::jit
