#pragma once

#include "runtime/checks/history.h"
#include "shader_jit/shader_call.h"

namespace tuff {

// The cells of a workgroup's own memory. Its clock goes on from one workgroup to the next, so they are never cleared.
struct WorkgroupHistory {
  Zeroed<CellChunk> cells = makeZeroed<CellChunk>();
  uint32_t clock = 0;
};

// What the lanes of a batch touch at one probe.
struct BatchAccess {
  alignas(64) std::array<uint64_t, kLanes> addresses;
  const Probe* probe;
  uint32_t lanes;
  uint32_t firstIndex;
  uint32_t elementBytes;
  uint32_t elements;
  const Slot* values;     // Of each element, for a plain write.
  bool storesValues;      // They are the bits that go to memory, and do not only stand for those.
  uint64_t sharedMemory;  // Where the variable starts, or zero for a resource.
};

// Follows the groups of one ShaderCall, and knows which earlier accesses are ordered before their current ones.
// races.simd.cpp settles the common cases by itself, and brings the rest here.
//
// A barrier orders all memory, whatever its semantics. What one invocation releases or acquires, its whole group does.
// Both can only hide a race.
class RaceDetector {
 public:
  RaceDetector(History& history, WorkgroupHistory* workgroup, const CommandName& command, const ShaderInfo& shader,
               const ShaderCall& call, ViolationBuffer& violations);
  RaceDetector(const RaceDetector&) = delete;
  RaceDetector& operator=(const RaceDetector&) = delete;
  ~RaceDetector();

  // Every probe starts with this.
  void enter(const ProbeRequest& request) {
    if (request.batch != batch_) enterBatch(request);
    if (request.phase != phase_) passBarrier(request.phase);
  }

  // A cell of now has these, and one that is less than the fresh cell is ordered before it. Zero means no checks.
  uint64_t segment() { return segment_ != 0 ? segment_ : addSegment(); }
  uint64_t freshCell() const { return history_.freshCell(); }
  uint64_t sharedSegment() const { return uint64_t{clock_} << cell::kSegmentShift; }
  uint64_t freshSharedCell() const { return uint64_t{barrierClock_} << cell::kSegmentShift; }

  History& history() const { return history_; }
  uint64_t* sharedCells() const { return workgroup_->cells->data(); }
  bool isInBuffer(uint64_t address) const;
  uint64_t reportCount() const { return violations_.total(); }

  // One lane's access to one word, whose write is cells[0].
  struct WordAccess {
    const BatchAccess& batch;
    uint64_t* cells;
    uint64_t cell;
    uint32_t lane;
    uint32_t element;

    uint64_t address() const { return batch.addresses[lane] + element * batch.elementBytes; }
    bool isShared() const { return batch.sharedMemory != 0; }
  };

  // `earlier` is the word's write, which is fresh, of another invocation or segment, and overlaps.
  void meetWrite(const WordAccess& access, uint64_t earlier);
  // The first of the word's other cells is fresh.
  void meetOthersAsWrite(const WordAccess& access);
  void joinOthers(const WordAccess& access);

  void fence(const Probe& probe, const ProbeRequest& request);
  // Around the check of an atomic that may synchronize. `places` is what acquire() gave.
  uint64_t acquire(const BatchAccess& atomic);
  void release(const BatchAccess& atomic, uint64_t places);

 private:
  // Within the group, and then between groups.
  enum Reach : uint8_t { kNear, kFar, kReaches };

  void enterBatch(const ProbeRequest& request);
  void passBarrier(uint32_t phase);
  uint32_t tick();
  uint64_t addSegment();
  const Group& localGroup();

  uint64_t freshCellOf(const WordAccess& access) const { return access.isShared() ? freshSharedCell() : freshCell(); }
  bool isOrdered(const WordAccess& access, uint64_t earlier, bool isAtomic);
  bool isOrderedInGroup(const WordAccess& access, uint64_t earlier, uint32_t clock, bool isAtomic) const;
  bool isOrderedAcrossGroups(const WordAccess& access, uint64_t earlier, bool isAtomic) const;
  uint64_t acquiredBy(const WordAccess& access, Reach reach) const;
  bool isBeforeBarrier(const WordAccess& access, uint64_t earlier) const;
  int distanceBetween(const WordAccess& access, uint64_t a, uint64_t b) const;
  std::optional<CheckViolation::Kind> kindOfStores(const WordAccess& access, uint64_t earlier) const;
  void report(CheckViolation::Kind kind, const WordAccess& access, uint64_t earlier, bool isWrite);

  History& history_;
  WorkgroupHistory* const workgroup_;  // Null unless the shader has probes of shared memory.
  const CommandName& command_;
  const ShaderInfo& shader_;
  const ShaderCall& call_;
  ViolationBuffer& violations_;
  const uint32_t subgroupShift_;

  uint32_t batch_ = UINT32_MAX;
  uint32_t firstBatch_ = UINT32_MAX;  // Of the group.
  uint32_t phase_ = 0;
  uint32_t clock_;
  uint32_t barrierClock_ = 0;
  Group* group_ = nullptr;  // In the History, once it has touched a resource.
  Group localGroup_;        // It names the accesses to shared memory.
  uint64_t segment_ = 0;

  uint64_t readAt_ = 0;  // The places of the atomics that it has read.
  std::array<uint64_t, kReaches> acquiredAt_{};
  std::array<uint32_t, kReaches> fenceClock_{};  // Of its last release.
  uint32_t releasedBefore_ = 0;                  // As a Group's, but to itself.
  uint64_t releasedAt_ = 0;
  uint64_t fencedBatches_ = 0;  // Those with a release fence since the last barrier.

  // Of each subgroup's last barrier. Most shaders have none, and leave these unset.
  bool hasSubgroupClocks_ = false;
  std::array<uint32_t, kMaxWorkgroupInvocations / 4> subgroupClocks_;
};

// Of a lane of a batch that is running.
InvocationName nameFromInputs(const ShaderInfo& shader, const ShaderCall& call, uint32_t batch, uint32_t lane);

// Fills in all but the names.
void describeGroup(Group& group, const CommandName& command, const ShaderInfo& shader, const ShaderCall& call,
                   uint32_t batch);

}  // namespace tuff
