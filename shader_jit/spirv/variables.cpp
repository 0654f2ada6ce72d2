#include "shader_jit/spirv/variables.h"

#include <algorithm>
#include <cstring>

#include "base/arithmetic.h"
#include "shader_jit/spirv/chaos.h"
#include "shader_jit/spirv/feedback.h"
#include "shader_jit/spirv/heaps.h"
#include "shader_jit/spirv/interface.h"
#include "shader_jit/spirv/memory.h"
#include "shader_jit/spirv/memory_order.h"
#include "shader_jit/spirv/mesh.h"
#include "shader_jit/spirv/ray_interface.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using ir::Space;
using spv::StorageClass;

// A batch's worth of words, so that an array's consecutive elements are whole cache lines.
constexpr uint32_t kLineBytes = 4 * kLanes;

const Type& pointeeOf(const Operation& op) {
  const Type& type = op.resultType();
  if (type.kind != Type::Pointer || type.storage != StorageClass{op.instruction.operand(0)}) {
    refuse("its type is not a pointer of its storage class");
  }
  const bool hasDataType = op.instruction.opcode == kOpUntypedVariable && op.count() > 1;
  return hasDataType ? op.translator.types.get(op.instruction.operand(1)) : op.translator.types.pointeeOf(type);
}

bool hasInitializer(const Instruction& variable) { return variable.operands.size() > initializerIndex(variable); }

bool isBlock(const Operation& op, const Type& type) {
  return op.translator.module.decorations().of(type.id).has(spv::Decoration::Block);
}

Pointer memoryPointer(const Operation& op, const ir::Access& access, bool hasExplicitLayout) {
  return {.region = Region::Memory,
          .type = &pointeeOf(op),
          .offset = op.builder.u32(0),
          .access = access,
          .base = op.builder.constant(ir::Type::I64, 0),
          .has64BitIndexing = op.translator.types.has64BitIndexing,
          .hasExplicitLayout = hasExplicitLayout};
}

// Lays out a constant in Program::constants.
ir::Access addTable(Operation& op, const Values& scalars) {
  const Type& type = pointeeOf(op);
  op.translator.checkScalars(type, scalars);
  std::vector<std::byte>& bytes = op.translator.program.constants;
  const ir::Access access{.space = Space::Constants,
                          .readOnly = true,
                          .start = alignUp(static_cast<uint32_t>(bytes.size()), 16),
                          .size = static_cast<uint32_t>(type.extent.packedBytes)};
  bytes.resize(access.start + access.size);
  auto scalar = scalars.begin();
  forEachPiece(op.translator, memoryPointer(op, access, false), [&](const Pointer& piece) {
    std::byte* place = &bytes[access.start + piece.offset->immediate];
    for (uint64_t i = 0; i < piece.type->extent.scalars; ++i, ++scalar) {
      const uint32_t width = byteWidth(storedType(scalar->type()));
      std::memcpy(place + i * width, &(*scalar)->immediate, width);
    }
  });
  return access;
}

Pointer privatePointer(Operation& op) {
  Translator& translator = op.translator;
  const Type& type = pointeeOf(op);
  const VariableUse& use = translator.variableUses[op.instruction.result];
  const bool isTable = use.isTable() && type.kind == Type::Array && type.extent.scalars != 0 && !type.holdsPointers &&
                       translator.object(use.constant).type == &type;
  if (!isTable || !translator.options.switches.isOn(CompilerOptimization::ConstantTables)) {
    Pointer pointer = translator.newVariable(type);
    translator.program.variables[pointer.storage].mayBeUnwritten = translator.options.checks.undefined &&
                                                                   !hasInitializer(op.instruction) &&
                                                                   type.withoutArrays().kind != Type::RayQuery;
    return pointer;
  }
  if (!translator.tables.contains(use.constant)) {
    translator.tables[use.constant] = addTable(op, translator.object(use.constant).scalars);
  }
  return memoryPointer(op, translator.tables[use.constant], false);
}

