#pragma once

#include <vector>

#include "shader_jit/passes/checks/probe_call.h"
#include "shader_jit/shader_options.h"

namespace tuff::ir {

// Gives a probe the place of its descriptor, and the flags that follow from its binding.
void placeProbe(Probe& probe, const Instruction& record, const ShaderOptions& options);

// Emits the checks of descriptors. A faulty one may point to freed memory, so it is replaced by a null descriptor.
class DescriptorProbes {
 public:
  DescriptorProbes(Builder& builder, ProbeSites& sites, const ShaderOptions& options)
      : builder_(builder), sites_(sites), options_(options) {}

  // The record that `access` is to use in place of `record`.
  Value check(const Instruction& access, Value record, DescriptorClass expected);

  // What `body` checks need not have been checked after it.
  void within(FunctionRef<void()> body);

 private:
  struct Checked {
    const Instruction* record;
    DescriptorClass expected;
    Value replacement;
  };

  Value isValid(const Probe& probe, uint32_t site, Value record);
  void checkUniformity(uint32_t site, Value element);

  Builder& builder_;
  ProbeSites& sites_;
  const ShaderOptions& options_;
  std::vector<Checked> checked_;  // On every way to the current place.
};

}  // namespace tuff::ir
