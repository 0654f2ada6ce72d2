#include "shader_jit/spirv/types.h"

#include <algorithm>

#include "base/arithmetic.h"
#include "shader_jit/ray_query.h"
#include "shader_jit/spirv/limits.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;
using Scalars = std::vector<ir::Type>;

uint64_t capped(uint64_t size) { return std::min(size, Extent::kHuge); }

// `start`, followed by `count` of `each`.
Extent extend(const Extent& start, const Extent& each, uint64_t count) {
  return {capped(start.scalars + each.scalars * count), capped(start.slots + each.slots * count),
          capped(start.locations + each.locations * count), capped(start.packedBytes + each.packedBytes * count)};
}

// The scalars of a type that is not a composite.
Scalars leafScalars(const Type& type) {
  constexpr ir::Type kAddress = ir::Type::I64;
  constexpr ir::Type kOffset = ir::Type::I32;
  if (type.kind == Type::Scalar) return {type.scalar};
  if (type.kind == Type::Image || type.kind == Type::Sampler || type.kind == Type::AccelerationStructure)
    return {kAddress};
  if (type.kind == Type::SampledImage) return {kAddress, kAddress};
  switch (type.storage) {
    case spv::StorageClass::PhysicalStorageBuffer: return {kAddress};
    case spv::StorageClass::StorageBuffer: return {kAddress, type.offsetType};
    case spv::StorageClass::Workgroup: return {kOffset};
    default: return {};
  }
}

Type measured(Type leaf) {
  for (const ir::Type scalar : leafScalars(leaf)) {
    const uint32_t bytes = byteWidth(storedType(scalar));
    leaf.extent = extend(leaf.extent, {.scalars = 1, .slots = bytes == 8 ? 2u : 1u, .packedBytes = bytes}, 1);
    leaf.packedAlignment = std::max(leaf.packedAlignment, bytes);
  }
  leaf.extent.locations = 1;
  return leaf;
}

Type readInteger(const Instruction& instruction) {
  const uint32_t bits = instruction.operand(0);
  if (bitWidth(ir::integerType(bits)) != bits) refuse("there are no integers of ", bits, " bits");
  return measured({.kind = Type::Scalar, .scalar = ir::integerType(bits), .isSigned = instruction.operand(1) != 0});
}

Type readSmallFloat(const Instruction& instruction) {
  struct Row {
    uint32_t number;
    ir::Encoding encoding;
    ir::Type heldAs;
  };
  constexpr Row kEncodings[] = {{0, ir::Encoding::BFloat16, ir::Type::I16},
                                {4214, ir::Encoding::Float8E4M3, ir::Type::I8},
                                {4215, ir::Encoding::Float8E5M2, ir::Type::I8}};
  for (const auto& [number, encoding, heldAs] : kEncodings) {
    if (number == instruction.operand(1) && bitWidth(heldAs) == instruction.operand(0))
      return measured({.kind = Type::Scalar, .scalar = heldAs, .encoding = encoding});
  }
  refuse("the encoding ", instruction.operand(1), " is not supported for floats of ", instruction.operand(0), " bits");
}

Type readFloat(const Instruction& instruction) {
  if (instruction.operands.size() > 1) return readSmallFloat(instruction);
  for (const ir::Type scalar : {ir::Type::F16, ir::Type::F32, ir::Type::F64}) {
    if (bitWidth(scalar) == instruction.operand(0)) return measured({.kind = Type::Scalar, .scalar = scalar});
  }
  refuse("there are no floats of ", instruction.operand(0), " bits");
}

Type readImage(const Instruction& instruction) {
  const spv::Dim dim{instruction.operand(1)};
  if (dim > spv::Dim::SubpassData || dim == spv::Dim::Rect) refuse("its Dim is not supported");
  return measured({.kind = Type::Image,
                   .image = {.dim = dim,
                             .arrayed = instruction.operand(3) != 0,
                             .multisampled = instruction.operand(4) != 0,
                             .storage = instruction.operand(5) == 2 && dim != spv::Dim::SubpassData,
                             .format = spv::ImageFormat{instruction.operand(6)}}});
}

// Where a type's last byte ends in an explicit layout.
uint64_t explicitBytes(const Type& type, MatrixLayout matrix) {
  if (type.kind == Type::Struct) return type.explicitBytes;
  if (type.kind == Type::Array && type.count != 0) {
    return capped(uint64_t{type.arrayStride} * (type.count - 1) + explicitBytes(*type.element, matrix));
  }
  if (type.kind != Type::Matrix || matrix.stride == 0) return type.extent.packedBytes;
  const uint64_t vectors = matrix.rowMajor ? type.element->count : type.count;
  return capped(matrix.stride * (vectors - 1) + type.extent.packedBytes / vectors);
}

}  // namespace

