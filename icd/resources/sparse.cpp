#include "icd/resources/sparse.h"

#include <sys/mman.h>

#include <fstream>
#include <mutex>
#include <utility>

#include "base/arithmetic.h"
#include "base/error.h"
#include "base/residency.h"
#include "icd/instance/physical_device.h"
#include "icd/resources/device_memory.h"

namespace tuff::icd {
namespace {

constexpr int kUnbound = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;

// Of the process. The mutex also guards each range's plan.
constinit std::mutex mappingsMutex;
int64_t mappingsInUse = 0;

// A quarter is left to the application, whose allocator fails where there is none.
int64_t mappingBudget() {
  static const int64_t budget = [] {
    int64_t limit = 0;
    if (!(std::ifstream("/proc/sys/vm/max_map_count") >> limit)) limit = 65530;
    return limit / 4 * 3;
  }();
  return budget;
}

bool fits(uint64_t offset, uint64_t bytes, uint64_t limit) {
  return offset % kSparseBlockBytes == 0 && offset <= limit && bytes <= limit - offset;
}

uintptr_t distanceOf(const VkSparseMemoryBind& bind) {
  const DeviceMemory* memory = DeviceMemory::from(bind.memory);
  return memory ? reinterpret_cast<uintptr_t>(memory->data()) + bind.memoryOffset - bind.resourceOffset : 0;
}

}  // namespace

// The two extra blocks give room for alignment, and a page of padding on each side.
SparsePages::SparsePages(uint64_t bytes, Replay replay, AddressChoice choice)
    : pages_(alignUp(bytes, kSparseBlockBytes) + 2 * kSparseBlockBytes, kUnbound, -1, replay, choice),
      data_(reinterpret_cast<std::byte*>(alignUp(pages_.address() + kPageBytes, kSparseBlockBytes))) {}

SparseRange::SparseRange(uint64_t bytes, Replay replay, bool hasResidency)
    : bytes_(requirements(bytes).size),
      pages_(bytes_, replay, hasResidency ? AddressChoice::Apart : AddressChoice::Anywhere),
      residency_(hasResidency ? std::make_unique<Residency>(data(), bytes_, kSparseBlockBytes, true) : nullptr),
      distances_(bytes_ / kSparseBlockBytes) {}

SparseRange::~SparseRange() {
  const std::lock_guard lock(mappingsMutex);
  mappingsInUse -= mappings_;
}

VkMemoryRequirements SparseRange::requirements(uint64_t bytes) {
  return {alignUp(bytes, kSparseBlockBytes), kSparseBlockBytes, kSparseMemory};
}

int64_t SparseRange::plan(size_t block, uintptr_t distance) {
  const uintptr_t left = block > 0 ? distances_[block - 1] : 0;
  const uintptr_t right = block + 1 < distances_.size() ? distances_[block + 1] : 0;
  const auto seams = [=](uintptr_t own) { return int64_t{own != left} + int64_t{own != right}; };
  const int64_t more = seams(distance) - seams(distances_[block]);
  distances_[block] = distance;
  mappings_ += more;
  return more;
}

void SparseRange::reserveMappings(std::span<const RangeBind> binds) {
  struct Change {
    SparseRange* range;
    size_t block;
    uintptr_t distance;
  };
  std::vector<Change> changes;
  for (const auto& [range, bind] : binds) {
    const size_t first = bind.resourceOffset / kSparseBlockBytes;
    for (size_t i = 0; i < divideRoundingUp(bind.size, kSparseBlockBytes); ++i)
      changes.push_back({range, first + i, distanceOf(bind)});
  }

  // It leaves the old distance in the change, so that a second call takes the first back.
  const auto apply = [](Change& change) {
    const uintptr_t old = change.range->distances_[change.block];
    return change.range->plan(change.block, std::exchange(change.distance, old));
  };
  const int64_t budget = mappingBudget();
  const std::lock_guard lock(mappingsMutex);
  int64_t needed = mappingsInUse;
  for (Change& change : changes) needed += apply(change);
  if (needed > budget) {
    for (size_t i = changes.size(); i > 0; --i) apply(changes[i - 1]);
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "these sparse binds would bring the process to ", needed,
         " mappings, and vm.max_map_count leaves room for ", budget);
  }
  mappingsInUse = needed;
}

void SparseRange::bind(const VkSparseMemoryBind& bind) {
  if (bind.size == 0) return;
  DeviceMemory* memory = DeviceMemory::from(bind.memory);
  std::byte* target = data() + bind.resourceOffset;
  const bool isMapped =
      memory != nullptr ? memory->share(bind.memoryOffset, bind.size).mapAgain(bind.memoryOffset, bind.size, target)
                        : mmap(target, bind.size, PROT_READ | PROT_WRITE, kUnbound | MAP_FIXED, -1, 0) != MAP_FAILED;
  if (!isMapped) {
    fail(VK_ERROR_DEVICE_LOST, "the system refused the mapping for a sparse bind; vm.max_map_count may be too low");
  }
  if (residency_) residency_->setBound(target, bind.size, memory != nullptr);
}

void checkSparseBind(const VkSparseMemoryBind& bind, uint64_t resourceBytes) {
  if (!fits(bind.resourceOffset, bind.size, resourceBytes)) {
    fail(VK_ERROR_UNKNOWN, "a sparse bind of ", bind.size, " bytes at offset ", bind.resourceOffset,
         " is not aligned, or is outside its resource of ", resourceBytes, " bytes");
  }
  const DeviceMemory* memory = DeviceMemory::from(bind.memory);
  if (memory != nullptr && !fits(bind.memoryOffset, bind.size, memory->size())) {
    fail(VK_ERROR_UNKNOWN, "a sparse bind of ", bind.size, " bytes from offset ", bind.memoryOffset,
         " is not aligned, or is outside its memory of ", memory->size(), " bytes");
  }
}

}  // namespace tuff::icd
