// Constants, with the pipeline's specialization applied.
#include <algorithm>
#include <cstring>

#include "shader_jit/spirv/chaos.h"
#include "shader_jit/spirv/rules.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;

// The bits that the pipeline gives a specialization constant, if it names it.
std::optional<uint64_t> specialized(const Operation& op) {
  const VkSpecializationInfo* info = op.translator.source.specialization;
  const std::optional<uint32_t> id = op.decorations().find(spv::Decoration::SpecId);
  if (info == nullptr || !id) return std::nullopt;
  for (const VkSpecializationMapEntry& entry : std::span(info->pMapEntries, info->mapEntryCount)) {
    if (entry.constantID != *id) continue;
    if (entry.offset > info->dataSize || entry.size > info->dataSize - entry.offset) {
      refuse("the specialization of constant ", *id, " lies outside its data");
    }
    uint64_t bits = 0;
    std::memcpy(&bits, static_cast<const std::byte*>(info->pData) + entry.offset, std::min(entry.size, sizeof bits));
    return bits;
  }
  return std::nullopt;
}

template <bool kValue>
void boolean(Operation& op) {
  op.define(op.builder.boolean(specialized(op).value_or(kValue) != 0));
}

void number(Operation& op) {
  const ir::Type type = op.resultScalar(kNumbers);
  const uint64_t high = bitWidth(type) == 64 ? op.literal(1) : 0;
  op.define(op.builder.constant(type, specialized(op).value_or(high << 32 | op.literal(0))));
}

void zero(Operation& op) { op.define(op.translator.zerosOf(op.resultType())); }

void undefined(Operation& op) { op.define(undefinedValue(op, op.resultType())); }

void descriptorSize(Operation& op) {
  if (!op.translator.types.get(op.literal(0)).isDescriptor()) refuse("%", op.literal(0), " is not a descriptor's type");
  op.define(op.builder.constant(op.resultScalar(kIntegers), kRecordBytes));
}

// The Builder folds the operation, since its operands are constants.
void evaluate(Operation& op) {
  const spv::Op opcode{op.literal(0)};
  const auto isAmong = [&](Rules rules) { return std::ranges::count(rules, opcode, &Rule::opcode) != 0; };
  const bool computes = isAmong(arithmeticRules()) || isAmong(conversionRules()) || isAmong(compositeRules());
  if (!computes || !resultWordsOf(opcode).result) refuse(nameOf(opcode), " cannot make a constant");
  op.runFrom(1, handlerOf(opcode));
}

constexpr Rule kRules[] = {
    {OpConstant, number},
    {OpConstantTrue, boolean<true>},
    {OpConstantFalse, boolean<false>},
    {OpConstantComposite, constructComposite},
    {kOpConstantCompositeReplicate, replicateComposite},
    {OpConstantNull, zero},
    {kOpConstantSizeOf, descriptorSize},
    {OpUndef, undefined},
    {OpSpecConstant, number},
    {OpSpecConstantTrue, boolean<true>},
    {OpSpecConstantFalse, boolean<false>},
    {OpSpecConstantComposite, constructComposite},
    {kOpSpecConstantCompositeReplicate, replicateComposite},
    {OpSpecConstantOp, evaluate},
};

}  // namespace

Rules constantRules() { return kRules; }

}  // namespace tuff::spirv
