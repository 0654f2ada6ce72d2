#include "shader_jit/spirv/interface.h"

#include <algorithm>

#include "shader_jit/math/packing.h"
#include "shader_jit/spirv/built_ins.h"
#include "shader_jit/spirv/mesh.h"

namespace tuff::spirv {
namespace {

using enum spv::Decoration;

// Slots are always accessed as integers, so that variables of different types may share one.
constexpr ir::Type kSlotType = ir::Type::I32;

uint64_t slotAt(uint64_t location, uint64_t component) { return kFirstLocationSlot + 4 * location + component; }

// Takes on the decorations of a variable or a member.
void qualify(InterfacePlace& place, const Decorations& decorations) {
  if (const auto builtIn = decorations.find(BuiltIn)) place.builtIn = spv::BuiltIn{*builtIn};
  if (decorations.has(NoPerspective)) place.qualifiers.interpolation = Interpolation::NoPerspective;
  if (decorations.has(PerPrimitiveEXT)) place.isPerPrimitive = true;
  if (decorations.has(Flat) || place.isPerPrimitive) place.qualifiers.interpolation = Interpolation::Flat;
  if (decorations.has(Centroid)) place.qualifiers.point = InterpolationPoint::Centroid;
  if (decorations.has(Sample)) place.qualifiers.point = InterpolationPoint::Sample;
}

bool isMeshOutput(const ShaderInfo& info, const Pointer& pointer) {
  return info.stage == VK_SHADER_STAGE_MESH_BIT_EXT && pointer.storage == ir::kOutputs;
}

// A fragment shader's input that has the values of its primitive's three vertices.
bool isPerVertexInput(const Pointer& pointer, const Decorations& decorations) {
  if (pointer.storage != ir::kInputs || pointer.type->kind != Type::Array) return false;
  const std::vector<Member>& members = pointer.type->withoutArrays().members;
  return decorations.has(PerVertexKHR) || (!members.empty() && members[0].decorations->has(PerVertexKHR));
}

bool isArrayedByVertex(const Pointer& pointer, const Decorations& decorations, VkShaderStageFlagBits stage) {
  if (stage == VK_SHADER_STAGE_FRAGMENT_BIT) return isPerVertexInput(pointer, decorations);
  constexpr VkShaderStageFlags kArrayedInputs = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT |
                                                VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT |
                                                VK_SHADER_STAGE_GEOMETRY_BIT;
  const VkShaderStageFlags stages =
      pointer.storage == ir::kInputs ? kArrayedInputs : VkShaderStageFlags{VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT};
  if ((stage & stages) == 0 || pointer.type->kind != Type::Array) return false;
  if (pointer.interface.builtIn) return belongsToVertex(*pointer.interface.builtIn);
  const std::vector<Member>& members = pointer.type->withoutArrays().members;
  return !decorations.has(Patch) && (members.empty() || !members[0].decorations->has(Patch));
}

// Gives the stage's inputs or outputs a block for each vertex that they can have.
void addVertexBlocks(Translator& translator, const Pointer& pointer) {
  ShaderInfo& info = translator.info;
  uint32_t vertices = info.stage == VK_SHADER_STAGE_GEOMETRY_BIT ? info.geometry.inputVertices : kMaxPatchVertices;
  if (pointer.storage == ir::kOutputs) {
    // Where only the evaluation shader states the size of the patch, the arrays still show it.
    vertices = info.tessellation.outputVertices.value_or(std::clamp(pointer.type->count, 1u, kMaxPatchVertices));
    info.tessellation.outputVertices = vertices;
  }
  translator.program.variables[pointer.storage].slots = (1 + vertices) * kSlotsPerBlock;
}

// The slots that a scalar's variable may have.
SlotRange rangeOf(const Pointer& scalar) {
  const InterfacePlace& place = scalar.interface;
  if (place.builtIn) return slotsOf(*place.builtIn);
  if (place.firstSlot < kFirstLocationSlot) refuse("%", scalar.variable, " has no Location");
  const auto first = static_cast<uint32_t>(std::min<uint64_t>(place.firstSlot, kSlotsPerBlock));
  return {first, kSlotsPerBlock - first};
}

void noteSlots(ShaderInfo& info, const Pointer& scalar, const SlotSet& slots) {
  const InterfacePlace& place = scalar.interface;
  const bool isInput = scalar.storage == ir::kInputs;
  if (isMeshOutput(info, scalar)) {
    noteMeshOutput(info, place, slots);
  } else if (place.vertex.exists()) {
    (isInput ? info.vertexInputs : info.vertexOutputs) |= slots;
  } else {
    (isInput ? info.inputs : info.outputs) |= slots;
    if (isInput && !isFloat(scalar.type->scalar)) info.integerInputs |= slots;
  }

  const bool isFragment = info.stage == VK_SHADER_STAGE_FRAGMENT_BIT;
  if (isInput != isFragment) return;
  const uint32_t length = std::min(place.builtInLength, kMaxClipDistances);
  if (place.builtIn == spv::BuiltIn::ClipDistance) info.clipDistances = length;
  if (place.builtIn == spv::BuiltIn::CullDistance) info.cullDistances = length;
  if (!isFragment) return;

  FragmentInput input = place.qualifiers;
  if (!isFloat(scalar.type->scalar) || scalar.type->scalar == ir::Type::F64) input.interpolation = Interpolation::Flat;
  for (uint32_t slot = 0; slot < kSlotsPerBlock; ++slot) {
    if (slots[slot]) info.fragment.inputs[slot] = input;
  }
}

// A device address passes between stages like any 64-bit integer.
ir::Type scalarOf(const Pointer& piece) {
  if (piece.type->storage == spv::StorageClass::PhysicalStorageBuffer) return ir::Type::I64;
  if (piece.type->kind != Type::Scalar) refuse("the type %", piece.type->id, " cannot be an input or an output");
  return piece.type->scalar;
}

Value fromWord(ir::Type type, Value word) {
  if (type == ir::Type::Bool) return notEqual(word, 0);
  if (type == ir::Type::F16) return convert(ir::Op::FloatToFloat, type, bitcast(ir::Type::F32, word));
  return isFloat(type) ? bitcast(type, word) : resizeUnsigned(type, word);
}

Value toWord(Value scalar, bool isSigned) {
  if (scalar.type() == ir::Type::Bool) return select(scalar, scalar.builder().u32(1), 0);
  if (scalar.type() == ir::Type::F16) scalar = convert(ir::Op::FloatToFloat, ir::Type::F32, scalar);
  if (isFloat(scalar.type())) return bitcast(kSlotType, scalar);
  return isSigned ? resizeSigned(kSlotType, scalar) : resizeUnsigned(kSlotType, scalar);
}

Value loadWord(Translator& translator, const Pointer& piece, Value slot) {
  if (isMeshOutput(translator.info, piece)) return loadMeshOutput(translator, piece.interface, slot);
  return translator.builder().load(piece.storage, slot, kSlotType);
}

void storeWord(Translator& translator, const Pointer& piece, Value slot, Value word) {
  if (isMeshOutput(translator.info, piece)) return storeMeshOutput(translator, piece.interface, slot, word);
  translator.builder().store(ir::kOutputs, slot, word);
}

Value loadComputed(const Pointer& piece, const Values& components) {
  const ir::Type type = scalarOf(piece);
  if (piece.interface.lastOffset >= components.size() || bitWidth(type) > 32) {
    refuse("%", piece.variable, " does not have its built-in's type");
  }
  const Value component = math::pick(components, piece.offset);
  return component.type() == type ? component : fromWord(type, toWord(component, false));
}

}  // namespace

Pointer interfacePointer(Translator& translator, const Instruction& variable, const Type& type) {
  const Decorations& decorations = translator.module.decorations().of(variable.result);
  const bool isInput = spv::StorageClass{variable.operand(0)} == spv::StorageClass::Input;
  Pointer pointer{.region = Region::Interface,
                  .type = &type,
                  .variable = variable.result,
                  .offset = translator.builder().u32(0),
                  .storage = isInput ? ir::kInputs : ir::kOutputs};
  InterfacePlace& place = pointer.interface;
  qualify(place, decorations);
  if (const auto location = decorations.find(Location)) {
    const uint64_t source = decorations.find(Index).value_or(0) == 0 ? 0 : kSecondSourceLocation;
    place.firstSlot = slotAt(*location + source, decorations.find(Component).value_or(0));
  }
  place.awaitsVertex = isArrayedByVertex(pointer, decorations, translator.info.stage);
  if (place.awaitsVertex) addVertexBlocks(translator, pointer);
  if (isMeshOutput(translator.info, pointer)) place.awaitsVertex = type.kind == Type::Array;
  return pointer;
}

void enterInterfaceMember(Pointer& pointer, const Type& whole, const Member& member) {
  // A member without a Location follows the one before it.
  const Member& anchor = whole.members[member.anchor];
  InterfacePlace& place = pointer.interface;
  if (const auto location = anchor.decorations->find(Location)) place.firstSlot = slotAt(*location, 0);
  const Decorations& decorations = *member.decorations;
  place.firstSlot += 4 * (member.start.locations - anchor.start.locations) + decorations.find(Component).value_or(0);
  qualify(place, decorations);
}

void enterInterfaceElement(Pointer& pointer, const Type& whole, Value index) {
  InterfacePlace& place = pointer.interface;
  if (std::exchange(place.awaitsVertex, false)) {
    place.vertex = index;
    return;
  }
  if (place.builtIn) place.builtInLength = whole.count;
  const Extent& element = whole.element->extent;
  const bool isDense = whole.kind == Type::Vector || place.builtIn;
  const uint64_t stride = std::clamp<uint64_t>(isDense ? element.slots : 4 * element.locations, 1, kSlotsPerBlock);
  const uint64_t first = index->isConstant() ? index->immediate : 0;
  const uint64_t last = index->isConstant() ? index->immediate : whole.count - 1;

  const SlotSet before = std::exchange(place.offsets, {});
  for (uint64_t i = first; i <= last && i * stride < kSlotsPerBlock; ++i) place.offsets |= before << (i * stride);
  place.lastOffset += last * stride;
  pointer.offset = pointer.offset + index * stride;
}

Value useSlot(Translator& translator, const Pointer& scalar) {
  const bool isOfMesh = isMeshOutput(translator.info, scalar);
  if ((translator.info.stage & VK_SHADER_STAGE_ALL_GRAPHICS) == 0 && !isOfMesh)
    refuse("its stage has no such input or output");
  const bool isWide = bitWidth(scalarOf(scalar)) == 64;
  const SlotRange range = rangeOf(scalar);
  if (scalar.interface.lastOffset + (isWide ? 1 : 0) >= range.count) {
    refuse("%", scalar.variable, " reaches past the last location, or past the end of its built-in");
  }
  const SlotSet slots = scalar.interface.offsets << range.first;
  noteSlots(translator.info, scalar, isWide ? slots | slots << 1 : slots);
  const Value slot = scalar.offset + range.first;
  if (isOfMesh) return slot;
  return scalar.interface.vertex.exists() ? (scalar.interface.vertex + 1) * kSlotsPerBlock + slot : slot;
}

Value loadInputSlot(Translator& translator, uint32_t slot) {
  translator.info.inputs.set(slot);
  return translator.builder().load(ir::kInputs, translator.builder().u32(slot), kSlotType);
}

Value loadInterface(Translator& translator, const Pointer& piece) {
  if (piece.interface.builtIn && piece.storage == ir::kInputs) {
    const Values components = computeBuiltIn(translator, *piece.interface.builtIn);
    if (!components.empty()) return loadComputed(piece, components);
  }
  const ir::Type type = scalarOf(piece);
  const Value slot = useSlot(translator, piece);
  const Value word = loadWord(translator, piece, slot);
  if (bitWidth(type) < 64) return fromWord(type, word);
  return math::reinterpret(type, {word, loadWord(translator, piece, slot + 1)})[0];
}

void storeInterface(Translator& translator, const Pointer& piece, std::span<const Value> scalars) {
  if (piece.storage == ir::kInputs) refuse("it writes to an input");
  const Value slot = useSlot(translator, piece);
  const Values words = bitWidth(scalars[0].type()) == 64 ? math::reinterpret(kSlotType, {scalars[0]})
                                                         : Values{toWord(scalars[0], piece.type->isSigned)};
  for (size_t i = 0; i < words.size(); ++i) storeWord(translator, piece, slot + i, words[i]);
}

}  // namespace tuff::spirv
