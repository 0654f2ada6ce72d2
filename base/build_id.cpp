#include "base/build_id.h"

#include <link.h>

#include "base/arithmetic.h"

// The linker's name for the start of the file that it is linking.
extern "C" [[gnu::visibility("hidden")]] const Elf64_Ehdr __ehdr_start;

namespace tuff {

std::span<const std::byte> buildId() {
  const auto* file = reinterpret_cast<const std::byte*>(&__ehdr_start);
  for (const Elf64_Phdr& segment :
       std::span(reinterpret_cast<const Elf64_Phdr*>(file + __ehdr_start.e_phoff), __ehdr_start.e_phnum)) {
    if (segment.p_type != PT_NOTE) continue;
    const std::byte* end = file + segment.p_vaddr + segment.p_memsz;
    for (const std::byte* at = file + segment.p_vaddr; at < end;) {
      const auto& note = *reinterpret_cast<const Elf64_Nhdr*>(at);
      const std::byte* contents = at + sizeof note + alignUp(note.n_namesz, 4);
      if (note.n_type == NT_GNU_BUILD_ID) return {contents, note.n_descsz};
      at = contents + alignUp(note.n_descsz, 4);
    }
  }
  return {};
}

}  // namespace tuff
