#pragma once

#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "shader_jit/spirv/instruction.h"

namespace tuff::spirv {

// The decorations of one ID or one member, each with its first literal.
class Decorations {
 public:
  bool has(spv::Decoration kind) const { return find(kind).has_value(); }
  std::optional<uint32_t> find(spv::Decoration kind) const;

  void add(spv::Decoration kind, uint32_t literal);
  void addAll(const Decorations& group);

 private:
  std::vector<std::pair<spv::Decoration, uint32_t>> entries_;
};

// All of a module's decorations, with the groups expanded.
class DecorationTable {
 public:
  // Takes any instruction, and ignores those that decorate nothing.
  void add(const Instruction& instruction);

  const Decorations& of(Id id) const { return find(keyOf(id)); }
  const Decorations& of(Id structure, uint32_t member) const { return find(keyOf(structure, member)); }

 private:
  static uint64_t keyOf(Id id, uint32_t member = ~0u) { return uint64_t{id} << 32 | member; }
  const Decorations& find(uint64_t key) const;
  void decorate(uint64_t key, const Instruction& decoration);

  std::unordered_map<uint64_t, Decorations> table_;
  Decorations none_;
};

}  // namespace tuff::spirv
