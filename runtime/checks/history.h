// What the race check remembers of a queue's accesses since its last barrier.
//
// Each word has three cells: its last write, and two other accesses that are as far apart as any. Those are reads and
// atomics, since neither conflicts with its own kind. An access that is ordered after both is ordered after all the
// rest, because subgroups, workgroups and commands nest.
//
// Threads change cells without a lock. Every cell is an access that was made, so a lost update can only hide a race.
#pragma once

#include "runtime/checks/shadow.h"
#include "runtime/checks/violation.h"
#include "shader_jit/shader_info.h"

namespace tuff {

// One access to one word:
//
//   Bits  63..32   31..22      21..10  9..6   5..0
//         segment  invocation  site    bytes  a hash of the value in a write, and flags in the others
//
// Segments count up, so a cell from before a barrier is simply less than any from after it. In shared memory, the
// segment is the workgroup's clock.
namespace cell {

inline constexpr uint32_t kSegmentShift = 32;
inline constexpr uint32_t kInvocationShift = 22;
inline constexpr uint32_t kSiteShift = 10;
inline constexpr uint32_t kBytesShift = 6;
inline constexpr uint32_t kSites = 1 << (kInvocationShift - kSiteShift);

inline constexpr uint64_t kAgent = UINT64_MAX << kInvocationShift;  // The segment and the invocation.
inline constexpr uint64_t kBytes = 15 << kBytesShift;
inline constexpr uint64_t kHash = (1 << kBytesShift) - 1;
inline constexpr uint64_t kIsAtomic = 1;
inline constexpr uint64_t kWrites = 2;
inline constexpr uint64_t kKind = kIsAtomic | kWrites;
inline constexpr uint64_t kHasSecond = 4;  // Of the first of the two.
inline constexpr uint64_t kIsFull = 8;     // The same: another access of its kind would add nothing.

constexpr uint32_t segmentOf(uint64_t cell) { return cell >> kSegmentShift; }
constexpr uint32_t invocationOf(uint64_t cell) { return static_cast<uint32_t>(cell) >> kInvocationShift; }
constexpr uint32_t siteOf(uint64_t cell) { return (cell >> kSiteShift) % kSites; }
constexpr bool overlap(uint64_t a, uint64_t b) { return (a & b & kBytes) != 0; }

// For `count` bytes from `address`, as far as they lie in one word.
constexpr uint64_t bytesAt(uint64_t address, uint32_t count) {
  return ((uint64_t{1} << count) - 1) << address % 4 << kBytesShift & kBytes;
}

// It takes a uint32_t or a vector of them.
template <class Value>
[[gnu::always_inline]] constexpr Value hashOf(const Value& value) {
  return value * 0x9e3779b1U >> (32 - kBytesShift);
}

// The distances from a word's write to its other cells. They are not a multiple of a page, to spare the cache's sets.
inline constexpr size_t kFirst = kChunkWords + 168;
inline constexpr size_t kSecond = 2 * kFirst;

}  // namespace cell

// Each kind of cell lies apart, so that memory that is only written or only read takes pages for one kind.
using CellChunk = std::array<uint64_t, 3 * cell::kFirst>;

struct CommandName {
  const char* name;
  const void* owner;
  uint32_t serial;
};

using InvocationName = std::array<uint32_t, 3>;

// A workgroup; a batch, or a subgroup of fragments; or a whole transfer. One thread runs it.
struct Group {
  const CommandName* command;
  const ShaderInfo* shader;     // Null for a transfer.
  const InvocationName* names;  // By lane, in a stage without workgroups.
  std::array<uint32_t, 3> workgroup;
  uint32_t rayGroup;
  // Other groups may acquire its accesses from before that clock, through atomics at those places.
  std::atomic<uint32_t> releasedBefore;
  std::atomic<uint64_t> releasedAt;

  InvocationName nameOf(uint32_t invocation) const;
  CheckedAccess describe(uint32_t site, uint32_t invocation) const;
};

// A stretch of a group's run with no barrier or release in it.
struct Segment {
  uint32_t group;
  uint32_t clock;
};

// Where the lists are full, accesses go unchecked until the next barrier.
class History {
 public:
  // Of the first cell since the barrier.
  uint64_t freshCell() const { return uint64_t{firstSegment_} << cell::kSegmentShift; }

  Group* addGroup() { return groups_.add(); }
  InvocationName* addNames(uint32_t count) { return names_.add(count); }
  // Gives the segment's part of a cell, or zero.
  uint64_t addSegment(const Group& group, uint32_t clock);

  // Of a cell since the barrier.
  const Segment& segmentOf(uint64_t cell) const { return segments_.data()[cell::segmentOf(cell) - firstSegment_]; }
  const Group& groupOf(uint64_t cell) const { return groups_.data()[segmentOf(cell).group]; }
  // `isWrite` says that it was a word's write, and not one of the other two.
  CheckedAccess describe(uint64_t cell, bool isWrite) const;

  // The places of atomics are bits of a hash. Whoever acquires at `places` gets what was released at `acquired`.
  void passOn(uint64_t places, uint64_t acquired);
  // Those places, and all whose releases have been passed on to them.
  uint64_t withPassedOn(uint64_t places) const;

  // No thread may be using it.
  void passBarrier();

  AddressTable<CellChunk> cells;

 private:
  uint32_t firstSegment_ = 1;
  SharedList<Group, 1 << 22> groups_;
  SharedList<Segment, 1 << 23> segments_;
  SharedList<InvocationName, 1 << 24> names_;
  std::array<std::atomic<uint64_t>, 64> passedOn_{};
};

}  // namespace tuff
