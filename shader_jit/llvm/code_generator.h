#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "base/cpu.h"

namespace tuff::ir {
class Program;
}

namespace tuff::jit {

// A shader's machine code, as a relocatable object that holds no address of this process.
struct ObjectCode {
  std::vector<char> bytes;
  size_t scratchBytes = 0;
};

// What the code went through on its way, for people to read.
struct Listings {
  std::string llvmIr;
  std::string assembly;
};

// LLVM's code generator, which is set up at the first call. Several threads may use it at once.
class CodeGenerator {
 public:
  explicit CodeGenerator(Cpu cpu);
  ~CodeGenerator();

  // The program has been through runPasses(). Fills `listings` if it is given.
  ObjectCode generate(const ir::Program& program, Listings* listings = nullptr);

 private:
  class Backend;

  const Cpu cpu_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Backend>> idle_;  // Each serves one thread at a time, and is costly to make.
};

}  // namespace tuff::jit
