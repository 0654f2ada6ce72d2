#include "shader_jit/code/linker.h"

#include <elf.h>

#include <algorithm>
#include <cstring>
#include <optional>
#include <vector>

#include "base/arithmetic.h"
#include "base/error.h"
#include "shader_jit/code/import_table.h"
#include "shader_jit/code/relocations.h"

namespace tuff::jit {
namespace {

template <class... Parts>
[[noreturn]] void refuse(const Parts&... cause) {
  fail(VK_ERROR_UNKNOWN, "cannot link the shader's code: ", cause...);
}

// The file comes straight from the code generator, so its offsets are trusted.
class Linker {
 public:
  explicit Linker(std::string_view object) : object_(object) {
    const auto file = element<Elf64_Ehdr>(0, 0);
    machine_ = file.e_machine;
    for (size_t i = 0; i < file.e_shnum; ++i) sections_.push_back(element<Elf64_Shdr>(file.e_shoff, i));
  }

  std::string run() {
    place(SHF_ALLOC | SHF_EXECINSTR);
    place(SHF_ALLOC);
    for (const Elf64_Shdr& section : sections_) {
      if (section.sh_type != SHT_RELA || !isLoaded(sections_[section.sh_info])) continue;
      for (size_t i = 0; i < section.sh_size / sizeof(Elf64_Rela); ++i)
        relocate(section, element<Elf64_Rela>(section.sh_offset, i));
    }
    return std::move(code_);
  }

 private:
  template <class T>
  T element(size_t array, size_t index) const {
    T value;
    std::memcpy(&value, &object_[array + index * sizeof value], sizeof value);
    return value;
  }

  static bool isLoaded(const Elf64_Shdr& section) {
    return section.sh_type == SHT_PROGBITS && (section.sh_flags & SHF_ALLOC) != 0;
  }

  void place(uint64_t kind) {
    for (Elf64_Shdr& section : sections_) {
      if (!isLoaded(section) || (section.sh_flags & (SHF_ALLOC | SHF_EXECINSTR)) != kind) continue;
      if (section.sh_addralign > kCodeAlignment) refuse("a section wants an alignment of ", section.sh_addralign);
      section.sh_addr = alignUp<uint64_t>(code_.size(), std::max<uint64_t>(section.sh_addralign, 1));
      code_.resize(section.sh_addr);
      code_ += object_.substr(section.sh_offset, section.sh_size);
    }
  }

  void relocate(const Elf64_Shdr& relocations, const Elf64_Rela& relocation) {
    const Elf64_Shdr& symbols = sections_[relocations.sh_link];
    const auto symbol = element<Elf64_Sym>(symbols.sh_offset, ELF64_R_SYM(relocation.r_info));
    const std::string_view name = &object_[sections_[symbols.sh_link].sh_offset + symbol.st_name];
    const uint32_t type = ELF64_R_TYPE(relocation.r_info);
    const RelocationKind* kind = findRelocationKind(machine_, type);
    const std::optional<int64_t> target = kind != nullptr ? placeOf(symbol, name, kind->importUse) : std::nullopt;
    if (!target) refuse("it has a relocation of type ", type, " for ", quote(name));

    const auto at = static_cast<int64_t>(sections_[relocations.sh_info].sh_addr + relocation.r_offset);
    const auto start = static_cast<int64_t>(importTableBytes());
    uint32_t word = 0;
    std::memcpy(&word, &code_[at], sizeof word);
    word = kind->apply(word, start + at, start + *target + relocation.r_addend);
    std::memcpy(&code_[at], &word, sizeof word);
  }

  std::optional<int64_t> placeOf(const Elf64_Sym& symbol, std::string_view name, ImportUse use) const {
    if (symbol.st_shndx != SHN_UNDEF) {
      const Elf64_Shdr& section = sections_.at(symbol.st_shndx);
      if (use == ImportUse::Address || !isLoaded(section)) return std::nullopt;
      return section.sh_addr + symbol.st_value;
    }
    if (use == ImportUse::None) return std::nullopt;
    return importOf(name) + static_cast<int64_t>(use == ImportUse::Call ? offsetof(Import, jump) : 0);
  }

  static int64_t importOf(std::string_view name) {
    const auto symbol = std::ranges::find(supportSymbols(), name, &SupportSymbol::name);
    if (symbol == supportSymbols().end()) refuse("it needs ", quote(name));
    return placeOfImport(symbol - supportSymbols().begin());
  }

  std::string_view object_;
  uint16_t machine_;
  std::vector<Elf64_Shdr> sections_;  // With sh_addr set to where each lies in the code.
  std::string code_;
};

}  // namespace

std::string link(std::string_view object) { return Linker(object).run(); }

}  // namespace tuff::jit
