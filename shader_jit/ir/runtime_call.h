#pragma once

#include "shader_jit/ir/builder.h"
#include "shader_jit/ir/value.h"

namespace tuff::ir {

// A call out of the shader. Its request lies in the workspace, where the routine also leaves its results: first pass
// the fields, then make the call, and then take the results. Each field is named by its offset.
class RuntimeCall {
 public:
  // Whether the routine does more than give results.
  enum SideEffects : bool { kPure, kActs };

  // The request lies `start` bytes into the workspace.
  explicit RuntimeCall(Builder& builder, size_t start = 0)
      : builder_(builder), workspace_(builder.system(SystemValue::Workspace)), start_(start) {}

  void passLanes(size_t field, Value value) const {
    builder_.emit(Op::StoreLanes, Type::Void, {workspace_, value}, {.immediate = start_ + field});
  }

  void passScalar(size_t field, Value value) const {
    builder_.emit(Op::StoreScalar, Type::Void, {workspace_, value}, {.immediate = start_ + field});
  }

  // routine(first, second, the request)
  void call(Value routine, Value first, Value second, SideEffects effects) const {
    const Value request = start_ == 0 ? workspace_ : workspace_ + start_;
    builder_.emit(Op::CallRuntime, Type::Void, {routine, first, second, request},
                  {.access = {.readOnly = effects == kPure}});
  }

  // routine(the ShaderCall, argument, the request)
  void call(RuntimeSymbol routine, Value argument, SideEffects effects) const {
    call(builder_.symbol(routine), builder_.system(SystemValue::Call),
         builder_.emit(Op::ZeroExtend, Type::I64, {argument}), effects);
  }

  Value lanesResult(size_t field, Type type) const {
    return builder_.emit(Op::LoadLanes, type, {workspace_}, {.immediate = start_ + field});
  }
  Value scalarResult(size_t field, Type type) const {
    return builder_.emit(Op::LoadScalar, type, {workspace_}, {.immediate = start_ + field});
  }

 private:
  Builder& builder_;
  const Value workspace_;
  const size_t start_;
};

// A field of the RayCall, in a stage of a ray-tracing pipeline.
inline Value rayCallField(Builder& builder, Type type, size_t field) {
  const Value ray =
      builder.emit(Op::Peek, Type::I64, {builder.system(SystemValue::Call), builder.u32(offsetof(ShaderCall, ray))});
  return builder.emit(Op::Peek, type, {ray, builder.u32(field)});
}

}  // namespace tuff::ir
