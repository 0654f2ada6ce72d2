#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "shader_jit/shader_binary.h"

namespace tuff::ir {
class Program;
}

namespace tuff::jit {

// LLVM's code generator, which is set up at the first call. Several threads may use it at once, for programs
// of one target.
class CodeGenerator {
 public:
  CodeGenerator();
  ~CodeGenerator();

  // Gives a flat program's machine code, as a relocatable object that holds no address of this process. Adds LLVM IR
  // and assembly to `listings`, if given.
  std::string generate(const ir::Program& program, Listings* listings = nullptr);

 private:
  class Backend;

  std::mutex mutex_;
  std::vector<std::unique_ptr<Backend>> idle_;  // Each serves one thread at a time, and is costly to make.
};

}  // namespace tuff::jit