const Type& Type::part(uint64_t index) const {
  if (!isComposite()) refuse("it indexes %", id, ", which is not a composite");
  if (index >= count) refuse("the type %", id, " has no part ", index);
  return kind == Struct ? *members[index].type : *element;
}

Extent Type::startOf(uint64_t index) const {
  const Type& type = part(index);
  return kind == Struct ? members[index].start : extend({}, type.extent, index);
}

const Type& Types::get(Id id) {
  if (const auto known = types_.find(id); known != types_.end()) return known->second;
  const Instruction& instruction = module_.definition(id);
  if (instruction.type != 0) refuse("%", id, " is not a type");
  return within(instruction, [&]() -> const Type& {
    stack_.check();
    if (++depth_ > kMaxTypeNesting) refuse("it contains itself, or types nest more than ", kMaxTypeNesting, " deep");
    Type type = read(instruction);
    --depth_;
    if (type.depth > kMaxTypeNesting) refuse("types nest more than ", kMaxTypeNesting, " deep");
    type.id = id;
    type.arrayStride =
        findLayout(module_.decorations().of(id), spv::Decoration::ArrayStride, kArrayStrideId).value_or(0);
    return types_.emplace(id, std::move(type)).first->second;
  });
}

// A stride or an offset, which among descriptors may be given by a constant.
std::optional<uint32_t> Types::findLayout(const Decorations& decorations, spv::Decoration literal,
                                          spv::Decoration byId) {
  const std::optional<Id> constant = decorations.find(byId);
  return constant ? static_cast<uint32_t>(constantOf_(*constant)) : decorations.find(literal);
}

Type Types::readPointer(const Instruction& instruction) const {
  const bool isTyped = instruction.opcode == OpTypePointer;
  if (isTyped) module_.definition(instruction.operand(1));
  return measured({.kind = Type::Pointer,
                   .holdsPointers = true,
                   .storage = spv::StorageClass{instruction.operand(0)},
                   .pointee = isTyped ? instruction.operand(1) : 0,
                   .offsetType = has64BitIndexing ? ir::Type::I64 : ir::Type::I32});
}

Type Types::read(const Instruction& instruction) {
  if (instruction.opcode == kOpTypeCooperativeMatrix) return readCooperativeMatrix(instruction);
  if (instruction.opcode == kOpTypeUntypedPointer) return readPointer(instruction);
  if (instruction.opcode == kOpTypeBuffer) return {.kind = Type::Buffer};
  switch (instruction.opcode) {
    case OpTypeVoid: return {};
    case OpTypeBool: return measured({.kind = Type::Scalar, .scalar = ir::Type::Bool});
    case OpTypeInt: return readInteger(instruction);
    case OpTypeFloat: return readFloat(instruction);
    case OpTypeVector: return readSequence(Type::Vector, get(instruction.operand(0)), instruction.operand(1));
    case OpTypeMatrix: return readSequence(Type::Matrix, get(instruction.operand(0)), instruction.operand(1));
    case OpTypeArray: {
      const uint64_t length = constantOf_(instruction.operand(1));
      if (length == 0 || length > UINT32_MAX) refuse("its length is ", length);
      return readSequence(Type::Array, get(instruction.operand(0)), length);
    }
    case OpTypeRuntimeArray: return readSequence(Type::Array, get(instruction.operand(0)), 0);
    case OpTypeStruct: return readStruct(instruction);
    case OpTypePointer: return readPointer(instruction);
    case OpTypeImage: return readImage(instruction);
    case OpTypeSampler: return measured({.kind = Type::Sampler});
    case OpTypeSampledImage: return readSampledImage(instruction);
    case OpTypeAccelerationStructureKHR: return measured({.kind = Type::AccelerationStructure});
    case OpTypeRayQueryKHR: return {.kind = Type::RayQuery, .extent = {.slots = sizeof(RayQuery) / sizeof(Slot)}};
    default: refuse("it is not a supported type");
  }
}

