#pragma once

#include <vector>

#include "base/function_ref.h"
#include "shader_jit/interpreter/step.h"
#include "shader_jit/shader_call.h"

namespace tuff::ir {
class Program;
}

namespace tuff::interpreter {

// A shader that runs with no machine code of its own. Any number of threads may run it at once.
class Interpreter {
 public:
  // Is told of the steps that have run since it was last called. Returns whether machine code is ready to take over.
  using Progress = FunctionRef<bool(uint32_t steps)>;

  // The program is flat, for Tier::Interpreted.
  explicit Interpreter(const ir::Program& program);

  size_t scratchBytes() const { return registersStart_ + registerBytes_; }
  size_t stepCount() const { return steps_.size(); }

  // Runs the call's batches until machine code can take over, and returns the first that it leaves to that. It gives up
  // a batch that it has begun only if nothing shows that it has.
  uint32_t run(const ShaderCall& call, Progress progress) const;

 private:
  std::vector<std::byte> constants_;
  std::vector<Step> steps_;
  size_t entry_ = 0;
  size_t registersStart_;
  size_t registerBytes_ = 0;  // With those of the deepest calls.
};

}  // namespace tuff::interpreter