// Blocks of shared memory all start at its first byte, unless the module has untyped pointers and does not ask for
// that.
bool isAliasedBlock(const Operation& op) {
  if (StorageClass{op.instruction.operand(0)} != StorageClass::Workgroup) return false;
  const bool mayAlias = !op.translator.module.usesUntypedPointers() || op.decorations().has(spv::Decoration::Aliased);
  return mayAlias && isBlock(op, pointeeOf(op).withoutArrays());
}

Pointer sharedPointer(Operation& op) {
  op.requireStage(kWorkgroupStages);
  const Type& type = pointeeOf(op);
  uint32_t& total = op.translator.info.sharedBytes;
  const bool isLaidOut = isBlock(op, type.withoutArrays());
  const bool aliases = isAliasedBlock(op);
  const uint64_t size = std::max<uint64_t>(
      isLaidOut ? std::max(type.explicitBytes, type.extent.packedBytes) : type.extent.packedBytes, 4);
  const uint32_t start = aliases ? 0 : alignUp(total, size >= kLineBytes ? kLineBytes : type.packedAlignment);
  // The padding is ours, so it does not count against the application's limit.
  if (size > kMaxSharedBytes || start + size > 2 * kMaxSharedBytes) {
    refuse("the shader needs more than ", kMaxSharedBytes, " bytes of shared memory");
  }
  total = std::max(total, static_cast<uint32_t>(alignUp(start + size, 4)));
  op.translator.sharedHasExplicitLayout |= isLaidOut;
  return memoryPointer(op, {.space = Space::Shared, .start = start, .size = static_cast<uint32_t>(size)}, isLaidOut);
}

Pointer pushConstantPointer(const Operation& op) {
  // An untyped pointer may reach past the type that its variable declares.
  const uint64_t reach = op.translator.module.usesUntypedPointers() ? UINT64_MAX : pointeeOf(op).explicitBytes;
  const auto size = static_cast<uint32_t>(std::clamp<uint64_t>(reach, 1, kMaxPushConstantBytes));
  return memoryPointer(op, {.space = Space::PushConstants, .readOnly = true, .size = size}, true);
}

Pointer descriptorPointer(const Operation& op, StorageClass storage) {
  if (const std::optional<DescriptorHeap> heap = heapOf(op)) {
    Pointer pointer = memoryPointer(op, {}, true);
    pointIntoHeap(op, *heap, pointer);
    return pointer;
  }
  const auto set = op.decorations().find(spv::Decoration::DescriptorSet);
  const auto binding = op.decorations().find(spv::Decoration::Binding);
  if (!set || !binding) refuse("it has no DescriptorSet or no Binding");

  const Type& element = pointeeOf(op).withoutArrays();
  const bool isHandle = element.kind >= Type::Image && element.kind <= Type::AccelerationStructure;
  if (storage == StorageClass::UniformConstant ? !isHandle : element.kind != Type::Struct) {
    refuse("no descriptor has its type");
  }
  const bool isUniform = storage == StorageClass::Uniform &&
                         !op.translator.module.decorations().of(element.id).has(spv::Decoration::BufferBlock);
  Pointer pointer = memoryPointer(
      op, {.space = isUniform ? Space::UniformBuffer : Space::StorageBuffer, .readOnly = isUniform}, true);
  pointer.binding = uint64_t{*set} << 32 | *binding;
  if (pointer.type->kind == Type::Struct) {
    pointer.element = op.builder.u32(0);
  } else {
    pointer.region = Region::Descriptors;
  }
  if (op.translator.source.usesHeaps) applyMapping(op, pointer);
  return pointer;
}

Pointer shaderRecordPointer(const Operation& op) {
  op.requireStage(kRayStages);
  Pointer pointer = memoryPointer(op, {.space = Space::DeviceAddress, .readOnly = true}, true);
  pointer.isInShaderRecord = true;
  return pointer;
}

