#pragma once

#include "shader_jit/ir/builder.h"

namespace tuff::ir {

// A call out of the shader. Its request lies in the workspace, where the routine also leaves its results: first pass
// the fields, then make the call, and then take the results. Each field is named by its offset.
class RuntimeCall {
 public:
  // Whether the routine does more than give results.
  enum SideEffects : bool { kPure, kActs };

  explicit RuntimeCall(Builder& builder) : builder_(builder), workspace_(builder.system(SystemValue::Workspace)) {}

  void passLanes(size_t field, Value value) const {
    builder_.emit(Op::StoreLanes, Type::Void, {workspace_, value}, {.immediate = field});
  }

  void passScalar(size_t field, Value value) const {
    builder_.emit(Op::StoreScalar, Type::Void, {workspace_, value}, {.immediate = field});
  }

  // routine(first, second, the request)
  void call(Value routine, Value first, Value second, SideEffects effects) const {
    builder_.emit(Op::CallRuntime, Type::Void, {routine, first, second, workspace_},
                  {.access = {.readOnly = effects == kPure}});
  }

  // routine(the ShaderCall, argument, the request)
  void call(RuntimeSymbol routine, Value argument, SideEffects effects) const {
    call(builder_.symbol(routine), builder_.system(SystemValue::Call),
         builder_.emit(Op::ZeroExtend, Type::I64, {argument}), effects);
  }

  Value lanesResult(size_t field, Type type) const {
    return builder_.emit(Op::LoadLanes, type, {workspace_}, {.immediate = field});
  }
  Value scalarResult(size_t field, Type type) const {
    return builder_.emit(Op::LoadScalar, type, {workspace_}, {.immediate = field});
  }

 private:
  Builder& builder_;
  const Value workspace_;
};

// A field of the RayCall, in a stage of a ray-tracing pipeline.
inline Value rayCallField(Builder& builder, Type type, size_t field) {
  const Value ray =
      builder.emit(Op::Peek, Type::I64, {builder.system(SystemValue::Call), builder.u32(offsetof(ShaderCall, ray))});
  return builder.emit(Op::Peek, type, {ray, builder.u32(field)});
}

}  // namespace tuff::ir
