// For *.simd.cpp files.
#pragma once

#include <bit>

#include "base/simd.h"
#include "runtime/checks/race_detector.h"

namespace tuff::simd {

// Compares each word that the lanes touch with its cells, and puts the access among them.
void checkRaces(RaceDetector& detector, BatchAccess& access);

// The flags of a cell that is not a plain write.
TUFF_INLINE uint64_t flagsOf(const Probe& probe) {
  const bool isAtomic = probe.has(Probe::kIsAtomic);
  const bool isAlone = probe.has(Probe::kIsOnlyRead) && !isAtomic;
  return (isAtomic ? cell::kIsAtomic : 0) | (probe.has(Probe::kWrites) ? cell::kWrites : 0) |
         (isAlone ? cell::kIsFull : 0);
}

// Whether checkRow() can take the accesses of a probe.
TUFF_INLINE bool isOfOnePlainWord(const Probe& probe) {
  return probe.elementBytes == 4 && probe.elements == 1 && probe.site < cell::kSites &&
         !probe.has(Probe::kIsAtomic | Probe::kHasFixedAddress | Probe::kIsNotRecorded);
}

// The commonest access of all, in which lane N has the word of cells[N], and meets nothing since the last barrier but
// its own accesses. Returns false, and changes nothing, for any other.
TUFF_INLINE bool checkRow(uint64_t* cells, uint64_t segment, uint64_t fresh, const Probe& probe,
                          const ProbeRequest& request, const Slot& values) {
  using Row = Vector<uint64_t>;
  const Row agent = segment | convert<Row>(as<U32>(kLaneIndex) + request.firstIndex) << cell::kInvocationShift;
  const auto write = load<Row>(cells);
  const auto other = load<Row>(cells + cell::kFirst);
  const auto isForeign = ((write >= fresh) & ((write & cell::kAgent) != agent)) |
                         ((other >= fresh) & ((other & (cell::kAgent | cell::kHasSecond | cell::kKind)) != agent));
  if ((bitsOf(convert<Mask>(isForeign)) & request.lanes) != 0) return false;

  const auto isActive = convert<Vector<int64_t>>(maskOf(request.lanes)) != 0;
  const Row own = agent | uint64_t{probe.site} << cell::kSiteShift | cell::kBytes;
  if (probe.has(Probe::kWrites)) {
    store(cells, isActive ? own | convert<Row>(cell::hashOf(load<U32>(&values))) : write);
  } else {
    store(cells + cell::kFirst, (isActive & (other < fresh)) ? own | flagsOf(probe) : other);
  }
  return true;
}

}  // namespace tuff::simd
