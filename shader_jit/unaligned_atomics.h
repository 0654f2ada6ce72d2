// A storage buffer may start at any word, so a valid atomic of 64 bits may be unaligned. Arm's instructions fault on
// one, so there it is a plain load and store under the process's one lock, in both tiers.
#pragma once

namespace tuff {

// The names by which machine code calls them.
inline constexpr const char* kLockUnalignedAtomics = "tuff_lock_unaligned_atomics";
inline constexpr const char* kUnlockUnalignedAtomics = "tuff_unlock_unaligned_atomics";

void lockUnalignedAtomics();
void unlockUnalignedAtomics();

}  // namespace tuff