Type Types::readSequence(Type::Kind kind, const Type& element, uint64_t count) const {
  Type type{.kind = kind,
            .holdsPointers = element.holdsPointers,
            .depth = element.depth + 1,
            .extent = extend({}, element.extent, count),
            .packedAlignment = element.packedAlignment,
            .count = static_cast<uint32_t>(count),
            .element = &element};
  if (kind == Type::Array) return type;

  if (count < 2 || count > 4) refuse("it has ", count, " parts");
  if (kind == Type::Vector && element.kind != Type::Scalar) refuse("its components are not scalars");
  if (kind == Type::Matrix && (element.kind != Type::Vector || !isFloat(element.scalar))) {
    refuse("its columns are not vectors of floats");
  }
  if (kind == Type::Vector) type.extent.locations = divideRoundingUp(type.extent.slots, 4);
  type.scalar = element.scalar;
  type.encoding = element.encoding;
  type.isSigned = element.isSigned;
  return type;
}

Type Types::readCooperativeMatrix(const Instruction& instruction) {
  const Type& component = get(instruction.operand(0));
  if (component.kind != Type::Scalar || component.scalar == ir::Type::Bool || bitWidth(component.scalar) == 64)
    refuse("its components are not numbers of up to 32 bits");
  if (static_cast<spv::Scope>(constantOf_(instruction.operand(1))) != spv::Scope::Subgroup)
    refuse("its scope is not Subgroup");
  const uint64_t rows = constantOf_(instruction.operand(2));
  const uint64_t columns = constantOf_(instruction.operand(3));
  if (rows != kLanes || columns != kLanes)
    refuse("it is ", rows, " by ", columns, ", and not ", kLanes, " by ", kLanes);
  // Each batch of a large subgroup needs all of a product's second factor.
  constexpr uint64_t kSecondFactor = 1;
  const bool isSecondFactor = constantOf_(instruction.operand(4)) == kSecondFactor;
  const uint32_t holders = isSecondFactor ? std::min(subgroupSize, kLanes) : subgroupSize;
  Type type = readSequence(Type::Array, component, kLanes * kLanes / holders);
  type.scalar = component.scalar;
  type.encoding = component.encoding;
  type.isSigned = component.isSigned;
  type.isCooperative = true;
  return type;
}

Type Types::readStruct(const Instruction& instruction) {
  Type type{.kind = Type::Struct, .count = static_cast<uint32_t>(instruction.operands.size())};
  for (uint32_t i = 0; i < type.count; ++i) {
    const Type& part = get(instruction.operand(i));
    const Decorations& decorations = module_.decorations().of(instruction.result, i);
    type.extent.packedBytes = alignUp(type.extent.packedBytes, part.packedAlignment);
    const Member& member = type.members.emplace_back(
        Member{.type = &part,
               .decorations = &decorations,
               .start = type.extent,
               .offset = findLayout(decorations, spv::Decoration::Offset, kOffsetId).value_or(type.extent.packedBytes),
               .matrix = {.stride = decorations.find(spv::Decoration::MatrixStride).value_or(0),
                          .rowMajor = decorations.has(spv::Decoration::RowMajor)},
               .anchor = i == 0 || decorations.has(spv::Decoration::Location) ? i : type.members.back().anchor});
    type.extent = extend(type.extent, part.extent, 1);
    type.explicitBytes = std::max(type.explicitBytes, capped(member.offset + explicitBytes(part, member.matrix)));
    type.packedAlignment = std::max(type.packedAlignment, part.packedAlignment);
    type.depth = std::max(type.depth, part.depth + 1);
    type.holdsPointers |= part.holdsPointers;
  }
  type.extent.packedBytes = alignUp(type.extent.packedBytes, type.packedAlignment);
  return type;
}

Type Types::readSampledImage(const Instruction& instruction) {
  const Type& image = get(instruction.operand(0));
  if (image.kind != Type::Image) refuse("%", image.id, " is not an image type");
  return measured({.kind = Type::SampledImage, .image = image.image});
}

std::span<const ir::Type> Types::scalarsOf(const Type& type) {
  if (const auto known = scalars_.find(type.id); known != scalars_.end()) return known->second;
  if (type.extent.scalars > kMaxValueScalars) refuse("a value has more than ", kMaxValueScalars, " scalars");
  listedScalars_ += type.extent.scalars;
  if (listedScalars_ > kMaxWork) refuse("the shader's values are too large");

  Scalars scalars = leafScalars(type);
  for (uint32_t i = 0; scalars.size() < type.extent.scalars; ++i) {
    const std::span<const ir::Type> part = scalarsOf(type.part(i));
    scalars.insert(scalars.end(), part.begin(), part.end());
  }
  return scalars_.emplace(type.id, std::move(scalars)).first->second;
}

}  // namespace tuff::spirv
