// How what the checks find reaches whoever reports it.
#pragma once

#include <array>

#include "runtime/checks/descriptor_notes.h"
#include "shader_jit/probes.h"

namespace tuff {

// One side of a violation.
struct CheckedAccess {
  const AccessSite* site;  // Null where no shader made it.
  AccessVerb verb;
  const char* command;  // "a dispatch", "vkCmdFillBuffer" or "the index fetch of a draw".
  uint32_t commandSerial;
  const void* owner;  // ShaderBindings::owner.
  uint32_t rayGroup;
  std::array<uint32_t, 3> invocation;  // As a ShaderViolation has it.
};

struct CheckViolation {
  enum Kind : uint8_t {
    kRace,
    kSameValueStores,
    kDivergentBarrier,  // The other access is an invocation that stays away.
    kUndefined,         // The other access is the use, where that has a site.
    kDescriptor,
    kNonUniformIndex,  // The other access is an invocation with another element.
  };

  Kind kind;
  CheckedAccess access;
  CheckedAccess other;
  uint64_t count;
  uint64_t address;                  // Zero where it is not known. In shared memory, the offset in the variable.
  std::array<uint32_t, 2> elements;  // Of each access's descriptor.
  uint32_t arrivals;                 // At a barrier.
  UndefinedUse use;
  DescriptorClass expected;
  uint8_t expectedShape;
  DescriptorFault fault;

  // Adds one of the same sites. The first invocation's stands for all, however the threads were timed.
  void merge(const CheckViolation& later);
};

class CheckMonitor {
 public:
  // Any thread may call it at any time.
  virtual void report(const CheckViolation& violation) noexcept = 0;

 protected:
  ~CheckMonitor() = default;
};

// Counts a thread's violations by their sites, so that the monitor hears of each only now and then.
class ViolationBuffer {
 public:
  explicit ViolationBuffer(CheckMonitor& monitor) : monitor_(monitor) {}
  ViolationBuffer(const ViolationBuffer&) = delete;
  ViolationBuffer& operator=(const ViolationBuffer&) = delete;
  ~ViolationBuffer() { flush(); }

  void add(const CheckViolation& violation);
  // Puts the two accesses in an order that does not depend on which ran first.
  void addRace(CheckViolation::Kind kind, CheckedAccess one, CheckedAccess other, uint64_t address);

  uint64_t total() const { return total_; }

 private:
  void flush();

  CheckMonitor& monitor_;
  std::array<CheckViolation, 8> violations_;
  size_t size_ = 0;
  uint64_t total_ = 0;
};

}  // namespace tuff
