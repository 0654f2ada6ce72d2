// The quick part of the race check. Nearly every cell is from before the last barrier, or is the invocation's own, and
// eight lanes whose words follow each other are settled with a few vector compares.
#include "runtime/checks/races.h"

#include <bit>

#include "base/simd.h"

namespace tuff::simd {
namespace {

constexpr uint32_t kRun = 8;
using Cells = Vector<uint64_t, kRun>;
constexpr Cells kRunIndex = {0, 1, 2, 3, 4, 5, 6, 7};

template <class Condition>
TUFF_INLINE uint8_t bitsOfRun(Condition holds) {
  return as<uint8_t>(convert<Vector<bool, kRun>>(holds < 0));
}

template <bool kIsShared, bool kIsWrite>
class BatchCheck {
 public:
  TUFF_INLINE BatchCheck(RaceDetector& detector, const BatchAccess& access, uint64_t segment)
      : detector_(detector),
        access_(access),
        fresh_(kIsShared ? detector.freshSharedCell() : detector.freshCell()),
        stamp_(segment | uint64_t{access.firstIndex} << cell::kInvocationShift |
               uint64_t{access.probe->site} << cell::kSiteShift | (kIsWrite ? 0 : flagsOf(*access.probe))),
        records_(!access.probe->has(Probe::kIsNotRecorded)) {}

  TUFF_INLINE void run() {
    uint32_t rest = access_.lanes;
    if (access_.elementBytes == 4 && std::has_single_bit(access_.elements)) {
      for (uint32_t first = 0; first < kLanes; first += kRun) {
        if ((rest >> first & 0xff) == 0xff && checkRun(first)) rest &= ~(0xffU << first);
      }
    }
    if (rest == 0) return;
    // The two lanes that are furthest apart stand for all that read one word, unless they find a race.
    if (!kIsWrite && hasOneAddress(rest)) {
      const uint32_t ends = std::bit_floor(rest) | (rest & -rest);
      const uint64_t reports = detector_.reportCount();
      checkLanes(ends);
      if (detector_.reportCount() == reports) return;
      rest &= ~ends;
    }
    checkLanes(rest);
  }

 private:
  TUFF_INLINE bool hasOneAddress(uint32_t lanes) const {
    const uint64_t first = access_.addresses[std::countr_zero(lanes)];
    const uint32_t others = bitsOfRun(load<Cells>(&access_.addresses[0]) != first) |
                            bitsOfRun(load<Cells>(&access_.addresses[kRun]) != first) << kRun;
    return (others & lanes) == 0;
  }

  // Null where there are none.
  TUFF_INLINE uint64_t* cellsAt(uint64_t address) const {
    if (kIsShared) return detector_.sharedCells() + (address - access_.sharedMemory + access_.probe->offset) / 4;
    CellChunk* chunk = detector_.history().cells.find(address);
    if (chunk == nullptr) chunk = addChunk(address);
    return chunk != nullptr ? &(*chunk)[address / 4 % kChunkWords] : nullptr;
  }

  [[gnu::noinline]] CellChunk* addChunk(uint64_t address) const {
    if (access_.probe->has(Probe::kIsDeviceAddress) && !detector_.isInBuffer(address)) return nullptr;
    return detector_.history().cells.findOrAdd(address);
  }

  // Returns whether the lanes' words follow each other, and so have been checked.
  TUFF_INLINE bool checkRun(uint32_t firstLane) {
    const uint64_t start = access_.addresses[firstLane];
    const uint32_t shift = std::countr_zero(access_.elements);
    const uint32_t words = kRun << shift;
    if (bitsOfRun(load<Cells>(&access_.addresses[firstLane]) != start + (kRunIndex << (shift + 2))) != 0) return false;
    if (start % 4 != 0 || (!kIsShared && start / 4 % kChunkWords + words > kChunkWords)) return false;
    uint64_t* cells = cellsAt(start);
    if (cells == nullptr) return true;
    for (uint32_t word = 0; word < words; word += kRun) {
      const Cells lanes = firstLane + ((word + kRunIndex) >> shift);
      Cells own = (stamp_ | cell::kBytes) + (lanes << cell::kInvocationShift);
      if (kIsWrite) own |= convert<Cells>(cell::hashOf(valuesOf(firstLane, word, shift)));
      if (!settle(cells + word, own)) checkEach(cells + word, firstLane, word, shift);
    }
    return true;
  }

  TUFF_INLINE Vector<uint32_t, kRun> valuesOf(uint32_t firstLane, uint32_t word, uint32_t shift) const {
    if (shift == 0) return load<Vector<uint32_t, kRun>>(&access_.values[0].lanes[firstLane]);
    Vector<uint32_t, kRun> values;
#pragma unroll
    for (uint32_t i = 0; i < kRun; ++i)
      values[i] = access_.values[(word + i) & (access_.elements - 1)].lanes[firstLane + ((word + i) >> shift)];
    return values;
  }

