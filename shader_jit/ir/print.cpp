#include "shader_jit/ir/print.h"

#include <array>
#include <charconv>

#include "base/text.h"
#include "shader_jit/ir/fold.h"
#include "shader_jit/runtime_symbols.h"

namespace tuff::ir {
namespace {

constexpr std::string_view kTypes[] = {"", "bool", "i8", "i16", "i32", "i64", "f16", "f32", "f64"};
constexpr std::string_view kSpaces[] = {"storage", "uniform",   "device", "shared",
                                        "push",    "constants", "slots",  "tally"};
constexpr std::string_view kAtomics[] = {
    "exchange", "compareExchange", "add", "smin", "smax", "umin", "umax", "and", "or", "xor", "fadd", "fmin", "fmax"};

std::string constantText(const Instruction& constant) {
  if (constant.type == Type::Bool) return constant.is(1) ? "true" : "false";
  if (!isFloat(constant.type)) return std::to_string(signedOf(constant.type, constant.immediate));
  std::array<char, 32> text{};
  const double number = floatOf(constant.type, constant.immediate);
  return {text.begin(), constant.type == Type::F64
                            ? std::to_chars(text.begin(), text.end(), number).ptr
                            : std::to_chars(text.begin(), text.end(), static_cast<float>(number)).ptr};
}

std::string orderText(const MemoryOrder& order) {
  constexpr std::string_view kScopes[] = {"invocation", "subgroup", "shaderCall", "workgroup", "queueFamily", "device"};
  if (!order.acquires && !order.releases) return "";
  return concat(order.acquires ? " acquire" : "", order.releases ? " release" : "", " ",
                kScopes[static_cast<int>(order.scope)]);
}

// The attributes that matter to the operation, each after a space.
std::string attributesText(const Instruction& instruction) {
  const auto space = kSpaces[static_cast<int>(instruction.access.space)];
  const auto atomic = kAtomics[static_cast<int>(instruction.atomic)];
  const uint64_t immediate = instruction.immediate;
  switch (instruction.op) {
    case Op::System: return concat(" ", traits(instruction.systemValue()).name);
    case Op::Symbol: return concat(" ", supportSymbols()[immediate].name);
    case Op::Permute: return concat(" ", hex(immediate));
    case Op::VariableAddress:
    case Op::LoadVariable:
    case Op::StoreVariable: return concat(" variable", immediate);
    case Op::DescriptorCount:
    case Op::Descriptor: return concat(" set", immediate >> 32, " binding", immediate & UINT32_MAX);
    case Op::Load:
    case Op::Store: return concat(" ", space, " stride", instruction.access.stride);
    case Op::Read:
    case Op::Write: return concat(" ", space);
    case Op::Atomic:
    case Op::Update: return concat(" ", space, " ", atomic);
    case Op::ImageAtomic: return concat(" ", atomic);
    case Op::Fence: return orderText(instruction.order);
    case Op::Call: return concat(" function", immediate);
    case Op::GetLocal:
    case Op::SetLocal: return concat(" local", immediate);
    case Op::JumpUnless:
    case Op::If: return instruction.likely ? " likely" : "";
    default: return instruction.exact ? " exact" : immediate != 0 ? concat(" #", immediate) : "";
  }
}

class Printer {
 public:
  Printer(const Function& function, const std::function<std::string(const Instruction&)>& remark)
      : remark_(remark), numbers_(function.idCount()) {}

  std::string bodyText(const Instructions& body, const std::string& indent) {
    std::string text;
    for (const Instruction* instruction : body) {
      text += concat(indent, lineOf(*instruction), "\n");
      if (!instruction->body.empty()) text += concat(bodyText(instruction->body, indent + "  "), indent, "}\n");
    }
    return text;
  }

 private:
  // Values and Blocks are numbered in the order in which they appear.
  std::string nameOf(const Instruction& instruction) {
    if (instruction.isConstant()) return constantText(instruction);
    const bool isBlock = instruction.op == Op::Block || instruction.op == Op::Label;
    uint32_t& number = numbers_[instruction.id];
    if (number == 0) number = isBlock ? ++blockCount_ : ++valueCount_;
    return concat(isBlock ? "b" : "%", number);
  }

  std::string listOf(std::span<Instruction* const> values) {
    std::string text;
    for (const Instruction* value : values) text += concat(text.empty() ? "" : ", ", nameOf(*value));
    return text;
  }

  std::string lineOf(const Instruction& instruction) {
    const Instruction& value = instruction.results.empty() ? instruction : *instruction.results[0];
    const bool hasValue = value.type != Type::Void;
    std::string line;
    if (hasValue) line = (instruction.results.empty() ? nameOf(instruction) : listOf(instruction.results)) + " = ";
    line += traits(instruction.op).name;
    if (hasValue && instruction.body.empty()) line += concat(".", kTypes[static_cast<int>(value.type)]);
    line += attributesText(instruction);
    if (instruction.op == Op::Block || instruction.op == Op::Label) line += " " + nameOf(instruction);
    if (instruction.effect() == Effect::Control && instruction.target != nullptr)
      line += " " + nameOf(*instruction.target);
    if (!instruction.operands.empty()) line += " " + listOf(instruction.operands);
    if (!instruction.body.empty()) line += " {";
    const std::string remark = hasValue && remark_ ? remark_(value) : "";
    return remark.empty() ? line : concat(line, "  ; ", remark);
  }

  const std::function<std::string(const Instruction&)>& remark_;
  std::vector<uint32_t> numbers_;
  uint32_t valueCount_ = 0;
  uint32_t blockCount_ = 0;
};

}  // namespace

std::string print(const Function& function, const std::function<std::string(const Instruction&)>& remark) {
  Printer printer(function, remark);
  if (function.prologue.empty()) return printer.bodyText(function.body, "");
  const std::string prologue = printer.bodyText(function.prologue, "  ");
  return concat("once:\n", prologue, "for each batch:\n", printer.bodyText(function.body, "  "));
}

}  // namespace tuff::ir
