// A function that stays one takes its parameters' scalars. For a pointer to a local variable it takes what that holds,
// and gives it back after its own result. Last comes whether the invocation goes on, where the function may end it.

#include "shader_jit/spirv/calls.h"

#include "shader_jit/spirv/control_flow.h"
#include "shader_jit/spirv/memory.h"

namespace tuff::spirv {
namespace {

using Instance = CallGraph::Instance;

// Copying more in and out would cost more than a call saves.
constexpr uint64_t kMostPassedScalars = 64;

// Whether a value loses nothing by being passed as scalars. An image would lose its binding.
bool isPlain(const Type& type) {
  const Type& element = type.withoutArrays();
  if (element.kind == Type::Pointer) return element.storage == spv::StorageClass::PhysicalStorageBuffer;
  if (element.kind == Type::Struct)
    return std::ranges::all_of(element.members, [](const Member& member) { return isPlain(*member.type); });
  return element.kind != Type::Image && element.kind != Type::Sampler && element.kind != Type::SampledImage &&
         element.kind != Type::RayQuery;
}

bool canPass(const Type& type) { return type.extent.scalars <= kMostPassedScalars && isPlain(type); }

bool isReference(const Type& parameter) { return parameter.kind == Type::Pointer && !isPlain(parameter); }

// The instance that takes the call's arguments, if a Call can pass them all.
std::optional<Instance> instanceFor(Operation& op) {
  Translator& translator = op.translator;
  Instance instance{op.literal(0)};
  const Function& function = translator.module.function(instance.function);
  if (function.parameters.size() != op.count() - 1 || op.instruction.type != function.declaration->type ||
      !canPass(op.resultType()))
    return std::nullopt;
  std::vector<ir::Variable> referenced;
  for (size_t i = 1; i < op.count(); ++i) {
    const Object& argument = op.object(i);
    const Type& type = *argument.type;
    Id& global = instance.globals.emplace_back();
    if (type.id != function.parameters[i - 1]->type) return std::nullopt;
    if (!isReference(type)) {
      if (!canPass(type)) return std::nullopt;
      continue;
    }
    const Pointer* pointer = argument.pointer.get();
    if (pointer == nullptr || pointer->variable == 0 || pointer->type->id != type.pointee) return std::nullopt;
    if (translator.module.isGlobal(pointer->variable)) {
      if (translator.object(pointer->variable).pointer.get() != pointer) return std::nullopt;
      global = pointer->variable;
      continue;
    }
    // Two references to one variable would not see each other's stores.
    if (pointer->region != Region::Variable || !canPass(*pointer->type) ||
        std::ranges::count(referenced, pointer->storage) != 0)
      return std::nullopt;
    referenced.push_back(pointer->storage);
  }
  return instance;
}

void emitCall(Operation& op, const Instance& instance) {
  Translator& translator = op.translator;
  const auto ownTypes = translator.types.scalarsOf(op.resultType());
  std::vector<ir::Type> types(ownTypes.begin(), ownTypes.end());
  Values arguments;
  std::vector<Pointer> references;
  for (size_t i = 1; i < op.count(); ++i) {
    if (instance.globals[i - 1] != 0) continue;
    const bool isCopied = isReference(op.typeOf(i));
    const Values scalars = isCopied ? load(op, references.emplace_back(op.pointer(i))) : op.values(i);
    arguments.append(scalars.begin(), scalars.end());
    if (isCopied) std::ranges::transform(scalars, std::back_inserter(types), &Value::type);
  }
  const bool terminates = translator.calls.of(instance.function).terminates;
  if (terminates) types.push_back(ir::Type::Bool);

  const Values results = op.builder.emitMany(ir::Op::Call, types, arguments,
                                             {.immediate = translator.calls.indexOf(translator, instance)});
  const Value* next = results.begin() + ownTypes.size();
  op.define(Values(results.begin(), next));
  for (const Pointer& reference : references) {
    store(op, reference, Values(next, next + reference.type->extent.scalars));
    next += reference.type->extent.scalars;
  }
  if (terminates) op.builder.leaveIf(~results.back(), translator.outermost);
}

void inlineCall(Operation& op) {
  const Id function = op.literal(0);
  for (const Frame* frame = op.translator.frame; frame != nullptr; frame = frame->caller) {
    if (frame->function == function) refuse("the call of %", function, " is recursive");
  }
  const Translator::Nesting nesting(op.translator);
  std::vector<Object> arguments;
  arguments.reserve(op.count());
  for (size_t i = 1; i < op.count(); ++i) {
    op.translator.spend(op.object(i).scalars.size());
    arguments.push_back(op.object(i));
  }
  Values results = translateBody(op.translator, function, std::move(arguments));
  if (op.builder.isReachable()) op.define(std::move(results));
}

void translateCallee(Translator& translator, const Instance& instance) {
  ir::Builder& builder = translator.builder();
  const Function& function = translator.module.function(instance.function);
  Operation op(translator, *function.declaration);
  uint32_t parameterCount = 0;
  const auto receive = [&](const Type& type) {
    Values scalars;
    for (const ir::Type scalar : translator.types.scalarsOf(type))
      scalars.push_back(builder.emit(ir::Op::Parameter, scalar, {}, {.immediate = parameterCount++}));
    return scalars;
  };

  std::vector<Pointer> outputs{translator.newVariable(op.resultType())};
  std::vector<Object> arguments;
  for (size_t i = 0; i < function.parameters.size(); ++i) {
    const Type& type = translator.types.get(function.parameters[i]->type);
    if (instance.globals[i] != 0) {
      arguments.push_back(translator.object(instance.globals[i]));
    } else if (isReference(type)) {
      Pointer& copy = outputs.emplace_back(translator.newVariable(translator.types.get(type.pointee)));
      copy.variable = function.parameters[i]->result;
      store(op, copy, receive(*copy.type));
      arguments.push_back({.pointer = std::make_shared<const Pointer>(copy)});
    } else {
      arguments.push_back({.scalars = receive(type)});
    }
  }

  const ir::Variable goesOn = translator.program.addVariable(1);
  builder.block([&](ir::Label end) {
    translator.outermost = end;
    const Values result = translateBody(translator, instance.function, std::move(arguments));
    if (builder.isReachable() && !result.empty()) store(op, outputs[0], result);
    builder.store(goesOn, builder.u32(0), builder.boolean(true));
  });

  Values results;
  for (const Pointer& output : outputs) {
    const Values scalars = output.type->extent.scalars == 0 ? Values() : load(op, output);
    results.append(scalars.begin(), scalars.end());
  }
  if (translator.calls.of(instance.function).terminates)
    results.push_back(builder.load(goesOn, builder.u32(0), ir::Type::Bool));
  builder.emit(ir::Op::Return, ir::Type::Void, results);
  builder.function().passedValues = std::max<uint32_t>(parameterCount, results.size());
}

}  // namespace

void translateCall(Operation& op) {
  const std::optional<Instance> instance =
      op.translator.calls.of(op.literal(0)).staysFunction ? instanceFor(op) : std::nullopt;
  if (instance) return emitCall(op, *instance);
  inlineCall(op);
}

void translateCallees(Translator& translator) {
  for (auto& pending = translator.calls.pending; !pending.empty(); pending.pop_front()) {
    const auto& [instance, index] = pending.front();
    translator.beginFunction(*translator.program.functions[index]);
    within(*translator.module.function(instance.function).declaration, [&] { translateCallee(translator, instance); });
  }
}

}  // namespace tuff::spirv
