// One instruction, as the rule that translates it sees it.
//
// Every accessor checks what it hands out and refuses the instruction otherwise, and so does define(). The Builder
// trusts its operands' types, so a rule takes them from here and needs no checks of its own.
#pragma once

#include "shader_jit/spirv/translator.h"

namespace tuff::spirv {

// The scalar types that an operand may have.
struct Accepted {
  ir::Type first;
  ir::Type last;
  const char* description;

  bool has(ir::Type type) const { return type >= first && type <= last; }
};

inline constexpr Accepted kBooleans{ir::Type::Bool, ir::Type::Bool, "booleans"};
inline constexpr Accepted kIntegers{ir::Type::I8, ir::Type::I64, "integers"};
inline constexpr Accepted kIntegers32{ir::Type::I32, ir::Type::I32, "32-bit integers"};
inline constexpr Accepted kFloats{ir::Type::F16, ir::Type::F64, "floats"};
inline constexpr Accepted kFloats32{ir::Type::F32, ir::Type::F32, "32-bit floats"};
inline constexpr Accepted kFloats64{ir::Type::F64, ir::Type::F64, "64-bit floats"};
inline constexpr Accepted kShortFloats{ir::Type::F16, ir::Type::F32, "16- or 32-bit floats"};
inline constexpr Accepted kNumbers{ir::Type::I8, ir::Type::F64, "numbers"};
inline constexpr Accepted kScalars{ir::Type::Bool, ir::Type::F64, "numbers or booleans"};

class Operation;
using Handler = void (*)(Operation&);

// A function applied to each of some values.
template <class Function>
Values each(const Values& values, const Function& function) {
  Values results;
  results.reserve(values.size());
  for (const Value value : values) results.push_back(function(value));
  return results;
}

class Operation {
 public:
  Operation(Translator& owner, const Instruction& source)
      : translator(owner), builder(owner.builder()), instruction(source) {}

  Translator& translator;
  ir::Builder& builder;
  const Instruction& instruction;

  // Refuses the instruction if the handler leaves operands at its end unread.
  void run(Handler handler);

  // The same, for a handler that is not to see the first operands.
  void runFrom(size_t first, Handler handler);

  size_t count() const { return instruction.operands.size(); }

  uint32_t literal(size_t index);
  uint64_t constant(size_t index) { return translator.integerConstant(literal(index)); }
  const Object& object(size_t index) { return translator.object(literal(index)); }
  const Type& typeOf(size_t index) { return *object(index).type; }
  Pointer pointer(size_t index);

  // The same, but an untyped pointer is taken to point to `accessed`.
  Pointer pointer(size_t index, const Type& accessed);

  // The scalars of a value of any type.
  Values values(size_t index);

  // A scalar or a vector, with exactly `size` components where that is given.
  const Values& vector(size_t index, const Accepted& accepted);
  const Values& vector(size_t index, const Accepted& accepted, size_t size);
  Value scalar(size_t index, const Accepted& accepted) { return vector(index, accepted, 1)[0]; }

  // A scalar or a vector with the type and the size of `model`.
  const Values& like(size_t index, const Values& model);
  Value like(size_t index, Value model) { return like(index, Values{model})[0]; }

  const Type& resultType() const { return translator.types.get(instruction.type); }
  ir::Type resultScalar(const Accepted& accepted) const;
  const Decorations& decorations() const { return translator.module.decorations().of(instruction.result); }

  void define(Values scalars, Id variable = 0);
  void define(Value scalar) { define(Values{scalar}); }
  void define(Pointer pointer);

  // Defines the result component by component, from operands of one type.
  void map(const Accepted& accepted, ir::Op op);
  void map(const Accepted& accepted, Value (*function)(Value));
  void map(const Accepted& accepted, Value (*function)(Value, Value));
  void map(const Accepted& accepted, Value (*function)(Value, Value, Value));

  // For Attributes::location.
  uint32_t location(Id variable) const { return translator.locationOf(instruction, variable); }

  // Refuses the instruction in any other stage.
  void requireStage(VkShaderStageFlags stages) const;

 private:
  size_t read_ = 0;
};

}  // namespace tuff::spirv
