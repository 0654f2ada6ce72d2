#include "shader_jit/spirv/translator.h"

#include <algorithm>
#include <bit>

#include "shader_jit/spirv/limits.h"
#include "shader_jit/spirv/non_uniform.h"
#include "shader_jit/spirv/rules.h"
#include "shader_jit/spirv/source_location.h"

namespace tuff::spirv {
namespace {

bool mustRound(Translator& translator, const Instruction& instruction) {
  if (!translator.allows(instruction, kAllowContract)) return true;
  // An expression of halves is rounded only once, which can hide an overflow as reassociation does.
  return !translator.allows(instruction, kAllowReassociation) &&
         translator.types.get(instruction.type).scalar == ir::Type::F16;
}

}  // namespace

Translator::Nesting::Nesting(Translator& translator) : depth_(translator.depth_) {
  if (depth_ == kMaxNesting) refuse("control flow, calls or constants nest more than ", kMaxNesting, " deep");
  translator.stack.check();
  ++depth_;
}

Translator::Translator(const ShaderSource& shaderSource, const ShaderOptions& shaderOptions, ir::Program& output,
                       size_t stackBytes)
    : source(shaderSource),
      options(shaderOptions),
      module(shaderSource.words),
      program(output),
      info(output.info),
      stack(stackBytes),
      types(module, stack, [this](Id id) { return integerConstant(id); }) {
  info.stage = source.stage;
  info.subgroupSize = source.requiredSubgroupSize.value_or(options.subgroupSize);
  if (!std::has_single_bit(info.subgroupSize) || info.subgroupSize < kMinSubgroupSize ||
      info.subgroupSize > kMaxSubgroupSize)
    refuse("its required subgroup size is ", info.subgroupSize, ", and must be 4, 8, 16, 32 or 64");
  program.chaosSeed = options.chaosSeed;
  types.subgroupSize = info.subgroupSize;
  types.has64BitIndexing = source.has64BitIndexing;
  builders_.emplace_back(output.entry());
}

void Translator::beginFunction(ir::Function& function) {
  if (builders_.size() == 1) entryGlobals_ = std::move(globals_);
  globals_.clear();
  earlierInstructions_ += builder().function().idCount();
  builders_.emplace_back(function);
  outermost = nullptr;
}

// A variable's pointer holds no values but constants.
const Object& Translator::globalVariable(Id id, const Object& inEntry) {
  Pointer pointer = *inEntry.pointer;
  for (Value* value : {&pointer.offset, &pointer.base, &pointer.element}) {
    if (value->exists()) *value = builder().constant(value->type(), (*value)->immediate);
  }
  if (pointer.region == Region::Variable) program.variables[pointer.storage].isGlobal = true;
  return globals_[id] = {.type = inEntry.type, .pointer = std::make_shared<const Pointer>(std::move(pointer))};
}

void Translator::translate(const Instruction& instruction) {
  within(instruction, [&] {
    spend(1);
    const Handler handler = handlerOf(instruction.opcode);
    const bool wasExact = builder().setExact(mustRound(*this, instruction));
    const bool wasDirected = builder().setDirectedRounding(true);
    Operation(*this, instruction).run(handler);
    builder().setDirectedRounding(wasDirected);
    builder().setExact(wasExact);
  });
}

bool Translator::allows(const Instruction& instruction, spv::FPFastMathModeMask liberty) {
  const ir::Type scalar = instruction.type == 0 ? ir::Type::Void : types.get(instruction.type).scalar;
  if (!isFloat(scalar)) return true;
  const Decorations& decorations = module.decorations().of(instruction.result);
  if (const auto flags = decorations.find(spv::Decoration::FPFastMathMode)) return hasFlag(*flags, liberty);
  if (!modes.fastMathDefaults.empty()) return hasFlag(modes.fastMathDefaults[scalar], liberty);
  return liberty != kAllowContract || !decorations.has(spv::Decoration::NoContraction);
}

const Object& Translator::object(Id id) {
  if (module.isGlobal(id)) return global(id);
  if (frame != nullptr) {
    const auto local = frame->locals.find(id);
    if (local != frame->locals.end() && local->second.block->dominates(*frame->block)) return local->second.object;
  }
  if (module.definition(id).type == 0) refuse("%", id, " is not a value");
  refuse("the definition of %", id, " does not dominate this use");
}

const Object& Translator::global(Id id) {
  if (const auto known = globals_.find(id); known != globals_.end()) return known->second;
  if (const auto variable = entryGlobals_.find(id);
      variable != entryGlobals_.end() && variable->second.pointer != nullptr)
    return globalVariable(id, variable->second);
  const Instruction& definition = module.definition(id);
  if (!definesConstant(definition.opcode)) refuse("%", id, " is not a value that can be used here");

  const Nesting nesting(*this);
  Frame* const user = std::exchange(frame, nullptr);
  translate(definition);
  frame = user;
  const Object& constant = globals_.at(id);
  if (!std::ranges::all_of(constant.scalars, [](Value scalar) { return scalar->isConstant(); })) {
    definition.blame(Refusal("its value is not constant"));
  }
  return constant;
}

uint64_t Translator::integerConstant(Id id) {
  const Object& constant = object(id);
  if (constant.type->kind != Type::Scalar || isFloat(constant.type->scalar) || !constant.scalars[0]->isConstant()) {
    refuse("%", id, " is not an integer constant");
  }
  return constant.scalars[0]->immediate;
}

void Translator::define(Id id, Object object) {
  if (object.pointer == nullptr) {
    checkScalars(*object.type, object.scalars);
  } else if (object.type->kind != Type::Pointer) {
    refuse("the type %", object.type->id, " is not a pointer");
  }
  if (frame == nullptr) {
    globals_.emplace(id, std::move(object));
  } else {
    frame->locals.emplace(id, Frame::Local{std::move(object), frame->block});
  }
}

void Translator::checkScalars(const Type& type, std::span<const Value> scalars) {
  spend(scalars.size());
  if (!std::ranges::equal(types.scalarsOf(type), scalars, {}, {}, &Value::type)) {
    refuse("its operands do not agree with the type %", type.id);
  }
}

Values Translator::zerosOf(const Type& type) {
  Values zeros;
  for (const ir::Type scalar : types.scalarsOf(type)) zeros.push_back(builder().constant(scalar, 0));
  return zeros;
}

const FlowGraph& Translator::graphOf(Id function) {
  return graphs_.try_emplace(function, module, module.function(function)).first->second;
}

Pointer Translator::newVariable(const Type& type) {
  privateSlots_ += type.extent.slots;
  if (privateSlots_ > kMaxPrivateSlots) {
    refuse("an invocation needs more than ", kMaxPrivateSlots * 4, " bytes of private memory");
  }
  const auto slots = static_cast<uint32_t>(std::max<uint64_t>(type.extent.slots, 1));
  return {.region = Region::Variable, .type = &type, .offset = builder().u32(0), .storage = program.addVariable(slots)};
}

uint32_t Translator::locationOf(const Instruction& instruction, Id variable) {
  const auto next = static_cast<uint32_t>(program.locations.size());
  const auto [entry, isNew] = locations_.emplace(uint64_t{instruction.word} << 32 | variable, next);
  if (!isNew) return entry->second;
  program.locations.push_back(locate(module, instruction, variable));
  if (options.checks.descriptors && !source.usesHeaps && lacksNonUniform(module, instruction))
    program.uniformLocations.push_back(next);
  return next;
}

void Translator::spend(uint64_t work) {
  work_ += work;
  if (work_ > kMaxWork || earlierInstructions_ + builder().function().idCount() > kMaxInstructions) {
    refuse("the shader is too large with its calls inlined: the limit is ", kMaxInstructions, " scalar operations");
  }
}

}  // namespace tuff::spirv