Pointer place(Operation& op) {
  switch (const StorageClass storage{op.literal(0)}) {
    case StorageClass::Function:
    case StorageClass::Private: return privatePointer(op);
    case StorageClass::Input:
    case StorageClass::Output: return interfacePointer(op.translator, op.instruction, pointeeOf(op));
    case StorageClass::Workgroup: return sharedPointer(op);
    case StorageClass::TaskPayloadWorkgroupEXT: return memoryPointer(op, placeTaskPayload(op, pointeeOf(op)), false);
    case StorageClass::PushConstant: return pushConstantPointer(op);
    case StorageClass::UniformConstant:
    case StorageClass::Uniform:
    case StorageClass::StorageBuffer: return descriptorPointer(op, storage);
    case StorageClass::RayPayloadKHR:
    case StorageClass::CallableDataKHR: return op.translator.newVariable(pointeeOf(op));
    case StorageClass::IncomingRayPayloadKHR:
    case StorageClass::IncomingCallableDataKHR: return incomingPayloadPointer(op, pointeeOf(op));
    case StorageClass::HitAttributeKHR: return hitAttributesPointer(op, pointeeOf(op));
    case StorageClass::ShaderRecordBufferKHR: return shaderRecordPointer(op);
    default: refuse("its storage class is not supported");
  }
}

void declare(Operation& op) {
  Pointer pointer = place(op);
  pointer.variable = op.instruction.result;
  pointer.qualify(op.decorations());
  if (pointer.region == Region::Variable && pointer.type->withoutArrays().kind == Type::RayQuery)
    clearRayQueries(op, pointer);
  const StorageClass storage{op.literal(0)};
  const bool isOwn = storage == StorageClass::Function || storage == StorageClass::Private;
  if (isOwn && !hasInitializer(op.instruction)) spoilVariable(op, pointer);
  op.define(std::move(pointer));
}

void initialize(Operation& op) {
  const Pointer& pointer = *op.translator.object(op.instruction.result).pointer;
  const auto write = [&] { store(op, pointer, op.values(initializerIndex(op.instruction))); };
  // The invocations of a patch or a mesh share their outputs, and run in order but for chaos.
  constexpr VkShaderStageFlags kSharingStages = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT | VK_SHADER_STAGE_MESH_BIT_EXT;
  if (pointer.region == Region::Interface && (op.translator.info.stage & kSharingStages) != 0) {
    op.builder.when(equal(op.builder.system(ir::SystemValue::SubgroupIndex), 0), write);
    if (op.translator.options.chaosSeed) op.builder.emit(ir::Op::Barrier, ir::Type::Void);
  } else {
    write();
  }
}

// The only initializer that a shared variable can have is zero. One is enough to clear them all.
void clearSharedMemory(Operation& op) {
  ir::Builder& builder = op.builder;
  const ShaderInfo& info = op.translator.info;
  const uint32_t words = info.sharedBytes / 4;
  ir::Attributes attributes{.location = op.location(op.instruction.result),
                            .access = {.space = Space::Shared, .stride = 4, .size = info.sharedBytes}};
  makeCoherent(attributes.order, ir::Scope::Workgroup);
  builder.block([&](ir::Label done) {
    builder.loop(Values{builder.u32(0)}, [&](const Values& first) {
      builder.leaveIf(first[0] >= words, done);
      const Value word = first[0] + builder.system(ir::SystemValue::LocalIndex);
      builder.when(word < words, [&] {
        builder.emit(ir::Op::Store, ir::Type::Void,
                     {builder.constant(ir::Type::I64, 0), word, builder.u32(0), builder.u32(0)}, attributes);
      });
      return Values{first[0] + info.workgroupInvocations()};
    });
  });
  constexpr ir::MemoryOrder kOrder{.scope = ir::Scope::Workgroup,
                                   .executionScope = ir::Scope::Workgroup,
                                   .classes = ir::kSharedMemory,
                                   .acquires = true,
                                   .releases = true,
                                   .makesAvailable = true,
                                   .makesVisible = true};
  builder.emit(ir::Op::Barrier, ir::Type::Void, Values(), {.order = kOrder});
}

