#include "shader_jit/spirv/heaps.h"

#include <algorithm>

#include "base/arithmetic.h"
#include "base/shader_stages.h"
#include "base/vulkan_descriptors.h"
#include "shader_jit/passes/constant_memory.h"
#include "shader_jit/spirv/ray_interface.h"

namespace tuff::spirv {
namespace {

using ir::Space;

// Of an index that holds an image's and a sampler's.
constexpr uint32_t kImageIndexBits = 20;

uint64_t bindingOf(DescriptorHeap heap) { return uint64_t{kHeapSet} << 32 | static_cast<uint32_t>(heap); }

bool isNonWritable(const Operation& variable, const Type& type) {
  const auto isMarked = [](const Member& member) { return member.decorations->has(spv::Decoration::NonWritable); };
  return variable.decorations().has(spv::Decoration::NonWritable) ||
         (!type.members.empty() && std::ranges::all_of(type.members, isMarked));
}

VkSpirvResourceTypeFlagsEXT resourceTypeOf(const Operation& variable, const Pointer& pointer) {
  const Type& type = pointer.type->withoutArrays();
  const bool isReadOnly = isNonWritable(variable, type);
  switch (type.kind) {
    case Type::Sampler: return VK_SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT;
    case Type::SampledImage: return VK_SPIRV_RESOURCE_TYPE_COMBINED_SAMPLED_IMAGE_BIT_EXT;
    case Type::AccelerationStructure: return VK_SPIRV_RESOURCE_TYPE_ACCELERATION_STRUCTURE_BIT_EXT;
    case Type::Image:
      if (!type.image.storage && type.image.dim != spv::Dim::SubpassData)
        return VK_SPIRV_RESOURCE_TYPE_SAMPLED_IMAGE_BIT_EXT;
      return isReadOnly ? VK_SPIRV_RESOURCE_TYPE_READ_ONLY_IMAGE_BIT_EXT
                        : VK_SPIRV_RESOURCE_TYPE_READ_WRITE_IMAGE_BIT_EXT;
    default:
      if (pointer.access.space == Space::UniformBuffer) return VK_SPIRV_RESOURCE_TYPE_UNIFORM_BUFFER_BIT_EXT;
      return isReadOnly ? VK_SPIRV_RESOURCE_TYPE_READ_ONLY_STORAGE_BUFFER_BIT_EXT
                        : VK_SPIRV_RESOURCE_TYPE_READ_WRITE_STORAGE_BUFFER_BIT_EXT;
  }
}

const HeapMapping& findMapping(const Operation& variable, const Pointer& pointer) {
  const auto set = static_cast<uint32_t>(pointer.binding >> 32);
  const auto binding = static_cast<uint32_t>(pointer.binding);
  const VkSpirvResourceTypeFlagsEXT type = resourceTypeOf(variable, pointer);
  for (const HeapMapping& mapping : variable.translator.source.mappings) {
    const bool hasBinding = binding >= mapping.firstBinding && binding - mapping.firstBinding < mapping.bindingCount;
    if (mapping.set == set && hasBinding && (mapping.resourceMask & type) != 0) return mapping;
  }
  refuse("the shader uses set ", set, ", binding ", binding, ", which has no mapping for resources of its type");
}

// Gives the offset of its copy in Program::constants.
uint32_t embed(ir::Program& program, const SamplerBytes& sampler) {
  const uint32_t start = alignUp(static_cast<uint32_t>(program.constants.size()), kSamplerAlignment);
  program.constants.resize(start);
  program.constants.insert(program.constants.end(), sampler.begin(), sampler.end());
  program.hasBareRecords = true;
  return start;
}

Value readPushData(ir::Builder& builder, ir::Type type, uint32_t offset) {
  if (offset > kMaxPushConstantBytes - byteWidth(type))
    refuse("its mapping reads at offset ", offset, " of the push data, which has ", kMaxPushConstantBytes, " bytes");
  return ir::readConstant(type, builder.system(ir::SystemValue::Bindings),
                          builder.u32(offsetof(ShaderBindings, pushConstants) + offset), true);
}

Value recordAddress(Operation& op) {
  op.requireStage(kRayStages);
  return shaderRecordAddress(op.builder);
}

Value readMapped(Operation& op, const Pointer& pointer, const MappedValue& value, ir::Type type, Value element) {
  ir::Builder& builder = op.builder;
  if (value.source == MappedValue::None) return builder.constant(type, 0);
  if (value.source == MappedValue::PushData) return readPushData(builder, type, value.offset);
  const bool isInRecord = value.source == MappedValue::ShaderRecord;
  const Value address = isInRecord ? recordAddress(op) : readPushData(builder, ir::Type::I64, value.offset);
  const Values operands{address, value.source == MappedValue::IndirectArray ? element : builder.u32(0),
                        builder.u32(isInRecord ? value.offset : value.indirectOffset)};
  const ir::Attributes attributes{
      .location = op.location(pointer.variable),
      .access = {.space = Space::DeviceAddress, .readOnly = true, .stride = byteWidth(type)}};
  return builder.emitMany(ir::Op::Load, type, 1, operands, attributes)[0];
}

// A mapping runs on from the elements of one binding to those of the next.
Value elementInMapping(const Pointer& pointer, Value element) {
  return element + (static_cast<uint32_t>(pointer.binding) - pointer.mapping->firstBinding);
}

Value recordAt(Operation& op, const Pointer& pointer, DescriptorHeap heap, const HeapPlace& place, Value index,
               Value element) {
  const Value offset = index * place.indexStride + element * place.arrayStride + place.offset;
  return op.builder.emit(ir::Op::Descriptor, ir::Type::I64, {offset},
                         {.immediate = bindingOf(heap), .location = op.location(pointer.variable)});
}

Value embeddedSampler(ir::Builder& builder, const Pointer& pointer) {
  return (builder.system(ir::SystemValue::Constants) + pointer.access.start) | kBareRecord;
}

}  // namespace

std::optional<DescriptorHeap> heapOf(const Operation& variable) {
  const spv::BuiltIn builtIn{variable.decorations().find(spv::Decoration::BuiltIn).value_or(0)};
  if (builtIn == kResourceHeap) return DescriptorHeap::Resources;
  if (builtIn == kSamplerHeap) return DescriptorHeap::Samplers;
  return std::nullopt;
}

void pointIntoHeap(const Operation& variable, DescriptorHeap heap, Pointer& pointer) {
  if (!variable.translator.source.usesHeaps)
    refuse("it is a heap, and the shader was not created for descriptor heaps");
  pointer.access = {.space = Space::DeviceAddress, .readOnly = true};
  pointer.binding = bindingOf(heap);
  pointer.isInHeap = true;
}

void applyMapping(const Operation& variable, Pointer& pointer) {
  const HeapMapping& mapping = findMapping(variable, pointer);
  const Type::Kind kind = pointer.type->withoutArrays().kind;
  pointer.mapping = &mapping;
  if (mapping.backing == HeapMapping::Descriptors) {
    if (mapping.embedsSampler != 0 && (kind == Type::Sampler || kind == Type::SampledImage))
      pointer.access.start = embed(variable.translator.program, mapping.embeddedSampler);
    return;
  }
  if (mapping.backing == HeapMapping::Address && kind == Type::AccelerationStructure) return;

  const bool isUniform = pointer.access.space == Space::UniformBuffer;
  if (pointer.type->kind != Type::Struct || (mapping.backing != HeapMapping::Address && !isUniform))
    refuse("its mapping gives no descriptor, and a resource of its type needs one");
  pointer.element = {};
  pointer.access.space = Space::DeviceAddress;
  if (mapping.backing != HeapMapping::PushData) return;
  const uint32_t start = std::min(mapping.address.offset, kMaxPushConstantBytes - 4);
  pointer.access = {.space = Space::PushConstants, .readOnly = true, .size = kMaxPushConstantBytes};
  pointer.offset = pointer.builder().u32(start);
  pointer.mapping = nullptr;
}

Value heapAddress(const Pointer& pointer) {
  return ir::tableAddress(pointer.builder(), tableOf(static_cast<DescriptorHeap>(pointer.binding & UINT32_MAX)));
}

Value heapOffset(const Pointer& pointer) {
  if (!pointer.isInHeap) refuse("its pointer does not lead into a descriptor heap");
  return resizeUnsigned(ir::Type::I32, pointer.base) + pointer.byteOffset();
}

Value mappedRecord(Operation& op, const Pointer& pointer, Value element) {
  const HeapMapping& mapping = *pointer.mapping;
  const Type::Kind kind = pointer.type->withoutArrays().kind;
  if (kind == Type::Sampler && mapping.embedsSampler != 0) return embeddedSampler(op.builder, pointer);
  element = elementInMapping(pointer, element);
  Value index = readMapped(op, pointer, mapping.place.index, ir::Type::I32, element);
  if (kind == Type::SampledImage && mapping.packsIndices != 0) index = index & ((1U << kImageIndexBits) - 1);
  const DescriptorHeap heap = kind == Type::Sampler ? DescriptorHeap::Samplers : DescriptorHeap::Resources;
  return recordAt(op, pointer, heap, mapping.place, index, element);
}

Value mappedSampler(Operation& op, const Pointer& pointer, Value element) {
  const HeapMapping& mapping = *pointer.mapping;
  if (mapping.embedsSampler != 0) return embeddedSampler(op.builder, pointer);
  element = elementInMapping(pointer, element);
  const bool isPacked = mapping.packsIndices != 0;
  const Value word =
      readMapped(op, pointer, (isPacked ? mapping.place : mapping.samplerPlace).index, ir::Type::I32, element);
  const Value index = isPacked ? word >> kImageIndexBits : word;
  return recordAt(op, pointer, DescriptorHeap::Samplers, mapping.samplerPlace, index, element);
}

bool isMappedToAddress(const Pointer& pointer) {
  return pointer.mapping != nullptr && pointer.mapping->backing != HeapMapping::Descriptors;
}

Value mappedAddress(Operation& op, const Pointer& pointer) {
  const HeapMapping& mapping = *pointer.mapping;
  const Value first = op.builder.u32(0);
  if (mapping.backing == HeapMapping::Address) return readMapped(op, pointer, mapping.address, ir::Type::I64, first);
  if (mapping.backing == HeapMapping::ShaderRecord) return recordAddress(op) + mapping.address.offset;
  const Value offset = readMapped(op, pointer, mapping.place.index, ir::Type::I32, first) + mapping.place.offset;
  return ir::tableAddress(op.builder, tableOf(DescriptorHeap::Resources)) + resizeUnsigned(ir::Type::I64, offset);
}

}  // namespace tuff::spirv
