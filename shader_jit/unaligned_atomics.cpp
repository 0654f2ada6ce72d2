#include "shader_jit/unaligned_atomics.h"

#include <mutex>

namespace tuff {
namespace {

constinit std::mutex mutex;

}  // namespace

void lockUnalignedAtomics() { mutex.lock(); }
void unlockUnalignedAtomics() { mutex.unlock(); }

}  // namespace tuff
