// What the passes of TUFF_CHECK share.
#pragma once

#include "shader_jit/ir/runtime_call.h"
#include "shader_jit/probes.h"

namespace tuff::ir {

// A call of one of the ProbeRoutines.
class ProbeCall : public RuntimeCall {
 public:
  explicit ProbeCall(Builder& builder) : RuntimeCall(builder), builder_(builder) {}

  void passValue(size_t index, Value value) const {
    passLanes(offsetof(ProbeRequest, values) + index * sizeof(Slot), value);
  }

  // For the active lanes where `guard` holds, but for helpers. `routine` is an offset in ProbeRoutines.
  void make(size_t routine, uint32_t index, uint32_t highHalf, Value guard) const;

 private:
  Builder& builder_;
};

// The address of the ProbeVerdicts.
Value verdictsOf(Builder& builder);

// Whether a probe's verdict lets the shader pass it by.
Value needsNoCall(Builder& builder, uint32_t probe);

AccessKind kindOf(const Instruction& access);
AccessVerb verbOf(const Instruction& access);

// Adds to ProbeInfo::sites, and has each location, kind and binding once.
class ProbeSites {
 public:
  explicit ProbeSites(Program& program) : program_(program) {}

  // `record` is null where there is no descriptor.
  uint32_t add(uint32_t location, AccessKind kind, AccessVerb verb, const Instruction* record = nullptr);

 private:
  Program& program_;
  std::map<AccessSite::Identity, uint32_t> indices_;
};

}  // namespace tuff::ir
