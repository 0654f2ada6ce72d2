#pragma once

#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "shader_jit/spirv/decorations.h"
#include "shader_jit/spirv/instruction.h"

namespace tuff::spirv {

using InstructionList = std::vector<const Instruction*>;

enum class ExtendedSet : uint8_t { Glsl, DebugInfo, OtherNonSemantic, Unknown };

struct Function {
  const Instruction* declaration = nullptr;
  InstructionList parameters;
  InstructionList body;  // Its labels and instructions, without those that only describe the source.
};

// A module's instructions, indexed. It is whole and its capabilities are supported; whether an instruction makes sense
// is checked when it is translated.
class Module {
 public:
  // The words must outlive it.
  explicit Module(std::span<const uint32_t> words);
  Module(const Module&) = delete;
  Module& operator=(const Module&) = delete;

  // The instructions before the first function.
  std::span<const Instruction> declarations() const { return std::span(instructions_).first(declarationCount_); }
  const DecorationTable& decorations() const { return decorations_; }
  bool usesSubgroups() const { return usesSubgroups_; }
  bool usesMeshShading() const { return usesMeshShading_; }
  bool hasVulkanMemoryModel() const { return hasVulkanMemoryModel_; }
  bool usesUntypedPointers() const { return usesUntypedPointers_; }

  // Each of these refuses an ID that is not what it asks for.
  const Instruction& definition(Id id) const;
  const Function& function(Id id) const;
  ExtendedSet extendedSet(Id id) const;

  // Whether an ID is defined outside every function.
  bool isGlobal(Id id) const;

  // What OpName calls an ID, or nothing.
  std::string debugName(Id id) const;

  // The OpLine or DebugLine that applies to an instruction, or null.
  const Instruction* lineMarkerOf(const Instruction& instruction) const;

 private:
  void split(std::span<const uint32_t> words);
  void index(Instruction& instruction);
  void declare(const Instruction& instruction);
  void addToFunction(const Instruction& instruction);
  bool describesSource(const Instruction& instruction);
  void checkReferences(const Instruction& instruction) const;
  bool isDefined(Id id) const { return id < definitions_.size() && definitions_[id] != nullptr; }

  std::vector<uint32_t> swappedWords_;
  std::vector<Instruction> instructions_;
  size_t declarationCount_ = 0;
  InstructionList definitions_;  // By ID.
  DecorationTable decorations_;
  std::unordered_map<Id, Function> functions_;
  std::unordered_map<Id, ExtendedSet> extendedSets_;
  std::unordered_map<Id, const Instruction*> names_;
  Function* openFunction_ = nullptr;
  uint32_t lineMarker_ = 0;
  bool usesSubgroups_ = false;
  bool usesMeshShading_ = false;
  bool hasVulkanMemoryModel_ = false;
  bool usesUntypedPointers_ = false;
};

}  // namespace tuff::spirv