// Whether `test` holds of the decorations of a variable, or of one of its members.
template <class Test>
bool isDecorated(Translator& translator, const Instruction& variable, const Test& test) {
  const std::vector<Member>& members = pointeeOf(Operation(translator, variable)).withoutArrays().members;
  return test(translator.module.decorations().of(variable.result)) ||
         std::ranges::any_of(members, [&](const Member& member) { return test(*member.decorations); });
}

// Declaring such an input is enough: the shader need not read it.
bool asksForSampleShading(const Decorations& decorations) {
  const spv::BuiltIn builtIn{decorations.find(spv::Decoration::BuiltIn).value_or(0)};
  return decorations.has(spv::Decoration::Sample) || builtIn == spv::BuiltIn::SampleId ||
         builtIn == spv::BuiltIn::SamplePosition;
}

bool isInvariant(const Decorations& decorations) { return decorations.has(spv::Decoration::Invariant); }

// Takes note of the variables that matter even where no instruction refers to them.
void readInterfaceList(Translator& translator, const EntryPoint& entryPoint) {
  for (const Id id : entryPoint.interface) {
    const Instruction& variable = translator.module.definition(id);
    if (!isVariable(variable.opcode)) refuse("%", id, " is not a variable");
    const StorageClass storage{variable.operand(0)};
    if (storage == StorageClass::Output && (hasInitializer(variable) || translator.modes.transformFeedback)) {
      translator.variableUses.try_emplace(id);
    }
    if (storage == StorageClass::Input && translator.info.stage == VK_SHADER_STAGE_FRAGMENT_BIT) {
      translator.info.fragment.perSample |= isDecorated(translator, variable, asksForSampleShading);
    }
    if (storage == StorageClass::Output)
      translator.program.hasInvariantOutput |= isDecorated(translator, variable, isInvariant);
  }
}

// The global variables that the entry point uses. Aliased blocks come first, so that the others lie after them.
InstructionList usedVariables(Translator& translator) {
  InstructionList aliased;
  InstructionList others;
  for (const Instruction& variable : translator.module.declarations()) {
    if (!isVariable(variable.opcode) || !translator.variableUses.contains(variable.result)) continue;
    const bool aliases = within(variable, [&] { return isAliasedBlock(Operation(translator, variable)); });
    (aliases ? aliased : others).push_back(&variable);
  }
  aliased.insert(aliased.end(), others.begin(), others.end());
  return aliased;
}

}  // namespace

void declareGlobalVariables(Translator& translator, const EntryPoint& entryPoint) {
  within(*entryPoint.declaration, [&] { readInterfaceList(translator, entryPoint); });
  beginRayStage(translator);
  const Instruction* clearedVariable = nullptr;
  for (const Instruction* used : usedVariables(translator)) {
    const Instruction& variable = *used;
    within(variable, [&] {
      Operation op(translator, variable);
      declare(op);
      const StorageClass storage{op.literal(0)};
      if (storage == StorageClass::Output && translator.modes.transformFeedback) {
        captureOutput(translator, *translator.object(variable.result).pointer);
      }
      if (!hasInitializer(variable)) return;
      if (storage == StorageClass::Workgroup) {
        clearedVariable = &variable;
      } else {
        initialize(op);
      }
    });
  }
  if (clearedVariable != nullptr) {
    Operation op(translator, *clearedVariable);
    clearSharedMemory(op);
  }
}

void translateLocalVariable(Operation& op) {
  if (StorageClass{op.literal(0)} != StorageClass::Function) refuse("its storage class is not Function");
  declare(op);
  if (hasInitializer(op.instruction)) initialize(op);
}

}  // namespace tuff::spirv
