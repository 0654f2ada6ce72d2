// What the translation of one entry point knows: its module, its program so far, and what each ID stands for.
#pragma once

#include <deque>
#include <map>
#include <memory>
#include <unordered_map>

#include "shader_jit/shader_options.h"
#include "shader_jit/shader_source.h"
#include "shader_jit/spirv/call_graph.h"
#include "shader_jit/spirv/flow_graph.h"
#include "shader_jit/spirv/pointer.h"
#include "shader_jit/spirv/variable_uses.h"

namespace tuff::spirv {

// What an ID stands for.
struct Object {
  const Type* type = nullptr;
  Values scalars;                          // As Types::scalarsOf lists them, unless there is a pointer.
  std::shared_ptr<const Pointer> pointer;  // Of a pointer that was not chosen at run time.
  Id variable = 0;                         // What an image was loaded from, where that is known.
};

// One inlined call.
struct Frame {
  struct Local {
    Object object;
    const Block* block;
  };

  Id function = 0;
  Frame* caller = nullptr;
  const Block* block = nullptr;  // The one that is being translated.
  std::unordered_map<Id, Local> locals;
};

// The execution modes that shape the code and are no concern of the runtime's.
struct Modes {
  bool quadDerivatives = false;  // Each four invocations of a compute shader are two by two.
  bool transformFeedback = false;
  std::map<ir::Type, uint32_t> fastMathDefaults;
};

class Translator {
 public:
  // Counts one level of nesting for as long as it lives.
  class Nesting {
   public:
    explicit Nesting(Translator& translator);
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { --depth_; }

   private:
    uint32_t& depth_;
  };

  Translator(const ShaderSource& shaderSource, const ShaderOptions& shaderOptions, ir::Program& output,
             size_t stackBytes);

  const ShaderSource& source;
  const ShaderOptions& options;
  const Module module;
  ir::Program& program;
  ShaderInfo& info;
  const StackBudget stack;
  Types types;
  Modes modes;
  VariableUses variableUses;
  bool sharedHasExplicitLayout = false;
  std::unordered_map<Id, ir::Access> tables;  // Where each constant lies in Program::constants.
  Frame* frame = nullptr;                     // Null outside every function.
  ir::Label outermost = nullptr;              // Leaving it ends the invocation.
  Id hitAttributes = 0;                       // Their variable, if the shader has one.
  std::optional<ir::Variable> searchEnd;      // Of an intersection shader: RayTmax.

  CallGraph calls;

  // Of the function that is being made.
  ir::Builder& builder() { return builders_.back(); }

  // Goes on with another function, once the entry point is done.
  void beginFunction(ir::Function& function);

  // Translates an instruction that is not control flow.
  void translate(const Instruction& instruction);

  // Whether the module lets an instruction's float arithmetic take a liberty.
  bool allows(const Instruction& instruction, spv::FPFastMathModeMask liberty);

  // Refuses an ID whose definition does not dominate the current block. A constant is translated at its first use.
  const Object& object(Id id);
  uint64_t integerConstant(Id id);

  // Refuses scalars that are not those of the object's type.
  void define(Id id, Object object);
  void checkScalars(const Type& type, std::span<const Value> scalars);
  Values zerosOf(const Type& type);

  const FlowGraph& graphOf(Id function);
  Pointer newVariable(const Type& type);

  // An index into Program::locations.
  uint32_t locationOf(const Instruction& instruction, Id variable);

  // Counts work against the limits on a shader's size.
  void spend(uint64_t work);

 private:
  const Object& global(Id id);

  const Object& globalVariable(Id id, const Object& inEntry);

  std::deque<ir::Builder> builders_;
  std::unordered_map<Id, Object> globals_;       // As the function that is being made has them.
  std::unordered_map<Id, Object> entryGlobals_;  // Once that is no longer the entry point.
  std::unordered_map<Id, FlowGraph> graphs_;
  std::unordered_map<uint64_t, uint32_t> locations_;
  uint64_t work_ = 0;
  uint64_t earlierInstructions_ = 0;  // Of the functions that are done.
  uint64_t privateSlots_ = 0;
  uint32_t depth_ = 0;
};

}  // namespace tuff::spirv
