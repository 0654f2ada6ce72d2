#pragma once

#include <llvm/IR/LegacyPassManager.h>

namespace tuff::jit {

// Takes the passes that LLVM's x86 target asks for, less those that do nothing for a shader.
class PassList final : public llvm::legacy::PassManager {
 public:
  void add(llvm::Pass* pass) override;
};

}  // namespace tuff::jit
