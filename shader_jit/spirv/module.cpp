#include "shader_jit/spirv/module.h"

#include <spirv/unified1/NonSemanticShaderDebugInfo100.h>

#include "shader_jit/spirv/capabilities.h"
#include "shader_jit/spirv/limits.h"

namespace tuff::spirv {
namespace {

using enum spv::Op;

enum HeaderWord { kMagic, kVersion, kGenerator, kBound, kSchema, kHeaderWords };

constexpr uint32_t kOldestVersion = 0x10000;
constexpr uint32_t kNewestVersion = 0x10600;

void checkHeader(std::span<const uint32_t> words) {
  if (words[kMagic] != spv::MagicNumber) refuse("the module is not SPIR-V: it starts with ", hex(words[kMagic]));
  if (words[kVersion] < kOldestVersion || words[kVersion] > kNewestVersion) {
    refuse("SPIR-V ", words[kVersion] >> 16, ".", words[kVersion] >> 8 & 0xff, " is not supported");
  }
  if (words[kBound] > kMaxIdBound) refuse("the module's ID bound is more than ", kMaxIdBound);
}

ExtendedSet setNamed(const std::string& name) {
  if (name == "GLSL.std.450") return ExtendedSet::Glsl;
  if (name == "NonSemantic.Shader.DebugInfo.100") return ExtendedSet::DebugInfo;
  return name.starts_with("NonSemantic.") ? ExtendedSet::OtherNonSemantic : ExtendedSet::Unknown;
}

// Moves the result type and the result out of the operands.
void takeResultWords(Instruction& instruction) {
  const ResultWords words = resultWordsOf(instruction.opcode);
  if (words.type) instruction.type = instruction.operand(0);
  if (words.result) {
    instruction.result = instruction.operand(words.type ? 1 : 0);
    if (instruction.result == 0) refuse("its result's ID is zero");
  }
  instruction = instruction.from(size_t{words.type} + size_t{words.result});
}

}  // namespace

Module::Module(std::span<const uint32_t> words) {
  if (words.size() < kHeaderWords) refuse("the module is shorter than SPIR-V's header");
  if (words.size() > kMaxModuleWords) refuse("the module has more than ", kMaxModuleWords, " words");
  if (words[kMagic] == __builtin_bswap32(spv::MagicNumber)) {
    for (const uint32_t word : words) swappedWords_.push_back(__builtin_bswap32(word));
    words = swappedWords_;
  }
  checkHeader(words);
  definitions_.resize(words[kBound]);
  split(words);

  for (Instruction& instruction : instructions_) within(instruction, [&] { index(instruction); });
  if (openFunction_ != nullptr) openFunction_->declaration->blame(Refusal("the module ends before the function does"));
  for (const Instruction& instruction : instructions_) within(instruction, [&] { checkReferences(instruction); });
}

void Module::split(std::span<const uint32_t> words) {
  for (uint32_t word = kHeaderWords; word < words.size();) {
    const uint32_t count = words[word] >> spv::WordCountShift;
    Instruction instruction{.opcode = spv::Op{words[word] & spv::OpCodeMask}, .word = word};
    within(instruction, [&] {
      if (count == 0) refuse("its word count is zero");
      if (count > words.size() - word) refuse("the module ends inside it");
      instruction.operands = words.subspan(word + 1, count - 1);
      takeResultWords(instruction);
    });
    instructions_.push_back(instruction);
    word += count;
  }
}

void Module::index(Instruction& instruction) {
  if (const Id id = instruction.result; id != 0) {
    if (id >= definitions_.size()) refuse("%", id, " is not below the module's ID bound");
    if (isDefined(id)) refuse("%", id, " is defined twice");
    definitions_[id] = &instruction;
  }
  instruction.lineMarker = lineMarker_;
  const bool isDeclaration = functions_.empty() && instruction.opcode != OpFunction;
  if (isDeclaration) ++declarationCount_;
  if (describesSource(instruction)) return;
  if (isDeclaration) {
    declare(instruction);
  } else {
    addToFunction(instruction);
  }
}

void Module::declare(const Instruction& instruction) {
  switch (instruction.opcode) {
    case OpCapability:
      if (const spv::Capability capability{instruction.operand(0)}; !isSupported(capability)) {
        refuse("the capability ", nameOf(capability), " is not supported");
      }
      usesSubgroups_ |= isAboutSubgroups(spv::Capability{instruction.operand(0)});
      usesMeshShading_ |= spv::Capability{instruction.operand(0)} == spv::Capability::MeshShadingEXT;
      usesUntypedPointers_ |= spv::Capability{instruction.operand(0)} == kUntypedPointers;
      break;
    case OpMemoryModel:
      hasVulkanMemoryModel_ = spv::MemoryModel{instruction.operand(1)} == spv::MemoryModel::Vulkan;
      break;
    case OpExtInstImport: extendedSets_[instruction.result] = setNamed(instruction.string(0)); break;
    case OpName: names_[instruction.operand(0)] = &instruction; break;
    default: decorations_.add(instruction); break;
  }
}

void Module::addToFunction(const Instruction& instruction) {
  if (instruction.opcode == OpFunction) {
    if (openFunction_ != nullptr) refuse("it is inside another function");
    openFunction_ = &functions_[instruction.result];
    openFunction_->declaration = &instruction;
  } else if (openFunction_ == nullptr) {
    refuse("it is outside every function");
  } else if (instruction.opcode == OpFunctionEnd) {
    openFunction_ = nullptr;
    lineMarker_ = 0;
  } else if (instruction.opcode == OpFunctionParameter && openFunction_->body.empty()) {
    openFunction_->parameters.push_back(&instruction);
  } else {
    openFunction_->body.push_back(&instruction);
  }
}

// Also follows the line markers. One stays in force past the end of its block, because some compilers repeat it only
// when the line changes.
bool Module::describesSource(const Instruction& instruction) {
  const auto position = static_cast<uint32_t>(&instruction - instructions_.data());
  if (instruction.opcode == OpLine) lineMarker_ = position;
  if (instruction.opcode == OpNoLine) lineMarker_ = 0;
  if (instruction.opcode != OpExtInst && instruction.opcode != kOpExtInstWithForwardRefs) {
    return instruction.opcode == OpLine || instruction.opcode == OpNoLine || instruction.opcode == OpNop;
  }
  const ExtendedSet set = extendedSet(instruction.operand(0));
  if (set != ExtendedSet::DebugInfo) return set == ExtendedSet::OtherNonSemantic;
  if (instruction.operand(1) == NonSemanticShaderDebugInfo100DebugLine) lineMarker_ = position;
  if (instruction.operand(1) == NonSemanticShaderDebugInfo100DebugNoLine) lineMarker_ = 0;
  return true;
}

// These may refer forward, so they are what shows a module that was cut off between two functions.
void Module::checkReferences(const Instruction& instruction) const {
  switch (instruction.opcode) {
    case OpEntryPoint: function(instruction.operand(1)); break;
    case OpFunctionCall: function(instruction.operand(0)); break;
    case OpName:
    case OpDecorate: definition(instruction.operand(0)); break;
    default: break;
  }
}

const Instruction& Module::definition(Id id) const {
  if (!isDefined(id)) refuse("%", id, " is not defined");
  return *definitions_[id];
}

const Function& Module::function(Id id) const {
  const auto function = functions_.find(id);
  if (function == functions_.end()) refuse("%", id, " is not a function");
  return function->second;
}

ExtendedSet Module::extendedSet(Id id) const {
  const auto set = extendedSets_.find(id);
  if (set == extendedSets_.end()) refuse("%", id, " is not an extended instruction set");
  return set->second;
}

bool Module::isGlobal(Id id) const {
  return isDefined(id) && definitions_[id] < instructions_.data() + declarationCount_;
}

std::string Module::debugName(Id id) const {
  const auto name = names_.find(id);
  return name == names_.end() ? "" : within(*name->second, [&] { return name->second->string(1); });
}

const Instruction* Module::lineMarkerOf(const Instruction& instruction) const {
  return instruction.lineMarker == 0 ? nullptr : &instructions_[instruction.lineMarker];
}

}  // namespace tuff::spirv
