#include "shader_jit/spirv/decorations.h"

namespace tuff::spirv {

std::optional<uint32_t> Decorations::find(spv::Decoration kind) const {
  for (const auto& [entry, literal] : entries_) {
    if (entry == kind) return literal;
  }
  return std::nullopt;
}

void Decorations::add(spv::Decoration kind, uint32_t literal) {
  // The others are hints, or belong to capabilities that are refused. Leaving them out bounds the list's length.
  const bool matters = kind <= spv::Decoration::NoContraction || kind == spv::Decoration::PerPrimitiveEXT ||
                       kind == spv::Decoration::PerVertexKHR || kind == kSaturatedFloat8Conversion ||
                       kind == spv::Decoration::NonUniform || kind == kArrayStrideId || kind == kOffsetId;
  if (matters && !has(kind)) entries_.emplace_back(kind, literal);
}

void Decorations::addAll(const Decorations& group) {
  for (const auto& [kind, literal] : group.entries_) add(kind, literal);
}

void DecorationTable::add(const Instruction& instruction) {
  const size_t count = instruction.operands.size();
  switch (instruction.opcode == kOpMemberDecorateId ? spv::Op::OpMemberDecorate : instruction.opcode) {
    case spv::Op::OpDecorateId:
    case spv::Op::OpDecorate: decorate(keyOf(instruction.operand(0)), instruction.from(1)); break;
    case spv::Op::OpMemberDecorate:
      decorate(keyOf(instruction.operand(0), instruction.operand(1)), instruction.from(2));
      break;
    case spv::Op::OpGroupDecorate:
      for (size_t i = 1; i < count; ++i) table_[keyOf(instruction.operand(i))].addAll(of(instruction.operand(0)));
      break;
    case spv::Op::OpGroupMemberDecorate:
      for (size_t i = 1; i < count; i += 2) {
        table_[keyOf(instruction.operand(i), instruction.operand(i + 1))].addAll(of(instruction.operand(0)));
      }
      break;
    default: break;
  }
}

const Decorations& DecorationTable::find(uint64_t key) const {
  const auto entry = table_.find(key);
  return entry == table_.end() ? none_ : entry->second;
}

void DecorationTable::decorate(uint64_t key, const Instruction& decoration) {
  table_[key].add(spv::Decoration{decoration.operand(0)}, decoration.operands.size() > 1 ? decoration.operand(1) : 0);
}

}  // namespace tuff::spirv
