#include "base/residency.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <map>
#include <mutex>
#include <new>
#include <shared_mutex>

#include "base/arithmetic.h"

namespace tuff {
namespace {

struct Registry {
  std::shared_mutex mutex;
  std::map<uintptr_t, Residency*> byEnd;
  std::atomic<uint64_t> removals = 0;

  // Each bound moves in one step, so a reader that sees one old and one new still finds what it is using.
  void updateBounds() const {
    residencyBounds.lowest = byEnd.empty() ? 0 : reinterpret_cast<uintptr_t>(byEnd.begin()->second->start());
    residencyBounds.end = byEnd.empty() ? 0 : byEnd.rbegin()->first;
  }
};

Registry& registry() {
  static Registry ofProcess;
  return ofProcess;
}

// What a thread found last. A shader asks for each store, and nearly always about the same few resources.
struct RecentFinds {
  struct Entry {
    uintptr_t start;
    uint64_t bytes;
    Residency* residency;
  };

  std::array<Entry, 8> entries;
  uint32_t next;
  uint64_t removals;  // Of the registry, when the entries were found.
};

}  // namespace

constinit ResidencyBounds residencyBounds;

Residency::Residency(std::byte* start, uint64_t bytes, uint32_t granuleBytes, bool shadersMayWrite)
    : start_(start),
      bytes_(bytes),
      granuleShift_(std::countr_zero(granuleBytes)),
      shadersMayWrite_(shadersMayWrite),
      granules_(static_cast<uint8_t*>(std::calloc(bytes / granuleBytes + 1, 1))) {
  if (!granules_) throw std::bad_alloc();
  const std::lock_guard lock(registry().mutex);
  registry().byEnd[reinterpret_cast<uintptr_t>(start_) + bytes_] = this;
  registry().updateBounds();
  if (shadersMayWrite_) ++residencyBounds.writtenByShaders;
}

Residency::~Residency() {
  const std::lock_guard lock(registry().mutex);
  ++registry().removals;
  if (shadersMayWrite_) --residencyBounds.writtenByShaders;
  registry().byEnd.erase(reinterpret_cast<uintptr_t>(start_) + bytes_);
  registry().updateBounds();
}

Residency* Residency::find(uintptr_t address) {
  thread_local RecentFinds recent;
  Registry& all = registry();
  if (const uint64_t removals = all.removals; removals != recent.removals) recent = {.removals = removals};
  for (const RecentFinds::Entry& entry : recent.entries) {
    if (address - entry.start < entry.bytes) return entry.residency;
  }

  const std::shared_lock lock(all.mutex);
  const auto next = all.byEnd.upper_bound(address);
  if (next == all.byEnd.end()) return nullptr;
  Residency* found = next->second;
  const auto start = reinterpret_cast<uintptr_t>(found->start_);
  if (address < start) return nullptr;
  recent.entries[recent.next] = {start, found->bytes_, found};
  recent.next = (recent.next + 1) % recent.entries.size();
  return found;
}

uint64_t Residency::runFrom(const std::byte* first, uint64_t bytes) const {
  if (!contains(first) || bytes == 0) return bytes;
  const uint64_t offset = offsetOf(first);
  const uint64_t inside = std::min(bytes, bytes_ - offset);
  const uint8_t* granule = &granules_[offset >> granuleShift_];
  const uint8_t* last = &granules_[(offset + inside - 1) >> granuleShift_];
  const auto* other = static_cast<const uint8_t*>(std::memchr(granule, *granule ^ 1, last - granule + 1));
  return other == nullptr ? inside : (static_cast<uint64_t>(other - granules_.get()) << granuleShift_) - offset;
}

void Residency::setBound(const std::byte* first, uint64_t bytes, bool isBound) {
  if (bytes == 0) return;
  const uint64_t firstGranule = offsetOf(first) >> granuleShift_;
  const uint64_t lastGranule = (offsetOf(first) + bytes - 1) >> granuleShift_;
  std::memset(&granules_[firstGranule], isBound ? 1 : 0, lastGranule - firstGranule + 1);
}

void forEachBoundRun(const Residency& residency, const std::byte* first, uint64_t bytes,
                     FunctionRef<void(uint64_t, uint64_t)> visit) {
  if (residency.isComplete()) return visit(0, bytes);
  for (uint64_t offset = 0; offset < bytes;) {
    const uint64_t run = residency.runFrom(first + offset, bytes - offset);
    if (residency.isBound(first + offset)) visit(offset, run);
    offset += run;
  }
}

void copyToResource(std::byte* destination, const void* source, uint64_t bytes) {
  forEachWritableRun(destination, bytes, [=](uint64_t offset, uint64_t size) {
    std::memcpy(destination + offset, static_cast<const std::byte*>(source) + offset, size);
  });
}

// A buffer's unbound blocks are private pages, which read as zero once they are given back.
void undoUnboundWrites(std::byte* first, uint64_t bytes) {
  const Residency* residency = Residency::at(first);
  if (residency == nullptr) return;
  for (uint64_t offset = 0; offset < bytes;) {
    const uint64_t run = residency->runFrom(first + offset, bytes - offset);
    if (!residency->isBound(first + offset)) {
      const auto address = reinterpret_cast<uintptr_t>(first + offset);
      const uintptr_t start = address / kSparseBlockBytes * kSparseBlockBytes;
      const uint64_t blockBytes = alignUp(address + run, kSparseBlockBytes) - start;
      if (madvise(reinterpret_cast<void*>(start), blockBytes, MADV_DONTNEED) != 0) std::memset(first + offset, 0, run);
    }
    offset += run;
  }
}

}  // namespace tuff
