#include "shader_jit/code/relocations.h"

#include <elf.h>

#include <algorithm>

#include "base/error.h"

namespace tuff::jit {
namespace {

uint32_t distance(uint32_t, int64_t place, int64_t target) { return static_cast<uint32_t>(target - place); }

// Of a b or a bl.
uint32_t branch(uint32_t word, int64_t place, int64_t target) {
  constexpr int64_t kReach = 1 << 27;
  if (target - place < -kReach || target - place >= kReach)
    fail(VK_ERROR_UNKNOWN, "cannot link the shader's code: it is too long for a call to reach its target");
  return word | (static_cast<uint32_t>(target - place) >> 2 & 0x3ffffff);
}

// Of an adrp, whose pages have 4 KiB whatever the system's have.
uint32_t page(uint32_t word, int64_t place, int64_t target) {
  const auto pages = static_cast<uint32_t>((target >> 12) - (place >> 12));
  return word | (pages & 3) << 29 | (pages >> 2 & 0x7ffff) << 5;
}

// Of the addition, load or store that follows it.
template <uint32_t kUnitBytes>
uint32_t offsetInPage(uint32_t word, int64_t, int64_t target) {
  return word | static_cast<uint32_t>(target & 0xfff) / kUnitBytes << 10;
}

using enum ImportUse;

constexpr RelocationKind kKinds[] = {
    {EM_X86_64, R_X86_64_PC32, None, distance},
    {EM_X86_64, R_X86_64_PLT32, Call, distance},
    {EM_X86_64, R_X86_64_GOTPCREL, Address, distance},
    {EM_X86_64, R_X86_64_GOTPCRELX, Address, distance},
    {EM_X86_64, R_X86_64_REX_GOTPCRELX, Address, distance},
    {EM_AARCH64, R_AARCH64_PREL32, None, distance},
    {EM_AARCH64, R_AARCH64_CALL26, Call, branch},
    {EM_AARCH64, R_AARCH64_JUMP26, Call, branch},
    {EM_AARCH64, R_AARCH64_ADR_GOT_PAGE, Address, page},
    {EM_AARCH64, R_AARCH64_LD64_GOT_LO12_NC, Address, offsetInPage<8>},
    {EM_AARCH64, R_AARCH64_ADR_PREL_PG_HI21, None, page},
    {EM_AARCH64, R_AARCH64_ADD_ABS_LO12_NC, None, offsetInPage<1>},
    {EM_AARCH64, R_AARCH64_LDST8_ABS_LO12_NC, None, offsetInPage<1>},
    {EM_AARCH64, R_AARCH64_LDST16_ABS_LO12_NC, None, offsetInPage<2>},
    {EM_AARCH64, R_AARCH64_LDST32_ABS_LO12_NC, None, offsetInPage<4>},
    {EM_AARCH64, R_AARCH64_LDST64_ABS_LO12_NC, None, offsetInPage<8>},
    {EM_AARCH64, R_AARCH64_LDST128_ABS_LO12_NC, None, offsetInPage<16>},
};

}  // namespace

const RelocationKind* findRelocationKind(uint16_t machine, uint32_t type) {
  const auto* found = std::ranges::find_if(
      kKinds, [=](const RelocationKind& kind) { return kind.machine == machine && kind.type == type; });
  return found != std::end(kKinds) ? found : nullptr;
}

}  // namespace tuff::jit