  // Returns whether no cell needs a closer look.
  TUFF_INLINE bool settle(uint64_t* cells, Cells own) const {
    const auto write = load<Cells>(cells);
    const auto other = load<Cells>(cells + cell::kFirst);
    const auto isClear = (write < fresh_) | (((write ^ own) & cell::kAgent) == 0);
    const auto isStale = other < fresh_;
    if (kIsWrite) {
      const auto isOwn = ((other ^ (own & cell::kAgent)) & (cell::kAgent | cell::kHasSecond)) == 0;
      if (bitsOfRun(isClear & (isStale | isOwn)) != 0xff) return false;
      store(cells, own);
      return true;
    }
    const auto isOwn = ((other ^ own) & (cell::kAgent | cell::kKind)) == 0;
    const auto isFull = ((other ^ (own | cell::kIsFull)) & (cell::kIsFull | cell::kKind)) == 0;
    if (bitsOfRun(isClear & (isStale | isOwn | isFull)) != 0xff) return false;
    if (records_ && bitsOfRun(isStale) != 0) store(cells + cell::kFirst, isStale ? own : other);
    return true;
  }

  [[gnu::noinline]] void checkEach(uint64_t* cells, uint32_t firstLane, uint32_t word, uint32_t shift) {
    for (uint32_t i = 0; i < kRun; ++i)
      checkWord(cells + i, firstLane + ((word + i) >> shift), (word + i) & (access_.elements - 1), cell::kBytes);
  }

  [[gnu::noinline]] void checkLanes(uint32_t lanes) {
    const uint32_t elementBytes = access_.elementBytes;
    const uint32_t elements = access_.elements;
    forEachLane(lanes, [&](uint32_t lane) {
      for (uint32_t element = 0; element < elements; ++element) {
        const uint64_t address = access_.addresses[lane] + element * elementBytes;
        if (uint64_t* cells = cellsAt(address)) checkWord(cells, lane, element, cell::bytesAt(address, elementBytes));
      }
    });
  }

  TUFF_INLINE void checkWord(uint64_t* cells, uint32_t lane, uint32_t element, uint64_t bytes) {
    uint64_t own = (stamp_ | bytes) + (uint64_t{lane} << cell::kInvocationShift);
    if (kIsWrite) own |= cell::hashOf(access_.values[element].lanes[lane]);
    const uint64_t write = cells[0];
    const uint64_t other = cells[cell::kFirst];
    if (write >= fresh_ && ((write ^ own) & cell::kAgent) != 0 && cell::overlap(write, own))
      detector_.meetWrite({access_, cells, own, lane, element}, write);
    if (kIsWrite) {
      const bool isOwn = ((other ^ (own & cell::kAgent)) & (cell::kAgent | cell::kHasSecond)) == 0;
      if (other >= fresh_ && !isOwn) detector_.meetOthersAsWrite({access_, cells, own, lane, element});
      cells[0] = own;
    } else if (other < fresh_) {
      if (records_) cells[cell::kFirst] = own;
    } else if (((other ^ own) & cell::kKind) != 0 ||
               ((other & cell::kIsFull) == 0 && ((other ^ own) & cell::kAgent) != 0)) {
      detector_.joinOthers({access_, cells, own, lane, element});
    }
  }

  RaceDetector& detector_;
  const BatchAccess& access_;
  const uint64_t fresh_;
  const uint64_t stamp_;  // What the cells of all the lanes have in common.
  const bool records_;
};

template <bool kIsShared>
TUFF_INLINE void checkIn(RaceDetector& detector, const BatchAccess& access, uint64_t segment) {
  if ((access.probe->flags & (Probe::kWrites | Probe::kIsAtomic)) == Probe::kWrites) {
    BatchCheck<kIsShared, true>(detector, access, segment).run();
  } else {
    BatchCheck<kIsShared, false>(detector, access, segment).run();
  }
}

// A read of small elements goes by whole words where it can.
void mergeElements(BatchAccess& access) {
  const uint32_t bytes = access.elementBytes * access.elements;
  if (access.elementBytes == 4 || bytes % 4 != 0 || access.probe->has(Probe::kWrites)) return;
  const uint32_t misaligned = bitsOfRun((load<Cells>(&access.addresses[0]) & 3) != 0) |
                              bitsOfRun((load<Cells>(&access.addresses[kRun]) & 3) != 0) << kRun;
  if ((misaligned & access.lanes) != 0) return;
  access.elementBytes = 4;
  access.elements = bytes / 4;
}

}  // namespace

void checkRaces(RaceDetector& detector, BatchAccess& access) {
  const bool synchronizes = access.probe->has(Probe::kMaySynchronize);
  const uint64_t places = synchronizes ? detector.acquire(access) : 0;
  mergeElements(access);
  if (access.probe->site < cell::kSites) {
    if (access.sharedMemory != 0) {
      checkIn<true>(detector, access, detector.sharedSegment());
    } else if (const uint64_t segment = detector.segment()) {
      checkIn<false>(detector, access, segment);
    }
  }
  if (synchronizes) detector.release(access, places);
}

}  // namespace tuff::simd
