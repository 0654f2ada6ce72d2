#include "shader_jit/spirv/instruction.h"

#include <string_view>

namespace tuff::spirv {

std::string Instruction::string(size_t index) const {
  const std::span<const uint32_t> words = from(index).operands;
  const std::string_view bytes(reinterpret_cast<const char*>(words.data()), words.size_bytes());
  const size_t length = bytes.find('\0');
  if (length == std::string_view::npos) refuse("its string has no end");
  return std::string(bytes.substr(0, length));
}

Instruction Instruction::from(size_t index) const {
  if (index > operands.size()) refuse("it has too few operands");
  Instruction rest = *this;
  rest.operands = operands.subspan(index);
  return rest;
}

void Instruction::blame(const Refusal& refusal) const {
  fail(VK_ERROR_UNKNOWN, nameOf(opcode), " at word ", word, ": ", refusal.what());
}

}  // namespace tuff::spirv
