// What an access or a barrier says in Vulkan's memory model.
#pragma once

#include <cstdint>

namespace tuff::ir {

// Each holds those before it. A ray's shaders run on the thread that traces it, so ShaderCall counts as narrow.
enum class Scope : uint8_t { Invocation, Subgroup, ShaderCall, Workgroup, QueueFamily, Device };

// The storage classes that memory semantics name.
enum MemoryClass : uint8_t {
  kBufferMemory = 1 << 0,
  kSharedMemory = 1 << 1,
  kImageMemory = 1 << 2,
  kOutputMemory = 1 << 3,
};

struct MemoryOrder {
  Scope scope = Scope::Invocation;           // Of its semantics, or else of its availability and visibility.
  Scope executionScope = Scope::Invocation;  // Of a control barrier: the invocations that it waits for.
  uint8_t classes = 0;                       // The MemoryClasses that it acquires or releases.
  bool acquires : 1 = false;
  bool releases : 1 = false;
  bool makesAvailable : 1 = false;  // Of a plain write: that write. Of a release: the writes before it.
  bool makesVisible : 1 = false;    // The same, of a plain read or an acquire.
  bool isAtomic : 1 = false;        // Of a Fence: it only serves the atomic beside it, which has the whole order.
  bool isNonPrivate : 1 = false;    // Of an access: barriers order it for other invocations too.

  // Whether the CPU must keep this order too, and not only the compiler. A workgroup stays on one thread, with its
  // shared memory and its outputs.
  bool concernsOtherThreads() const {
    const bool isOwnMemory = classes != 0 && (classes & (kBufferMemory | kImageMemory)) == 0;
    return (acquires || releases) && scope > Scope::Workgroup && !isOwnMemory;
  }

  bool operator==(const MemoryOrder&) const = default;
};

}  // namespace tuff::ir
